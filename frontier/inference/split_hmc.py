"""Split Hamiltonian Monte Carlo (Shahbaba et al. 2014), for a posterior close to a standard normal.

A path follows the dynamics of that normal exactly, apart from a few kicks. A kick updates the
momentum with the rest of the gradient. Kicks may be approximate, because each path is accepted or
rejected by the exact density.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

QUARTER_ORBIT = np.pi / 2
"""A path of this length takes a standard normal to an independent draw."""

_JITTER = 0.2  # each path's length differs by up to this share, so that no direction resonates
_TOLERANCE = 2.5  # a path with a larger error in its energy is repeated with more kicks
_REFINEMENTS = 4  # each doubles the kicks
_DIVERGENCE = 1000  # Stan's limit on the error in the energy


class Target(Protocol):
    """The density that is sampled. `WhitePosterior` implements it."""

    def log_density(self, white: np.ndarray) -> tuple[float, np.ndarray]: ...

    def follow(self, state: np.ndarray, length: float, kicks: int) -> np.ndarray: ...


class Path(NamedTuple):
    length: float
    kicks: int


class WalkResult(NamedTuple):
    """A chain's last position, and its numbers of accepted and divergent draws.

    ``error`` is the mean absolute error in energy of each path's first attempt, with each error
    capped at the tolerance.
    """

    white: np.ndarray
    error: float
    accepted: int
    divergences: int


class _PhasePoint(NamedTuple):
    """A position and a momentum, with the target's log density and parameters there."""

    state: np.ndarray
    log_density: float
    parameters: np.ndarray

    @property
    def energy(self) -> float:
        with np.errstate(over="ignore", invalid="ignore"):
            return float(self.state[1] @ self.state[1] / 2 - self.log_density)

    def with_momentum(self, momentum: np.ndarray) -> "_PhasePoint":
        return self._replace(state=np.array([self.state[0], momentum]))


def _follow(
    target: Target, start: _PhasePoint, length: float, kicks: int
) -> tuple[_PhasePoint, float]:
    """Return a path's end and its error in energy, which is infinite if the path broke down."""
    state = target.follow(start.state, length, kicks)
    end = _PhasePoint(state, *target.log_density(state[0]))
    energy_error = end.energy - start.energy
    return end, energy_error if np.isfinite(energy_error) else np.inf


def _propose(
    target: Target, start: _PhasePoint, path: Path
) -> tuple[_PhasePoint, list[float], bool]:
    """Follow a path, doubling its kicks until its error in energy is within the tolerance.

    Return the end point, the error of each attempt, and whether the proposal is valid. Fixed steps
    would leave a chain stuck in the neck of a funnel. A refined path is valid only if the reverse
    path would have needed the same refinement, which keeps the move reversible.
    """
    energy_errors: list[float] = []
    for doublings in range(_REFINEMENTS + 1):
        end, energy_error = _follow(target, start, path.length, path.kicks << doublings)
        energy_errors.append(energy_error)
        if abs(energy_error) <= _TOLERANCE:
            coarser = (
                _follow(target, end.with_momentum(-end.state[1]), path.length, path.kicks << fewer)
                for fewer in range(doublings)
            )
            return end, energy_errors, all(abs(back) > _TOLERANCE for _, back in coarser)
    return end, energy_errors, False


def walk(
    target: Target,
    white: np.ndarray,
    path: Path,
    random: np.random.Generator,
    draws: np.ndarray,
    jump: Callable[[np.ndarray, np.random.Generator], np.ndarray] | None = None,
) -> WalkResult:
    """Run a chain from the position ``white``, and fill ``draws`` (draw, parameter).

    ``jump`` is an optional move that also preserves the posterior. It is made before each path.
    """

    def phase_point(white: np.ndarray) -> _PhasePoint:
        return _PhasePoint(np.array([white, white]), *target.log_density(white))

    current = phase_point(white)
    error, accepted, divergences = 0.0, 0, 0
    for draw in draws:
        if jump:
            current = phase_point(jump(current.state[0], random))
        current = current.with_momentum(random.standard_normal(len(white)))
        length = path.length * random.uniform(1 - _JITTER, 1 + _JITTER)
        end, energy_errors, is_valid = _propose(target, current, Path(length, path.kicks))
        if is_valid and random.exponential() > energy_errors[-1]:
            current = end
            accepted += 1
        draw[:] = current.parameters
        error += min(abs(energy_errors[0]), _TOLERANCE) / len(draws)
        divergences += energy_errors[-1] > _DIVERGENCE
    return WalkResult(current.state[0], error, accepted, divergences)
