"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[float, str], object]
"""Called with the fraction done and a few words."""


def quiet(done: float, message: str) -> None:
    """A `Progress` that shows nothing."""
