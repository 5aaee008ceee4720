"""Checks on options that several analyses take."""

from collections.abc import Collection
from numbers import Integral

from frontier.notices.errors import FrontierError

MAX_SEED = 2**31 - 1


def require_choice(what: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise FrontierError(f"There is no {what} {value!r}. Choose {' or '.join(choices)}.")


def require_seed(seed: int) -> None:
    if not isinstance(seed, Integral) or not 0 <= seed <= MAX_SEED:
        raise FrontierError(f"The seed must be a whole number from 0 to {MAX_SEED}.")
