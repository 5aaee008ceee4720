"""A sampler's time limit, which does not count compiling."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from frontier.system.progress import Progress

_TICK = 2.0  # seconds; loading what was compiled before takes less, and goes unmentioned

Result = TypeVar("Result")


class Clock:
    """It also keeps the progress bar, which never goes back."""

    def __init__(self, max_seconds: float, progress: Progress, done: float = 0.0) -> None:
        self._max_seconds, self._progress = max_seconds, progress
        self._started = time.monotonic()
        self._done = done

    def spent(self) -> float:
        """As a share of the limit."""
        return (time.monotonic() - self._started) / self._max_seconds

    def report(self, message: str, done: float = 0.0) -> None:
        self._done = min(max(self._done, done), 1.0)
        self._progress(self._done, message)

    def compile(self, work: Callable[[], Result], message: str) -> Result:
        """Stop the clock for ``work``, and show that it goes on."""
        paused = time.monotonic()
        outcome: Future[Result] = Future()

        def run() -> None:
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)

        # A daemon, so that Ctrl-C does not wait for it.
        threading.Thread(target=run, daemon=True).start()
        while not wait([outcome], _TICK).done:
            self.report(f"{message} ({time.monotonic() - paused:.0f} s so far)")
        self._started += time.monotonic() - paused
        return outcome.result()
