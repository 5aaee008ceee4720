"""The models of Hilton et al., and the two that their section 5 describes."""

import numpy as np

from frontier.models.bases import HORIZON, bspline, random_walk, with_future
from frontier.models.grid import Grid
from frontier.models.model import SOFTNESS, Model
from frontier.models.priors import Penalty, half_normal, shrinkage, smoothness
from frontier.models.terms import Term

FRONTIER_KNOT_GAP = 5
COUNTRY_KNOT_GAP = 10
SURFACE_KNOT_GAP = 15
SURFACE_MAX_GAPS = 5
HOLD = 100.0
"""With a freer h the frontier sinks without end, so those variants pull every gap down."""


def _time(grid: Grid) -> np.ndarray:
    """Years, centred and divided by their sample sd: a column."""
    fitted = grid.years[grid.fitted]
    return ((with_future(grid.years) - fitted.mean()) / fitted.std(ddof=1))[:, None]


def _ages(grid: Grid, gap: int) -> np.ndarray:
    return bspline(grid.ages, grid.ages[0], grid.ages[-1], gap)


def _log_linear(grid: Grid, shared: bool) -> list[Term]:
    """s_mu(x) + s_beta(x) t, for the frontier or for each population."""
    age, time = _ages(grid, FRONTIER_KNOT_GAP), _time(grid)
    level = smoothness("level", age.shape[1], 5, (0.6, 10), each=not shared)
    slope = smoothness("slope", age.shape[1], 0.5, (0.05, 0.8), each=not shared)
    return [
        Term("level", "common" if shared else "own", age, time**0, level, shared=shared),
        Term("slope", "common" if shared else "own", age, time, slope, shared=shared),
    ]


def _gap(grid: Grid) -> Term:
    """s_gamma(x): the deviation at t = 0."""
    age = _ages(grid, COUNTRY_KNOT_GAP)
    size = age.shape[1]
    priors = smoothness("gap", size, 5, (0.15, 1)) + shrinkage("gap", size, 0.4)
    return Term("gap", "gap", age, _time(grid) ** 0, priors, positive=True)


def _period(grid: Grid, degree: int) -> Term:
    """kappa(t): a random walk with no polynomial part up to ``degree``."""
    time, shock = random_walk(grid.fitted, degree)
    prior = Penalty(half_normal("period_step", 0.3, 0.02, each=True))
    return Term("period", "period", np.ones((len(grid.ages), 1)), time, (prior,), shock)


def _gap_trend(grid: Grid) -> Term:
    """s_delta(x) t."""
    age = _ages(grid, COUNTRY_KNOT_GAP)
    size = age.shape[1]
    priors = smoothness("gap_trend", size, 5, (0.2, 1)) + shrinkage("gap_trend", size, 0.4)
    return Term("gap_trend", "change", age, _time(grid), priors)


def linear(grid: Grid) -> Model:
    return Model(grid, [*_log_linear(grid, True), _gap(grid), _gap_trend(grid), _period(grid, 2)])


def quadratic(grid: Grid) -> Model:
    age = _ages(grid, COUNTRY_KNOT_GAP)
    priors = smoothness("gap_bend", age.shape[1], 5, (0.1, 0.5))
    bend = Term("gap_bend", "change", age, _time(grid) ** 2, priors)
    return Model(
        grid, [*_log_linear(grid, True), _gap(grid), _gap_trend(grid), bend, _period(grid, 2)]
    )


def independent(grid: Grid) -> Model:
    return Model(grid, [*_log_linear(grid, False), _period(grid, 1)])


