"""The default model: a common trend, reverting departures, and a frontier on the best of them.

    log m = prior_mean(x, t) + level(x) + drift(x) t + trend(x, t) + shock(t)
            + profile_c(x) + departure_c(x, t) + cohort_c(t - x) + period_c(t)

Every term is a Gaussian process, so the log rates are linear in the coefficients and the
posterior has one mode. The frontier has no free level that could sink: it is the soft minimum
of the populations' trends, which makes the soft minimum of the deviations zero.
"""

from typing import Any

import numpy as np

from frontier.models.bases import constant_in_age, constant_in_time, with_future
from frontier.models.grid import Grid
from frontier.models.model import Model
from frontier.models.priors import Penalty, log_normal
from frontier.models.terms import Role, Term
from frontier.models.variants import anchored_bases as bases
from frontier.models.variants.anchored_constants import CONSTANTS, Constants

# Each estimated scale has a log-normal prior, with this median and this sd of its log.
TYPICAL_SCALES = {
    "trend": 0.012,
    "shock": 0.015,
    "profile": 0.1,
    "departure": 0.012,
    "period": 0.02,
    "cohort": 0.06,
}
SCALE_PRIOR_SD = 0.6

TYPICAL_LOG_RATE = -5
"""The level's prior mean, at every age."""
DRIFT_BY_AGE = {0: 1.75, 20: 1, 75: 1, 105: 0.1}
"""The drift's prior mean as a multiple of `Constants.drift`: children gain fastest."""

# For the start alone. They keep it finite at ages with no deaths, or no exposure.
_START_DEATHS = 0.5
_START_EXPECTED = 0.005
_START_RIDGE = 0.01


def _prior_mean(
    grid: Grid, years_since: np.ndarray, trend_basis: np.ndarray, drift: float
) -> np.ndarray:
    """Shape (year, age). Its age shape is fitted by the trend's basis, to stay in that span."""
    pace = -drift * bases.by_age(grid.ages, DRIFT_BY_AGE)
    pace = trend_basis @ np.linalg.lstsq(trend_basis, pace)[0]
    return TYPICAL_LOG_RATE + years_since * pace


def anchored(grid: Grid, constants: Constants = CONSTANTS) -> Model:
    age = bases.age_bases(grid.ages, constants)
    time = bases.time_bases(grid, constants)
    age["cohort"], time["cohort"] = bases.cohort_bases(grid, constants)
    age["shock"] = age["period"] = constant_in_age(grid.ages)
    always = constant_in_time(grid.years)
    years_since = (with_future(grid.years) - grid.years.mean())[:, None]
    standard_normal = (Penalty(),)

    def estimated(
        name: str,
        role: Role,
        *,
        shared: bool = False,
        scale_per_population: bool = False,
        smoother: np.ndarray | None = None,
    ) -> Term:
        """A term whose coefficients are normal, with an unknown scale."""
        scale = log_normal(
            name,
            median=TYPICAL_SCALES[name],
            sd=SCALE_PRIOR_SD,
            per_population=scale_per_population,
        )
        return Term(
            name,
            role,
            age=age[name],
            time=time[name].functions,
            penalties=(Penalty(scale),),
            future_noise=time[name].future_noise,
            shared=shared,
            smoother=smoother,
        )

    drift_basis = constants.drift_sd * age["drift"]
    terms = [
        Term("level", "common", age["level"], always, standard_normal, shared=True),
        Term("drift", "common", drift_basis, years_since, standard_normal, shared=True),
        estimated("trend", "common", shared=True),
        estimated("shock", "period", shared=True),
        estimated("profile", "own"),
        estimated("departure", "own"),
        estimated("period", "period", scale_per_population=True),
        estimated("cohort", "own", smoother=bases.projection(time["departure"], grid)),
    ]
    return Model(grid, terms, offset=_prior_mean(grid, years_since, age["trend"], constants.drift))


def start(model: Model) -> np.ndarray:
    """Every population at the pooled schedule."""
    grid, level = model.grid, model.named["level"]
    free = np.zeros(model.size)
    deaths = grid.deaths.sum(axis=(0, 1))
    expected = (grid.exposure * np.exp(model.log_rates(free))).sum(axis=(0, 1))
    shortfall = np.log((deaths + _START_DEATHS) / (expected + _START_EXPECTED))
    precision = level.age.T @ level.age + _START_RIDGE * np.eye(level.size)
    model.part(free, level)[...] = np.linalg.solve(precision, level.age.T @ shortfall)
    return free


def stan_data(model: Model) -> dict[str, Any]:
    """The bases and scale priors of ``anchored.stan``."""
    assert model.offset is not None
    terms, prior = model.named, model.scale_prior
    year_count = len(model.grid.years)
    time_basis = terms["departure"].time[:year_count]
    cohort = next(design for design in model.designs if design.term.by_cohort)
    cohort_in_time = np.tensordot(np.linalg.pinv(time_basis), cohort.age, 1)

    def in_time(functions: np.ndarray) -> np.ndarray:
        """Functions of the year as combinations of the time basis: (function, time function)."""
        return np.linalg.lstsq(time_basis, functions[:year_count])[0].T

    data = {
        "n_time": time_basis.shape[1],
        "time_basis": time_basis,
        "prior_mean": in_time(model.offset),
        "constant_in_time": in_time(terms["level"].time)[0],
        "line_in_time": in_time(terms["drift"].time)[0],
        "trend_in_time": in_time(terms["trend"].time),
        "n_cohort": cohort.size,
        "cohort_basis": cohort_in_time.reshape(-1, cohort.size),
        "period_basis": terms["period"].time[:year_count],
        "log_scale_mean": prior.power / prior.log_precision,
        "log_scale_sd": prior.log_precision**-0.5,
    }
    for name in ("level", "drift", "trend", "profile", "departure"):
        data[f"n_{name}"] = terms[name].age.shape[1]
        data[f"{name}_basis"] = terms[name].age
    return data
