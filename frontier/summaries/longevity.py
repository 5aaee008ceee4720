"""Life expectancy from a fit, and the years of it that a shock, being male or a lag costs."""

from functools import partial

import numpy as np
import pandas as pd

from frontier.data.counts import BOTH
from frontier.data.populations import Populations
from frontier.data.spans import age_groups, describe
from frontier.errors import FrontierError
from frontier.fits.fit import Fit
from frontier.fits.observation import FITTED
from frontier.lifetable import lag_costs
from frontier.summaries.lives import Lives, Row, closed, extra_ages, rows_of
from frontier.summaries.quantiles import intervals, quantiles
from frontier.summaries.rates import Which

GROUP_STARTS = (0, 1, 15, 30, 45, 60, 70, 80, 90)
CATCH_UP_YEARS = 10
_EARLIER, _NOW = 0, 1
_MAX_LAG = 50  # in log rate; it keeps a runaway forecast's excess finite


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
    if extra_ages(fit):
        groups[-1] = f"{lows[-1]}+"

    # Arrays have shape (draw, earlier and now, age or age group).
    best = fit.sample.frontier(when, columns)
    best_rates = closed(fit, best).astype(float)
    tables = []
    for row in fit.population_rows(populations):
        own = fit.sample.log_rates(row, when, columns, period=False)
        rates = np.maximum(closed(fit, own), best_rates)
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
