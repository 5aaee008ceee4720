"""The standard chart of each public table, which `frontier.plot` and the app both draw."""

from collections.abc import Callable

import pandas as pd

from frontier.charts.figure import Figure
from frontier.charts.standard import of_counts, of_fits, of_graduations
from frontier.charts.standard.picture import Picture
from frontier.charts.standard.rows import Rows
from frontier.notices.errors import FrontierError

# The keys are the first part of the name that `set_contents` gave a table.
_FAMILIES: dict[str, Callable[[Rows, str], list[Figure]]] = {
    "fit": of_fits.of_table,
    "compare": of_fits.of_comparison,
    "scores": of_fits.of_scores,
    "experiment": of_fits.of_experiment,
    "graduation": of_graduations.of_table,
    "empirical": of_counts.of_empirical_frontier,
    "life-table": of_counts.of_life_tables,
    "counts": of_counts.of_counts,
    "library": of_counts.of_library,
}


def picture_of(table: pd.DataFrame) -> Picture:
    """Return a table's chart, in as many panels as it needs."""
    about = table.attrs.get("contents")
    if not about:
        raise FrontierError(
            "This table does not say what it holds, so it has no chart. Give one as Frontier "
            "returned it: reading it from a CSV file, or joining it with others, loses that."
        )
    if lacking := [name for name in about["columns"] if name not in table]:
        raise FrontierError(f"The chart needs the table's columns {', '.join(lacking)} too.")
    if table.empty:
        raise FrontierError("This table has no rows, so there is nothing to draw.")
    family, _, name = about["table"].partition("/")
    try:
        return Picture(_FAMILIES[family](Rows.of(table), name))
    except (KeyError, IndexError, ValueError) as error:
        if len(table) == about["rows"]:
            raise
        raise FrontierError(
            "This chart cannot be drawn from these rows, because some that it needs were filtered "
            "out or others were added. Draw the table as Frontier returned it."
        ) from error


def figure_of(table: pd.DataFrame) -> Figure:
    """Return the chart of a table that needs only one panel, such as one of a single sex."""
    (figure,) = picture_of(table).panels
    return figure
