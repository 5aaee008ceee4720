"""frontier data: read files, and manage the library."""

import os
import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from frontier.cli import options
from frontier.cli.output import print_notices, print_parts, print_table, progress_bar
from frontier.notices.errors import FrontierError
from frontier.options import choices

if TYPE_CHECKING:
    from frontier.data.counts import Counts

Paths = Annotated[list[str], typer.Argument(metavar="PATH...", help="Files, folders or zips.")]
Name = Annotated[str | None, typer.Option(help="The population's name, if the file has none.")]
FileSex = Annotated[str | None, typer.Option("--sex", help="The sex, if the file names none.")]
Quantity = Annotated[
    str | None, typer.Option(help="What the file holds: deaths, exposure, rate or population.")
]
Column = Annotated[
    list[str] | None,
    typer.Option(metavar="ROLE=HEADER", help="Map a column, as in age=Alter. Repeatable."),
]
Sheet = Annotated[list[str] | None, typer.Option(help="A sheet to read. Repeatable.")]
Decimal = Annotated[str | None, typer.Option(help="The decimal mark: . or ,")]
Encoding = Annotated[str | None, typer.Option(help="The text encoding, such as cp1250.")]
Year = Annotated[int | None, typer.Option(help="The year, if the file has none.")]
PopulationDate = Annotated[
    str | None,
    typer.Option(help="When the population was counted: 1-january, mid-year or 31-december."),
]
Ungroup = Annotated[bool, typer.Option("--ungroup", help="Split grouped ages into single ones.")]
AsLabelled = Annotated[
    bool,
    typer.Option(
        "--as-labelled", help="Read ages and years as single ones, even if gaps suggest groups."
    ),
]
Replace = Annotated[bool, typer.Option("--replace", help="Replace stored counts that differ.")]


def _read(
    paths: list[str], column: list[str] | None, sheet: list[str] | None, **read_options: Any
) -> "Counts":
    from frontier.api import data

    if data.is_keyword(paths, data.PRACTICE):
        return data.load_data(paths, read_options["populations"])
    if malformed := [pair for pair in column or [] if "=" not in pair]:
        raise FrontierError(f"Write --column {malformed[0]} as ROLE=HEADER, such as age=Alter.")
    columns = dict(pair.split("=", 1) for pair in column or [])
    return data.read(paths, columns=columns, sheets=sheet or (), **read_options)


def add(
    paths: Paths,
    populations: options.Populations = None,
    replace: Replace = False,
    name: Name = None,
    sex: FileSex = None,
    quantity: Quantity = None,
    column: Column = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    newest: options.Newest = False,
    year: Year = None,
    population_date: PopulationDate = None,
    ungroup: Ungroup = False,
    as_labelled: AsLabelled = False,
) -> None:
    """Add deaths and exposures to your library."""
    from frontier.api.library import add_data

    counts = _read(
        paths,
        column,
        sheet,
        populations=populations,
        name=name,
        sex=sex,
        quantity=quantity,
        decimal=decimal,
        encoding=encoding,
        newest=newest,
        year=year,
        population_date=population_date,
        ungroup=ungroup,
        as_labelled=as_labelled,
    )
    print_table(add_data(counts, replace=replace, newest=newest))


def show(
    paths: Annotated[
        list[str] | None, typer.Argument(metavar="PATH...", help="Default: your library.")
    ] = None,
    data: options.Data = None,
    populations: options.Populations = None,
    sex: Annotated[
        str | None, typer.Option(help="The sex to show. It also labels a file that names no sex.")
    ] = None,
    years: options.Years = None,
    ages: options.Ages = None,
    summary: Annotated[
        bool, typer.Option("--summary", help="Print only the years, ages and totals.")
    ] = False,
    name: Name = None,
    quantity: Quantity = None,
    column: Column = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    newest: options.Newest = False,
    year: Year = None,
    population_date: PopulationDate = None,
    ungroup: Ungroup = False,
    as_labelled: AsLabelled = False,
) -> None:
    """Print the counts as they are understood, without storing them."""
    from frontier.api import data as api

    if paths or data:
        counts = _read(
            [*(paths or []), *(data or [])],
            column,
            sheet,
            populations=populations,
            name=name,
            sex=sex,
            quantity=quantity,
            decimal=decimal,
            encoding=encoding,
            newest=newest,
            year=int(years) if year is None and years and years.isdecimal() else year,
            population_date=population_date,
            ungroup=ungroup,
            as_labelled=as_labelled,
        )
    else:
        counts = api.load_data(None, populations)
    counts = counts.select(None, sex, years, ages)
    print_parts([api.summary(counts)] if summary else counts.frames())


def list_library() -> None:
    """List the populations in your library."""
    from frontier.api.library import list_data

    print_table(list_data())


def remove(
    names: Annotated[list[str] | None, typer.Argument(metavar="POPULATION...")] = None,
    populations: options.Populations = None,
) -> None:
    """Remove populations from your library."""
    from frontier.api.library import remove_data

    wanted = list(names or [])
    if populations:
        wanted.append(populations)
    # A single argument may be a comma-separated list.
    removed = remove_data(wanted[0] if len(wanted) == 1 else wanted)
    print_notices([f"Removed {', '.join(removed)}."])


def _hmd_account(email: str | None) -> tuple[str, str]:
    password = os.environ.get("HMD_PASSWORD")
    if not (email and password) and not sys.stdin.isatty():
        raise FrontierError(
            "Set HMD_EMAIL and HMD_PASSWORD to your account at mortality.org. With --source "
            "eurostat or un, you need no account."
        )
    email = email or typer.prompt("HMD email", err=True)
    return email, password or typer.prompt("HMD password", hide_input=True, err=True)


def download(
    context: typer.Context,
    populations: Annotated[
        str,
        typer.Option(
            metavar="A,B", show_default="paper for the HMD, else all", help="Codes or names."
        ),
    ] = "paper",
    email: Annotated[
        str | None, typer.Option(envvar="HMD_EMAIL", help="The email address of your HMD account.")
    ] = None,
    replace: Replace = False,
    url: Annotated[str | None, typer.Option(help="The site's address, if it has moved.")] = None,
    source: Annotated[
        choices.Publisher, options.choice(help="hmd, eurostat or un. Only hmd needs an account.")
    ] = "hmd",
) -> None:
    """Download counts into your library.

    The HMD's password is read from HMD_PASSWORD, or else you are asked for it.
    """
    from frontier.api import downloads, library

    wanted = populations if options.was_given(context, "populations") else None
    account = _hmd_account(email) if source == "hmd" else (None, None)
    with progress_bar() as progress:
        counts = downloads.download(
            wanted or None, *account, source=source, url=url, progress=progress
        )
    print_table(library.add_data(counts, replace=replace))


def template() -> None:
    """Print a small example CSV file in the simplest layout."""
    from frontier.readers.read import TEMPLATE

    sys.stdout.write(TEMPLATE)


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Read files, and manage your data library.", no_args_is_help=True)
    for command in (add, show, remove, download, template):
        group.command()(command)
    group.command("list")(list_library)
    app.add_typer(group, name="data")
