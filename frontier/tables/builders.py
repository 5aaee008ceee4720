"""For each table in the catalogue, the function that makes its rows from a completed request.

Each function receives a fit of one sex, unless its table has no ``sex`` option.
"""

import pandas as pd

from frontier.fits.fit import Fit
from frontier.notices.stamps import concatenate
from frontier.tables import actuarial, lags, life_tables, longevity
from frontier.tables import improvement as improvements
from frontier.tables import rates as rate_tables
from frontier.tables.lives import FRONTIER
from frontier.tables.request import Request


def life_expectancy(fit: Fit, request: Request) -> pd.DataFrame:
    rows, draws = request.rows(fit), request.draws
    return concatenate(
        [longevity.life_expectancy(fit, lives, rows, draws) for lives in request.lives(fit)]
    )


def life_table(fit: Fit, request: Request) -> pd.DataFrame:
    if not request.cohort:
        return life_tables.period(
            fit, request.rows(fit), request.when(fit), request.ages, request.draws
        )
    births = life_tables.birth_years(fit, request.years)
    return life_tables.cohort(fit, request.rows(fit), births, request.ages, request.draws)


def qx_grid(fit: Fit, request: Request) -> pd.DataFrame:
    return life_tables.qx_grid(
        fit, request.rows(fit), request.when(fit), request.ages, request.draws
    )


def rates(fit: Fit, request: Request) -> pd.DataFrame:
    if request.of_frontier:
        table = frontier(fit, request)
        table.insert(0, "population", FRONTIER)
        return table
    when = request.when(fit)
    return rate_tables.rates(
        fit, request.populations, when, request.ages, request.data, request.draws
    )


def improvement(fit: Fit, request: Request) -> pd.DataFrame:
    return improvements.improvement(
        fit, request.rows(fit), request.when(fit), request.ages, request.draws
    )


def annuity(fit: Fit, request: Request) -> pd.DataFrame:
    rows, interest, draws = request.rows(fit), request.interest, request.draws
    return concatenate(
        [actuarial.annuity(fit, lives, rows, interest, draws) for lives in request.lives(fit)]
    )


def disparity(fit: Fit, request: Request) -> pd.DataFrame:
    rows, draws = request.rows(fit), request.draws
    return concatenate(
        [actuarial.disparity(fit, lives, rows, draws) for lives in request.lives(fit)]
    )


def sex_gap(fit: Fit, request: Request) -> pd.DataFrame:
    rows, draws = request.rows(fit), request.draws
    return concatenate([longevity.sex_gap(fit, lives, rows, draws) for lives in request.lives(fit)])


def shocks(fit: Fit, request: Request) -> pd.DataFrame:
    rows, draws = request.rows(fit), request.draws
    return concatenate([longevity.shocks(fit, lives, rows, draws) for lives in request.lives(fit)])


def frontier(fit: Fit, request: Request) -> pd.DataFrame:
    return rate_tables.frontier(fit, request.when(fit), request.ages, request.draws)


def deviations(fit: Fit, request: Request) -> pd.DataFrame:
    when = None if request.years is None and request.until is None else request.when(fit)
    return rate_tables.deviations(fit, request.populations, when, request.ages, request.draws)


def lag(fit: Fit, request: Request) -> pd.DataFrame:
    all_lives = request.lives(fit)
    table = concatenate(
        [lags.lag(fit, lives, request.populations, request.draws) for lives in all_lives]
    )
    is_period_from_first_age = not request.cohort and [lives.start for lives in all_lives] == [0]
    return table.drop(columns=["age", "kind"]) if is_period_from_first_age else table


def _lag_in_groups(fit: Fit, request: Request, group_starts: tuple[int, ...]) -> pd.DataFrame:
    # Each year's rows already look ten years back, so `until` gives that year alone.
    years = [request.until] if request.until else list(request.when(fit) + fit.years[0])
    return concatenate(
        [
            lags.benchmark(fit, request.populations, year, group_starts, request.ages)
            for year in years
        ]
    )


def lag_by_age(fit: Fit, request: Request) -> pd.DataFrame:
    return _lag_in_groups(fit, request, lags.EVEN_GROUP_STARTS)


def benchmark(fit: Fit, request: Request) -> pd.DataFrame:
    return _lag_in_groups(fit, request, lags.GROUP_STARTS)


def residuals(fit: Fit, request: Request) -> pd.DataFrame:
    assert request.data is not None
    return rate_tables.residuals(
        fit, request.data, request.populations, request.when(fit), request.ages
    )


def diagnostics(fit: Fit, request: Request) -> pd.DataFrame:
    return rate_tables.diagnostics(fit)
