"""frontier graduate"""

from typing import Annotated

import typer

from frontier.cli import options
from frontier.cli.output import print_table
from frontier.notices.errors import FrontierError
from frontier.options import choices
from frontier.options.notices import ignored_option

_TABLE_OF_OPTION = {"convention": "life-table", "law": "candidate", "threshold": "candidate"}


def graduate(
    context: typer.Context,
    data: options.Data = None,
    newest: options.Newest = False,
    populations: options.Populations = None,
    sex: options.AnySex = None,
    years: options.Years = None,
    ages: options.Ages = None,
    table: Annotated[
        str, typer.Option(help="rates, life-table, thresholds, diagnostics, tests, and more.")
    ] = "rates",
    validation_year: Annotated[
        int | None,
        typer.Option(help="The year held out to weight the candidates. Default: the middle one."),
    ] = None,
    adjust_crossover: Annotated[
        bool,
        typer.Option(
            "--adjust-crossover", help="Keep old-age male rates from falling below female."
        ),
    ] = False,
    convention: options.Convention = "elt",
    law: Annotated[
        str, typer.Option(help="For --table candidate, the old-age law: gompertz or logistic.")
    ] = "logistic",
    threshold: Annotated[
        int, typer.Option(help="For --table candidate, the age at which the law takes over.")
    ] = 90,
    seed: options.Seed = 1,
    weights: Annotated[
        choices.Weights,
        options.choice(help="paper, pooled, or auto: the paper's unless they fail a test."),
    ] = "auto",
) -> None:
    """Graduate one population's rates by the English Life Tables method."""
    from frontier.api import graduation
    from frontier.api.data import load_data
    from frontier.graduation.tables import TABLES
    from frontier.notices.stamps import add_notices

    if table not in TABLES:
        raise FrontierError(f"There is no table {table!r}. Choose {', '.join(TABLES)}.")
    source = options.source(data, newest, populations)
    result = graduation.graduate(
        source,
        populations=populations,
        years=years,
        sex=sex,
        ages=ages,
        validation_year=validation_year,
        other_splits=table.startswith("split"),
        adjust_crossover=adjust_crossover,
        seed=seed,
        weights=weights,
    )
    if table == "residuals":
        output = result.residuals(load_data(source, populations))
    else:
        arguments = {"life-table": (convention,), "candidate": (law, threshold)}.get(table, ())
        output = getattr(result, table.replace("-", "_"))(*arguments)
    for option, its_table in _TABLE_OF_OPTION.items():
        if table != its_table and options.was_given(context, option):
            add_notices(
                output, ignored_option(option, f"Only the table {its_table} has a {option}.")
            )
    print_table(output)


def register(app: typer.Typer) -> None:
    app.command()(graduate)
