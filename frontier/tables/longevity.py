"""Life expectancy from a fit, the sex gap in it, and the years of it that a shock costs."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from frontier.data.counts import BOTH
from frontier.data.spans import describe
from frontier.fits.fit import Fit
from frontier.fits.observation import FITTED
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.notices.stamps import add_notices
from frontier.tables.lives import Lives, Row
from frontier.tables.quantiles import intervals, quantiles


def life_expectancy(
    fit: Fit, lives: Lives, rows: Sequence[Row], draws: int | None = None
) -> pd.DataFrame:
    """Return the life expectancy of these lives, with the old ages closed."""
    return lives.table(fit, rows, partial(lives.expectancy, fit), draws)


def sex_gap(fit: Fit, lives: Lives, rows: Sequence[Row], draws: int | None = None) -> pd.DataFrame:
    """Return the females' life expectancy less the males', taken draw by draw."""
    if fit.sex != BOTH:
        raise FrontierError("The sex gap needs a fit of both sexes. Fit with the sex set to both.")

    def gap(row: Row) -> np.ndarray:
        return np.asarray(
            lives.expectancy(fit.of_sex("female"), row) - lives.expectancy(fit.of_sex("male"), row)
        )

    return lives.table(fit, rows, gap, draws)


def shocks(fit: Fit, lives: Lives, rows: Sequence[Row], draws: int | None = None) -> pd.DataFrame:
    """Return the years of life lost in each shock year: trend less actual life expectancy.

    A population has no row for a year in which it has no data.
    """
    shock_years = fit.settings.shock_years or ()
    if not shock_years:
        raise FrontierError("This fit has no shock years. Name some when you fit anchored.")
    if not np.isin(lives.when + fit.years[0], shock_years).all():
        raise FrontierError(
            f"This fit's shock years are {describe(shock_years)}. Choose from them."
        )

    def lost(row: Row) -> np.ndarray:
        return np.asarray(lives.expectancy(fit, row, period=False) - lives.expectancy(fit, row))

    table = lives.table(fit, rows, lost, draws)
    has_data = table["status"] == FITTED
    if not has_data.any():
        raise FrontierError(
            f"These populations have no data in {describe(table['year'])}, so their shock is not "
            "known. Choose others."
        )
    if not has_data.all():
        message = "A population's shock is not shown for the years in which it has no data."
        add_notices(table, Notice(message, Kind.MISSING_YEARS))
    return table[has_data].reset_index(drop=True)


def gains(fit: Fit, code: str, periods: Sequence[tuple[int, int]]) -> pd.DataFrame:
    """Return the trend's gain in life expectancy per decade, over each (first, last) period."""
    years, indices = np.unique(periods, return_inverse=True)
    (row,) = fit.population_rows([code])
    expectancies = Lives(years - fit.years[0], 0).expectancy(fit, row, period=False)
    starts, ends = indices.reshape(-1, 2).T
    gained = 10 * (expectancies[:, ends] - expectancies[:, starts]) / (years[ends] - years[starts])
    table = intervals({"population": [code], "year": years[ends]}, quantiles(gained))
    return fit.stamp(table.assign(first_year=years[starts]))
