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

# A round's gain is the rise in log density that its step expected.
_SETTLED_GAIN = 0.5
_SETTLED_MOVE = 0.3  # of any scale or the dispersion, in posterior sds
_FAR_GAIN = 10  # for each coefficient; above it, the coefficients are still far out
_MAX_FAR_ROUNDS = MAX_ROUNDS // 4

_LIFT = 30.0  # the added penalty on each positive coefficient in the first rounds
_LIFTED_GAIN = 1 / 50  # for each coefficient; below it, the lift has done its work
_MAX_LIFTED_ROUNDS = MAX_ROUNDS // 3

_HALVINGS = 25
_ENOUGH_GAIN = 0.1  # the share of its expected gain that a step must bring
_MAX_SHRINK = 5  # one step divides a positive coefficient by no more than this

MIN_SCALE = 1e-4
_SCALE_STEPS = 8
_MAX_SCALE_STEP = 0.2  # in log scale
_MIN_CURVATURE = 1e-9
_PACE_RECOVERY = 1.3  # how fast a damped scale regains its full step

_PROBE = 1e-3  # in posterior sds: small enough for the model to be linear
_MAX_VARIANCE = 1.0  # of a log rate; more says only that its cell holds no information


@dataclass(frozen=True, eq=False)
class Mode:
    """A mode, the factor of the precision there, and whether the search settled."""

    point: Point
    factor: PrecisionFactor
    dispersion_sd: float
    settled: bool


def _newton(model: Model, point: Point, lift: float) -> tuple[Point, PrecisionFactor, float]:
    """One Gauss-Newton step with a line search; also the gain that it expected.

    ``lift`` is an added penalty on every positive coefficient.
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


def _uncertainty(model: Model, point: Point, factor: PrecisionFactor) -> np.ndarray:
    """The posterior variance of each scale's penalised combinations, summed."""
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
    """The Fellner-Schall update, a faster EM; also its largest move, in posterior sds."""
    squares = model.by_scale(model.squares(model.constrain(point.free)))
    left_to_prior = _uncertainty(model, point, factor) * np.exp(-2 * point.log_scales)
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
    """The dispersion, allowing for the rates' uncertainty through one fixed random probe."""
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (1, model.size))
    log_rates = model.log_rates(point.free)
    nudged = model.log_rates(point.free + _PROBE * factor.colour(signs)[0])
    variance = np.minimum(((nudged - log_rates) / _PROBE) ** 2, _MAX_VARIANCE)
    return model.likelihood.best_dispersion(log_rates, point.log_dispersion, variance)


def find_mode(
    model: Model, start: np.ndarray, report: Callable[[float], object] = lambda done: None
) -> Mode:
    """Alternate Gauss-Newton steps with updates of the scales and the dispersion.

    A model with positive deviations has several modes, and the published one is local. The first
    rounds add a pull on the deviations, which lifts the frontier into its basin.
    """
    point = Point(start, model.scale_prior.start, LOG_DISPERSION_START)
    lift = _LIFT if model.positive.any() else 0.0
    settled, dispersion_sd, rounds = False, 1.0, 0
    pace = np.ones_like(point.log_scales)
    scale_step = np.zeros_like(point.log_scales)
    while not settled and rounds < MAX_ROUNDS:
        point, factor, gain = _newton(model, point, lift)
        rounds += 1
        report(rounds / (rounds + _TYPICAL_ROUNDS))
        # Scales learnt from coefficients that are still far out would be nonsense.
        if gain > _FAR_GAIN * model.size and rounds < _MAX_FAR_ROUNDS:
            continue

        log_scales, scale_move = _update_scales(model, point, factor)
        log_dispersion, dispersion_sd = _update_dispersion(model, point, factor)
        dispersion_move = abs(log_dispersion - point.log_dispersion) / dispersion_sd
        at_rest = gain < _SETTLED_GAIN and max(scale_move, dispersion_move) < _SETTLED_MOVE
        settled = at_rest and not lift
        if gain < _LIFTED_GAIN * model.size or rounds > _MAX_LIFTED_ROUNDS:
            lift = 0.0
        if not settled:
            # Two scales that can stand in for each other overshoot in turn, so damp reversals.
            wanted = log_scales - point.log_scales
            reverses = wanted * scale_step < 0
            pace = np.where(reverses, pace / 2, np.minimum(_PACE_RECOVERY * pace, 1))
            scale_step = pace * wanted
            point = Point(point.free, point.log_scales + scale_step, log_dispersion)
    return Mode(point, factor, dispersion_sd, settled)
