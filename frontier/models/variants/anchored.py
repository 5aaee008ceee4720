"""The default model: a common trend, reverting departures, and a frontier on the best of them.

    log m = prior_mean(x, t) + drift(x) t + level(x) + trend(x, t) + common_period(t)
            + profile_c(x) + departure_c(x, t) + period_c(t) + shock_c(x, t)

With both sexes this is the female rate. The male rate adds a sex gap, which repeats every term from
the level onwards as sex_level, sex_trend and so on. The gap has no drift, so the sexes are not
expected to diverge.

Every term is a Gaussian process, so the log rates are linear in the coefficients and the
posterior has one mode. The frontier has no free level that could sink: it is the soft minimum
of the populations' trends, which makes the soft minimum of the deviations zero.
"""

from typing import Any

import numpy as np

from frontier.models.bases import TimeBasis, constant_in_time, with_future
from frontier.models.grid import Grid
from frontier.models.model import Model
from frontier.models.priors import Penalty, log_normal
from frontier.models.terms import Role, Term
from frontier.models.variants import anchored_bases as bases
from frontier.models.variants.anchored_constants import CONSTANTS, Constants

# Each estimated scale has a log-normal prior, with this median and this sd of its log.
TYPICAL_SCALES = {
    "trend": 0.012,
    "common_period": 0.015,
    "profile": 0.1,
    "departure": 0.012,
    "period": 0.02,
    "shock": 0.1,
}
SEX_GAP_SHARE = 0.7
"""The prior medians of the sex gap's scales, as a share of `TYPICAL_SCALES`."""
SCALE_PRIOR_SD = 0.6

SEX_GAP = "sex_"
"""The prefix of the names of the sex gap's terms."""

TYPICAL_LOG_RATE = -5
"""The level's prior mean, at every age."""
DRIFT_BY_AGE = {0: 1.75, 20: 1, 75: 1, 105: 0.1}
"""The drift's prior mean as a multiple of `Constants.drift`. Child mortality falls fastest."""

_STANDARD_NORMAL = (Penalty(),)

# These keep the starting values finite at ages with no deaths or no exposure.
_START_DEATHS = 0.5
_START_EXPECTED = 0.005
_START_RIDGE = 0.01


def _prior_mean(
    grid: Grid, years_since: np.ndarray, trend_basis: np.ndarray, drift: float
) -> np.ndarray:
    """Return the prior mean of the log rates, shape (year + HORIZON, age).

    The age pattern of its decline is projected on the trend's age basis, so that it adds no finer
    detail than the trend has.
    """
    pace = -drift * bases.by_age(grid.ages, DRIFT_BY_AGE)
    pace = bases.within_span(trend_basis, pace)
    return TYPICAL_LOG_RATE + years_since * np.tile(pace, len(grid.sexes))


def _terms(
    grid: Grid, age: dict[str, np.ndarray], time: dict[str, TimeBasis], prefix: str = ""
) -> list[Term]:
    """Return the terms that apply to every sex, or the sex gap's if ``prefix`` is `SEX_GAP`."""
    applies_to_sex = [0, 1] if prefix else [1] * len(grid.sexes)

    def by_sex(name: str) -> np.ndarray:
        return np.vstack([share * age[name] for share in applies_to_sex])

    def with_estimated_scale(
        name: str, role: Role, *, shared: bool = False, scale_per_population: bool = False
    ) -> Term:
        """Return a term whose coefficients are normal with an unknown scale."""
        scale = log_normal(
            prefix + name,
            median=TYPICAL_SCALES[name] * (SEX_GAP_SHARE if prefix else 1),
            sd=SCALE_PRIOR_SD,
            per_population=scale_per_population,
        )
        return Term(
            prefix + name,
            role,
            age=by_sex(name),
            time=time[name].functions,
            penalties=(Penalty(scale),),
            future_noise=time[name].future_noise,
            shared=shared,
        )

    constant_basis = constant_in_time(grid.years)
    terms = [
        Term(
            f"{prefix}level",
            "common",
            by_sex("level"),
            constant_basis,
            _STANDARD_NORMAL,
            shared=True,
        ),
        with_estimated_scale("trend", "common", shared=True),
        with_estimated_scale("common_period", "period", shared=True),
        with_estimated_scale("profile", "own"),
        with_estimated_scale("departure", "own"),
        with_estimated_scale("period", "period", scale_per_population=True),
    ]
    if grid.shock_years:
        terms.append(with_estimated_scale("shock", "shock", scale_per_population=True))
    return terms


