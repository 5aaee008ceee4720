"""Life expectancy from a fit, and the years of it that a shock, being male or a lag costs."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from frontier.data.counts import BOTH
from frontier.data.populations import Populations
from frontier.data.spans import age_groups, describe
from frontier.errors import FrontierError
from frontier.fits.fit import Fit
from frontier.fits.observation import FITTED
from frontier.lifetable import CLOSE_AT, CLOSING_AGES, close_rates, lag_costs, years_lived
from frontier.models.bases import HORIZON
from frontier.summaries.quantiles import intervals, quantiles
from frontier.summaries.rates import Which, runaway_notices

FRONTIER = "Frontier"
MIN_AGE_TO_CLOSE = 85
GROUP_STARTS = (0, 1, 15, 30, 45, 60, 70, 80, 90)
CATCH_UP_YEARS = 10
_EARLIER, _NOW = 0, 1
_MAX_LAG = 50  # in log rate; it keeps a runaway forecast's excess finite


def _extra_ages(fit: Fit) -> int:
    return max(CLOSE_AT - int(fit.ages[-1]), 0) if fit.ages[-1] >= MIN_AGE_TO_CLOSE else 0


def _closed(fit: Fit, log_rates: np.ndarray) -> np.ndarray:
    return close_rates(np.exp(log_rates), _extra_ages(fit))


def measure(fit: Fit, age: int | None = None) -> str:
    """What `life_expectancy` gives for this fit, in words."""
    age = int(fit.ages[0]) if age is None else age
    if fit.ages[-1] < MIN_AGE_TO_CLOSE:
        return f"years lived between ages {age} and {fit.ages[-1] + 1}"
    return f"life expectancy at age {age}" if age else "life expectancy at birth"


class _Lives(NamedTuple):
    """Whose life expectancy is wanted. ``when`` and ``start`` are positions of years and an age."""

    when: np.ndarray
    start: int
    cohort: bool = False

    def years_needed(self, fit: Fit) -> np.ndarray:
        if not self.cohort:
            return self.when
        span = len(fit.ages) - self.start + _extra_ages(fit)
        if self.when[-1] + span > len(fit.years) + HORIZON:
            raise FrontierError(
                f"Cohorts aged {fit.ages[self.start]} can be followed from "
                f"{fit.last_year + HORIZON - span + 1} at the latest. Choose an earlier year."
            )
        return np.arange(self.when[0], self.when[-1] + span)

    def draws(self, fit: Fit, row: int | None, period: bool = True) -> np.ndarray:
        """Shape (draw, year), for one population of one sex. A ``row`` of None is the frontier."""
        # The closure needs the last ages, whichever age is asked for.
        first = min(self.start, max(len(fit.ages) - CLOSING_AGES, 0))
        years, ages = self.years_needed(fit), np.arange(first, len(fit.ages))
        if row is None:
            log_rates = fit.sample.frontier(years, ages)
        else:
            log_rates = fit.sample.log_rates(row, years, ages, period)
        rates = _closed(fit, log_rates)[..., self.start - first :]
        if self.cohort:
            # A cohort is one year older in each later year.
            older = np.arange(rates.shape[-1])
            rates = rates[:, np.add.outer(self.when - self.when[0], older), older]
        return years_lived(rates, fit.sex if fit.ages[self.start] == 0 else None)


def _start(fit: Fit, age: int | None) -> int:
    return 0 if age is None else int(fit.age_rows([age])[0])


def _rows(fit: Fit, populations: Populations, of_frontier: bool) -> Sequence[int | None]:
    if of_frontier:
        fit.require_frontier()
        return [None]
    return fit.population_rows(populations)


def _table(
    fit: Fit, lives: _Lives, rows: Sequence[int | None], draws: Callable[[int | None], np.ndarray]
) -> pd.DataFrame:
    """The quantiles of ``draws`` for each of the rows."""
    age = int(fit.ages[lives.start])
    keys = {
        "population": [FRONTIER if row is None else fit.populations[row] for row in rows],
        "year": lives.when + fit.years[0],
        "age": [age],
    }
    table = intervals(keys, np.stack([quantiles(draws(row)) for row in rows], axis=1))
    notices = fit.frontier_notices(lives.when) if None in rows else []
    if fit.ages[-1] < MIN_AGE_TO_CLOSE:
        notices.append(
            f"The fit stops at age {fit.ages[-1]}, too young to close a life table. These are the "
            f"{measure(fit, age)}."
        )
    populations, last = [row for row in rows if row is not None], lives.years_needed(fit)[-1]
    for sex in fit.sexes:
        notices += runaway_notices(fit.of_sex(sex), populations, last)
    return fit.stamp(table.assign(kind="cohort" if lives.cohort else "period"), *notices)


def life_expectancy(
    fit: Fit,
    populations: Populations = None,
    years: Which = None,
    until: int | None = None,
    age: int | None = None,
    cohort: bool = False,
    of_frontier: bool = False,
) -> pd.DataFrame:
    """At ``age`` (the first fitted by default) in each year, with the old ages closed.

    Period life expectancy takes one year's rates. With ``cohort`` it follows those who are that
    age in that year through the forecast. ``of_frontier`` gives the frontier's instead.
    """
    lives = _Lives(fit.year_rows(years, until), _start(fit, age), cohort)
    return _table(fit, lives, _rows(fit, populations, of_frontier), partial(lives.draws, fit))


def sex_gap(
    fit: Fit,
    populations: Populations = None,
    years: Which = None,
    until: int | None = None,
    age: int | None = None,
    cohort: bool = False,
    of_frontier: bool = False,
) -> pd.DataFrame:
    """The females' `life_expectancy` less the males', draw by draw."""
    if fit.sex != BOTH:
        raise FrontierError("The sex gap needs a fit of both sexes. Fit with the sex set to both.")
    lives = _Lives(fit.year_rows(years, until), _start(fit, age), cohort)

    def gap(row: int | None) -> np.ndarray:
        return np.asarray(
            lives.draws(fit.of_sex("female"), row) - lives.draws(fit.of_sex("male"), row)
        )

    return _table(fit, lives, _rows(fit, populations, of_frontier), gap)


def shocks(
    fit: Fit, populations: Populations = None, years: Which = None, age: int | None = None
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
    lives = _Lives(when, _start(fit, age))

    def lost(row: int | None) -> np.ndarray:
        return np.asarray(lives.draws(fit, row, period=False) - lives.draws(fit, row))

    table = _table(fit, lives, fit.population_rows(populations), lost)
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


def benchmark(fit: Fit, populations: Populations = None, year: int | None = None) -> pd.DataFrame:
    """How far each population lags the frontier, by age group and for ``all`` ages.

    q05, median and q95 are the years of life that the lag costs, and ``earlier`` is that median
    in ``earlier_year``. ``excess`` is the rate above the frontier's as a fraction, and
    ``p_catching_up`` the probability that the lag has shrunk since then: in rate for an age
    group, and in years of life for all ages.
    """
    fit.require_frontier()
    now = int(fit.year_rows([fit.last_year if year is None else year])[0])
    when, columns = np.array([max(now - CATCH_UP_YEARS, 0), now]), fit.age_rows(None)
    starts, ends = age_groups(fit.ages, GROUP_STARTS)
    lows, highs = fit.ages[starts], fit.ages[ends]
    groups = [describe(range(low, high + 1)) for low, high in zip(lows, highs, strict=True)]
    if _extra_ages(fit):
        groups[-1] = f"{lows[-1]}+"

    # Arrays have shape (draw, earlier and now, age or age group).
    best = fit.sample.frontier(when, columns)
    best_rates = _closed(fit, best).astype(float)
    tables = []
    for row in fit.population_rows(populations):
        own = fit.sample.log_rates(row, when, columns, period=False)
        rates = np.maximum(_closed(fit, own), best_rates)
        cost_by_age = lag_costs(rates, best_rates, fit.sex if fit.ages[0] == 0 else None)
        total_cost = cost_by_age.sum(axis=2)
        group_lags = np.add.reduceat(own - best, starts, axis=2) / (highs - lows + 1)

        # Each has a value for every group, and then one for all ages.
        costs = np.dstack([np.add.reduceat(cost_by_age, starts, axis=2), total_cost])
        lags = np.dstack([group_lags, (own - best).mean(axis=2)])
        distances = np.dstack([group_lags, total_cost])

        median_lag = np.median(lags[:, _NOW], axis=0).astype(float)
        tables.append(
            intervals(
                {"population": [fit.populations[row]], "age_group": [*groups, "all"]},
                quantiles(costs[:, _NOW]),
                earlier=np.median(costs[:, _EARLIER], axis=0),
                excess=np.expm1(np.minimum(median_lag, _MAX_LAG)),
                p_catching_up=(distances[:, _NOW] < distances[:, _EARLIER]).mean(axis=0),
            )
        )
    earlier_year, this_year = when + fit.years[0]
    table = pd.concat(tables, ignore_index=True).assign(year=this_year, earlier_year=earlier_year)
    return fit.stamp(table, *fit.frontier_notices(when))
