"""exp, log and digamma for compiled loops.

The C library's exp and log take one number at a time, and would be most of a gradient's cost. These
are plain arithmetic, so the compiler works on four to sixteen cells at once. Each splits off a
power of two, and sums a series for the rest.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload

from frontier.inference.compiled.jit import OPTIONS, kernel

# By the number of bits: enough of each series to be right to rounding.
_EXP_TERMS = {32: 8, 64: 13}
_LOG_TERMS = {32: 5, 64: 10}

_DIGAMMA_SERIES = (1 / 132, -1 / 240, 1 / 252, -1 / 120, 1 / 12)  # in 1 / x^2, highest first
_DIGAMMA_LEAST = 15  # from here on, that series is right to rounding


def exp(x: Any) -> Any:
    """Compiled, it holds its result within the range of normal numbers."""
    return np.exp(x)


def log(x: Any) -> Any:
    """Compiled, it is for positive, finite numbers only."""
    return np.log(x)


def _types(number: Any) -> tuple[Any, Any, "np.finfo[Any]"]:
    """A floating type, the whole numbers of its width, and its limits."""
    real = np.dtype(f"float{number.bitwidth}").type
    return real, np.dtype(f"int{number.bitwidth}").type, np.finfo(real)


@overload(exp, jit_options=OPTIONS | {"forceinline": True})
def _exp(x: Any) -> Callable[[Any], Any]:
    real, whole, limits = _types(x)
    series = tuple(real(1 / math.factorial(n)) for n in reversed(range(_EXP_TERMS[x.bitwidth])))
    log_two, reach = real(math.log(2)), real(-limits.minexp * math.log(2))
    per_log_two, bias, places = 1 / log_two, limits.maxexp - 1, limits.nmant

    def compiled(x: Any) -> Any:
        x = min(max(x, -reach), reach)
        power = np.rint(x * per_log_two)
        rest = x - power * log_two
        total = real(0)
        for coefficient in series:
            total = total * rest + coefficient
        return total * whole((np.int32(power) + bias) << places).view(real)

    return compiled


@overload(log, jit_options=OPTIONS | {"forceinline": True})
def _log(x: Any) -> Callable[[Any], Any]:
    real, whole, limits = _types(x)
    series = tuple(real(2 / (2 * n + 1)) for n in reversed(range(_LOG_TERMS[x.bitwidth])))
    log_two, one, places = real(math.log(2)), real(1), limits.nmant
    root_half = real(math.sqrt(0.5)).view(whole)

    def compiled(x: Any) -> Any:
        bits = real(x).view(whole)
        power = np.int32(whole(bits - root_half) >> places)
        rest = whole(bits - (power << places)).view(real)  # between sqrt(1/2) and sqrt(2)
        ratio = (rest - one) / (rest + one)
        total = real(0)
        for coefficient in series:
            total = total * (ratio * ratio) + coefficient
        return real(power) * log_two + total * ratio

    return compiled


@kernel
def digamma(x: float) -> float:
    """For x above zero."""
    total = 0.0
    while x < _DIGAMMA_LEAST:
        total -= 1 / x
        x += 1
    tail = 0.0
    for coefficient in _DIGAMMA_SERIES:
        tail = (tail + coefficient) / (x * x)
    return total + math.log(x) - 0.5 / x - tail
