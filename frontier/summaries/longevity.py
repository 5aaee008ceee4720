"""Life expectancy from a fit, and the years of it that a lag behind the frontier costs."""

import numpy as np
import pandas as pd

from frontier.data.populations import Populations
from frontier.data.spans import age_groups, describe
from frontier.errors import FrontierError
from frontier.fits.fit import Fit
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
    start = 0 if age is None else int(fit.age_rows([age])[0])
    when, age = fit.year_rows(years, until), int(fit.ages[start])
    # The closure needs the last ages, whichever age is asked for.
    first = min(start, max(len(fit.ages) - CLOSING_AGES, 0))
    columns = np.arange(first, len(fit.ages))
    span = len(fit.ages) - start + _extra_ages(fit)
    needed = np.arange(when[0], when[-1] + span) if cohort else when
    if needed[-1] >= len(fit.years) + HORIZON:
        raise FrontierError(
            f"Cohorts aged {age} can be followed from {fit.last_year + HORIZON - span + 1} at the "
            "latest. Choose an earlier year."
        )

    def summary(log_rates: np.ndarray) -> np.ndarray:
        rates = _closed(fit, log_rates)[..., start - first :]
        if cohort:
            # A cohort is one year older in each later year.
            older = np.arange(span)
            rates = rates[:, np.add.outer(when - when[0], older), older]
        return quantiles(years_lived(rates, fit.sex if age == 0 else None))

    notices = []
    if fit.ages[-1] < MIN_AGE_TO_CLOSE:
        notices.append(
            f"The fit stops at age {fit.ages[-1]}, too young to close a life table. These are the "
            f"{measure(fit, age)}."
        )
    if of_frontier:
        fit.require_frontier()
        names, points = [FRONTIER], [summary(fit.sample.frontier(needed, columns))]
    else:
        rows = fit.population_rows(populations)
        names = [fit.populations[row] for row in rows]
        points = [summary(fit.sample.log_rates(row, needed, columns)) for row in rows]
        notices += runaway_notices(fit, rows, needed[-1])
    keys = {"population": names, "year": when + fit.years[0], "age": [age]}
    table = intervals(keys, np.stack(points, axis=1)).assign(kind="cohort" if cohort else "period")
    return fit.stamp(table, *notices)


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
    return fit.stamp(table)
