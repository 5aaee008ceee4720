"""Independent blocks on two threads. Each is worked as it would be alone, so results repeat."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_THREADS = 2  # as many as NUTS has chains
_LEAST_SIZE = 250  # coefficients in a block; with fewer, the threads only wait for each other

Item = TypeVar("Item")


def for_each(work: Callable[[Item], None], items: Iterable[Item], size: int) -> None:
    """``size`` is that of a population's block. NumPy's products let the other thread run."""
    if size < _LEAST_SIZE:
        for item in items:
            work(item)
        return
    with ThreadPoolExecutor(_THREADS) as pool:
        list(pool.map(work, items))
