"""The posterior mode of the coefficients, with the scales at their marginal mode."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from frontier.inference.gauss_newton import linearise
from frontier.inference.precision_factor import PrecisionFactor
from frontier.inference.threads import for_each
from frontier.models.likelihood import LOG_DISPERSION_START
from frontier.models.model import Model, Point

MAX_ROUNDS = 80
_TYPICAL_ROUNDS = 8  # the progress bar is half full after these

# The gain of a round is the rise in log density that its Newton step predicts.
_SETTLED_GAIN = 0.5
_SETTLED_MOVE = 0.3  # the largest change in a scale or the dispersion, in posterior sds
_FAR_GAIN = 10  # per coefficient; above it, the coefficients are still far from the mode
_MAX_FAR_ROUNDS = MAX_ROUNDS // 4

_LIFT = 30.0  # the added penalty on each positive coefficient in the first rounds
_LIFTED_GAIN = 1 / 50  # per coefficient; below it, the added penalty is removed
_MAX_LIFTED_ROUNDS = MAX_ROUNDS // 3

_HALVINGS = 25
_ENOUGH_GAIN = 0.1  # the share of its predicted gain that a step must achieve
_MAX_SHRINK = 5  # one step divides a positive coefficient by no more than this

MIN_SCALE = 1e-4
_SCALE_STEPS = 8
_MAX_SCALE_STEP = 0.2  # in log scale
_MIN_CURVATURE = 1e-9
_PACE_RECOVERY = 1.3  # how fast a damped scale regains its full step

_PROBE = 1e-3  # in posterior sds: small enough for the model to be linear
_MAX_VARIANCE = 1.0  # of a log rate; a larger one only means that its cell has no information


@dataclass(frozen=True, eq=False)
class Mode:
    """A posterior mode, the factored precision matrix there, and whether the search converged."""

    point: Point
    factor: PrecisionFactor
    dispersion_sd: float
    settled: bool


def _newton_step(model: Model, point: Point, lift: float) -> tuple[Point, PrecisionFactor, float]:
    """Take one Gauss-Newton step with a line search.

    Return the new point, the precision's factor at the old point, and the predicted gain. ``lift``
    is an extra penalty on every positive coefficient.
    """
    coefficients, stretch = model.constrain(point.free), model.stretch(point.free)
    gradient, precision = linearise(model, point, lift)
    factor = PrecisionFactor(precision)
    white = factor.whiten(gradient[None])
    step = factor.colour(white)[0]
    gain = float((white**2).sum() / 2)

    before = model.log_density(point) - lift * coefficients[model.positive].sum()
    for length in 0.5 ** np.arange(_HALVINGS):
        # Ridges are straight in the constrained coefficients, so the step is taken there.
        moved = coefficients + length * stretch * step
        moved = np.where(model.positive, np.maximum(moved, coefficients / _MAX_SHRINK), moved)
        candidate = replace(point, free=model.unconstrain(moved))
        with np.errstate(over="ignore", invalid="ignore"):
            after = model.log_density(candidate) - lift * moved[model.positive].sum()
        if after > before + _ENOUGH_GAIN * length * gain:
            return candidate, factor, gain
    return point, factor, gain


def _penalised_variances(model: Model, point: Point, factor: PrecisionFactor) -> np.ndarray:
    """Return the total posterior variance of the combinations that each scale penalises."""
    stretch = model.stretch(point.free)[model.shared_size :].reshape(model.population_count, -1, 1)
    diagonal_is_enough = all(penalty.rows is None for penalty in model.penalties)
    own_covariance = np.empty_like(factor.own_root)

    def fill(population: int) -> None:
        block = own_covariance[population]
        root = np.hstack([factor.own_root[population], factor.own_response(population)])
        root *= stretch[population]
        if diagonal_is_enough:
            np.fill_diagonal(block, np.einsum("ij,ij->i", root, root))
        else:
            block[...] = root @ root.T

    for_each(fill, range(model.population_count), model.own_size)
    shared_covariance = (factor.shared_root @ factor.shared_root.T)[None]

    traces = []
    for penalty in model.penalties:
        place = model.places[penalty.term.name]
        covariance = shared_covariance if penalty.term.shared else own_covariance
        block = covariance[:, place, place]
        if penalty.rows is not None:
            block = penalty.rows @ block @ penalty.rows.T
        traces.append(block.trace(axis1=1, axis2=2))
    return model.by_scale(traces)


def _update_scales(model: Model, point: Point, factor: PrecisionFactor) -> tuple[np.ndarray, float]:
    """Return new log scales, and the largest change among them in posterior sds.

    This is the Fellner-Schall update, a faster relative of the EM algorithm.
    """
    squares = model.by_scale(model.squares(model.constrain(point.free)))
    left_to_prior = _penalised_variances(model, point, factor) * np.exp(-2 * point.log_scales)
    informed = np.maximum(model.ranks - left_to_prior, 0)
    log_scales = point.log_scales
    for _ in range(_SCALE_STEPS):
        prior = model.scale_prior.at(log_scales)
        pull = squares * np.exp(-2 * log_scales)
        curvature = prior.curvature + 2 * pull + _MIN_CURVATURE
        step = (prior.slope + pull - informed) / curvature
        log_scales = log_scales + np.clip(step, -_MAX_SCALE_STEP, _MAX_SCALE_STEP)
    log_scales = np.maximum(log_scales, np.log(MIN_SCALE))
    moves = np.abs(log_scales - point.log_scales) * np.sqrt(curvature)
    return log_scales, float(moves.max())


def _update_dispersion(model: Model, point: Point, factor: PrecisionFactor) -> tuple[float, float]:
    """Return the new log dispersion and its sd.

    The uncertainty of the log rates is estimated from one random direction with a fixed seed.
    """
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (1, model.size))
    log_rates = model.log_rates(point.free)
    nudged = model.log_rates(point.free + _PROBE * factor.colour(signs)[0])
    variance = np.minimum(((nudged - log_rates) / _PROBE) ** 2, _MAX_VARIANCE)
    return model.likelihood.best_dispersion(log_rates, point.log_dispersion, variance)


def find_mode(
    model: Model, start: np.ndarray, report: Callable[[float], object] = lambda done: None
) -> Mode:
    """Find the mode by alternating Gauss-Newton steps with updates of the scales and dispersion.

    A model with positive deviations has several modes, and the published one is only a local mode.
    The first rounds add a penalty on the deviations, which lifts the frontier towards that mode.
    """
    point = Point(start, model.scale_prior.start, LOG_DISPERSION_START)
    lift = _LIFT if model.positive.any() else 0.0
    settled, dispersion_sd, rounds = False, 1.0, 0
    pace = np.ones_like(point.log_scales)
    scale_step = np.zeros_like(point.log_scales)
    while not settled and rounds < MAX_ROUNDS:
        point, factor, gain = _newton_step(model, point, lift)
        rounds += 1
        report(rounds / (rounds + _TYPICAL_ROUNDS))
        # Scales estimated from coefficients that are far from the mode would be meaningless.
        if gain > _FAR_GAIN * model.size and rounds < _MAX_FAR_ROUNDS:
            continue

        log_scales, scale_move = _update_scales(model, point, factor)
        log_dispersion, dispersion_sd = _update_dispersion(model, point, factor)
        dispersion_move = abs(log_dispersion - point.log_dispersion) / dispersion_sd
        has_converged = gain < _SETTLED_GAIN and max(scale_move, dispersion_move) < _SETTLED_MOVE
        settled = has_converged and not lift
        if gain < _LIFTED_GAIN * model.size or rounds > _MAX_LIFTED_ROUNDS:
            lift = 0.0
        if not settled:
            # Two scales that can stand in for each other overshoot in turn, so damp reversals.
            full_step = log_scales - point.log_scales
            reverses = full_step * scale_step < 0
            pace = np.where(reverses, pace / 2, np.minimum(_PACE_RECOVERY * pace, 1))
            scale_step = pace * full_step
            point = Point(point.free, point.log_scales + scale_step, log_dispersion)
    return Mode(point, factor, dispersion_sd, settled)
