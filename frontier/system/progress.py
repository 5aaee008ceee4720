"""The callback through which a long task reports its progress."""

from collections.abc import Callable

Progress = Callable[[float, str], object]
"""Called with the fraction done and a few words."""


def quiet(done: float, message: str) -> None:
    """Ignore a progress report. This is the default `Progress`."""
