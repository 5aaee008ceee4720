"""frontier life-table"""

import typer

from frontier.cli import options
from frontier.cli.output import print_table


def life_table(
    data: options.Data = None,
    newest: options.Newest = False,
    populations: options.Populations = None,
    sex: options.Sex = "female",
    years: options.Years = None,
    convention: options.Convention = "hmd",
) -> None:
    """Period life tables from each year's observed rates."""
    from frontier.api import graduation

    print_table(
        graduation.life_table(
            options.source(data, newest, populations),
            populations=populations,
            sex=sex,
            years=years,
            convention=convention,
        )
    )


def register(app: typer.Typer) -> None:
    app.command()(life_table)
