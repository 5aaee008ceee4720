"""frontier report"""

from pathlib import Path
from typing import Annotated

import typer

from frontier.cli import options
from frontier.cli.output import print_notices


def report(
    population: Annotated[
        str, typer.Option("--populations", "--population", help="One population.")
    ],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="The file to write: .html, .pptx or .xlsx.")
    ],
    fit: options.FitName = "anchored-female",
    until: Annotated[
        int | None,
        typer.Option(
            metavar="YEAR", help="The last year of the forecast. Default: 30 years ahead."
        ),
    ] = None,
    sex: options.SexOfFit = None,
    scenario: options.Scenario = None,
) -> None:
    """Write a briefing on one country."""
    from frontier.api import fits
    from frontier.api import report as api

    result = fits.find_fit(fit)
    path = api.report(result, population, out, until=until, sex=sex, scenario=scenario)
    notices = [f"Wrote {path}.", result.verdict_notice]
    if fit in ("anchored-female", "anchored-male"):
        notices.append("For both sexes and the pandemic, use `frontier report latest`.")
    print_notices(notices)


def register(app: typer.Typer) -> None:
    app.command()(report)
