"""The decorator that gives every public function its type checks and warnings."""

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from functools import wraps
from typing import Any

from frontier.notices.notice import Notice, as_notices
from frontier.notices.warnings import warn_of_doubts
from frontier.options.argument_types import Parameters, Result, checks_types

_is_in_public_call = ContextVar("is_in_public_call", default=False)


def _notices_of(result: Any) -> Iterable[Notice]:
    """Return the notices of a table or of counts, or the verdict on a fit or a graduation."""
    if hasattr(result, "attrs"):
        return as_notices(result.attrs.get("notices", ()))
    if hasattr(result, "verdict_notice"):
        return [result.verdict_notice]
    return getattr(result, "notices", ())


def public(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Check the types of a function's arguments, and warn of the doubts about its result.

    Where one public function calls another, only the one that the user called gives a warning.
    """
    checked = checks_types(function)

    @wraps(function)
    def call(*arguments: Parameters.args, **options: Parameters.kwargs) -> Result:
        is_outermost = not _is_in_public_call.get()
        token = _is_in_public_call.set(True)
        try:
            result = checked(*arguments, **options)
        finally:
            _is_in_public_call.reset(token)
        if is_outermost:
            warn_of_doubts(_notices_of(result), stacklevel=2)
        return result

    return call
