"""Metropolis jumps for scales that paths move slowly.

Two terms may explain the same thing, such as a bad year that is one population's or everyone's. The
whitening follows each scale in each direction alone, so it misses how one term takes over from the
other. A jump changes a few scales, and carries the coefficients that they govern to the same place
in their new normal approximation.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import orth
from scipy.linalg.lapack import dpotrf, dtrtrs

from frontier.inference.split_hmc import Target
from frontier.inference.whitening import ALMOST_ONE, Whitening
from frontier.models.model import Model

_MOST_COEFFICIENTS = 2500  # the directions are found from a dense matrix
_MOST_DIRECTIONS = 150
_JUMPS = 3  # before each path
_EXPLORING = 0.25  # of the jumps move one scale alone
_EXPLORING_SD = 1.5


class _Frame(NamedTuple):
    """At some scales: each direction's ``width`` and ``shift`` under the whitening, and the mean
    and a root of the precision in the carried directions."""

    width: np.ndarray
    shift: np.ndarray
    mean: np.ndarray
    root: np.ndarray

    @property
    def log_volume(self) -> float:
        """That of a standard normal in the carried directions, in white coordinates."""
        return float(-np.log(self.width).sum() - np.log(self.root.diagonal()).sum())


def scales_to_jump(model: Model, slow: list[int]) -> list[int]:
    """As many of the ``slow`` scales, in their order, as are cheap to carry."""
    if model.positive.any() or model.size > _MOST_COEFFICIENTS:
        return []
    chosen: list[int] = []
    for scale in slow:
        if model.ranks[[*chosen, scale]].sum() <= _MOST_DIRECTIONS:
            chosen.append(scale)
    return chosen


def _penalised(model: Model, coefficients: np.ndarray, scale: int) -> np.ndarray:
    """From (row, coefficient), the combinations that have this scale as their prior sd."""
    return np.hstack(
        [
            penalty.apply(model.part(coefficients, penalty.term)[:, owner])
            for penalty in model.penalties
            for owner in np.flatnonzero(penalty.scales == scale)
        ]
    )


class ScaleJumps:
    """It is the exact density that accepts a jump, so the approximation decides only how often.

    ``past`` holds earlier draws of all the log scales.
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

    def _frame(self, white_hyper: np.ndarray) -> _Frame:
        tighter = np.expm1(-2 * self.whitening.hyper_root[:-1] @ white_hyper)
        precision = 1 + self.whitening.prior_share @ tighter
        own = tighter[self.scales]
        root, _ = dpotrf(np.eye(len(self.shares)) + self.shares @ own * ALMOST_ONE)
        mean = -dtrtrs(root, dtrtrs(root, self.pulls @ own, trans=1)[0])[0]
        return _Frame(precision**-0.5, self.whitening.prior_pull @ tighter / precision, mean, root)

    def _step(self, random: np.random.Generator) -> np.ndarray:
        """The difference of two past draws has the posterior's shape, and can span two modes."""
        if random.uniform() < _EXPLORING:
            return random.permutation(np.eye(len(self.scales))[0]) * random.normal(0, _EXPLORING_SD)
        one, other = self.past[random.integers(len(self.past), size=2)]
        return np.asarray(one - other)

    def __call__(self, white: np.ndarray, random: np.random.Generator) -> np.ndarray:
        frame, value = self._frame(white[self.size :]), self.target.log_density(white)[0]
        for _ in range(_JUMPS):
            hyper = white[self.size :] + self.white_steps @ self._step(random)
            new = self._frame(hyper)
            moved = white[: self.size] * frame.width - frame.shift
            place = moved @ self.carried
            new_place = new.mean + dtrtrs(new.root, frame.root @ (place - frame.mean))[0]
            moved += self.carried @ (new_place - place)
            proposed = np.append((moved + new.shift) / new.width, hyper)
            new_value = self.target.log_density(proposed)[0]
            if random.exponential() > value + frame.log_volume - new_value - new.log_volume:
                white, frame, value = proposed, new, new_value
        return white
