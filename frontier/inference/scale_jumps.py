"""Metropolis jumps for scales that mix slowly under Hamiltonian paths.

Two terms may explain the same thing, such as a bad year that is either one population's or common
to all. The whitening adjusts each direction to the scales separately, so it misses how one term
takes over from the other. A jump changes a few scales, and carries the coefficients that they
govern to the same relative position in their new normal approximation.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import orth
from scipy.linalg.lapack import dpotrf, dtrtrs

from frontier.inference.split_hmc import Target
from frontier.inference.whitening import ALMOST_ONE, Whitening
from frontier.models.model import Model

_MAX_COEFFICIENTS = 2500  # the directions are found from a dense matrix
_MAX_DIRECTIONS = 150
_JUMPS = 3  # before each path
_EXPLORING = 0.25  # the share of jumps that move a single scale
_EXPLORING_SD = 1.5


class _Approximation(NamedTuple):
    """The normal approximation of the coefficients at one value of the scales.

    ``width`` and ``shift`` are those of each direction under the whitening. ``mean`` and ``root``,
    a Cholesky factor of the precision, cover only the directions that a jump carries.
    """

    width: np.ndarray
    shift: np.ndarray
    mean: np.ndarray
    root: np.ndarray

    @property
    def log_volume(self) -> float:
        """The log Jacobian of the map from standardised to whitened coordinates."""
        return float(-np.log(self.width).sum() - np.log(self.root.diagonal()).sum())


def scales_to_jump(model: Model, slow: list[int]) -> list[int]:
    """Return the ``slow`` scales, in order, that govern few enough coefficients for a jump."""
    if model.positive.any() or model.size > _MAX_COEFFICIENTS:
        return []
    chosen: list[int] = []
    for scale in slow:
        if model.ranks[[*chosen, scale]].sum() <= _MAX_DIRECTIONS:
            chosen.append(scale)
    return chosen


def _penalised(model: Model, coefficients: np.ndarray, scale: int) -> np.ndarray:
    """Return the combinations of ``coefficients`` (row, coefficient) with prior sd ``scale``."""
    return np.hstack(
        [
            penalty.apply(model.part(coefficients, penalty.term)[:, owner])
            for penalty in model.penalties
            for owner in np.flatnonzero(penalty.scales == scale)
        ]
    )


class ScaleJumps:
    """A Metropolis move on some of the scales and the coefficients that they govern.

    Jumps are accepted by the exact density, so the approximation affects only the acceptance rate.
    ``past`` holds earlier draws of all the log scales, shape (draw, scale).
    """

    def __init__(
        self,
        model: Model,
        whitening: Whitening,
        target: Target,
        scales: list[int],
        past: np.ndarray,
    ) -> None:
        self.past = past[:, scales].astype(float)
        self.whitening, self.target, self.scales, self.size = whitening, target, scales, model.size
        about_zero = replace(whitening, centre=np.zeros(model.size))
        directions = about_zero.apply(np.eye(model.size, whitening.size))[0]
        sds = np.exp(whitening.hyper_centre)
        loadings = [_penalised(model, directions, scale) / sds[scale] for scale in scales]
        self.carried = orth(np.hstack(loadings))
        within = [self.carried.T @ each for each in loadings]
        self.shares = np.stack([each @ each.T for each in within], axis=2)
        self.pulls = self.carried.T @ whitening.prior_pull[:, scales]
        self.white_steps = np.linalg.inv(whitening.hyper_root)[:, scales]

    def _approximation(self, white_hyper: np.ndarray) -> _Approximation:
        tighter = np.expm1(-2 * self.whitening.hyper_root[:-1] @ white_hyper)
        precision = 1 + self.whitening.prior_share @ tighter
        own = tighter[self.scales]
        root, _ = dpotrf(np.eye(len(self.shares)) + self.shares @ own * ALMOST_ONE)
        mean = -dtrtrs(root, dtrtrs(root, self.pulls @ own, trans=1)[0])[0]
        return _Approximation(
            precision**-0.5, self.whitening.prior_pull @ tighter / precision, mean, root
        )

    def _step(self, random: np.random.Generator) -> np.ndarray:
        """Propose a change in the log scales, usually the difference between two past draws.

        Such a difference has the shape of the posterior, and can cross between two modes.
        """
        if random.uniform() < _EXPLORING:
            return random.permutation(np.eye(len(self.scales))[0]) * random.normal(0, _EXPLORING_SD)
        one, other = self.past[random.integers(len(self.past), size=2)]
        return np.asarray(one - other)

    def __call__(self, white: np.ndarray, random: np.random.Generator) -> np.ndarray:
        current, value = self._approximation(white[self.size :]), self.target.log_density(white)[0]
        for _ in range(_JUMPS):
            hyper = white[self.size :] + self.white_steps @ self._step(random)
            new = self._approximation(hyper)
            moved = white[: self.size] * current.width - current.shift
            position = moved @ self.carried
            new_position = new.mean + dtrtrs(new.root, current.root @ (position - current.mean))[0]
            moved += self.carried @ (new_position - position)
            proposed = np.append((moved + new.shift) / new.width, hyper)
            new_value = self.target.log_density(proposed)[0]
            if random.exponential() > value + current.log_volume - new_value - new.log_volume:
                white, current, value = proposed, new, new_value
        return white
