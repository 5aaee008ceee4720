"""The changes of variables of `Whitening` and `Straightening`, and their derivatives.

They are applied to one block of coefficients at a time: the shared ones, or a population's own.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from frontier.inference.compiled.elementary import log
from frontier.inference.compiled.jit import kernel
from frontier.inference.compiled.products import add_dots, add_rows, zeros
from frontier.inference.whitening import Whitening
from frontier.models.model import Model


@kernel
def hyperparameters(
    centre: np.ndarray, root: np.ndarray, white: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the hyperparameters, the priors' precisions, and the relative rise in each.

    The hyperparameters are the log scales followed by the log dispersion. The last precision is 1,
    for penalties with a fixed scale. ``tighter`` is each precision divided by its value at the
    centre, minus one.
    """
    count = len(centre)
    values, precisions, tighter = zeros(count, centre), zeros(count, centre), zeros(count, white)
    for i in range(count):
        for j in range(count):
            values[i] += root[i, j] * white[j]
        tighter[i] = math.expm1(-2 * values[i])
        values[i] += centre[i]
        precisions[i] = math.exp(-2 * values[i])
    precisions[-1] = 1
    return values, precisions, tighter


@kernel
def hyperparameters_back(
    root: np.ndarray,
    tighter: np.ndarray,
    d_tighter: np.ndarray,
    d_values: np.ndarray,
    d_white: np.ndarray,
) -> None:
    """Apply the chain rule to `hyperparameters`, adding the result to ``d_white``."""
    for i in range(len(root)):
        slope = d_values[i] - 2 * (1 + tighter[i]) * d_tighter[i]
        for j in range(len(root)):
            d_white[j] += root[i, j] * slope


class PriorDependence(NamedTuple):
    """How each block's whitened directions depend on the scales of the priors.

    A population's directions depend on only a few scales, which ``scales`` (population or 1, scale)
    lists. ``share`` and ``pull`` (population or 1, scale, direction) are the whitening's
    ``prior_share`` and ``prior_pull`` for those scales.
    """

    scales: np.ndarray
    share: np.ndarray
    pull: np.ndarray


def prior_dependence(
    model: Model, whitening: Whitening, dtype: DTypeLike, *, shared: bool
) -> PriorDependence:
    if shared:
        directions = np.arange(model.shared_size)[None]
        scales = np.arange(len(model.scale_names))[None]
    else:
        directions = np.arange(model.shared_size, model.size).reshape(model.population_count, -1)
        own = [
            each.scales for each in model.penalties if each.is_estimated and not each.term.shared
        ]
        scales = np.array(own, int).reshape(-1, model.population_count).T
    where = directions[:, None], scales[..., None]
    return PriorDependence(
        scales.astype(np.uint32, order="C"),
        whitening.prior_share[where].astype(dtype, order="C"),
        whitening.prior_pull[where].astype(dtype, order="C"),
    )


@kernel
def move(
    dependence: PriorDependence, owner: int, tighter: np.ndarray, white: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """Rescale and shift one block's whitened coordinates to suit the current scales.

    Return the moved coordinates, each one's width and shift, and the log Jacobian.
    """
    one = white.dtype.type(1)
    moved = zeros(len(white), white)
    width = zeros(len(white), white)
    shift = zeros(len(white), white)
    scales = dependence.scales[owner]
    own_tighter = zeros(len(scales), white)
    for k in range(len(scales)):
        own_tighter[k] = tighter[scales[k]]
    add_rows(own_tighter, dependence.share[owner], width)
    add_rows(own_tighter, dependence.pull[owner], shift)
    log_jacobian = 0.0
    for i in range(len(white)):
        precision = one + width[i]
        width[i] = one / math.sqrt(precision)
        shift[i] /= precision
        moved[i] = width[i] * white[i] - shift[i]
        log_jacobian -= log(precision) / 2
    return moved, width, shift, log_jacobian


@kernel
def move_back(
    dependence: PriorDependence,
    owner: int,
    move_result: tuple[np.ndarray, np.ndarray, np.ndarray, float],
    d_moved: np.ndarray,
    d_white: np.ndarray,
    d_tighter: np.ndarray,
) -> None:
    """Apply the chain rule to `move`, and add the slopes of its log Jacobian."""
    moved, width, shift, _ = move_result
    one, half = moved.dtype.type(1), moved.dtype.type(0.5)
    d_share = zeros(len(moved), moved)
    d_pull = zeros(len(moved), moved)
    for i in range(len(moved)):
        variance = width[i] * width[i]
        d_white[i] = d_moved[i] * width[i]
        d_share[i] = half * variance * (d_moved[i] * (shift[i] - moved[i]) - one)
        d_pull[i] = -variance * d_moved[i]
    scales = dependence.scales[owner]
    d_own_tighter = zeros(len(scales), moved)
    add_dots(dependence.share[owner], d_share, d_own_tighter)
    add_dots(dependence.pull[owner], d_pull, d_own_tighter)
    for k in range(len(scales)):
        d_tighter[scales[k]] += d_own_tighter[k]


class StraighteningArrays(NamedTuple):
    """A `Straightening` as plain arrays, which are empty if the model has none.

    ``gaps`` (function,) and ``changes`` (term, function) are indices into a population's block.
    """

    growth: np.ndarray
    gaps: np.ndarray
    changes: np.ndarray


def straightening_arrays(
    model: Model, whitening: Whitening, dtype: DTypeLike
) -> StraighteningArrays:
    straightening = whitening.straightening
    if straightening is None:
        growth, gaps, changes = np.zeros((model.population_count, 0, 0)), [], np.zeros((0, 0))
    else:
        growth, gaps = straightening.growth, list(np.r_[model.places["gap"]])
        changes = np.array([np.r_[model.places[term.name]] for term in straightening.changes])
    return StraighteningArrays(
        growth.astype(dtype, order="C"), np.array(gaps, np.uint32), changes.astype(np.uint32)
    )


@kernel
def straighten(
    arrays: StraighteningArrays,
    owner: int,
    centre: np.ndarray,
    values: np.ndarray,
    growth: np.ndarray,
) -> float:
    """Straighten constrained ``values`` in place, fill ``growth``, and return the log Jacobian."""
    log_jacobian = 0.0
    for j in range(len(arrays.gaps)):
        growth[j] = 0
        for k in range(len(arrays.gaps)):
            growth[j] += arrays.growth[owner, j, k] * values[arrays.gaps[k]]
        for place in arrays.changes[:, j]:
            values[place] = centre[place] + (values[place] - centre[place]) / math.sqrt(growth[j])
        log_jacobian -= len(arrays.changes) * math.log(growth[j]) / 2
    return log_jacobian


@kernel
def straighten_back(
    arrays: StraighteningArrays,
    owner: int,
    centre: np.ndarray,
    values: np.ndarray,
    growth: np.ndarray,
    slopes: np.ndarray,
) -> None:
    """Apply the chain rule to `straighten` in place, and add the slopes of its log Jacobian."""
    for j in range(len(arrays.gaps)):
        d_growth = 0.0
        for place in arrays.changes[:, j]:
            d_growth -= (slopes[place] * (values[place] - centre[place]) + 1) / (2 * growth[j])
            slopes[place] /= math.sqrt(growth[j])
        for k in range(len(arrays.gaps)):
            slopes[arrays.gaps[k]] += arrays.growth[owner, j, k] * d_growth
