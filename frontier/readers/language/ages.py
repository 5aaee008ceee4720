"""Parsing the label of an age, which may be a single age, a group or an open group."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from frontier.data import limits
from frontier.readers.language import vocabulary as known
from frontier.readers.language.spelling import tidy, unaccented

OPEN = 999
"""The last age of an open group."""
AFTER_LAST_AGE = -1
"""The first age of an open group that starts wherever the other ages stop, as Eurostat's does."""


class Ages(NamedTuple):
    first: int
    last: int


_AGE = r"(\d{1,3})(?:[.,]0+)?"
_WRAPPING = re.compile(
    rf"^(?:{known.AGE_PREFIX}) ?(?=[\d<>]|[a-z]+ ?\d)|-?(?<![a-z])(?:{known.AGE_UNIT})$"
)
_INNER_UNIT = re.compile(rf"(?<=\d)[ -]?(?:{known.AGE_UNIT})(?![a-z])(?! mas)")
_SINGLE = re.compile(_AGE)
_AND_OVER = re.compile(rf"{_AGE} ?(?:\+\D*|plus|-|{known.AND_OVER})|(?:{known.FROM_AGE}) ?{_AGE}")
_OVER = re.compile(rf"(?:{known.OVER_AGE}) ?{_AGE}")
_UNDER = re.compile(rf"(?:{known.UNDER_AGE}) ?(?:{_AGE}|{known.ONE})")
_RANGE = re.compile(rf"{_AGE} ?(?:{known.TO_AGE}) ?({known.UNDER_AGE})? ?{_AGE}")
_INTERVAL = re.compile(rf"\[{_AGE}, ?{_AGE}\)")


def _without_units(label: object) -> str:
    """Return a label without prefixes and units: ``100 und mehr`` for ``100 Jahre und mehr``."""
    text = _INNER_UNIT.sub("", unaccented(tidy(label)))
    return _WRAPPING.sub("", text).strip()


def _parse(text: str) -> Ages | None:
    if found := _SINGLE.fullmatch(text):
        return Ages(int(found[1]), int(found[1]))
    if found := _AND_OVER.fullmatch(text):
        return Ages(int(found[1] or found[2]), OPEN)
    if found := _OVER.fullmatch(text):
        return Ages(int(found[1]), OPEN)
    if found := _UNDER.fullmatch(text):
        return Ages(0, int(found[1] or 1) - 1)
    if found := _RANGE.fullmatch(text):
        return Ages(int(found[1]), int(found[3]) - bool(found[2]))
    if found := _INTERVAL.fullmatch(text):
        return Ages(int(found[1]), int(found[2]) - 1)
    if text in ("y_open", "open-ended age class"):
        return Ages(AFTER_LAST_AGE, OPEN)
    return Ages(0, 0) if text in ("infant", "infants") else None


@lru_cache(4096)
def parse_ages(label: object) -> Ages | None:
    """Return the first and last age that a label covers, or None if it is not an age."""
    ages = _parse(_without_units(label))
    if ages is None or ages.first > min(ages.last, limits.MAX_AGE):
        return None
    return ages if ages.last <= limits.MAX_AGE else Ages(ages.first, OPEN)


def parse_age_labels(labels: Sequence[object]) -> list[Ages | None]:
    """Parse all of one file's age labels together, since some are ambiguous on their own."""
    found = [parse_ages(label) for label in labels]
    ranges = {ages for ages in found if ages and ages.first < ages.last < OPEN}
    starts = {ages.first for ages in found if ages}
    # In labels such as 0-1, 1-5, 5-10, each upper bound belongs to the next group.
    chained = [ages for ages in ranges if ages.last in starts]
    singles = {ages.first for ages in found if ages and ages.first == ages.last}
    if len(chained) >= max(len(ranges) - 1, 2) and singles.isdisjoint(a.last for a in ranges):
        found = [Ages(ages[0], ages[1] - 1) if ages and ages in ranges else ages for ages in found]
    # If another label already includes 100, then "over 100" starts at 101.
    ends = {ages.last for ages in found if ages}
    return [
        Ages(ages.first + 1, OPEN)
        if ages and ages.first in ends and _OVER.fullmatch(_without_units(label))
        else ages
        for label, ages in zip(labels, found, strict=True)
    ]
