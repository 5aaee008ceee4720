"""For each table in the catalogue, the function that makes its rows from a completed request.

Each gets a fit of one sex, unless its table takes no choice of sex.
"""

import pandas as pd

from frontier.fits.fit import Fit
from frontier.notices.stamps import concatenate
from frontier.tables import actuarial, lags, life_tables, longevity
from frontier.tables import improvement as improvements
from frontier.tables import rates as rate_tables
from frontier.tables.lives import FRONTIER
from frontier.tables.request import Request


def life_expectancy(fit: Fit, asked: Request) -> pd.DataFrame:
    rows, draws = asked.rows(fit), asked.draws
    return concatenate(
        [longevity.life_expectancy(fit, lives, rows, draws) for lives in asked.lives(fit)]
    )


def life_table(fit: Fit, asked: Request) -> pd.DataFrame:
    if not asked.cohort:
        return life_tables.period(fit, asked.rows(fit), asked.when(fit), asked.ages, asked.draws)
    births = life_tables.birth_years(fit, asked.years)
    return life_tables.cohort(fit, asked.rows(fit), births, asked.ages, asked.draws)


def qx_grid(fit: Fit, asked: Request) -> pd.DataFrame:
    return life_tables.qx_grid(fit, asked.rows(fit), asked.when(fit), asked.ages, asked.draws)


def rates(fit: Fit, asked: Request) -> pd.DataFrame:
    if asked.of_frontier:
        table = frontier(fit, asked)
        table.insert(0, "population", FRONTIER)
        return table
    when = asked.when(fit)
    return rate_tables.rates(fit, asked.populations, when, asked.ages, asked.data, asked.draws)


def improvement(fit: Fit, asked: Request) -> pd.DataFrame:
    return improvements.improvement(fit, asked.rows(fit), asked.when(fit), asked.ages, asked.draws)


def annuity(fit: Fit, asked: Request) -> pd.DataFrame:
    rows, interest, draws = asked.rows(fit), asked.interest, asked.draws
    return concatenate(
        [actuarial.annuity(fit, lives, rows, interest, draws) for lives in asked.lives(fit)]
    )


def disparity(fit: Fit, asked: Request) -> pd.DataFrame:
    rows, draws = asked.rows(fit), asked.draws
    return concatenate([actuarial.disparity(fit, lives, rows, draws) for lives in asked.lives(fit)])


def sex_gap(fit: Fit, asked: Request) -> pd.DataFrame:
    rows, draws = asked.rows(fit), asked.draws
    return concatenate([longevity.sex_gap(fit, lives, rows, draws) for lives in asked.lives(fit)])


def shocks(fit: Fit, asked: Request) -> pd.DataFrame:
    rows, draws = asked.rows(fit), asked.draws
    return concatenate([longevity.shocks(fit, lives, rows, draws) for lives in asked.lives(fit)])


def frontier(fit: Fit, asked: Request) -> pd.DataFrame:
    return rate_tables.frontier(fit, asked.when(fit), asked.ages, asked.draws)


def deviations(fit: Fit, asked: Request) -> pd.DataFrame:
    when = None if asked.years is None and asked.until is None else asked.when(fit)
    return rate_tables.deviations(fit, asked.populations, when, asked.ages, asked.draws)


def lag(fit: Fit, asked: Request) -> pd.DataFrame:
    each = asked.lives(fit)
    table = concatenate([lags.lag(fit, lives, asked.populations, asked.draws) for lives in each])
    is_usual = not asked.cohort and [lives.start for lives in each] == [0]
    return table.drop(columns=["age", "kind"]) if is_usual else table


def _lag_in_groups(fit: Fit, asked: Request, group_starts: tuple[int, ...]) -> pd.DataFrame:
    # Each year's rows already look ten years back, so `until` gives that year alone.
    years = [asked.until] if asked.until else list(asked.when(fit) + fit.years[0])
    return concatenate(
        [lags.benchmark(fit, asked.populations, year, group_starts, asked.ages) for year in years]
    )


def lag_by_age(fit: Fit, asked: Request) -> pd.DataFrame:
    return _lag_in_groups(fit, asked, lags.EVEN_GROUP_STARTS)


def benchmark(fit: Fit, asked: Request) -> pd.DataFrame:
    return _lag_in_groups(fit, asked, lags.GROUP_STARTS)


def residuals(fit: Fit, asked: Request) -> pd.DataFrame:
    assert asked.data is not None
    return rate_tables.residuals(fit, asked.data, asked.populations, asked.when(fit), asked.ages)


def diagnostics(fit: Fit, asked: Request) -> pd.DataFrame:
    return rate_tables.diagnostics(fit)
