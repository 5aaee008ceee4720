"""The models that Hilton et al. fit, and the two more that their section 5 describes.

log m = level(x) + slope(x) t + gap_c(x) exp(h_c(x, t)) + period_c(t)
"""

from typing import Any

import numpy as np

from frontier.models.bases import (
    HORIZON,
    bspline,
    constant_in_age,
    constant_in_time,
    random_walk,
    with_future,
)
from frontier.models.grid import Grid
from frontier.models.model import SOFTNESS, Model
from frontier.models.priors import Penalty, Scale, exponential, half_normal, shrinkage, smoothness
from frontier.models.terms import Role, Term

FRONTIER_KNOT_GAP = 5
COUNTRY_KNOT_GAP = 10
SURFACE_KNOT_GAP = 15
SURFACE_MAX_GAPS = 5

# The sds of the scales' half-normal priors.
CURVE_PRIOR_SD = 5  # for every curve over age but the two below
SLOPE_PRIOR_SD = 0.5
PATTERN_PRIOR_SD = 1
STEP_PRIOR_SD = 0.3  # for the yearly steps of a random walk

SPREAD_PRIOR_RATE = 0.2
"""The rate of the exponential prior on the sd of each spline coefficient across populations."""
GAP_PULL = 100.0
"""The rate of an exponential prior on the gaps, in the variants with a more flexible h.

Without it, their frontier would sink below the data without limit.
"""

# The posterior has several modes. From these values the search finds the published one.
_START_SCALES = {
    "level_roughness": 0.6,
    "level_size": 10,
    "slope_roughness": 0.05,
    "slope_size": 0.8,
    "gap_roughness": 0.15,
    "gap_size": 1,
    "gap_trend_roughness": 0.2,
    "gap_trend_size": 1,
    "gap_bend_roughness": 0.1,
    "gap_bend_size": 0.5,
    "gap_surface_step": 0.2,
    "gap_pattern_roughness": 0.3,
    "gap_index_step": 0.08,
    "period_step": 0.02,
}
_START_SPREAD = 0.4
_START_SLOPES = (-1, 0.1)  # the range of first guesses, in log rate per sd of the years
_START_PRIOR_DEATHS = 10  # each starting level is shrunk to the pooled rate by this many deaths
_START_CLEARANCE = 0.05  # the starting frontier lies this far below the lowest log rate
_START_MIN_GAP = 2 * SOFTNESS
_START_SMOOTHING = 0.01

_JITTER = 1e-9  # keeps a covariance of low rank positive definite


def _time(grid: Grid) -> np.ndarray:
    """Return t, the years centred and divided by their sample sd, shape (year + HORIZON, 1)."""
    fitted = grid.years[grid.fitted]
    return ((with_future(grid.years) - fitted.mean()) / fitted.std(ddof=1))[:, None]


def _age_splines(grid: Grid, knot_gap: int) -> np.ndarray:
    return bspline(grid.ages, grid.ages[0], grid.ages[-1], knot_gap)


def _scale(name: str, prior_sd: float, per_population: bool = False) -> Scale:
    return half_normal(name, sd=prior_sd, start=_START_SCALES[name], per_population=per_population)


def _smoothness_priors(
    name: str, basis: np.ndarray, prior_sd: float = CURVE_PRIOR_SD, per_population: bool = False
) -> tuple[Penalty, ...]:
    roughness = _scale(f"{name}_roughness", prior_sd, per_population)
    size = _scale(f"{name}_size", prior_sd, per_population)
    return smoothness(roughness, size, basis.shape[1])


def _shrinkage_priors(name: str, basis: np.ndarray) -> tuple[Penalty, ...]:
    spreads = [
        exponential(f"{name}_spread_{number}", rate=SPREAD_PRIOR_RATE, start=_START_SPREAD)
        for number in range(1, basis.shape[1] + 1)
    ]
    return shrinkage(spreads)


def _level_and_slope(grid: Grid, *, shared: bool) -> list[Term]:
    """Return the terms s_mu(x) and s_beta(x) t, for the frontier or for each population."""
    age = _age_splines(grid, FRONTIER_KNOT_GAP)
    role: Role = "common" if shared else "own"
    level_priors = _smoothness_priors("level", age, CURVE_PRIOR_SD, per_population=not shared)
    slope_priors = _smoothness_priors("slope", age, SLOPE_PRIOR_SD, per_population=not shared)
    return [
        Term("level", role, age, constant_in_time(grid.years), level_priors, shared=shared),
        Term("slope", role, age, _time(grid), slope_priors, shared=shared),
    ]


