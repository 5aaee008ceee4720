"""frontier fit"""

from pathlib import Path
from typing import Annotated

import typer

from frontier.cli import options
from frontier.cli.output import print_notices, print_table, progress_bar

_VARIANTS = (
    "anchored, linear, quadratic, independent, lee-carter-gap, surface, lee-carter or li-lee."
)


def fit(
    data: options.Data = None,
    newest: options.Newest = False,
    populations: options.Populations = None,
    sex: options.FittedSex = "female",
    years: options.Years = None,
    ages: options.Ages = None,
    variant: Annotated[str, typer.Option(help=_VARIANTS)] = "anchored",
    method: options.Method = "laplace",
    engine: Annotated[str, typer.Option(help="For NUTS: stanli or cmdstan.")] = "stanli",
    seed: options.Seed = 1,
    exclude_years: options.ExcludeYears = None,
    shock_years: options.ShockYears = None,
    jump_off: options.JumpOff = "fitted",
    max_seconds: Annotated[float, typer.Option(help="Sampling stops here if not converged.")] = 300,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the fit here too.")] = None,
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
    print_notices(result.notices)
    if out:
        fits.save_fit(result, out)
    print_table(fits.table(result, "diagnostics"))


def register(app: typer.Typer) -> None:
    app.command()(fit)
