"""The default model: a common trend, reverting departures, and a frontier on the best of them.

Every term is a Gaussian process, so the log rates are linear in the coefficients and the
posterior has one mode. The frontier has no free level that could sink: it is the soft minimum
of the populations' trends, which makes the soft minimum of the deviations zero.
"""

from dataclasses import dataclass, replace

import numpy as np

from frontier.models.bases import HORIZON, leading_functions, process, with_future, with_line
from frontier.models.grid import Grid
from frontier.models.model import Model
from frontier.models.priors import Penalty, log_normal
from frontier.models.terms import Role, Term


@dataclass(frozen=True)
class Constants:
    """Settled on data up to 1996 by benchmarks/tune_anchored.py; docs/models.md explains each."""

    drift: float = 0.02
    drift_sd: float = 0.004
    trend_memory: float = 6.0
    departure_memory: float = 12.0
    departure_reversion: float = 50.0
    age_reach: float = 15.0
    ages_together: float = 0.4
    young_size: float = 1.5
    old_size: float = 0.7
    period_memory: float = 0.7
    cohort_reach: float = 25.0
    cohort_onset: float = 20.0
    future_noise: float = 0.7


CONSTANTS = Constants()

AGE_FUNCTIONS = {"level": 36, "drift": 20, "profile": 18, "trend": 14, "departure": 9}
"""For ages 0-100. A narrower range gets fewer."""
TIME_FUNCTIONS = 7
COHORT_FUNCTIONS = 12
SCALE_PRIOR_SD = 0.6


def _matern(points: np.ndarray, reach: float) -> np.ndarray:
    distance = np.sqrt(3) * np.abs(points[:, None] - points) / reach
    return (1 + distance) * np.exp(-distance)


def _age_bases(ages: np.ndarray, c: Constants) -> dict[str, np.ndarray]:
    """All but the level's are the first few of one family. If they were not nested, large
    opposite values of two terms could buy finer detail, and would come apart in a forecast."""
    # Mortality changes fastest with age in childhood, so those ages lie further apart.
    stretched = ages + 6 * np.log1p(ages / 0.3)
    share = 0.15 + 0.85 * np.ptp(stretched) / 135
    ranks = {name: max(2, round(rank * share)) for name, rank in AGE_FUNCTIONS.items()}
    weights = np.where(ages == 0, 10.0, 1.0)
    size = np.interp(ages, [15, 45, 60, 100], [c.young_size, 1, 1, c.old_size])
    covariance = c.ages_together + (1 - c.ages_together) * _matern(stretched, c.age_reach)
    family = size[:, None] * leading_functions(covariance, ranks["drift"], weights)
    level = 3 * leading_functions(_matern(stretched, 50), ranks["level"], weights)
    return {name: family[:, :rank] for name, rank in ranks.items()} | {"level": level}


def _drifting(lag: np.ndarray, memory: float, reversion: float) -> np.ndarray:
    """The covariance of a level whose slope (sd 1) fades over ``memory`` years, and which
    itself returns to zero over ``reversion`` years."""
    shape = reversion * np.exp(-lag / reversion) - memory * np.exp(-lag / memory)
    return memory * reversion * shape / (reversion - memory)


def _recency(grid: Grid) -> np.ndarray:
    """Forecasts start from the last years, so those get the finest detail."""
    return np.exp((grid.years - grid.years[-1]) / 30)


def _projection(time: np.ndarray, grid: Grid) -> np.ndarray:
    """Onto the span of a time basis. Through it the cohort term costs Stan nothing a cell."""
    span = time[: len(grid.years)]
    weighted = span.T * _recency(grid)
    return span @ np.linalg.solve(weighted @ span, weighted)


def _time_bases(grid: Grid, c: Constants) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Each term's basis and future noise. The trend and the departures share one span, for the
    reason given in `_age_bases`."""
    count, years = len(grid.years), with_future(grid.years)
    lag, recent = np.abs(years[:, None] - years), _recency(grid)
    reverting = _drifting(lag, c.departure_memory, c.departure_reversion)
    span = with_line(reverting, int(np.clip(3 + count // 7, 4, TIME_FUNCTIONS)), recent)
    centring = np.eye(len(years))
    centring[:, :count] -= recent / recent.sum()
    wandering = centring @ _drifting(lag, c.trend_memory, 1e4) @ centring.T
    trend, departure = process(wandering, span[:, 1:], recent), process(reverting, span, recent)
    return {
        "trend": (trend[0], c.future_noise * trend[1]),
        "departure": (departure[0], c.future_noise * departure[1]),
        "shock": (np.eye(len(years), count), np.eye(HORIZON)),
        "period": process(np.exp(-lag / c.period_memory), np.eye(count), np.ones(count)),
    }


def _cohort_bases(grid: Grid, c: Constants) -> tuple[np.ndarray, tuple[np.ndarray, np.ndarray]]:
    """How strongly a cohort's effect shows at each age, and its basis over birth years."""
    onset = [c.cohort_onset - 15, c.cohort_onset + 15]
    strength = np.interp(grid.ages, [*onset, 80, 110], [0, 1, 1, 0.3])
    seen = np.convolve(_recency(grid), strength[::-1] ** 2 + 1e-3)
    covariance = _matern(np.arange(len(seen) + HORIZON), c.cohort_reach)
    rank = max(2, round(COHORT_FUNCTIONS * min(1, len(seen) / 120)))
    span = leading_functions(covariance[: len(seen), : len(seen)], rank, seen)
    return strength[:, None], process(covariance, span, seen)


def anchored(grid: Grid, constants: Constants = CONSTANTS) -> Model:
    age, time = _age_bases(grid.ages, constants), _time_bases(grid, constants)
    age["cohort"], time["cohort"] = _cohort_bases(grid, constants)
    age["shock"] = age["period"] = np.ones((len(grid.ages), 1))
    since = (with_future(grid.years) - grid.years.mean())[:, None]

    def term(name: str, role: Role, typical: float, shared: bool = False) -> Term:
        scale = log_normal(name, typical, SCALE_PRIOR_SD, each=name == "period")
        basis, shock = time.get(name, (since**0, None))
        return Term(name, role, age[name], basis, (Penalty(scale),), shock, shared)

    terms = [
        Term("level", "common", age["level"], since**0, (Penalty(),), shared=True),
        Term(
            "drift", "common", constants.drift_sd * age["drift"], since, (Penalty(),), shared=True
        ),
        term("trend", "common", 0.012, shared=True),
        term("shock", "period", 0.015, shared=True),
        term("profile", "own", 0.1),
        term("departure", "own", 0.012),
        term("period", "period", 0.02),
        replace(term("cohort", "own", 0.06), smoother=_projection(time["departure"][0], grid)),
    ]
    # The drift's prior mean, within the same span.
    pace = -constants.drift * np.interp(grid.ages, [0, 20, 75, 105], [1.75, 1, 1, 0.1])
    pace = age["trend"] @ np.linalg.lstsq(age["trend"], pace)[0]
    return Model(grid, terms, offset=-5 + since * pace)


def start(model: Model) -> np.ndarray:
    """Every population at the pooled schedule."""
    grid, level = model.grid, next(term for term in model.terms if term.name == "level")
    free = np.zeros(model.size)
    expected = grid.exposure * np.exp(model.predict(free)[0])
    target = np.log((grid.deaths.sum(axis=(0, 1)) + 0.5) / (expected.sum(axis=(0, 1)) + 0.005))
    normal = level.age.T @ level.age + 0.01 * np.eye(level.size)
    model.part(free, level)[...] = np.linalg.solve(normal, level.age.T @ target)
    return free
