"""Split Hamiltonian Monte Carlo (Shahbaba et al. 2014), for a posterior close to a standard normal.

Paths follow that normal exactly, and take a few kicks from the rest of the gradient. The kicks may
be rough, since it is the exact density that accepts or rejects each path.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

QUARTER_ORBIT = np.pi / 2
"""A path of this length takes a standard normal to an independent draw."""

_JITTER = 0.2  # each path's length differs by up to this share, so that no direction resonates
_TOLERANCE = 2.5  # a path whose energy is further out than this is followed again, more finely
_REFINEMENTS = 4  # each doubles the kicks
_DIVERGENCE = 1000  # Stan's limit on the error in the energy


class Target(Protocol):
    """See `WhitePosterior`."""

    def log_density(self, white: np.ndarray) -> tuple[float, np.ndarray]: ...

    def follow(self, state: np.ndarray, length: float, kicks: int) -> np.ndarray: ...


class Path(NamedTuple):
    length: float
    kicks: int


class Stretch(NamedTuple):
    """Where a chain ended, and counts of its draws. ``error`` is the mean size of the first tries'
    errors in energy, each taken as no more than the tolerance."""

    white: np.ndarray
    error: float
    accepted: int
    divergences: int


class _Place(NamedTuple):
    """A position and a momentum, with what the target gave there."""

    state: np.ndarray
    log_density: float
    parameters: np.ndarray

    @property
    def energy(self) -> float:
        with np.errstate(over="ignore", invalid="ignore"):
            return float(self.state[1] @ self.state[1] / 2 - self.log_density)

    def with_momentum(self, momentum: np.ndarray) -> "_Place":
        return self._replace(state=np.array([self.state[0], momentum]))


def _follow(target: Target, start: _Place, length: float, kicks: int) -> tuple[_Place, float]:
    """The end of a path, and the rise in its energy, which is infinite if the path broke down."""
    state = target.follow(start.state, length, kicks)
    end = _Place(state, *target.log_density(state[0]))
    rise = end.energy - start.energy
    return end, rise if np.isfinite(rise) else np.inf


def _propose(target: Target, start: _Place, path: Path) -> tuple[_Place, list[float], bool]:
    """The end of the coarsest path that keeps its energy, each try's rise, and whether it counts.

    In the neck of a funnel, fixed steps would leave a chain stuck. A finer path counts only if the
    way back would have needed it too, which keeps the move reversible.
    """
    rises: list[float] = []
    for doublings in range(_REFINEMENTS + 1):
        end, rise = _follow(target, start, path.length, path.kicks << doublings)
        rises.append(rise)
        if abs(rise) <= _TOLERANCE:
            coarser = (
                _follow(target, end.with_momentum(-end.state[1]), path.length, path.kicks << fewer)
                for fewer in range(doublings)
            )
            return end, rises, all(abs(back) > _TOLERANCE for _, back in coarser)
    return end, rises, False


def walk(
    target: Target,
    white: np.ndarray,
    path: Path,
    random: np.random.Generator,
    draws: np.ndarray,
    jump: Callable[[np.ndarray, np.random.Generator], np.ndarray] | None = None,
) -> Stretch:
    """Go on from ``white``, and write the parameters to each row of ``draws``. ``jump`` is any
    other exact move, to be made before each path."""

    def at(white: np.ndarray) -> _Place:
        return _Place(np.array([white, white]), *target.log_density(white))

    here = at(white)
    error, accepted, divergences = 0.0, 0, 0
    for draw in draws:
        if jump:
            here = at(jump(here.state[0], random))
        here = here.with_momentum(random.standard_normal(len(white)))
        length = path.length * random.uniform(1 - _JITTER, 1 + _JITTER)
        end, rises, counts = _propose(target, here, Path(length, path.kicks))
        if counts and random.exponential() > rises[-1]:
            here = end
            accepted += 1
        draw[:] = here.parameters
        error += min(abs(rises[0]), _TOLERANCE) / len(draws)
        divergences += rises[-1] > _DIVERGENCE
    return Stretch(here.state[0], error, accepted, divergences)
