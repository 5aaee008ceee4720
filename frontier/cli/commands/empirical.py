"""The commands of the empirical frontier, which all take the same selection."""

from collections.abc import Callable

import typer

from frontier.cli import options
from frontier.cli.output import print_table

_COMMANDS = {
    "empirical": ("surface", "The lowest observed rate at each age and year, and who holds it."),
    "contributions": ("contributions", "The frontier cells that each population holds."),
    "improvement": ("improvement", "The frontier's yearly change in log rate, by decade and age."),
    "record": ("record_life_expectancy", "Each year's highest life expectancy at birth."),
}


def _command(table: str) -> Callable[..., None]:
    def command(
        data: options.Data = None,
        newest: options.Newest = False,
        populations: options.Populations = None,
        sex: options.Sex = "female",
        years: options.Years = None,
        ages: options.Ages = None,
    ) -> None:
        from frontier.api.empirical import result

        source = options.source(data, newest, populations)
        found = result(source, populations, sex, years, ages, table.startswith("record"))
        print_table(getattr(found, table)())

    return command


def register(app: typer.Typer) -> None:
    for name, (table, text) in _COMMANDS.items():
        app.command(name, help=text)(_command(table))
