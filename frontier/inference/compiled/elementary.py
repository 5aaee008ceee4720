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

# The number of terms that makes each series exact up to rounding, for 32 and for 64 bits.
_EXP_TERMS = {32: 8, 64: 13}
_LOG_TERMS = {32: 5, 64: 10}

_DIGAMMA_SERIES = (1 / 132, -1 / 240, 1 / 252, -1 / 120, 1 / 12)  # in 1 / x^2, highest first
_DIGAMMA_MIN = 15  # above this, that series is exact up to rounding


def exp(x: Any) -> Any:
    """Return exp(x). The compiled version clamps it to the range of normal floats."""
    return np.exp(x)


def log(x: Any) -> Any:
    """Return log(x). The compiled version is valid only for positive, finite x."""
    return np.log(x)


def _types(number: Any) -> tuple[Any, Any, "np.finfo[Any]"]:
    """Return a Numba float's NumPy type, the integer type of the same width, and its limits."""
    real = np.dtype(f"float{number.bitwidth}").type
    return real, np.dtype(f"int{number.bitwidth}").type, np.finfo(real)


@overload(exp, jit_options=OPTIONS | {"forceinline": True})
def _exp(x: Any) -> Callable[[Any], Any]:
    real, integer, limits = _types(x)
    series = tuple(real(1 / math.factorial(n)) for n in reversed(range(_EXP_TERMS[x.bitwidth])))
    log_two, max_exponent = real(math.log(2)), real(-limits.minexp * math.log(2))
    per_log_two, bias, mantissa_bits = 1 / log_two, limits.maxexp - 1, limits.nmant

    def compiled(x: Any) -> Any:
        x = min(max(x, -max_exponent), max_exponent)
        power = np.rint(x * per_log_two)
        rest = x - power * log_two
        total = real(0)
        for coefficient in series:
            total = total * rest + coefficient
        return total * integer((np.int32(power) + bias) << mantissa_bits).view(real)

    return compiled


@overload(log, jit_options=OPTIONS | {"forceinline": True})
def _log(x: Any) -> Callable[[Any], Any]:
    real, integer, limits = _types(x)
    series = tuple(real(2 / (2 * n + 1)) for n in reversed(range(_LOG_TERMS[x.bitwidth])))
    log_two, one, mantissa_bits = real(math.log(2)), real(1), limits.nmant
    root_half = real(math.sqrt(0.5)).view(integer)

    def compiled(x: Any) -> Any:
        bits = real(x).view(integer)
        power = np.int32(integer(bits - root_half) >> mantissa_bits)
        rest = integer(bits - (power << mantissa_bits)).view(real)  # between sqrt(1/2) and sqrt(2)
        ratio = (rest - one) / (rest + one)
        total = real(0)
        for coefficient in series:
            total = total * (ratio * ratio) + coefficient
        return real(power) * log_two + total * ratio

    return compiled


@kernel
def digamma(x: float) -> float:
    """Return the digamma function of a positive x."""
    total = 0.0
    while x < _DIGAMMA_MIN:
        total -= 1 / x
        x += 1
    tail = 0.0
    for coefficient in _DIGAMMA_SERIES:
        tail = (tail + coefficient) / (x * x)
    return total + math.log(x) - 0.5 / x - tail
