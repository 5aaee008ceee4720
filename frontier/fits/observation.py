"""Telling the years that a fit has data for from those that it estimates or forecasts."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from frontier.data.populations import data_end, join_with_and, name_of
from frontier.notices.kinds import Kind
from frontier.notices.notice import (
    Notice,
)

if TYPE_CHECKING:
    import pandas as pd

FITTED, ESTIMATE, FORECAST = "fitted", "estimate", "forecast"
ASSUMPTION = "assumption"
"""In place of a forecast, under a scenario."""


def marked(
    table: "pd.DataFrame", populations: tuple[str, ...], years: np.ndarray, has_data: np.ndarray
) -> "pd.DataFrame":
    """With each row's ``last_observed`` year and the ``status`` of its own, where it has a
    population or a year. The frontier has data wherever any population has."""
    if "population" not in table and "year" not in table:
        return table
    held = np.vstack([has_data, has_data.any(axis=0)])
    rows = np.full(len(table), len(populations))
    if "population" in table:
        row_of = {code: row for row, code in enumerate(populations)}
        rows = table["population"].map(row_of).fillna(len(populations)).to_numpy(int)
    table = table.assign(last_observed=(held * years).max(axis=1)[rows])
    if "year" not in table:
        return table
    places = table["year"].to_numpy() - years[0]
    # An object array holds each word once, however long the table.
    words = np.array([ESTIMATE, FITTED, FORECAST], dtype=object)
    status = np.where(places < len(years), held[rows, np.minimum(places, len(years) - 1)], 2)
    return table.assign(status=words[status])


def where_data_end(
    table: "pd.DataFrame", last_observed: Mapping[str, int], last_year: int
) -> list[Notice]:
    """A notice of the populations behind a table whose data end before the fit does."""
    named = set(table["population"].unique()) if "population" in table else set()
    behind = {code: year for code, year in last_observed.items() if code in named} or last_observed
    ends = data_end(behind, last_year)
    if not ends:
        return []
    early = [code for code, year in behind.items() if year < last_year]
    years = range(min(behind.values()) + 1, last_year + 1)
    message = f"{ends} Later years are the model's estimates."
    return [Notice(message, Kind.DATA_END, populations=early, years=years)]


def who_joins(first_years: Mapping[str, int], years: np.ndarray) -> list[Notice]:
    """A notice of the populations that are not yet behind the frontier in some of these years."""
    late = sorted((year, code) for code, year in first_years.items() if year > years.min())
    if not late:
        return []
    joins = join_with_and([f"{name_of(code)} in {year}" for year, code in late])
    message = f"The frontier can step down when a population joins it with its first data: {joins}."
    return [Notice(message, Kind.FRONTIER_STEP, years=[year for year, _ in late])]
