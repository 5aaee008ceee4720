"""Parsing the label of a year, and finding the day on which a population was counted."""

import re
from functools import lru_cache

from frontier.data import limits
from frontier.readers.language import vocabulary as known
from frontier.readers.language.spelling import tidy, words

START, MIDDLE, END = POPULATION_DATES = ("1-january", "mid-year", "31-december")


def _day(day: int, month: str) -> str:
    number = rf"0?{day}(?: (?:st|th|er|o))?"
    return rf"{number} (?:of |de )?(?:{month})|(?:{month}) {number}"


_IN_WORDS = {
    START: rf"{_day(1, known.JANUARY)}|{known.YEAR_START}",
    MIDDLE: rf"{_day(1, known.JULY)}|{_day(30, known.JUNE)}",
    END: rf"{_day(31, known.DECEMBER)}|{known.YEAR_END}",
}
_IN_FIGURES = {(1, 1): START, (1, 7): MIDDLE, (30, 6): MIDDLE, (31, 12): END, (12, 31): END}
# This matches the dates in "31.12." and "1.1.2020", but not the number in "Table 1.1".
_FIGURES = re.compile(r"(?<![\d.])(?<!tab.. )(?<!tabelle )(\d\d?)\.(\d\d?)(?:\.|(?<=31\.12))", re.I)
_ANY_IN_WORDS = re.compile(rf"\b(?:{'|'.join([*_IN_WORDS.values(), known.MEAN])})\b")
_OTHER_DAY = re.compile(
    rf"\b(?:\d\d? (?:st |th )?(?:{known.OTHER_MONTHS})|(?:{known.OTHER_MONTHS}) \d\d?)\b"
)
_WHEN_PUBLISHED = re.compile(rf"\b(?:{known.PUBLISHED})\b[^;\n]*|\bstand:[^;\n]*", re.IGNORECASE)
_YEAR = re.compile(r"(?:x|y|year ?)?(\d)[, .]?(\d{3})(?:[.,]0+| \(provisional\))?")
_ISO_DATE = re.compile(r"(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)(?:[ t]00:00:00)?")
_DAY_FIRST = re.compile(r"(?P<day>\d\d?)[./](?P<month>\d\d?)[./](?P<year>\d{4})")


def _spaced(text: str) -> str:
    """Return the text's `words`, with digits split from letters as in ``Population1January``."""
    return re.sub(r"(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)", " ", words(text))


def date_in(text: str) -> str | None:
    """Return which of `POPULATION_DATES` a text gives, or None if it gives none or several."""
    text = _WHEN_PUBLISHED.sub("", text)
    spaced = _spaced(text)
    if re.search(rf"\b(?:{known.MEAN})(?:\b|folk|vaki)", spaced):
        return MIDDLE
    found = {
        date for date, pattern in _IN_WORDS.items() if re.search(rf"\b(?:{pattern})\b", spaced)
    }
    for day, month in _FIGURES.findall(text):
        if date := _IN_FIGURES.get((int(day), int(month))):
            found.add(date)
    return found.pop() if len(found) == 1 else None


def other_day_in(text: str) -> str | None:
    """Return any other day in the text, such as 1 October. No exposure is derived from these."""
    found = _OTHER_DAY.search(_spaced(_WHEN_PUBLISHED.sub("", text)))
    return found[0].title() if found else None


def without_date(text: str) -> str:
    """Return the `words` of a header, without those that give a population's date."""
    spaced = _spaced(text)
    shorter = _OTHER_DAY.sub("", _ANY_IN_WORDS.sub("", spaced))
    return words(text) if shorter == spaced else " ".join(shorter.split())


@lru_cache(4096)
def year_and_date(label: object) -> tuple[int | None, str | None]:
    """Return a label's year, and its date if that is one of `POPULATION_DATES`."""
    text, year, date = tidy(label), 0, None
    if found := _YEAR.fullmatch(text):
        year = int(found[1] + found[2])
    elif found := _ISO_DATE.fullmatch(text) or _DAY_FIRST.fullmatch(text):
        date = _IN_FIGURES.get((int(found["day"]), int(found["month"])))
        year = int(found["year"]) if date else 0
    elif (found := re.search(r"\b\d{4}\b", text)) and without_date(text) == found[0]:
        date = date_in(text)
        year = int(found[0]) if date else 0
    return (year, date) if limits.YEARS[0] <= year <= limits.YEARS[1] else (None, None)


def parse_year(label: object) -> int | None:
    return year_and_date(label)[0]


def territory_side(label: object) -> int:
    """Return -1 for a year such as ``1914-``, 1 for ``1914+``, and otherwise 0.

    The HMD marks 1 January in the old borders with a minus, and in the new borders with a plus.
    """
    found = re.fullmatch(r"\d{4}([-+])", tidy(label))
    return int(f"{found[1]}1") if found else 0


def is_span_of_years(label: object) -> bool:
    return bool(re.fullmatch(r"\d{4} ?(?:-|–|/|to) ?\d\d(?:\d\d)?", tidy(label)))
