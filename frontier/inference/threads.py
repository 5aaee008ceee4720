"""Parallel work on threads. Items are independent, so results do not depend on the threads."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

_LEAST_SIZE = 250  # coefficients in a block; with fewer, the threads only wait for each other
_MAX_THREADS = 16

Item = TypeVar("Item")
Result = TypeVar("Result")


@cache
def cores() -> int:
    """Return the number of cores to use, within a container's limits and ``LOKY_MAX_CPU_COUNT``."""
    import loky

    return min(int(loky.cpu_count()), _MAX_THREADS)


def in_parallel(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Return ``work(item)`` for every item, computed on a pool of threads.

    ``work`` should spend its time in NumPy or in compiled code, which let other threads run.
    """
    with ThreadPoolExecutor(cores()) as pool:
        return list(pool.map(work, items))


def for_each(work: Callable[[Item], None], items: Iterable[Item], size: int) -> None:
    """Call ``work`` on every item, in parallel if a population's block ``size`` is large enough."""
    if size >= _LEAST_SIZE:
        in_parallel(work, items)
        return
    for item in items:
        work(item)