def _frontier_and_gap(grid: Grid) -> list[Term]:
    """Return the frontier's terms, and s_gamma(x), each population's deviation at t = 0."""
    age = _age_splines(grid, COUNTRY_KNOT_GAP)
    priors = _smoothness_priors("gap", age) + _shrinkage_priors("gap", age)
    gap = Term("gap", "gap", age, constant_in_time(grid.years), priors, positive=True)
    return [*_level_and_slope(grid, shared=True), gap]


def _gap_trend(grid: Grid) -> Term:
    """Return the term s_delta(x) t."""
    age = _age_splines(grid, COUNTRY_KNOT_GAP)
    priors = _smoothness_priors("gap_trend", age) + _shrinkage_priors("gap_trend", age)
    return Term("gap_trend", "change", age, _time(grid), priors)


def _gap_bend(grid: Grid) -> Term:
    """Return the term s_lambda(x) t^2."""
    age = _age_splines(grid, COUNTRY_KNOT_GAP)
    return Term("gap_bend", "change", age, _time(grid) ** 2, _smoothness_priors("gap_bend", age))


def _gap_surface(grid: Grid) -> Term:
    """Return a spline in age and time that is zero at t = 0, so that s_gamma keeps its meaning.

    The coefficients are the steps between neighbouring time splines. They are smooth over age, and
    future steps are drawn from the same prior.
    """
    first, last = grid.years[0], grid.years[-1]
    gaps = int(np.clip(round((last - first) / SURFACE_KNOT_GAP), 1, SURFACE_MAX_GAPS))
    years_and_middle = np.append(with_future(grid.years), grid.years[grid.fitted].mean())
    splines = bspline(years_and_middle, first, last + HORIZON, (last - first) / gaps)
    # A step raises one spline and all the later ones.
    tail_sums = np.flip(np.flip(splines, axis=1).cumsum(axis=1), axis=1)
    by_year, at_middle = tail_sums[:-1, 1:], tail_sums[-1, 1:]
    steps = by_year - at_middle
    fitted_steps = gaps + 2
    later = steps[len(grid.years) :, fitted_steps:]
    future_noise = np.linalg.cholesky(later @ later.T + _JITTER * np.eye(HORIZON))

    # The age basis absorbs the smoothness prior, so the coefficients are independent. Their mean
    # and their differences over age share one scale, which then also sets the forecast's noise.
    age = _age_splines(grid, COUNTRY_KNOT_GAP)
    count = age.shape[1]
    steps_and_mean = np.vstack([np.diff(np.eye(count), axis=0), np.full(count, 1 / count)])
    return Term(
        "gap_surface",
        "change",
        age=age @ np.linalg.inv(steps_and_mean),
        time=steps[:, :fitted_steps],
        penalties=(Penalty(_scale("gap_surface_step", CURVE_PRIOR_SD)),),
        future_noise=future_noise,
    )


def _gap_pattern(grid: Grid) -> Term:
    """Return the term s(x) - 1, which averages zero over age.

    Its coefficients are the differences between neighbouring spline coefficients.
    """
    age = _age_splines(grid, COUNTRY_KNOT_GAP)
    steps = age @ np.tri(age.shape[1])[:, 1:]
    prior = Penalty(_scale("gap_pattern_roughness", PATTERN_PRIOR_SD))
    centred = steps - steps.mean(axis=0)
    return Term("gap_pattern", "pattern", centred, constant_in_time(grid.years), (prior,))


def _random_walk_term(grid: Grid, name: str, role: Role, degree: int, step: Scale) -> Term:
    """Return a random walk that all ages share, with no polynomial part up to ``degree``."""
    time, future_noise = random_walk(grid.fitted, degree)
    return Term(name, role, constant_in_age(grid.ages), time, (Penalty(step),), future_noise)


def _period(grid: Grid, *, degree: int) -> Term:
    """Return the period effect kappa(t), which leaves trends up to ``degree`` to other terms."""
    step = _scale("period_step", STEP_PRIOR_SD, per_population=True)
    return _random_walk_term(grid, "period", "period", degree, step)


def linear(grid: Grid) -> Model:
    return Model(grid, [*_frontier_and_gap(grid), _gap_trend(grid), _period(grid, degree=2)])


def quadratic(grid: Grid) -> Model:
    changes = [_gap_trend(grid), _gap_bend(grid)]
    return Model(grid, [*_frontier_and_gap(grid), *changes, _period(grid, degree=2)])


def independent(grid: Grid) -> Model:
    return Model(grid, [*_level_and_slope(grid, shared=False), _period(grid, degree=1)])


def surface(grid: Grid) -> Model:
    terms = [*_frontier_and_gap(grid), _gap_surface(grid), _period(grid, degree=2)]
    return Model(grid, terms, gap_pull=GAP_PULL)


