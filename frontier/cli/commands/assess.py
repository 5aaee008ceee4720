"""frontier assess"""

import typer

from frontier.cli import options
from frontier.cli.output import print_table


def assess(
    fit: options.FitName,
    data: options.Data = None,
    newest: options.Newest = False,
    years: options.Years = None,
    by: options.By = "population",
) -> None:
    """Score a fit against observed counts."""
    from frontier.api import assessment

    print_table(assessment.assess(fit, options.source(data, newest), years=years, by=by))


def register(app: typer.Typer) -> None:
    app.command()(assess)
