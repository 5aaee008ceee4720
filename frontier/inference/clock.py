"""A sampler's time limit, which excludes the time spent compiling."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from frontier.system.progress import Progress

_TICK = 2.0  # seconds between progress messages; cached code loads before the first one

Result = TypeVar("Result")


class Clock:
    """Tracks the time that a sampler has used, and its progress, which never decreases."""

    def __init__(self, max_seconds: float, progress: Progress, done: float = 0.0) -> None:
        self._max_seconds, self._progress = max_seconds, progress
        self._started = time.monotonic()
        self._done = done

    def spent(self) -> float:
        """Return the time used so far, as a share of the limit."""
        return (time.monotonic() - self._started) / self._max_seconds

    def report(self, message: str, done: float = 0.0) -> None:
        self._done = min(max(self._done, done), 1.0)
        self._progress(self._done, message)

    def compile(self, work: Callable[[], Result], message: str) -> Result:
        """Run ``work`` with the clock paused, and report ``message`` until it returns."""
        paused = time.monotonic()
        outcome: Future[Result] = Future()

        def run() -> None:
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)

        # The thread is a daemon so that Ctrl-C does not wait for it.
        threading.Thread(target=run, daemon=True).start()
        while not wait([outcome], _TICK).done:
            self.report(f"{message} ({time.monotonic() - paused:.0f} s so far)")
        self._started += time.monotonic() - paused
        return outcome.result()
