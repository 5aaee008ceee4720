"""A model's whitened posterior, in the form that the sampler calls."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from frontier.inference.compiled.density import evaluate
from frontier.inference.compiled.jit import entry
from frontier.inference.compiled.layout import Hyper, Own, Shared, lay_out
from frontier.inference.compiled.products import zeros
from frontier.inference.whitening import Whitening
from frontier.models.model import Model
from frontier.system.digests import compiled_digest


class _Entries(NamedTuple):
    density: Callable[..., Any]
    follow: Callable[..., Any]


def _entries(digest: str) -> _Entries:
    """Define the compiled entry points.

    Numba's cache notices edits only to this file. Its key includes the variables that a function
    closes over, so each function uses ``digest``, which covers the other files.
    """

    @entry
    def density(
        hyper: Hyper, shared: Shared, own: Own, white: np.ndarray
    ) -> tuple[float, np.ndarray]:
        assert digest
        parameters = zeros(len(white), white)
        return evaluate(hyper, shared, own, white, parameters, False), parameters

    @entry
    def follow(
        hyper: Hyper,
        shared: Shared,
        own: Own,
        state: np.ndarray,
        angle: float,
        step: float,
        kicks: int,
    ) -> None:
        assert digest
        position, momentum = state[0], state[1]
        cos, sin = math.cos(angle), math.sin(angle)
        for _ in range(kicks):
            white, slope = zeros(len(position), shared.centre), zeros(len(position), shared.centre)
            for i in range(len(position)):
                q, p = position[i], momentum[i]
                position[i], momentum[i] = cos * q + sin * p, cos * p - sin * q
                white[i] = position[i]
            evaluate(hyper, shared, own, white, slope, True)
            for i in range(len(position)):
                # The rotations already account for the standard normal's slope, -position.
                q, p = position[i], momentum[i] + step * (slope[i] + position[i])
                position[i], momentum[i] = cos * q + sin * p, cos * p - sin * q

    return _Entries(density, follow)


_COMPILED = _entries(compiled_digest())


class WhitePosterior:
    """A model's posterior in whitened coordinates. Threads may share one instance.

    The density is computed in double precision, and the gradient in ``dtype``.
    """

    def __init__(self, model: Model, whitening: Whitening, dtype: DTypeLike = np.float32) -> None:
        self._for_density = lay_out(model, whitening, np.float64)
        self._for_gradient = lay_out(model, whitening, dtype)

    def log_density(self, white: np.ndarray) -> tuple[float, np.ndarray]:
        """Return the log density up to a constant, and the model's parameters at ``white``.

        The parameters are the unconstrained coefficients followed by the hyperparameters.
        """
        value, parameters = _COMPILED.density(*self._for_density, white)
        return value, parameters

    def follow(self, state: np.ndarray, length: float, kicks: int) -> np.ndarray:
        """Return the state at the end of a path. A state's two rows are position and momentum.

        Each step rotates the state for half a step, as the dynamics of a standard normal would. It
        then kicks the momentum with the gradient less that normal's, and rotates again.
        """
        end, step = state.copy(), length / kicks
        _COMPILED.follow(*self._for_gradient, end, step / 2, step, kicks)
        return end

    def gradient(self, white: np.ndarray) -> np.ndarray:
        """Return the gradient, from one kick with no rotation, so that it runs the paths' code."""
        state = np.array([white, -white])
        _COMPILED.follow(*self._for_gradient, state, 0.0, 1.0, 1)
        return np.asarray(state[1])
