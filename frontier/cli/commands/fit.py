"""frontier fit"""

from pathlib import Path
from typing import Annotated

import typer

from frontier.cli import options
from frontier.cli.output import print_notices, print_table, progress_bar
from frontier.options import choices


def fit(
    data: options.Data = None,
    newest: options.Newest = False,
    populations: options.Populations = None,
    sex: options.FittedSex = "female",
    years: options.Years = None,
    ages: options.Ages = None,
    variant: Annotated[
        choices.Variant, options.choice(help=options.one_of(choices.Variant))
    ] = "anchored",
    method: options.Method = "laplace",
    engine: Annotated[
        choices.Engine, options.choice(help="What runs Stan's sampler: stanli or cmdstan.")
    ] = "stanli",
    seed: options.Seed = 1,
    exclude_years: options.ExcludeYears = None,
    shock_years: options.ShockYears = None,
    jump_off: options.JumpOff = "fitted",
    max_seconds: Annotated[
        float, typer.Option(help="Stop sampling after this long, even without convergence.")
    ] = 300,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also save the fit to this file.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="A name to use as FIT from now on.")] = None,
) -> None:
    """Fit a model, and print its diagnostics."""
    from frontier.api import fits

    with progress_bar() as progress:
        result = fits.fit(
            options.source(data, newest, populations),
            populations=populations,
            sex=sex,
            years=years,
            ages=ages,
            variant=variant,
            method=method,
            engine=engine,
            seed=seed,
            exclude_years=exclude_years,
            shock_years=shock_years,
            jump_off=jump_off,
            max_seconds=max_seconds,
            progress=progress,
            name=name,
        )
    diagnostics = fits.table(result, "diagnostics")
    print_notices(each for each in result.notices if each not in diagnostics.attrs["notices"])
    if out:
        fits.save_fit(result, out)
    print_table(diagnostics)


def register(app: typer.Typer) -> None:
    app.command()(fit)
