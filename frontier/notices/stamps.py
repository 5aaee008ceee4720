"""Recording a table's source, notices and contents in its ``attrs``."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from frontier.notices.marks import marks_in, marks_label
from frontier.notices.notice import Notice, without_repeats


def stamp(
    table: pd.DataFrame, *, source: str, simulated: bool, notices: Iterable[Notice] = ()
) -> pd.DataFrame:
    """Record where a table comes from, and what the user should know about it.

    If the counts behind it were simulated or modelled, the table also gains a ``data`` column
    that says so, because ``attrs`` are lost when it is written as CSV.
    """
    if label := "simulated" if simulated else marks_label(source):
        table = table.assign(data=label)
    notices = without_repeats([*notices, *(mark.notice for mark in marks_in(source))])
    table.attrs.update(source=source, simulated=simulated, notices=notices)
    return table


def add_notices(table: pd.DataFrame, *notices: Notice) -> pd.DataFrame:
    """Add notices to a stamped table, in place, and return it."""
    table.attrs["notices"] = without_repeats([*table.attrs["notices"], *notices])
    return table


def set_contents(table: pd.DataFrame, name: str, **about: Any) -> pd.DataFrame:
    """Record which table this is, in place, so that `frontier.plot` can choose its chart.

    ``about`` is what the chart needs besides the columns. It must be plain JSON values, because
    pandas writes ``attrs`` to Parquet files as JSON.
    """
    table.attrs["contents"] = {
        "table": name,
        "columns": list(table.columns),
        "rows": len(table),
        **about,
    }
    return table


def concatenate(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Join stamped tables of one source end to end, and keep the notices of all of them."""
    whole = pd.concat(tables, ignore_index=True)
    notices = without_repeats(notice for table in tables for notice in table.attrs["notices"])
    whole.attrs = tables[0].attrs | {"notices": notices}
    return whole
