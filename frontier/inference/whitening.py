"""The change of variables under which NUTS sees a posterior close to a standard normal.

It is exact whatever its quality: the Stan programs apply it and add its Jacobian.

The mode's precision whitens the coefficients at the mode's scales. When a scale moves, a
direction that leans on its prior widens or narrows with it, and that is a funnel. So each white
direction is rescaled and shifted as its conditional distribution would be: a direction that the
data pin down stays centred, and one that they ignore becomes non-centred.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from frontier.inference.gauss_newton import linearise
from frontier.inference.mode import Mode
from frontier.inference.precision_factor import PrecisionFactor, by_population
from frontier.inference.straightening import Straightening, straightening
from frontier.models.model import Model, PlacedPenalty, Point

_FRONTIER_STRIDE = 1.4  # the frontier creeps along its ridges, so NUTS takes longer strides in it
_MIN_SCALE_CURVATURE = 2.0  # no log scale is taken to have an sd above 0.7
_NEXT_WEIGHT = -0.5  # of each term in a mixture of priors, against the one before
ALMOST_ONE = 1 - 1e-6  # keeps a direction's precision positive through rounding


@dataclass(frozen=True, eq=False)
class Whitening:
    """See ``stan/include/whitening.stan``. Hyperparameters are the log scales, then the log
    dispersion.

    Attributes
    ----------
    prior_share
        Shape (direction, scale): how much of a direction's precision each scale's prior gives.
    prior_pull
        Shape (direction, scale): how hard that prior pulls along it at the centre.
    own_response
        Shape (population x own coefficient, shared direction).
    """

    centre: np.ndarray
    hyper_centre: np.ndarray
    hyper_root: np.ndarray
    prior_share: np.ndarray
    prior_pull: np.ndarray
    shared_root: np.ndarray
    own_root: np.ndarray
    own_response: np.ndarray
    straightening: Straightening | None

    @property
    def size(self) -> int:
        return len(self.centre) + len(self.hyper_centre)

    def apply(self, white: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Free coefficients, hyperparameters and the log Jacobian, from (draw, size) draws."""
        white_free, white_hyper = np.hsplit(white, [len(self.centre)])
        hyper = self.hyper_centre + white_hyper @ self.hyper_root.T
        log_scale_drop = (self.hyper_centre - hyper)[:, :-1]
        tighter = np.expm1(2 * log_scale_drop)
        precision = 1 + tighter @ self.prior_share.T
        moved = white_free / np.sqrt(precision) - tighter @ self.prior_pull.T / precision

        moved_shared, moved_own = np.hsplit(moved, [len(self.shared_root)])
        shared = moved_shared @ self.shared_root.T
        own = by_population(self.own_root, moved_own) + moved_shared @ self.own_response.T
        free = self.centre + np.hstack([shared, own])
        log_jacobian = -np.log(precision).sum(axis=1) / 2
        if self.straightening:
            log_jacobian += self.straightening.apply(free)
        return free, hyper, log_jacobian

    def point(self, white: np.ndarray) -> tuple[Point, float]:
        """One draw as a `Point`, and the log Jacobian."""
        free, hyper, log_jacobian = self.apply(white[None])
        return Point(free[0], hyper[0, :-1], hyper[0, -1]), float(log_jacobian[0])


class _Loading(NamedTuple):
    """An estimated prior's standardised rows: along some directions (population, direction, row),
    and their values at the centre (population, row)."""

    penalty: PlacedPenalty
    rows: np.ndarray
    values: np.ndarray


def _loadings(model: Model, point: Point, root: np.ndarray, *, shared: bool) -> list[_Loading]:
    """Of the priors on the shared or on the own coefficients, in the directions of ``root``."""
    coefficients = model.constrain(point.free)
    stretch = model.stretch(point.free)
    loadings = []
    for penalty, precision in model.precisions(point.log_scales):
        term = penalty.term
        if term.shared == shared and penalty.is_estimated:
            directions = root[:, model.places[term.name]].mT
            rows = penalty.apply(directions * model.part(stretch, term)[:, None])
            values = penalty.apply(model.part(coefficients, term))
            inverse_sd = np.sqrt(precision)[:, None]
            loadings.append(_Loading(penalty, rows * inverse_sd[:, None], values * inverse_sd))
    return loadings


