"""Parsing the next file or block on another core, while this one is used."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_AHEAD = 2


def ahead(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[tuple[Item, Result]]:
    """Each item with its result, in order."""
    waiting: deque[tuple[Item, Future[Result]]] = deque()

    def first() -> tuple[Item, Result]:
        item, result = waiting.popleft()
        return item, result.result()

    with ThreadPoolExecutor(_AHEAD) as pool:
        for item in items:
            try:
                waiting.append((item, pool.submit(copy_context().run, work, item)))
            except RuntimeError as error:  # there is no room for a thread
                raise MemoryError from error
            if len(waiting) > _AHEAD:
                yield first()
        while waiting:
            yield first()
