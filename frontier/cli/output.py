"""Printing tables to standard output, and notices and progress to standard error."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from frontier.notices.notice import as_notices
from frontier.system.progress import Progress

if TYPE_CHECKING:
    import pandas as pd

_SECONDS_BETWEEN_LINES = 2


def print_notices(notices: Iterable[str]) -> None:
    for notice in as_notices(notices):
        typer.echo(notice.text_for("command"), err=True)


def print_table(table: "pd.DataFrame", out: Path | None = None) -> None:
    """Write a table as CSV or to the file ``out``, after the notices in ``table.attrs``."""
    from frontier.api.saving import save_table
    from frontier.export.spreadsheets import csv_parts

    notices = table.attrs.get("notices", ())
    if out:
        print_notices([*notices, f"Wrote {save_table(table, out)}."])
    else:
        print_notices(notices)
        sys.stdout.writelines(csv_parts(table))


def print_parts(tables: Iterable["pd.DataFrame"]) -> None:
    """Print one table that comes in parts, all with the same notices and columns."""
    from frontier.export.spreadsheets import csv_parts

    for number, table in enumerate(tables):
        if number:
            sys.stdout.writelines(csv_parts(table, header=False))
        else:
            print_table(table)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Yield a `Progress` that draws a bar on a terminal, and elsewhere prints occasional lines."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress as Bar

        with Bar(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task("", total=1)
            yield lambda done, message: bar.update(task, completed=done, description=message)
        return
    last_shown = time.monotonic()

    def print_line(done: float, message: str) -> None:
        nonlocal last_shown
        if time.monotonic() > last_shown + _SECONDS_BETWEEN_LINES:
            last_shown = time.monotonic()
            typer.echo(f"{done:4.0%} {message}", err=True)

    yield print_line
