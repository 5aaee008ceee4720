"""The age and time bases of `anchored`. Each approximates a Gaussian process by a few functions."""

from collections.abc import Mapping

import numpy as np

from frontier.models.bases import (
    HORIZON,
    TimeBasis,
    constant_in_age,
    constant_in_time,
    gaussian_process,
    leading_functions,
    with_future,
    with_line,
)
from frontier.models.grid import Grid
from frontier.models.variants.anchored_constants import Constants

MIN_FUNCTIONS = 2

# Mortality changes fastest with age in childhood, so those ages are moved further apart.
CHILDHOOD_STRETCH = 6
INFANCY = 0.3  # in years: the stretch is greatest below this age
INFANT_WEIGHT = 10.0  # age 0 has many deaths and is unlike age 1, so the bases fit it closely

SIZE_AGES = (15, 45, 60, 100)  # the end of youth, the two ends of middle age, and old age
SEX_GAP_AGES = (10, 20, 70, 100)  # the gap is narrow in childhood and again in old age

AGE_FUNCTIONS = {"level": 36, "drift": 20, "profile": 18, "trend": 14, "departure": 9, "shock": 9}
"""The number of age functions of each term for ages 0-100.

A narrower range of ages gets a fixed share of these, and the rest in proportion to its width.
"""
_FULL_WIDTH = 135  # the width of ages 0-100 after childhood is stretched
_FIXED_SHARE = 0.15

# The level's prior is wide and smooth enough for any human mortality schedule.
LEVEL_SD = 3
LEVEL_REACH = 50
SEX_LEVEL_SD = 0.6

RECENCY_YEARS = 30  # forecasts start from the last years, so those get the finest detail
_FIRST_TIME_FUNCTIONS = 3  # a constant, a line and a bend
_YEARS_PER_TIME_FUNCTION = 7
TIME_FUNCTIONS = (4, 7)  # the fewest and the most
TREND_REVERSION = 1e4  # in years: so long that the common trend effectively never reverts


def by_age(ages: np.ndarray, corners: Mapping[float, float] | Mapping[int, float]) -> np.ndarray:
    """Interpolate linearly between the values in ``corners``, and hold them constant outside."""
    return np.interp(ages, list(corners), list(corners.values()))


def _matern(points: np.ndarray, reach: float) -> np.ndarray:
    """Return the Matérn 3/2 correlation matrix of the points."""
    distance = np.sqrt(3) * np.abs(points[:, None] - points) / reach
    return (1 + distance) * np.exp(-distance)


def _damped_trend_covariance(lag: np.ndarray, memory: float, reversion: float) -> np.ndarray:
    """Return the covariance at each lag of a process with a fading slope.

    The slope has sd 1 and fades over ``memory`` years. The level returns to zero over ``reversion``
    years.
    """
    shape = reversion * np.exp(-lag / reversion) - memory * np.exp(-lag / memory)
    return memory * reversion * shape / (reversion - memory)


def _recency_weights(grid: Grid) -> np.ndarray:
    return np.exp((grid.years - grid.years[-1]) / RECENCY_YEARS)


def within_span(functions: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Return the least-squares approximation of ``values`` by the columns of ``functions``."""
    return np.asarray(functions @ np.linalg.lstsq(functions, values)[0])


def age_bases(ages: np.ndarray, constants: Constants) -> dict[str, np.ndarray]:
    """Return each term's age basis, shape (age, function).

    Every basis but the level's lies in the span of the first few functions of one family. If the
    bases were not nested, two terms could fit finer detail with large values of opposite sign,
    which would no longer cancel in a forecast.
    """
    stretched = ages + CHILDHOOD_STRETCH * np.log1p(ages / INFANCY)
    share = _FIXED_SHARE + (1 - _FIXED_SHARE) * np.ptp(stretched) / _FULL_WIDTH
    ranks = {name: max(MIN_FUNCTIONS, round(most * share)) for name, most in AGE_FUNCTIONS.items()}
    weights = np.where(ages == 0, INFANT_WEIGHT, 1.0)

    together = constants.ages_together
    correlation = together + (1 - together) * _matern(stretched, constants.age_reach)
    size = np.interp(ages, SIZE_AGES, [constants.young_size, 1, 1, constants.old_size])
    family = size[:, None] * leading_functions(correlation, ranks["drift"], weights)
    level = LEVEL_SD * leading_functions(_matern(stretched, LEVEL_REACH), ranks["level"], weights)

    bases = {name: family[:, :rank] for name, rank in ranks.items()}
    all_ages = within_span(bases["departure"], constant_in_age(ages))
    return bases | {"level": level, "common_period": all_ages, "period": all_ages}


def sex_gap_bases(ages: np.ndarray, constants: Constants) -> dict[str, np.ndarray]:
    """Return `age_bases` for the gap between the sexes, which varies least where it is narrow."""
    bases = age_bases(ages, constants)
    ends = constants.sex_gap_ends
    size = np.interp(ages, SEX_GAP_AGES, [ends, 1, 1, ends])[:, None]
    scaled = {name: size * basis for name, basis in bases.items()}
    return scaled | {"level": SEX_LEVEL_SD / LEVEL_SD * bases["level"], "shock": bases["shock"]}


def _shock_basis(grid: Grid, memory: float) -> TimeBasis:
    """Return a time basis that is zero outside the shock years.

    The shock years are correlated. If they were independent, a run of bad years would be mistaken
    for a turn in the trend.
    """
    shock_years = np.array(grid.shock_years)
    correlation_of_years = np.exp(-np.abs(shock_years[:, None] - shock_years) / memory)
    is_shock_year = with_future(grid.years)[:, None] == shock_years
    return TimeBasis(is_shock_year @ np.linalg.cholesky(correlation_of_years))


def time_bases(grid: Grid, constants: Constants) -> dict[str, TimeBasis]:
    """Return each term's time basis.

    The trend and the departures share one span of functions, for the reason given in `age_bases`.
    """
    count, years = len(grid.years), with_future(grid.years)
    lag = np.abs(years[:, None] - years)
    recency = _recency_weights(grid)

    departure_covariance = _damped_trend_covariance(
        lag, constants.departure_memory, constants.departure_reversion
    )
    rank = _FIRST_TIME_FUNCTIONS + count // _YEARS_PER_TIME_FUNCTION
    span = with_line(departure_covariance, int(np.clip(rank, *TIME_FUNCTIONS)), recency)

    # The level holds the trend's mean, so the trend is centred and has no constant function.
    centring = np.eye(len(years))
    centring[:, :count] -= recency / recency.sum()
    trend_covariance = (
        centring
        @ _damped_trend_covariance(lag, constants.trend_memory, TREND_REVERSION)
        @ centring.T
    )

    def with_scaled_noise(basis: TimeBasis) -> TimeBasis:
        assert basis.future_noise is not None
        return TimeBasis(basis.functions, constants.future_noise * basis.future_noise)

    period_covariance = np.exp(-lag / constants.period_memory)
    return {
        "trend": with_scaled_noise(gaussian_process(trend_covariance, span[:, 1:], recency)),
        "common_period": TimeBasis(np.eye(len(years), count), np.eye(HORIZON)),
        "profile": TimeBasis(constant_in_time(grid.years)),
        "departure": with_scaled_noise(gaussian_process(departure_covariance, span, recency)),
        "period": gaussian_process(period_covariance, np.eye(count), np.ones(count)),
        "shock": _shock_basis(grid, constants.shock_memory),
    }
