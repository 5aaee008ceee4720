"""The default model: a common trend, reverting departures, and a frontier on the best of them.

Every term is a Gaussian process, so the log rates are linear in the coefficients and the
posterior has one mode. The frontier has no free level that could sink: it is the soft minimum
of the populations' trends, which makes the soft minimum of the deviations zero.
"""

from dataclasses import dataclass

import numpy as np

from frontier.models.bases import HORIZON, leading_functions, process, with_future
from frontier.models.grid import Grid
from frontier.models.model import Model
from frontier.models.priors import Penalty, log_normal
from frontier.models.terms import Term


@dataclass(frozen=True)
class Constants:
    """Settled on data up to 1996 by benchmarks/tune_anchored.py. Lengths are in years."""

    drift: float = 0.02
    drift_sd: float = 0.007
    trend_memory: float = 10.0
    trend_reach: float = 15.0
    trend_together: float = 0.3
    departure_memory: float = 8.0
    departure_reversion: float = 50.0
    departure_reach: float = 15.0
    departure_together: float = 0.5
    young_size: float = 1.5
    old_size: float = 0.4
    period_memory: float = 3.0
    cohort_reach: float = 10.0
    cohort_onset: float = 30.0
    time_rank: int = 7
    age_rank: int = 9
    trend_rank: int = 14
    cohort_rank: int = 16


CONSTANTS = Constants()


def _matern(points: np.ndarray, reach: float) -> np.ndarray:
    distance = np.sqrt(3) * np.abs(points[:, None] - points) / reach
    return (1 + distance) * np.exp(-distance)


def _over_age(
    ages: np.ndarray, reach: float, rank: int, together: float = 0.0, sizes: tuple[float, float] = (1, 1)
) -> np.ndarray:
    """An age basis. ``rank`` is for ages 0-100, and a narrower range gets fewer functions."""
    # Mortality changes fastest with age in childhood, so those ages lie further apart.
    stretched = ages + 6 * np.log1p(ages / 0.3)
    covariance = together + (1 - together) * _matern(stretched, reach)
    size = np.interp(ages, [15, 45, 60, 100], [sizes[0], 1, 1, sizes[1]])
    weights = np.where(ages == 0, 10.0, 1.0) / size**2
    rank = max(2, round(rank * (0.15 + 0.85 * np.ptp(stretched) / 135)))
    return leading_functions(covariance * np.outer(size, size), rank, weights)


def _drifting(years: np.ndarray, memory: float, reversion: float) -> np.ndarray:
    """The covariance of a level whose slope (sd 1) fades over ``memory`` years, and which
    itself returns to zero over ``reversion`` years."""
    lag = np.abs(years[:, None] - years)
    shape = reversion * np.exp(-lag / reversion) - memory * np.exp(-lag / memory)
    return memory * reversion * shape / (reversion - memory)


def anchored(grid: Grid, constants: Constants = CONSTANTS) -> Model:
    c, ages, count = constants, grid.ages, len(grid.years)
    years = with_future(grid.years)
    since = (years - grid.years.mean())[:, None]
    sizes = c.young_size, c.old_size
    flat, always = np.ones((len(ages), 1)), np.ones_like(since)
    # Forecasts start from the last years, so those get the finest detail.
    recent = np.exp((grid.years - grid.years[-1]) / 30)
    time_rank = int(np.clip(3 + count // 7, 4, c.time_rank))

    wandering = _drifting(years, c.trend_memory, 1000.0)
    centring = np.eye(len(years))
    centring[:, :count] -= 1 / count
    trend = process(centring @ wandering @ centring.T, time_rank, recent)
    departure = process(
        _drifting(years, c.departure_memory, c.departure_reversion), time_rank, recent
    )
    lag = np.abs(years[:, None] - years)
    period = process(np.exp(-lag / c.period_memory), count, np.ones(count))
    shock = np.eye(len(years), count), np.eye(HORIZON)

    births = np.arange(count + len(ages) - 1 + HORIZON)
    grown = np.interp(ages, [c.cohort_onset - 15, c.cohort_onset + 15, 80, 110], [0, 1, 1, 0.3])
    seen = np.convolve(recent, grown[::-1] ** 2 + 1e-3)
    cohort_rank = max(2, round(c.cohort_rank * min(1, len(seen) / 120)))
    cohort = process(_matern(births, c.cohort_reach), cohort_rank, seen)

    def scale(name: str, median: float, each: bool = False) -> tuple[Penalty]:
        return (Penalty(log_normal(name, median, 0.6, each)),)

    terms = [
        Term("level", "common", 3 * _over_age(ages, 50, 28), always, (Penalty(),), shared=True),
        Term(
            "drift", "common", c.drift_sd * _over_age(ages, 20, 16, 0.3, (c.young_size, 0.5)), since,
            (Penalty(),), shared=True,
        ),
        Term(
            "trend", "common", _over_age(ages, c.trend_reach, c.trend_rank, c.trend_together, sizes),
            trend[0], scale("trend_slope", 0.012), trend[1], shared=True,
        ),
        Term("shock", "period", flat, shock[0], scale("shock", 0.015), shock[1], shared=True),
        Term("profile", "own", _over_age(ages, 10, 18, 0, (c.young_size, 0.5)), always, scale("profile", 0.08)),
        Term(
            "departure", "own",
            _over_age(ages, c.departure_reach, c.age_rank, c.departure_together, sizes),
            departure[0], scale("departure_slope", 0.012), departure[1],
        ),
        Term("period", "period", flat, period[0], scale("period", 0.02, each=True), period[1]),
        Term(
            "cohort", "own", grown[:, None], cohort[0], scale("cohort", 0.04), cohort[1],
            by_cohort=True,
        ),
    ]  # fmt: skip
    drift = -c.drift * np.interp(ages, [0, 20, 75, 105], [1.75, 1, 1, 0.1])
    return Model(grid, terms, offset=-5 + since * drift)


def start(model: Model) -> np.ndarray:
    """Every population at the pooled schedule."""
    grid, level = model.grid, next(term for term in model.terms if term.name == "level")
    free = np.zeros(model.size)
    expected = grid.exposure * np.exp(model.predict(free)[0])
    target = np.log((grid.deaths.sum(axis=(0, 1)) + 0.5) / (expected.sum(axis=(0, 1)) + 0.005))
    normal = level.age.T @ level.age + 0.01 * np.eye(level.size)
    model.part(free, level)[...] = np.linalg.solve(normal, level.age.T @ target)
    return free
