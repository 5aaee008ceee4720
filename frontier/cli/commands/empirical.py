"""The commands of the empirical frontier, which all take the same selection."""

from collections.abc import Callable

import typer

from frontier.cli import options
from frontier.cli.output import print_notices, print_table
from frontier.options.notices import ignored_option

_COMMANDS = {
    "empirical": ("surface", "The lowest observed rate at each age and year, and who holds it."),
    "contributions": (
        "contributions",
        "How often each population has the lowest rate, by age group.",
    ),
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
        from frontier.api.empirical import empirical_result

        source = options.source(data, newest, populations)
        is_record = table == "record_life_expectancy"
        frontier = empirical_result(
            source, populations, sex, years, None if is_record else ages, is_record
        )
        if is_record and ages:
            print_notices([ignored_option("ages", "Life expectancy at birth takes all ages.")])
        print_table(getattr(frontier, table)())

    return command


def register(app: typer.Typer) -> None:
    for name, (table, text) in _COMMANDS.items():
        app.command(name, help=text)(_command(table))
