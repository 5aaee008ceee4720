"""How this folder's functions are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS: Any = {
    # Sums may be reordered, so that several cells are computed at once. NaN keeps its meaning.
    "fastmath": {"reassoc", "contract", "nsz"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}

ZERO: Any = np.int64(0)
"""Pass this to a kernel in place of a literal 0, for which Numba would compile it again."""


def kernel(function: Function) -> Function:
    """Compile a function, once for each precision, for compiled callers. Python cannot call it."""
    return cast(Function, numba.njit(function, **OPTIONS | {"no_cpython_wrapper": True}))


def inlined(function: Function) -> Function:
    """Compile a function into its callers, so that constant arguments remove unused branches."""
    return cast(Function, numba.njit(function, inline="always", **OPTIONS))


def entry(function: Function) -> Function:
    """Compile a function for Python to call. It releases the GIL, and is cached if possible."""
    try:
        return cast(Function, numba.njit(function, nogil=True, cache=True, **OPTIONS))
    except RuntimeError:  # no folder can be written to
        return cast(Function, numba.njit(function, nogil=True, **OPTIONS))
