"""frontier compare"""

from typing import Annotated

import typer

from frontier.cli import options
from frontier.cli.output import print_table
from frontier.options import choices


def compare(
    fits: Annotated[
        list[str], typer.Argument(metavar="FIT...", help="Files, shipped fits, names or ids.")
    ],
    table: Annotated[
        choices.ComparableTable, options.choice(help=options.one_of(choices.ComparableTable))
    ] = "life-expectancy",
    populations: options.Populations = None,
    sex: options.SexOfFit = None,
    years: options.Years = None,
    ages: options.Ages = None,
    until: options.Until = None,
    cohort: options.Cohort = False,
    interest: options.Interest = None,
    scenarios: Annotated[
        list[str] | None,
        typer.Option("--scenario", metavar="NAME", help=f"{options.SCENARIOS} Repeatable."),
    ] = None,
    data: options.Data = None,
    newest: options.Newest = False,
    out: options.TableFile = None,
) -> None:
    """Set fits, sexes and scenarios side by side, with what was observed."""
    from frontier.api import comparison

    result = comparison.compare(
        fits,
        table,
        populations=populations,
        sex=sex,
        years=years,
        ages=ages,
        until=until,
        cohort=cohort,
        interest=interest,
        scenarios=scenarios or (),
        data=options.source(data, newest),
    )
    print_table(result, out)


def register(app: typer.Typer) -> None:
    app.command()(compare)
