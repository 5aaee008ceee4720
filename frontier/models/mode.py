"""The posterior mode of the coefficients, with the scales at their marginal mode."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from frontier.models.arrow import Arrow
from frontier.models.model import Model, Point

MAX_ROUNDS = 80
MIN_SCALE = 1e-4
_LIFT = 30.0


@dataclass(frozen=True, eq=False)
class Mode:
    """A mode, the factor of the precision there, and whether the search settled."""

    point: Point
    factor: Arrow
    dispersion_sd: float
    settled: bool
    rounds: int


def _newton(model: Model, point: Point, lift: float) -> tuple[Point, Arrow, float]:
    """One Gauss-Newton step with a line search; also the gain in log density that it expected.

    ``lift`` is an added penalty on every positive coefficient.
    """
    coefficients, stretch = model.constrain(point.free), model.stretch(point.free)
    gradient, blocks = model.linearise(point, lift)
    factor = Arrow(*blocks)
    white = factor.whiten(gradient[None])
    step, gain = factor.colour(white)[0], float((white**2).sum() / 2)

    before = model.log_density(point) - lift * coefficients[model.positive].sum()
    for length in 0.5 ** np.arange(25):
        # Ridges are straight in the constrained coefficients, so the step is taken there.
        moved = coefficients + length * stretch * step
        moved = np.where(model.positive, np.maximum(moved, coefficients / 5), moved)
        candidate = replace(point, free=model.unconstrain(moved))
        with np.errstate(over="ignore", invalid="ignore"):
            after = model.log_density(candidate) - lift * moved[model.positive].sum()
        if after > before + length * gain / 10:
            return candidate, factor, gain
    return point, factor, gain


def _uncertainty(model: Model, point: Point, factor: Arrow) -> np.ndarray:
    """The posterior variance of each scale's penalised combinations, summed."""
    m = model.shared_size
    stretch = model.stretch(point.free)[m:].reshape(model.populations, -1, 1)
    covariance = np.empty_like(factor.own_root)
    direct = all(group.rows is None for group in model.groups)
    for index, block in enumerate(covariance):
        root = np.hstack([factor.own_root[index], factor.own_response(index)]) * stretch[index]
        if direct:
            np.fill_diagonal(block, np.einsum("ij,ij->i", root, root))
        else:
            block[...] = root @ root.T
    shared = (factor.shared_root @ factor.shared_root.T)[None]
    traces = []
    for group in model.groups:
        part = model.parts[group.term.name]
        block = (shared if group.term.shared else covariance)[:, part, part]
        if group.rows is not None:
            block = group.rows @ block @ group.rows.T
        traces.append(block.trace(axis1=1, axis2=2))
    return model.by_scale(traces)


def _update_scales(model: Model, point: Point, factor: Arrow) -> tuple[np.ndarray, float]:
    """The Fellner-Schall update, a faster EM; also its largest move, in posterior sds."""
    squares = model.by_scale(model.squares(model.constrain(point.free)))
    informed = model.ranks - _uncertainty(model, point, factor) * np.exp(-2 * point.log_scales)
    informed = np.maximum(informed, 0)
    values = point.log_scales
    for _ in range(8):
        _, slope, curvature = model.scale_prior.terms(values)
        pull = squares * np.exp(-2 * values)
        curvature = curvature + 2 * pull + 1e-9
        values = values + np.clip((slope + pull - informed) / curvature, -0.2, 0.2)
    values = np.maximum(values, np.log(MIN_SCALE))
    return values, float(np.max(np.abs(values - point.log_scales) * np.sqrt(curvature)))


def _update_dispersion(model: Model, point: Point, factor: Arrow) -> tuple[float, float]:
    """The dispersion, allowing for the rates' uncertainty through one fixed random probe."""
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (1, model.size))
    log_rates = model.predict(model.constrain(point.free))[0]
    nudged = model.predict(model.constrain(point.free + 1e-3 * factor.colour(signs)[0]))[0]
    variance = np.minimum(((nudged - log_rates) / 1e-3) ** 2, 1.0)
    return model.likelihood.best_dispersion(log_rates, point.log_dispersion, variance)


def find_mode(
    model: Model, start: np.ndarray, report: Callable[[float], None] = lambda done: None
) -> Mode:
    """Alternate Gauss-Newton steps with updates of the scales and the dispersion.

    A model with positive deviations has several modes, and the published one is local. The first
    rounds add a pull on the deviations, which lifts the frontier into its basin.
    """
    point = Point(start, model.scale_prior.start, 5.0)
    lift = _LIFT if model.positive.any() else 0.0
    settled, dispersion_sd, rounds = False, 1.0, 0
    pace, last = np.ones_like(point.log_scales), np.zeros_like(point.log_scales)
    while not settled and rounds < MAX_ROUNDS:
        point, factor, gain = _newton(model, point, lift)
        rounds += 1
        report(rounds / (rounds + 8))
        # Scales learnt from coefficients that are still far out would be nonsense.
        if gain > 10 * model.size and rounds < MAX_ROUNDS // 4:
            continue
        log_scales, moved = _update_scales(model, point, factor)
        log_dispersion, dispersion_sd = _update_dispersion(model, point, factor)
        moved = max(moved, abs(log_dispersion - point.log_dispersion) / dispersion_sd)
        settled = not lift and gain < 0.5 and moved < 0.3
        if gain < model.size / 50 or rounds > MAX_ROUNDS // 3:
            lift = 0.0
        if not settled:
            # Two scales that can stand in for each other overshoot in turn, so damp reversals.
            wanted = log_scales - point.log_scales
            pace = np.where(wanted * last < 0, pace / 2, np.minimum(1.3 * pace, 1))
            last = pace * wanted
            point = Point(point.free, point.log_scales + last, log_dispersion)
    return Mode(point, factor, dispersion_sd, settled, rounds)
