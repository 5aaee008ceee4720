"""Life expectancy from a fit, and the years of it that a lag behind the frontier costs."""

import numpy as np
import pandas as pd

from frontier.errors import FrontierError
from frontier.fits.fit import Fit
from frontier.lifetable import close_rates, lag_costs, years_lived
from frontier.models.bases import HORIZON
from frontier.summaries.quantiles import intervals, quantiles
from frontier.summaries.rates import Populations, Which, runaway_notices

FRONTIER = "Frontier"
CLOSE_AT = 120
MIN_AGE_TO_CLOSE = 85
GROUP_STARTS = (0, 1, 15, 30, 45, 60, 70, 80, 90)
CATCH_UP_YEARS = 10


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
    # The closure needs the last 15 ages, whichever age is asked for.
    first = min(start, max(len(fit.ages) - 15, 0))
    columns, span = np.arange(first, len(fit.ages)), len(fit.ages) - start + _extra_ages(fit)
    needed = np.arange(when[0], when[-1] + span) if cohort else when
    if needed[-1] >= len(fit.years) + HORIZON:
        raise FrontierError(
            f"Cohorts aged {age} can be followed from {fit.last_year + HORIZON - span + 1} at the "
            "latest. Choose an earlier year."
        )

    def summary(log_rates: np.ndarray) -> np.ndarray:
        rates = _closed(fit, log_rates)[..., start - first :]
        if cohort:
            rates = rates[:, when[:, None] - when[0] + np.arange(span), np.arange(span)]
        return quantiles(years_lived(rates, fit.sex if age == 0 else None))

    notices = [] if fit.ages[-1] >= MIN_AGE_TO_CLOSE else [
        (
f"The fit stops at age {fit.ages[-1]}, too young to close a life table. These are the "
        f"{measure(fit, age)}."
)
    ]  # fmt: skip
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
    starts = np.unique(np.clip(np.array(GROUP_STARTS) - fit.ages[0], 0, None))
    starts = starts[starts < len(columns)]
    lows, highs = fit.ages[starts], np.append(fit.ages[starts[1:]] - 1, fit.ages[-1])
    groups = [str(a) if a == b else f"{a}-{b}" for a, b in zip(lows, highs, strict=True)]
    if _extra_ages(fit):
        groups[-1] = f"{lows[-1]}+"

    best = fit.sample.frontier(when, columns)
    best_rates, tables = _closed(fit, best).astype(float), []
    for row in fit.population_rows(populations):
        own = fit.sample.log_rates(row, when, columns, period=False)
        rates = np.maximum(_closed(fit, own), best_rates)
        costs = lag_costs(rates, best_rates, fit.sex if fit.ages[0] == 0 else None)
        costs = np.dstack([np.add.reduceat(costs, starts, axis=2), costs.sum(axis=2)])
        lag = np.add.reduceat(own - best, starts, axis=2) / (highs - lows + 1)
        shrunk = np.dstack([lag, costs[..., -1]])
        lag = np.dstack([lag, (own - best).mean(axis=2)])
        tables.append(
            intervals(
                {"population": [fit.populations[row]], "age_group": [*groups, "all"]},
                quantiles(costs[:, 1]),
                earlier=np.median(costs[:, 0], axis=0),
                excess=np.expm1(np.median(lag[:, 1], axis=0).clip(max=50).astype(float)),
                p_catching_up=(shrunk[:, 1] < shrunk[:, 0]).mean(axis=0),
            )
        )
    earlier_year, this_year = when + fit.years[0]
    table = pd.concat(tables, ignore_index=True).assign(year=this_year, earlier_year=earlier_year)
    return fit.stamp(table)
