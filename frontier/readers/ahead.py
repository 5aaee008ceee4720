"""Parsing the next files or blocks on other threads while the current one is used."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_THREADS = 2


def map_ahead(
    work: Callable[[Item], Result], items: Iterable[Item]
) -> Iterator[tuple[Item, Result]]:
    """Yield each item with the result of ``work`` on it, in order, working a few items ahead."""
    waiting: deque[tuple[Item, Future[Result]]] = deque()

    def pop_oldest() -> tuple[Item, Result]:
        item, result = waiting.popleft()
        return item, result.result()

    with ThreadPoolExecutor(_THREADS) as pool:
        for item in items:
            try:
                waiting.append((item, pool.submit(copy_context().run, work, item)))
            except RuntimeError as error:  # there is not enough memory to start a thread
                raise MemoryError from error
            if len(waiting) > _THREADS:
                yield pop_oldest()
        while waiting:
            yield pop_oldest()
