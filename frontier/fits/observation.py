"""Mark which years of a table are fitted to data, which are estimated and which are forecast."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from frontier.data.populations import describe_data_end, join_with_and, name_of
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice

if TYPE_CHECKING:
    import pandas as pd

FITTED, ESTIMATE, FORECAST = "fitted", "estimate", "forecast"
ASSUMPTION = "assumption"
"""The status that replaces "forecast" under a scenario."""


def with_data_status(
    table: "pd.DataFrame", populations: tuple[str, ...], years: np.ndarray, has_data: np.ndarray
) -> "pd.DataFrame":
    """Return the table with the columns ``last_observed`` and ``status``, where they apply.

    ``last_observed`` needs a population or a year column, and ``status`` needs a year column.
    ``has_data`` has shape (population, year). The frontier counts as having data in every year in
    which any population has.
    """
    if "population" not in table and "year" not in table:
        return table
    row_has_data = np.vstack([has_data, has_data.any(axis=0)])
    rows = np.full(len(table), len(populations))
    if "population" in table:
        row_of = {code: row for row, code in enumerate(populations)}
        rows = table["population"].map(row_of).fillna(len(populations)).to_numpy(int)
    table = table.assign(last_observed=(row_has_data * years).max(axis=1)[rows])
    if "year" not in table:
        return table
    year_rows = table["year"].to_numpy() - years[0]
    # An object array stores each label once, however long the table.
    labels = np.array([ESTIMATE, FITTED, FORECAST], dtype=object)
    status = np.where(
        year_rows < len(years), row_has_data[rows, np.minimum(year_rows, len(years) - 1)], 2
    )
    return table.assign(status=labels[status])


def data_end_notices(
    table: "pd.DataFrame", last_observed: Mapping[str, int], last_year: int
) -> list[Notice]:
    """Return a notice if the data of any of the table's populations end before the fit does."""
    in_table = set(table["population"].unique()) if "population" in table else set()
    last_years = {
        code: year for code, year in last_observed.items() if code in in_table
    } or last_observed
    sentence = describe_data_end(last_years, last_year)
    if not sentence:
        return []
    early = [code for code, year in last_years.items() if year < last_year]
    years = range(min(last_years.values()) + 1, last_year + 1)
    message = f"{sentence} Later years are the model's estimates."
    return [Notice(message, Kind.DATA_END, populations=early, years=years)]


def frontier_entry_notices(first_years: Mapping[str, int], years: np.ndarray) -> list[Notice]:
    """Return a notice of the populations that join the frontier after the first of these years."""
    late_entries = sorted((year, code) for code, year in first_years.items() if year > years.min())
    if not late_entries:
        return []
    entries = join_with_and([f"{name_of(code)} in {year}" for year, code in late_entries])
    message = (
        f"The frontier can step down when a population joins it with its first data: {entries}."
    )
    return [Notice(message, Kind.FRONTIER_STEP, years=[year for year, _ in late_entries])]
