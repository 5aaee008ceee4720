"""frontier backtest"""

from typing import Annotated

import typer

from frontier.cli import options
from frontier.cli.output import print_table, progress_bar


def backtest(
    origins: Annotated[
        str, typer.Option(metavar="1996,2006", help="The last fitted year of each back-test.")
    ],
    variants: Annotated[
        str, typer.Option(metavar="A,B", help="The variants to compare.")
    ] = "anchored,lee-carter,li-lee",
    horizon: Annotated[int, typer.Option(help="Years to score after each origin.")] = 10,
    data: options.Data = None,
    newest: options.Newest = False,
    populations: options.Populations = None,
    sex: options.FittedSex = "female",
    years: options.Years = None,
    ages: options.Ages = None,
    method: options.Method = "laplace",
    seed: options.Seed = 1,
    exclude_years: options.ExcludeYears = None,
    shock_years: options.ShockYears = None,
    jump_off: options.JumpOff = "fitted",
    by: options.By = "population",
    workers: Annotated[
        int | None, typer.Option(help="How many local processes to use. Default: one per core.")
    ] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to run the fits on.")
    ] = None,
) -> None:
    """Score variants over rolling origins. A stopped run resumes from the cache."""
    from frontier.api import assessment

    with progress_bar() as progress:
        table = assessment.backtest(
            options.source(data, newest, populations),
            variants=variants,
            origins=origins,
            horizon=horizon,
            populations=populations,
            sex=sex,
            years=years,
            ages=ages,
            method=method,
            seed=seed,
            exclude_years=exclude_years,
            shock_years=shock_years,
            jump_off=jump_off,
            by=by,
            workers=workers,
            cluster=cluster,
            progress=progress,
        )
    print_table(table)


def register(app: typer.Typer) -> None:
    app.command()(backtest)
