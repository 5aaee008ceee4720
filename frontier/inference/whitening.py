"""Whitening: the change of variables that makes the posterior close to a standard normal.

Sampling stays exact even if the whitening is poor, because both samplers add its Jacobian.

The precision matrix at the mode whitens the coefficients, but only at the mode's scales. When a
scale changes, a direction that is determined mainly by its prior widens or narrows with it, which
creates a funnel. So each whitened direction is rescaled and shifted as its conditional distribution
would be. A direction that the data determine keeps a centred parameterisation, and one that they
say nothing about becomes non-centred.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from frontier.inference.gauss_newton import linearise
from frontier.inference.mode import Mode
from frontier.inference.precision_factor import PrecisionFactor, by_population
from frontier.inference.straightening import Straightening, straightening
from frontier.models.model import Model, PlacedPenalty, Point

_FRONTIER_STRIDE = 1.4  # the frontier mixes slowly along its ridges, so its steps are lengthened
_MIN_SCALE_CURVATURE = 2.0  # no log scale is taken to have an sd above 0.7
_NEXT_WEIGHT = -0.5  # each term's weight in a mixture of priors, relative to the previous term's
ALMOST_ONE = 1 - 1e-6  # keeps a direction's precision positive through rounding


@dataclass(frozen=True, eq=False)
class Whitening:
    """The map from whitened to model parameters, which ``stan/include/whitening.stan`` repeats.

    The hyperparameters are the log scales followed by the log dispersion.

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
        """Map whitened draws (draw, size) to the model's parameters.

        Return the unconstrained coefficients (draw, coefficient), the hyperparameters (draw,
        hyperparameter) and the log Jacobian (draw,).
        """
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
        """Return one whitened draw as a `Point`, with its log Jacobian."""
        free, hyper, log_jacobian = self.apply(white[None])
        return Point(free[0], hyper[0, :-1], hyper[0, -1]), float(log_jacobian[0])


class _Loading(NamedTuple):
    """The standardised combinations that a penalty with an estimated scale applies to.

    ``rows`` is their change along each direction, shape (population, direction, row). ``values`` is
    their value at the centre, shape (population, row).
    """

    penalty: PlacedPenalty
    rows: np.ndarray
    values: np.ndarray


def _loadings(model: Model, point: Point, root: np.ndarray, *, shared: bool) -> list[_Loading]:
    """Return the loadings of the shared or the own penalties along the columns of ``root``."""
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
    """Return each term's weights in the mixture of priors, shape (population,).

    The term with the most uncertain scale weighs most, because its funnel is the deepest.
    Alternating signs keep the terms' directions further apart.
    """
    information = model.scale_prior.at(point.log_scales).curvature
    for penalty, rows, _ in loadings:
        informed = np.eye(penalty.rank) - rows.mT @ rows
        np.add.at(information, penalty.scales, 2 * (informed**2).sum(axis=(1, 2)))
    min_information: dict[str, np.ndarray] = {}
    for penalty, _, _ in loadings:
        own = np.broadcast_to(information[penalty.scales], model.population_count)
        min_information[penalty.term.name] = np.minimum(
            min_information.get(penalty.term.name, np.inf), own
        )
    ranks = np.array(list(min_information.values())).argsort(axis=0).argsort(axis=0)
    return dict(zip(min_information, _NEXT_WEIGHT**ranks, strict=True))


def _rotation(model: Model, point: Point, loadings: list[_Loading], *, pooled: bool) -> np.ndarray:
    """Return directions that nearly diagonalise every prior: the eigenvectors of their mixture."""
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
    """Return a square root of the hyperparameters' covariance, with coefficients integrated out."""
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
    """Return the whitening around a mode."""
    point, factor = mode.point, mode.factor

    def own_loadings(root: np.ndarray) -> list[_Loading]:
        return _loadings(model, point, root, shared=False)

    def shared_loadings(root: np.ndarray, response: np.ndarray) -> list[_Loading]:
        """Include the own priors, because a shared direction also moves own coefficients."""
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
    """Return the whitening around ``centre``, the mean of some pilot draws.

    Where deviations are near zero the posterior is skewed, and its bulk lies away from its mode.
    """
    _, precision = linearise(model, centre)
    return whiten(model, replace(mode, point=centre, factor=PrecisionFactor(precision)))
