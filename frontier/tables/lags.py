"""The years of life that a population loses by lagging the frontier: in all, and by age."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd

from frontier.data.populations import Populations
from frontier.data.spans import Spans, age_groups, describe
from frontier.fits.fit import Fit
from frontier.life_tables.arithmetic import lag_costs, years_lived
from frontier.tables.lives import Lives, closed, closed_age_rows, closed_ages, extra_ages
from frontier.tables.quantiles import intervals, quantiles

GROUP_STARTS = (0, 1, 15, 30, 45, 60, 70, 80, 90)
EVEN_GROUP_STARTS = tuple(range(0, 100, 10))
ALL_AGES = "all"
CATCH_UP_YEARS = 10
_EARLIER, _NOW = 0, 1
_MAX_LAG = 50  # in log rate; this cap keeps a runaway forecast's excess finite


def lag(fit: Fit, lives: Lives, populations: Populations, draws: int | None = None) -> pd.DataFrame:
    """Return the life expectancy of these lives at the frontier's rates, less that at their own.

    A population's rate counts as the frontier's wherever it is lower. For periods from the first
    age, this is the total of `benchmark`.
    """
    fit.require_frontier()
    rows = fit.population_rows(populations)
    frontier_expectancy, frontier_rates = lives.expectancy(fit, None), lives.rates(fit, None)

    def life(row: int, part: Lives) -> np.ndarray:
        trend_rates = part.summary(fit, row, np.asarray, period=False)
        lowest = frontier_rates[:, np.searchsorted(lives.when, part.when)]
        return years_lived(np.maximum(trend_rates, lowest), lives.infant_sex(fit))

    lost = (frontier_expectancy - lives.in_parts(fit, partial(life, row)) for row in rows)
    table = lives.tidy(fit, rows, lost, draws)
    years = lives.years_needed(fit)
    return fit.stamp(table, *fit.frontier_notices(years), years=years + fit.years[0])


def benchmark(
    fit: Fit,
    populations: Populations = None,
    year: int | None = None,
    group_starts: Iterable[int] = GROUP_STARTS,
    ages: Spans | None = None,
) -> pd.DataFrame:
    """Return how far each population lags the frontier, by age group and for ``all`` ages.

    ``q05``, ``median`` and ``q95`` are the years of life that the lag costs. ``earlier`` is that
    median in ``earlier_year``, and ``per_age`` is the median divided by the group's width.
    ``excess`` is the fraction by which the rate exceeds the frontier's. ``p_catching_up`` is the
    probability that the lag has shrunk since ``earlier_year``, measured in rate for an age group
    and in years of life for all ages.

    An age group gets a row only if it contains one of the ``ages``. The total always gets one.
    """
    fit.require_frontier()
    now = int(fit.year_rows([fit.last_year if year is None else year])[0])
    when, columns = np.array([max(now - CATCH_UP_YEARS, 0), now]), fit.age_rows(None)
    starts, ends = age_groups(fit.ages, group_starts)
    lows, highs = fit.ages[starts], fit.ages[ends]
    groups = [describe(range(low, high + 1)) for low, high in zip(lows, highs, strict=True)]
    if extra_ages(fit):
        groups[-1] = f"{lows[-1]}+"
    age_count = len(closed_ages(fit))
    widths = np.append(np.diff(starts, append=age_count), age_count)

    # Arrays have shape (draw, earlier and now, age or age group).
    frontier = fit.sample.frontier(when, columns)
    frontier_rates = closed(fit, frontier).astype(float)
    tables = []
    for row in fit.population_rows(populations):
        trend = fit.sample.log_rates(row, when, columns, period=False)
        rates = np.maximum(closed(fit, trend), frontier_rates)
        cost_by_age = lag_costs(rates, frontier_rates, Lives(when, 0).infant_sex(fit))
        total_cost = cost_by_age.sum(axis=2)
        group_lags = np.add.reduceat(trend - frontier, starts, axis=2) / (highs - lows + 1)

        # Each has a value for every group, and then one for all ages.
        costs = np.dstack([np.add.reduceat(cost_by_age, starts, axis=2), total_cost])
        lags = np.dstack([group_lags, (trend - frontier).mean(axis=2)])
        distances = np.dstack([group_lags, total_cost])

        median_lag = np.median(lags[:, _NOW], axis=0).astype(float)
        tables.append(
            intervals(
                {"population": [fit.populations[row]], "age_group": [*groups, ALL_AGES]},
                quantiles(costs[:, _NOW]),
                earlier=np.median(costs[:, _EARLIER], axis=0),
                excess=np.expm1(np.minimum(median_lag, _MAX_LAG)),
                p_catching_up=(distances[:, _NOW] < distances[:, _EARLIER]).mean(axis=0),
                per_age=np.median(costs[:, _NOW], axis=0) / widths,
            )
        )
    earlier_year, this_year = when + fit.years[0]
    table = pd.concat(tables, ignore_index=True).assign(year=this_year, earlier_year=earlier_year)
    wanted = np.searchsorted(starts, closed_age_rows(fit, ages), side="right") - 1
    is_wanted = table["age_group"].isin([*(groups[place] for place in wanted), ALL_AGES])
    return fit.stamp(table[is_wanted].reset_index(drop=True), *fit.frontier_notices(when))


def ranked(lags: pd.DataFrame) -> pd.DataFrame:
    """Return one year of a `lag` table with a ``rank``, sorted from the smallest lag."""
    return lags.sort_values("median").assign(rank=1 + np.arange(len(lags)))


def costliest(groups: pd.DataFrame) -> pd.Series:
    """Return the age group that costs most per year of age, so that width gives no advantage."""
    return groups[groups["age_group"] != ALL_AGES].nlargest(1, "per_age").iloc[0]