def surface(grid: Grid) -> Model:
    """h is a spline in age and time, zero at t = 0 so that s_gamma keeps its meaning.

    The coefficients are the steps between neighbouring time splines. They are smooth over
    age, and future steps are drawn from the same prior.
    """
    first, last = grid.years[0], grid.years[-1]
    gaps = int(np.clip(round((last - first) / SURFACE_KNOT_GAP), 1, SURFACE_MAX_GAPS))
    points = np.append(with_future(grid.years), grid.years[grid.fitted].mean())
    splines = bspline(points, first, last + HORIZON, (last - first) / gaps)
    steps = np.cumsum(splines[:, ::-1], axis=1)[:, ::-1][:, 1:]
    steps = steps[:-1] - steps[-1]
    time, later = steps[:, : gaps + 2], steps[len(grid.years) :, gaps + 2 :]
    shock = np.linalg.cholesky(later @ later.T + 1e-9 * np.eye(HORIZON))

    # Whitened against the smoothness prior, with the level's sd tied to the steps' so that
    # one scale sizes the future too.
    age = _ages(grid, COUNTRY_KNOT_GAP)
    size = age.shape[1]
    rows = np.vstack([np.diff(np.eye(size), axis=0), np.full(size, 1 / size)])
    prior = Penalty(half_normal("gap_surface_step", 5, 0.2))
    change = Term("gap_surface", "change", age @ np.linalg.inv(rows), time, (prior,), shock)
    return Model(grid, [*_log_linear(grid, True), _gap(grid), change, _period(grid, 2)], hold=HOLD)


def lee_carter_gap(grid: Grid) -> Model:
    """h = s(x) k(t), identified as Lee and Carter do: k sums to zero and s averages one.

    k is a random walk without drift, and takes the place of the period effect.
    """
    age = _ages(grid, COUNTRY_KNOT_GAP)
    steps = age @ np.tri(age.shape[1])[:, 1:]
    prior = Penalty(half_normal("gap_pattern_roughness", 1, 0.3))
    pattern = Term("gap_pattern", "pattern", steps - steps.mean(axis=0), _time(grid) ** 0, (prior,))
    time, shock = random_walk(grid.fitted, 0)
    prior = Penalty(half_normal("gap_index_step", 0.3, 0.08))
    index = Term("gap_index", "change", np.ones((len(age), 1)), time, (prior,), shock)
    return Model(grid, [*_log_linear(grid, True), _gap(grid), pattern, index], hold=HOLD)


def _smooth(basis: np.ndarray, curves: np.ndarray) -> np.ndarray:
    """Coefficients that follow each row of ``curves``, with ends that stay level."""
    steps = np.diff(np.eye(basis.shape[1]), axis=0)
    return np.linalg.solve(basis.T @ basis + 0.01 * steps.T @ steps, basis.T @ curves.T).T


def start(model: Model) -> np.ndarray:
    """A frontier just under the data, moving at their common pace."""
    grid, terms = model.grid, {term.name: term for term in model.terms}
    time = terms["slope"].time[: len(grid.years)]
    late = (time[:, 0] > 0)[:, None]
    halves = [
        (
            np.log((grid.deaths * half).sum(axis=(0, 1)) + 1)
            - np.log((grid.exposure * half).sum(axis=(0, 1)) + 1),
            time[half[:, 0]].mean(),
        )
        for half in (late, ~late)
    ]
    slope = np.clip((halves[0][0] - halves[1][0]) / (halves[0][1] - halves[1][1]), -1, 0.1)
    deaths, exposure = grid.deaths.sum(axis=1), (grid.exposure * np.exp(time * slope)).sum(axis=1)
    typical = (deaths.sum(axis=0) + 0.5) / (exposure.sum(axis=0) + 1)
    levels = np.log((deaths + 10) / (exposure + 10 / typical))

    free = np.zeros(model.size)
    model.part(free, terms["slope"])[...] = _smooth(terms["slope"].age, slope[None])
    if "gap" in terms:
        lowest = levels.min(axis=0, keepdims=True) - 0.05
        gaps = _smooth(terms["gap"].age, levels - lowest)
        model.part(free, terms["gap"])[...] = np.maximum(gaps, 2 * SOFTNESS)
        levels = lowest
    model.part(free, terms["level"])[...] = _smooth(terms["level"].age, levels)
    return free
