"""frontier life-table"""

from typing import Annotated

import typer

from frontier.cli import options
from frontier.cli.output import print_table
from frontier.options import choices


def life_table(
    data: options.Data = None,
    newest: options.Newest = False,
    populations: options.Populations = None,
    sex: options.Sex = "female",
    years: options.Years = None,
    convention: options.Convention = "hmd",
    quantity: Annotated[
        choices.RateQuantity | None,
        options.choice(help="rate or probability, if a file of rates does not say."),
    ] = None,
) -> None:
    """Print period life tables from counts, or from rates alone (mx or qx)."""
    from frontier.api import life_tables

    print_table(
        life_tables.life_table(
            options.source(data, newest, populations),
            populations=populations,
            sex=sex,
            years=years,
            convention=convention,
            quantity=quantity,
        )
    )


def register(app: typer.Typer) -> None:
    app.command()(life_table)
