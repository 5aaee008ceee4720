"""frontier graduate"""

from typing import Annotated

import typer

from frontier.cli import options
from frontier.cli.output import print_table


def graduate(
    data: options.Data = None,
    populations: options.Populations = None,
    sex: options.AnySex = None,
    years: options.Years = None,
    ages: options.Ages = None,
    table: Annotated[
        str, typer.Option(help="thresholds, rates, life-table, laws or splits.")
    ] = "rates",
    validation_year: Annotated[int | None, typer.Option(help="Default: the middle year.")] = None,
    adjust_crossover: Annotated[
        bool,
        typer.Option(
            "--adjust-crossover", help="Keep old-age male rates from falling below female."
        ),
    ] = False,
    convention: options.Convention = "elt",
    seed: options.Seed = 1,
) -> None:
    """Graduate one population's rates by the English Life Tables method."""
    from frontier.api import graduation

    result = graduation.graduate(
        data or None, populations=populations, years=years, sex=sex, ages=ages,
        validation_year=validation_year, other_splits=table == "splits",
        adjust_crossover=adjust_crossover, seed=seed,
    )  # fmt: skip
    print_table(result.table(table, convention))


def register(app: typer.Typer) -> None:
    app.command()(graduate)
