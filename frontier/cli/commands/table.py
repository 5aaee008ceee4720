"""frontier table"""

from typing import Annotated

import typer

from frontier.cli import options
from frontier.cli.output import print_table

_TABLES = (
    "deviations, frontier, rates, life-expectancy, life-table, qx-grid, improvement, annuity, "
    "disparity, sex-gap, shocks, benchmark, residuals or diagnostics."
)


def table(
    fit: options.FitName,
    name: Annotated[str, typer.Argument(metavar="TABLE", help=_TABLES)],
    populations: options.Populations = None,
    years: options.Years = None,
    ages: options.Ages = None,
    until: options.Until = None,
    cohort: options.Cohort = False,
    of_frontier: Annotated[
        bool, typer.Option("--of-frontier", help="The frontier's, not a population's.")
    ] = False,
    data: options.Data = None,
    newest: options.Newest = False,
    sex: options.SexOfFit = None,
    interest: options.Interest = None,
    draws: Annotated[
        int | None, typer.Option(metavar="N", help="So many draws in place of the quantiles.")
    ] = None,
    scenario: options.Scenario = None,
    out: options.TableFile = None,
) -> None:
    """Print a table of results from a fit."""
    from frontier.api import fits

    print_table(
        fits.table(
            fit,
            name,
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
    app.command()(table)
