"""Improvement factors from a fit: the yearly change in the trend of the log rate."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from frontier.data.spans import Spans
from frontier.fits.fit import Fit
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.tables.lives import Lives, Row, code_of
from frontier.tables.quantiles import summarised, summary_table
from frontier.tables.rates import runaway_notices

_MEANING = Notice(
    "The table gives the change in log rate since the year before, so -0.02 is a fall of about 2%. "
    "It is the trend's: good and bad years and shocks are left out.",
    Kind.METHOD,
)


def _changes(fit: Fit, row: Row, when: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """Return the change in the trend's log rate since the year before: shape (draw, year, age)."""
    sample, years = fit.sample, np.union1d(when - 1, when)
    if row is None:
        trend = sample.frontier(years, ages)
    else:
        trend = sample.log_rates(row, years, ages, period=False)
    now, before = trend[:, np.searchsorted(years, when)], trend[:, np.searchsorted(years, when - 1)]
    if row is None and (joining := np.isin(when, sample.entries)).any():
        # The step when a population joins is not improvement, so leave out the new populations.
        now[:, joining] = sample.frontier_without_joiners(when[joining], ages)
    return np.asarray(now - before)


def improvement(
    fit: Fit,
    rows: Sequence[Row],
    when: np.ndarray,
    ages: Spans | None = None,
    draws: int | None = None,
) -> pd.DataFrame:
    """Return the yearly change in the trend of the log rate, in the years at positions ``when``."""
    notices, columns = [_MEANING], fit.age_rows(ages)
    if when[0] == 0:
        message = f"The fit begins in {fit.years[0]}, so its first change is in {fit.years[0] + 1}."
        if len(when) == 1:
            raise FrontierError(message)
        when, notices = when[1:], [*notices, Notice(message, Kind.SELECTION)]
    keys = {
        "population": [code_of(fit, row) for row in rows],
        "year": when + fit.years[0],
        "age": fit.ages[columns],
    }

    def summary(row: Row, part: Lives) -> np.ndarray:
        return summarised(_changes(fit, row, part.when, columns), draws)

    points = [Lives(when, 0).in_parts(fit, partial(summary, row)) for row in rows]
    notices += runaway_notices(fit, [row for row in rows if row is not None], when[-1])
    return fit.stamp(summary_table(keys, np.stack(points, axis=1), draws), *notices)
