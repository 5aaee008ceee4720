"""Parsing and describing spans of years or ages, as users write them."""

import re
from collections.abc import Iterable
from numbers import Integral

import numpy as np

from frontier.notices.errors import FrontierError

Span = str | int | tuple[int, int] | list[int] | range
"""``"1961-2006"``, ``2010``, ``(1961, 2006)`` or a range. Both ends of a pair are included."""
Spans = Span | Iterable[int]
"""A `Span`, or several as in ``"1990-1999,2050"``. Here a list holds single values, not a span."""
YearList = str | int | Iterable[int]
"""Years as in ``"1914-1918,2020"``, or a collection of single years, even if it is a pair."""

_SPAN = re.compile(r"\s*(\d{1,4})\s*(?:[-:–]\s*(\d{1,4})\s*)?")


def parse_span(span: Span, what: str) -> tuple[int, int]:
    """Return a span's first and last value. ``what`` is "years" or "ages", for messages."""
    ends = list(span) if isinstance(span, tuple | list | range) else [span]
    if isinstance(span, range) and span.step == 1 and ends:
        ends = [span[0], span[-1]]
    is_readable = all(isinstance(end, str | Integral) for end in ends)
    match = _SPAN.fullmatch("-".join(map(str, ends))) if is_readable else None
    if not match:
        example = "1-100" if what == "ages" else "1961-2006"
        raise FrontierError(f"Cannot read the {what} {span!r}. Write one run, such as {example}.")
    first, last = int(match[1]), int(match[2] or match[1])
    if first > last:
        raise FrontierError(f"The {what} {first}-{last} run backwards. Write {last}-{first}.")
    return first, last


def parse_list(values: str | int | Iterable[int] | None, what: str) -> tuple[int, ...]:
    """Return the sorted values of ``"1914-1918,2020"``, a number or a collection of numbers."""
    if values is None:
        return ()
    parts: Iterable[str | int]
    parts = str(values).split(",") if isinstance(values, str | int | Integral) else values
    spans = [parse_span(part, what) for part in parts if str(part).strip()]
    return tuple(sorted({value for first, last in spans for value in range(first, last + 1)}))


def parse_spans(values: Spans | None, what: str) -> tuple[int, ...]:
    """Return the sorted values of one or more spans. Unlike in `parse_list`, a pair is a span."""
    return parse_list("-".join(map(str, values)) if isinstance(values, tuple) else values, what)


def describe(values: Iterable[int]) -> str:
    """Write values as spans, such as ``1914-1918, 2020``. This is the inverse of `parse_list`."""
    runs: list[list[int]] = []
    for value in sorted({int(value) for value in values}):
        if runs and runs[-1][1] == value - 1:
            runs[-1][1] = value
        else:
            runs.append([value, value])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def age_groups(ages: np.ndarray, first_ages: Iterable[int]) -> tuple[np.ndarray, np.ndarray]:
    """Return the first and the last positions in ``ages`` of the groups that overlap them."""
    later_starts = [age - ages[0] for age in first_ages if ages[0] < age <= ages[-1]]
    starts = np.array([0, *later_starts])
    return starts, np.append(starts[1:], len(ages)) - 1