def anchored(grid: Grid, constants: Constants = CONSTANTS) -> Model:
    """Build the anchored model for a grid."""
    age = bases.age_bases(grid.ages, constants)
    time = bases.time_bases(grid, constants)
    years_since = (with_future(grid.years) - grid.years.mean())[:, None]
    drift_basis = np.vstack([constants.drift_sd * age["drift"]] * len(grid.sexes))
    terms = [
        Term("drift", "common", drift_basis, years_since, _STANDARD_NORMAL, shared=True),
        *_terms(grid, age, time),
    ]
    if len(grid.sexes) > 1:
        terms += _terms(grid, bases.sex_gap_bases(grid.ages, constants), time, SEX_GAP)
    return Model(grid, terms, offset=_prior_mean(grid, years_since, age["trend"], constants.drift))


def start(model: Model) -> np.ndarray:
    """Return starting coefficients that put every population at the pooled mortality schedule."""
    grid, level = model.grid, model.named["level"]
    free = np.zeros(model.size)
    deaths = grid.deaths.sum(axis=(0, 1))
    expected = (grid.exposure * np.exp(model.log_rates(free))).sum(axis=(0, 1))
    shortfall = np.log((deaths + _START_DEATHS) / (expected + _START_EXPECTED))
    precision = level.age.T @ level.age + _START_RIDGE * np.eye(level.size)
    model.part(free, level)[...] = np.linalg.solve(precision, level.age.T @ shortfall)
    return free


def stan_data(model: Model) -> dict[str, Any]:
    """Return the bases and the scales' priors as data for ``anchored.stan``."""
    assert model.offset is not None
    terms, prior = model.named, model.scale_prior
    year_count = len(model.grid.years)
    time_basis = terms["departure"].time[:year_count]
    prefixes = ["", SEX_GAP][: len(model.grid.sexes)]

    def on_time_basis(functions: np.ndarray) -> np.ndarray:
        """Return the functions' coefficients on the time basis, (function, time function)."""
        return np.linalg.lstsq(time_basis, functions[:year_count])[0].T

    data: dict[str, Any] = {
        "n_sexes": len(prefixes),
        "n_time": time_basis.shape[1],
        "time_basis": time_basis,
        "prior_mean": on_time_basis(model.offset),
        "constant_in_time": on_time_basis(terms["level"].time)[0],
        "line_in_time": on_time_basis(terms["drift"].time)[0],
        "trend_in_time": on_time_basis(terms["trend"].time),
        "n_drift": terms["drift"].age.shape[1],
        "drift_basis": terms["drift"].age,
        "period_by_age": np.hstack([terms[f"{prefix}period"].age for prefix in prefixes]),
        "period_in_time": terms["period"].time[:year_count],
        "log_scale_mean": prior.power / prior.log_precision,
        "log_scale_sd": prior.log_precision**-0.5,
    }
    for name in ("level", "trend", "profile", "departure"):
        data[f"n_{name}"] = terms[name].age.shape[1]
        data[f"{name}_basis"] = np.array([terms[prefix + name].age for prefix in prefixes])

    # Without shock years these have no elements, which switches the shocks off.
    shocks = [terms[f"{prefix}shock"] for prefix in prefixes if "shock" in terms]
    data["n_shock_years"], data["n_shock"] = shocks[0].shape if shocks else (0, 0)
    data["shock_basis"] = np.ravel([term.age.T for term in shocks])
    data["shock_in_time"] = np.ravel([term.time[:year_count] for term in shocks[:1]])
    return data
