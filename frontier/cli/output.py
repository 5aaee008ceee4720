"""Tables to standard output, notices to standard error."""

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    import pandas as pd


def print_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        typer.echo(notice, err=True)


def print_table(table: "pd.DataFrame") -> None:
    """Write a table as CSV, after the notices in ``table.attrs``."""
    from frontier.data.export import to_csv

    print_notices(table.attrs.get("notices", ()))
    sys.stdout.write(to_csv(table))
