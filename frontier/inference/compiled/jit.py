"""How this folder's functions are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS: Any = {
    # Sums may be reordered, so that several cells are worked at once. NaN keeps its meaning.
    "fastmath": {"reassoc", "contract", "nsz"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}

ZERO: Any = np.int64(0)
"""For an argument. Numba would compile a kernel once more for a plain 0."""


def kernel(function: Function) -> Function:
    """Compiled for each precision as a part of its caller. Python cannot call it."""
    return cast(Function, numba.njit(function, **OPTIONS | {"no_cpython_wrapper": True}))


def inlined(function: Function) -> Function:
    """A kernel whose text is put into its caller, so that a constant argument prunes it."""
    return cast(Function, numba.njit(function, inline="always", **OPTIONS))


def entry(function: Function) -> Function:
    """One that Python calls. It lets other threads run, and is kept on disk where it can be."""
    try:
        return cast(Function, numba.njit(function, nogil=True, cache=True, **OPTIONS))
    except RuntimeError:  # no folder can be written to
        return cast(Function, numba.njit(function, nogil=True, **OPTIONS))
