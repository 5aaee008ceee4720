"""frontier table"""

from textwrap import TextWrapper
from typing import Annotated, cast

import typer

from frontier.cli import options
from frontier.cli.output import print_table
from frontier.options import choices
from frontier.tables.catalogue import TABLES

_WRAPPER = TextWrapper(76, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)


def _catalogue() -> str:
    """Return the help's list of tables. A line with only a backspace stops Typer rewrapping it."""
    paragraphs = []
    for name, entry in TABLES.items():
        flags = " ".join(f"--{option.replace('_', '-')}" for option in entry.options)
        lines = [entry.summary]
        if entry.options:
            lines += [f"Default: {entry.defaults}.", f"Takes: {flags}"]
        paragraphs.append("\n".join(["\b", name, *map(_WRAPPER.fill, lines)]))
    return "\n\n".join(["Tables:", *paragraphs])


def table(
    fit: options.FitName,
    name: Annotated[str, typer.Argument(metavar="TABLE", help="One of the tables below.")],
    populations: options.Populations = None,
    years: options.Years = None,
    ages: options.Ages = None,
    until: options.Until = None,
    cohort: options.Cohort = False,
    of_frontier: Annotated[
        bool,
        typer.Option(
            "--of-frontier", help="Give the frontier's figures in place of the populations'."
        ),
    ] = False,
    data: options.Data = None,
    newest: options.Newest = False,
    sex: options.SexOfFit = None,
    interest: options.Interest = None,
    draws: Annotated[
        int | None,
        typer.Option(metavar="N", help="Give N posterior draws in place of the quantiles."),
    ] = None,
    scenario: options.Scenario = None,
    out: options.TableFile = None,
) -> None:
    """Print a table of results from a fit."""
    from frontier.api import fits

    print_table(
        fits.table(
            fit,
            cast(choices.TableName, name),
            populations=populations,
            years=years,
            ages=ages,
            until=until,
            cohort=cohort,
            of_frontier=of_frontier,
            data=options.source(data, newest),
            sex=sex,
            interest=interest,
            draws=draws,
            scenario=scenario,
        ),
        out,
    )


def register(app: typer.Typer) -> None:
    app.command(epilog=_catalogue())(table)
