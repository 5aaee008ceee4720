"""The change of variables of `Whitening` and `Straightening`, block by block, and the way back."""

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
    """The log scales and log dispersion; each scale's precision, and last a fixed scale's; and how
    much tighter each prior is than at the centre."""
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
    in_tighter: np.ndarray,
    in_values: np.ndarray,
    in_white: np.ndarray,
) -> None:
    """Take slopes back through `hyperparameters`."""
    for i in range(len(root)):
        slope = in_values[i] - 2 * (1 + tighter[i]) * in_tighter[i]
        for j in range(len(root)):
            in_white[j] += root[i, j] * slope


class Leaning(NamedTuple):
    """How each block's directions lean on the priors. A population's meet only a few ``scales``
    (population or 1, scale), so ``share`` and ``pull`` (the same, direction) have only those."""

    scales: np.ndarray
    share: np.ndarray
    pull: np.ndarray


def leaning(model: Model, whitening: Whitening, dtype: DTypeLike, *, shared: bool) -> Leaning:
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
    return Leaning(
        scales.astype(np.uint32, order="C"),
        whitening.prior_share[where].astype(dtype, order="C"),
        whitening.prior_pull[where].astype(dtype, order="C"),
    )


@kernel
def move(
    leans: Leaning, owner: int, tighter: np.ndarray, white: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """The moved directions, each one's width and shift, and the log Jacobian."""
    one = white.dtype.type(1)
    moved = zeros(len(white), white)
    width = zeros(len(white), white)
    shift = zeros(len(white), white)
    scales = leans.scales[owner]
    own_tighter = zeros(len(scales), white)
    for k in range(len(scales)):
        own_tighter[k] = tighter[scales[k]]
    add_rows(own_tighter, leans.share[owner], width)
    add_rows(own_tighter, leans.pull[owner], shift)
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
    leans: Leaning,
    owner: int,
    moving: tuple[np.ndarray, np.ndarray, np.ndarray, float],
    in_moved: np.ndarray,
    in_white: np.ndarray,
    in_tighter: np.ndarray,
) -> None:
    """Take slopes back through `move`, with those of its log Jacobian."""
    moved, width, shift, _ = moving
    one, half = moved.dtype.type(1), moved.dtype.type(0.5)
    in_share = zeros(len(moved), moved)
    in_pull = zeros(len(moved), moved)
    for i in range(len(moved)):
        variance = width[i] * width[i]
        in_white[i] = in_moved[i] * width[i]
        in_share[i] = half * variance * (in_moved[i] * (shift[i] - moved[i]) - one)
        in_pull[i] = -variance * in_moved[i]
    scales = leans.scales[owner]
    in_own_tighter = zeros(len(scales), moved)
    add_dots(leans.share[owner], in_share, in_own_tighter)
    add_dots(leans.pull[owner], in_pull, in_own_tighter)
    for k in range(len(scales)):
        in_tighter[scales[k]] += in_own_tighter[k]


class Bend(NamedTuple):
    """The ``growth`` of a `Straightening`, and the places in a population's block of its ``gaps``
    and of its ``changes`` (term, function). Without one they are empty."""

    growth: np.ndarray
    gaps: np.ndarray
    changes: np.ndarray


def bend(model: Model, whitening: Whitening, dtype: DTypeLike) -> Bend:
    found = whitening.straightening
    if found is None:
        growth, gaps, changes = np.zeros((model.population_count, 0, 0)), [], np.zeros((0, 0))
    else:
        growth, gaps = found.growth, list(np.r_[model.places["gap"]])
        changes = np.array([np.r_[model.places[term.name]] for term in found.changes])
    return Bend(
        growth.astype(dtype, order="C"), np.array(gaps, np.uint32), changes.astype(np.uint32)
    )


@kernel
def straighten(
    bent: Bend, owner: int, centre: np.ndarray, values: np.ndarray, growth: np.ndarray
) -> float:
    """Bend constrained ``values`` in place, write the ``growth``, and return the log Jacobian."""
    log_jacobian = 0.0
    for j in range(len(bent.gaps)):
        growth[j] = 0
        for k in range(len(bent.gaps)):
            growth[j] += bent.growth[owner, j, k] * values[bent.gaps[k]]
        for place in bent.changes[:, j]:
            values[place] = centre[place] + (values[place] - centre[place]) / math.sqrt(growth[j])
        log_jacobian -= len(bent.changes) * math.log(growth[j]) / 2
    return log_jacobian


@kernel
def straighten_back(
    bent: Bend,
    owner: int,
    centre: np.ndarray,
    values: np.ndarray,
    growth: np.ndarray,
    slopes: np.ndarray,
) -> None:
    """Take slopes back through `straighten` in place, with those of its log Jacobian."""
    for j in range(len(bent.gaps)):
        in_growth = 0.0
        for place in bent.changes[:, j]:
            in_growth -= (slopes[place] * (values[place] - centre[place]) + 1) / (2 * growth[j])
            slopes[place] /= math.sqrt(growth[j])
        for k in range(len(bent.gaps)):
            slopes[bent.gaps[k]] += bent.growth[owner, j, k] * in_growth
