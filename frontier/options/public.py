"""The decorator that gives every public function its type checks and warnings."""

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from functools import wraps
from typing import Any

from frontier.notices.marks import marks_in
from frontier.notices.notice import Notice, as_notices, without_repeats
from frontier.notices.warnings import warn_of_doubts
from frontier.options.argument_types import Parameters, Result, checks_types

_is_in_public_call = ContextVar("is_in_public_call", default=False)


def _notices_of(result: Any) -> Iterable[Notice]:
    """Return all that is known against a table, counts, a fit or a graduation."""
    if hasattr(result, "attrs"):
        return as_notices(result.attrs.get("notices", ()))
    if not hasattr(result, "notices"):
        return ()
    verdict = [result.verdict_notice] if hasattr(result, "verdict_notice") else []
    marks = [mark.notice for mark in marks_in(result.source)]
    return without_repeats([*verdict, *as_notices(result.notices), *marks])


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
