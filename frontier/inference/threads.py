"""Work on several threads. Each item is worked as it would be alone, so results repeat."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

_LEAST_SIZE = 250  # coefficients in a block; with fewer, the threads only wait for each other
_MOST_THREADS = 16

Item = TypeVar("Item")
Result = TypeVar("Result")


@cache
def cores() -> int:
    """Those that this process may use, within a container's limits and ``LOKY_MAX_CPU_COUNT``."""
    import loky

    return min(int(loky.cpu_count()), _MOST_THREADS)


def in_parallel(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """``work`` should spend its time in NumPy or in compiled code, which let other threads run."""
    with ThreadPoolExecutor(cores()) as pool:
        return list(pool.map(work, items))


def for_each(work: Callable[[Item], None], items: Iterable[Item], size: int) -> None:
    """In parallel if it pays. ``size`` is that of a population's block."""
    if size >= _LEAST_SIZE:
        in_parallel(work, items)
        return
    for item in items:
        work(item)