def _mixture_weights(model: Model, point: Point, loadings: list[_Loading]) -> dict[str, np.ndarray]:
    """By term, a weight for each population. The term whose scale is least sure weighs most, since
    its funnel is the deepest. Alternate signs keep the terms' directions further apart."""
    information = model.scale_prior.at(point.log_scales).curvature
    for penalty, rows, _ in loadings:
        informed = np.eye(penalty.rank) - rows.mT @ rows
        np.add.at(information, penalty.scales, 2 * (informed**2).sum(axis=(1, 2)))
    least: dict[str, np.ndarray] = {}
    for penalty, _, _ in loadings:
        own = np.broadcast_to(information[penalty.scales], model.population_count)
        least[penalty.term.name] = np.minimum(least.get(penalty.term.name, np.inf), own)
    ranks = np.array(list(least.values())).argsort(axis=0).argsort(axis=0)
    return dict(zip(least, _NEXT_WEIGHT**ranks, strict=True))


def _rotation(model: Model, point: Point, loadings: list[_Loading], *, pooled: bool) -> np.ndarray:
    """Directions that nearly diagonalise every prior: those of a mixture with unequal weights."""
    weights = _mixture_weights(model, point, loadings)
    mixture = np.zeros(())
    for penalty, rows, _ in loadings:
        weighted = rows * weights[penalty.term.name][: len(rows), None, None]
        if pooled:
            mixture = mixture + np.tensordot(weighted, rows, axes=([0, 2], [0, 2]))
        else:
            mixture = mixture + weighted @ rows.mT
    return np.linalg.eigh(mixture).eigenvectors


def _hyper_root(model: Model, mode: Mode, share: np.ndarray, pull: np.ndarray) -> np.ndarray:
    """A root of the hyperparameters' covariance, with the coefficients integrated out."""
    log_scales = mode.point.log_scales
    squares = model.by_scale(model.squares(model.constrain(mode.point.free)))
    from_coefficients = 2 * (squares * np.exp(-2 * log_scales) + share.sum(axis=1))
    conditional = np.diag(from_coefficients + model.scale_prior.at(log_scales).curvature)
    marginal = conditional - 2 * share @ share.T - 4 * pull @ pull.T
    curvatures, axes = np.linalg.eigh(marginal)
    root = np.zeros((len(log_scales) + 1, len(log_scales) + 1))
    root[:-1, :-1] = axes / np.sqrt(np.maximum(curvatures, _MIN_SCALE_CURVATURE)) @ axes.T
    root[-1, -1] = mode.dispersion_sd
    return root


def whiten(model: Model, mode: Mode) -> Whitening:
    """The change of variables around a mode."""
    point, factor = mode.point, mode.factor

    def own_loadings(root: np.ndarray) -> list[_Loading]:
        return _loadings(model, point, root, shared=False)

    def shared_loadings(root: np.ndarray, response: np.ndarray) -> list[_Loading]:
        """A shared direction moves the own coefficients too, and so leans on their priors."""
        return _loadings(model, point, root[None], shared=True) + own_loadings(response)

    own_root = factor.own_root @ _rotation(
        model, point, own_loadings(factor.own_root), pooled=False
    )
    response = np.stack([factor.own_response(each) for each in range(model.population_count)])
    rotation = _rotation(model, point, shared_loadings(factor.shared_root, response), pooled=True)
    shared_root, response = factor.shared_root @ rotation, response @ rotation

    shared_directions = np.arange(model.shared_size)
    own_directions = np.arange(model.shared_size, model.size).reshape(model.population_count, -1)
    share = np.zeros((len(point.log_scales), model.size))
    pull = np.zeros_like(share)
    for directions, loadings in (
        (shared_directions, shared_loadings(shared_root, response)),
        (own_directions, own_loadings(own_root)),
    ):
        for penalty, rows, values in loadings:
            where = penalty.scales[:, None], directions
            np.add.at(share, where, (rows**2).sum(axis=2))
            np.add.at(pull, where, (rows @ values[:, :, None])[..., 0])

    hyper_root = _hyper_root(model, mode, share, pull)
    if model.positive.any():
        shared_root, response = shared_root * _FRONTIER_STRIDE, response * _FRONTIER_STRIDE
        pull[:, shared_directions] /= _FRONTIER_STRIDE
    return Whitening(
        centre=point.free,
        hyper_centre=np.append(point.log_scales, point.log_dispersion),
        hyper_root=hyper_root,
        prior_share=share.T * ALMOST_ONE,
        prior_pull=pull.T,
        shared_root=shared_root,
        own_root=own_root,
        own_response=response.reshape(own_directions.size, model.shared_size),
        straightening=straightening(model, point.free),
    )


def recentre(model: Model, mode: Mode, centre: Point) -> Whitening:
    """The change of variables around the mean of pilot draws.

    Where deviations are near zero the posterior is skewed, and its bulk lies away from its mode.
    """
    _, precision = linearise(model, centre)
    return whiten(model, replace(mode, point=centre, factor=PrecisionFactor(precision)))
