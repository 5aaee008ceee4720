"""Life expectancy from a fit, and the years of it that a shock or being male costs."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from frontier.data.counts import BOTH
from frontier.data.populations import Populations
from frontier.data.spans import describe
from frontier.fits.fit import Fit
from frontier.fits.observation import FITTED
from frontier.notices.errors import FrontierError
from frontier.tables.lives import Lives, Row, rows_of
from frontier.tables.quantiles import intervals, quantiles
from frontier.tables.rates import Which


def life_expectancy(
    fit: Fit,
    populations: Populations = None,
    years: Which = None,
    until: int | None = None,
    age: int | None = None,
    cohort: bool = False,
    of_frontier: bool = False,
    draws: int | None = None,
) -> pd.DataFrame:
    """At ``age`` (the first fitted by default) in each year, with the old ages closed.

    Period life expectancy takes one year's rates. With ``cohort`` it follows those who are that
    age in that year through the forecast. ``of_frontier`` gives the frontier's instead.
    """
    lives = Lives.of(fit, fit.year_rows(years, until), age, cohort)
    return lives.table(
        fit, rows_of(fit, populations, of_frontier), partial(lives.expectancy, fit), draws
    )


def sex_gap(
    fit: Fit,
    populations: Populations = None,
    years: Which = None,
    until: int | None = None,
    age: int | None = None,
    cohort: bool = False,
    of_frontier: bool = False,
    draws: int | None = None,
) -> pd.DataFrame:
    """The females' `life_expectancy` less the males', draw by draw."""
    if fit.sex != BOTH:
        raise FrontierError("The sex gap needs a fit of both sexes. Fit with the sex set to both.")
    lives = Lives.of(fit, fit.year_rows(years, until), age, cohort)

    def gap(row: Row) -> np.ndarray:
        return np.asarray(
            lives.expectancy(fit.of_sex("female"), row) - lives.expectancy(fit.of_sex("male"), row)
        )

    return lives.table(fit, rows_of(fit, populations, of_frontier), gap, draws)


def shocks(
    fit: Fit,
    populations: Populations = None,
    years: Which = None,
    age: int | None = None,
    draws: int | None = None,
) -> pd.DataFrame:
    """The years of life lost in each shock year: the trend's life expectancy less that year's.

    A population has no row for a year in which it has no data.
    """
    shock_years = fit.settings.shock_years or ()
    if not shock_years:
        raise FrontierError("This fit has no shock years. Name some when you fit anchored.")
    when = fit.year_rows(list(shock_years) if years is None else years)
    if not np.isin(when + fit.years[0], shock_years).all():
        raise FrontierError(
            f"This fit's shock years are {describe(shock_years)}. Choose from them."
        )
    lives = Lives.of(fit, when, age)

    def lost(row: Row) -> np.ndarray:
        return np.asarray(lives.expectancy(fit, row, period=False) - lives.expectancy(fit, row))

    table = lives.table(fit, fit.population_rows(populations), lost, draws)
    seen = table["status"] == FITTED
    if not seen.any():
        raise FrontierError(
            f"These populations have no data in {describe(table['year'])}, so their shock is not "
            "known. Choose others."
        )
    if not seen.all():
        notice = "A population's shock is not shown for the years in which it has no data."
        table.attrs["notices"] += (notice,)
    return table[seen].reset_index(drop=True)


def gains(fit: Fit, code: str, periods: Sequence[tuple[int, int]]) -> pd.DataFrame:
    """The trend's gain in life expectancy a decade, from each period's first year to its last."""
    years, places = np.unique(periods, return_inverse=True)
    (row,) = fit.population_rows([code])
    lives = Lives(years - fit.years[0], 0).expectancy(fit, row, period=False)
    starts, ends = places.reshape(-1, 2).T
    gained = 10 * (lives[:, ends] - lives[:, starts]) / (years[ends] - years[starts])
    table = intervals({"population": [code], "year": years[ends]}, quantiles(gained))
    return fit.stamp(table.assign(first_year=years[starts]))
