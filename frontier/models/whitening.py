"""The change of variables under which NUTS sees a posterior close to a standard normal.

It is exact whatever its quality: the Stan programs apply it and add its Jacobian.

The mode's precision whitens the coefficients at the mode's scales. When a scale moves, a
direction that leans on its prior widens or narrows with it, and that is a funnel. So each white
direction is rescaled and shifted as its conditional distribution would be: a direction that the
data pin down stays centred, and one that they ignore becomes non-centred.
"""

from dataclasses import dataclass, replace

import numpy as np

from frontier.models.arrow import Arrow
from frontier.models.mode import Mode
from frontier.models.model import Group, Model, Point
from frontier.models.straighten import Straightening, straightening

_STRIDE = 1.4


@dataclass(frozen=True, eq=False)
class Whitening:
    """See ``stan/whitening.stan``. Hyperparameters are the log scales, then the log dispersion.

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
        count, m = len(self.centre), len(self.shared_root)
        hyper = self.hyper_centre + white[:, count:] @ self.hyper_root.T
        tighter = np.expm1(2 * (self.hyper_centre - hyper)[:, :-1])
        precision = 1 + tighter @ self.prior_share.T
        moved = white[:, :count] / np.sqrt(precision) - tighter @ self.prior_pull.T / precision
        own = self.own_root @ moved[:, m:].T.reshape(*self.own_root.shape[:2], len(white))
        own = own.reshape(-1, len(white)).T + moved[:, :m] @ self.own_response.T
        free = self.centre + np.hstack([moved[:, :m] @ self.shared_root.T, own])
        jacobian = -np.log(precision).sum(axis=1) / 2
        return free, hyper, jacobian + (self.straightening.apply(free) if self.straightening else 0)

    def point(self, white: np.ndarray) -> tuple[Point, float]:
        """One draw as a `Point`, and the log Jacobian."""
        free, hyper, jacobian = self.apply(white[None])
        return Point(free[0], hyper[0, :-1], hyper[0, -1]), float(jacobian[0])


def _loadings(
    model: Model, point: Point, root: np.ndarray, shared: bool
) -> list[tuple[Group, np.ndarray, np.ndarray]]:
    """For each estimated prior on one kind of block: its standardised rows in the directions of
    ``root`` (population, direction, row), and their values at the centre (population, row)."""
    coefficients = model.constrain(point.free)
    stretch = model.stretch(point.free)
    found = []
    for group, precision in model.precisions(point.log_scales):
        if group.term.shared == shared and group.scales[0] >= 0:
            part = root[:, model.parts[group.term.name]].transpose(0, 2, 1)
            rows = group.apply(part * model.part(stretch, group.term)[:, None])
            values = group.apply(model.part(coefficients, group.term))
            size = np.sqrt(precision)[:, None]
            found.append((group, rows * size[:, None], values * size))
    return found


def _rotation(loadings: list[tuple[Group, np.ndarray, np.ndarray]], pooled: bool) -> np.ndarray:
    """Directions that nearly diagonalise every prior: those of a mixture with unequal weights."""
    names = list(dict.fromkeys(group.term.name for group, _, _ in loadings))
    mixture = np.zeros(())
    for group, rows, _ in loadings:
        product = rows @ rows.transpose(0, 2, 1) * 2.0 ** -names.index(group.term.name)
        mixture = mixture + (product.sum(axis=0) if pooled else product)
    return np.linalg.eigh(mixture)[1]


def whiten(model: Model, mode: Mode) -> Whitening:
    """The change of variables around a mode."""
    point, factor, m = mode.point, mode.factor, model.shared_size
    response = np.stack([factor.own_response(index) for index in range(model.populations)])
    own_root = factor.own_root @ _rotation(_loadings(model, point, factor.own_root, False), False)

    def through_shared(root: np.ndarray) -> list[tuple[Group, np.ndarray, np.ndarray]]:
        return _loadings(model, point, root[None], True) + _loadings(model, point, response, False)

    rotation = _rotation(through_shared(factor.shared_root), True)
    shared_root, response = factor.shared_root @ rotation, response @ rotation

    count = len(point.log_scales)
    share, pull = np.zeros((2, count, model.size))
    own = m + np.arange(model.size - m).reshape(model.populations, -1)
    for directions, loadings in (
        (np.arange(m), through_shared(shared_root)),
        (own, _loadings(model, point, own_root, False)),
    ):
        for group, rows, values in loadings:
            where = group.scales[:, None], directions
            np.add.at(share, where, (rows**2).sum(axis=2))
            np.add.at(pull, where, (rows @ values[:, :, None])[..., 0])

    squares = model.by_scale(model.squares(model.constrain(point.free)))
    own_curvature = 2 * (squares * np.exp(-2 * point.log_scales) + share.sum(axis=1))
    curvature = np.diag(own_curvature + model.scale_prior.terms(point.log_scales)[2])
    sizes, axes = np.linalg.eigh(curvature - 2 * share @ share.T - 4 * pull @ pull.T)
    hyper_root = np.diag(np.append(np.zeros(count), mode.dispersion_sd))
    hyper_root[:count, :count] = axes / np.sqrt(np.maximum(sizes, 2.0)) @ axes.T
    if model.positive.any():
        # The frontier creeps along its ridges; let NUTS take longer strides in it.
        shared_root, response = shared_root * _STRIDE, response * _STRIDE
        pull[:, :m] /= _STRIDE
    return Whitening(
        centre=point.free,
        hyper_centre=np.append(point.log_scales, point.log_dispersion),
        hyper_root=hyper_root,
        # Just under one, so that a direction's precision stays positive through rounding.
        prior_share=share.T * (1 - 1e-6),
        prior_pull=pull.T,
        shared_root=shared_root,
        own_root=own_root,
        own_response=response.reshape(model.size - m, m),
        straightening=straightening(model, point.free),
    )


def recentre(model: Model, mode: Mode, free: np.ndarray, hyper: np.ndarray) -> Whitening:
    """The change of variables around the mean of pilot draws.

    Where deviations are near zero the posterior is skewed, and its bulk lies away from its mode.
    """
    middle = hyper.mean(axis=0)
    centre = Point(free.mean(axis=0), middle[:-1], middle[-1])
    factor = Arrow(*model.linearise(centre)[1])
    return whiten(model, replace(mode, point=centre, factor=factor))
