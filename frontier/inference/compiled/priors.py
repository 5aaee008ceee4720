"""The priors of one block of coefficients: the shared ones, or a population's own."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from frontier.inference.compiled.jit import kernel
from frontier.models.model import SOFTNESS, Model


class Penalties(NamedTuple):
    """The rows of all of a block's penalties, as a compressed sparse row matrix.

    Row r has the ``weights`` from ``starts[r]`` to ``starts[r + 1]``, in the columns that
    ``places`` gives. ``scales`` (population or 1, row) is the index of each row's scale. A fixed
    scale has the index after the estimated ones.
    """

    starts: np.ndarray
    places: np.ndarray
    weights: np.ndarray
    scales: np.ndarray


def penalties(model: Model, dtype: DTypeLike, *, shared: bool) -> Penalties:
    size = model.shared_size if shared else model.own_size
    blocks = [np.zeros((0, size))]
    scales = [np.zeros((1 if shared else model.population_count, 0), int)]
    for penalty in model.penalties:
        if penalty.term.shared == shared:
            blocks.append(penalty.apply(np.eye(size)[:, model.places[penalty.term.name]]).T)
            scales.append(np.repeat(penalty.scales[:, None], penalty.rank, axis=1))
    matrix = np.vstack(blocks)
    rows, places = matrix.nonzero()
    return Penalties(
        starts=np.searchsorted(rows, np.arange(len(matrix) + 1)).astype(np.uint32),
        places=places.astype(np.uint32),
        weights=matrix[rows, places].astype(dtype),
        scales=(np.hstack(scales) % (len(model.scale_names) + 1)).astype(np.uint32, order="C"),
    )


@kernel
def penalise(
    rows: Penalties,
    owner: int,
    precisions: np.ndarray,
    coefficients: np.ndarray,
    squares: np.ndarray,
    slopes: np.ndarray,
) -> None:
    """Add the penalties' standardised sums of squares to ``squares``, and their ``slopes``."""
    for row in range(len(rows.starts) - 1):
        entries = range(rows.starts[row], rows.starts[row + 1])
        value = 0.0
        for i in entries:
            value += rows.weights[i] * coefficients[rows.places[i]]
        scale = rows.scales[owner, row]
        pull = precisions[scale] * value
        squares[scale] += pull * value
        for i in entries:
            slopes[rows.places[i]] -= rows.weights[i] * pull


def scale_priors(model: Model) -> np.ndarray:
    """Return the four coefficients of each `Scale`'s log prior, shape (scale, 4).

    The power includes the normalising constants of the scale's penalties.
    """
    prior = model.scale_prior
    return np.column_stack(
        [prior.power - model.ranks, prior.rate, prior.half_precision, prior.log_precision]
    )


@kernel
def weigh_scales(
    priors: np.ndarray, log_scales: np.ndarray, squares: np.ndarray, slopes: np.ndarray
) -> float:
    """Return the log density of the scales and penalties, and fill each log scale's slope."""
    total = -squares[-1] / 2
    for i in range(len(priors)):
        power, rate, half_precision, log_precision = priors[i]
        scale = math.exp(log_scales[i])
        linear, square = rate * scale, half_precision * scale * scale
        pull = log_precision * log_scales[i]
        total += (power - pull / 2) * log_scales[i] - linear - (square + squares[i]) / 2
        slopes[i] = power - pull - linear - square + squares[i]
    return float(total)


@kernel
def constrain(positive: np.ndarray, gap_pull: float, values: np.ndarray, free: np.ndarray) -> float:
    """Apply `Model.constrain` in place, and return its log Jacobian minus the gaps' penalty.

    The original values at the ``positive`` indices are saved in ``free``.
    """
    total = 0.0
    for i in range(len(positive)):
        free[i] = values[positive[i]]
        steps = free[i] / SOFTNESS
        rounding = math.log1p(math.exp(-abs(steps)))
        values[positive[i]] = SOFTNESS * (max(steps, 0) + rounding)
        total += min(steps, 0) - rounding - gap_pull * values[positive[i]]
    return total


@kernel
def write_free(positive: np.ndarray, values: np.ndarray, free: np.ndarray, out: np.ndarray) -> None:
    """Copy the coefficients to ``out``, with the positive ones as they were before `constrain`."""
    for i in range(len(values)):
        out[i] = values[i]
    for i in range(len(positive)):
        out[positive[i]] = free[i]


@kernel
def unconstrain_slopes(
    positive: np.ndarray, gap_pull: float, free: np.ndarray, slopes: np.ndarray
) -> None:
    """Apply the chain rule to `constrain` in place, and add the slopes of its return value."""
    for i in range(len(positive)):
        stretch = 1 / (1 + math.exp(-free[i] / SOFTNESS))
        barrier = (1 - stretch) / SOFTNESS
        slopes[positive[i]] = (slopes[positive[i]] - gap_pull) * stretch + barrier