def lee_carter_gap(grid: Grid) -> Model:
    """Build the variant in which h = s(x) k(t).

    As in Lee and Carter's model, k sums to zero and s has a fixed mean, here one. k is a random
    walk without drift, and takes the place of the period effect.
    """
    step = _scale("gap_index_step", STEP_PRIOR_SD)
    index = _random_walk_term(grid, "gap_index", "change", degree=0, step=step)
    return Model(grid, [*_frontier_and_gap(grid), _gap_pattern(grid), index], gap_pull=GAP_PULL)


def _fit_curves(term: Term, curves: np.ndarray) -> np.ndarray:
    """Return the term's coefficients (curve, function) that best fit ``curves`` (curve, age).

    A slight penalty on their differences keeps the ends level.
    """
    basis = term.age
    steps = np.diff(np.eye(basis.shape[1]), axis=0)
    precision = basis.T @ basis + _START_SMOOTHING * steps.T @ steps
    return np.linalg.solve(precision, basis.T @ curves.T).T


def _pooled_slope(grid: Grid, time: np.ndarray) -> np.ndarray:
    """Return the pooled log rate's slope at each age, between the two halves of the years."""

    def pooled_log_rate(years: np.ndarray) -> np.ndarray:
        deaths = (grid.deaths * years).sum(axis=(0, 1))
        exposure = (grid.exposure * years).sum(axis=(0, 1))
        return np.asarray(np.log(deaths + 1) - np.log(exposure + 1))

    late, early = time > 0, time <= 0
    rise = pooled_log_rate(late) - pooled_log_rate(early)
    return np.clip(rise / (time[late].mean() - time[early].mean()), *_START_SLOPES)


def start(model: Model) -> np.ndarray:
    """Return starting coefficients with the pooled trend, and any frontier just below the data."""
    grid, terms = model.grid, model.named
    time = terms["slope"].time[: len(grid.years)]
    slope = _pooled_slope(grid, time)

    # Each population's log rates at t = 0, shape (population, age).
    deaths = grid.deaths.sum(axis=1)
    exposure = (grid.exposure * np.exp(time * slope)).sum(axis=1)
    pooled_rate = (deaths.sum(axis=0) + 0.5) / (exposure.sum(axis=0) + 1)
    borrowed_exposure = _START_PRIOR_DEATHS / pooled_rate
    levels = np.log((deaths + _START_PRIOR_DEATHS) / (exposure + borrowed_exposure))

    free = np.zeros(model.size)
    model.part(free, terms["slope"])[...] = _fit_curves(terms["slope"], slope[None])
    if "gap" in terms:
        lowest = levels.min(axis=0, keepdims=True) - _START_CLEARANCE
        gaps = _fit_curves(terms["gap"], levels - lowest)
        model.part(free, terms["gap"])[...] = np.maximum(gaps, _START_MIN_GAP)
        levels = lowest
    elif terms["level"].shared:
        levels = levels.mean(axis=0, keepdims=True)
    model.part(free, terms["level"])[...] = _fit_curves(terms["level"], levels)
    return free


def stan_data(model: Model) -> dict[str, Any]:
    """Return the bases and priors as data for the Stan programs of these variants.

    The programs are ``frontier.stan``, ``lee_carter_gap.stan`` and ``independent.stan``.
    """
    terms, year_count = model.named, len(model.grid.years)
    data = {
        "n_frontier": terms["level"].size,
        "frontier_basis": terms["level"].age,
        "time": terms["slope"].time[:year_count, 0],
        "curve_prior_sd": CURVE_PRIOR_SD,
        "slope_prior_sd": SLOPE_PRIOR_SD,
        "step_prior_sd": STEP_PRIOR_SD,
    }
    if "period" in terms:
        data["n_period"] = terms["period"].size
        data["period_basis"] = terms["period"].time[:year_count]
    if "gap" in terms:
        data["n_country"] = terms["gap"].size
        data["country_basis"] = terms["gap"].age
        data["softness"] = SOFTNESS
        data["spread_prior_rate"] = SPREAD_PRIOR_RATE
        data["gap_pull"] = model.gap_pull
    changes = [term for term in model.terms if term.role == "change"]
    if "gap_index" in terms:
        data["n_index"] = terms["gap_index"].size
        data["index_basis"] = terms["gap_index"].time[:year_count]
        data["pattern_basis"] = terms["gap_pattern"].age
        data["pattern_prior_sd"] = PATTERN_PRIOR_SD
    elif changes:
        time_basis = np.hstack([term.time[:year_count] for term in changes])
        data["n_change"] = time_basis.shape[1]
        data["change_time_basis"] = time_basis
        data["change_age_basis"] = changes[0].age
        data["is_surface"] = int("gap_surface" in terms)
    return data
