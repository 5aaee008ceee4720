"""Marks for counts that were estimated or ungrouped, and not directly observed.

A mark is part of the credit to the counts' source, so every result carries it.
"""

from typing import NamedTuple

from frontier.notices.kinds import Kind, Severity
from frontier.notices.notice import Notice


class Mark(NamedTuple):
    """One way in which counts can differ from direct observations.

    ``word`` goes in a table's ``data`` column, and ``in_credit`` follows the source's name.
    ``caution`` and ``summary`` are the long and the short text of its notice.
    """

    word: str
    in_credit: str
    caution: str
    summary: str

    @property
    def notice(self) -> Notice:
        return Notice(self.caution, Kind.MODELLED_COUNTS, Severity.CAUTION, summary=self.summary)


ESTIMATES = Mark(
    "estimates",
    "(estimates, not registered counts)",
    "The data are estimates, often from a model, but are treated as counts. So intervals can be "
    "too narrow, and patterns may be that model's.",
    "The data are estimates, and not registered counts.",
)
UNGROUPED = Mark(
    "ungrouped",
    "(ungrouped: split from age groups)",
    "Single ages were split from age groups. Differences within a group are modelled and not "
    "observed, and intervals can be too narrow.",
    "The counts were given only for age groups.",
)
MARKS = (ESTIMATES, UNGROUPED)


def with_mark(source: str, mark: Mark) -> str:
    return source if mark.in_credit in source else f"{source} {mark.in_credit}"


def marks_in(source: str) -> list[Mark]:
    return [mark for mark in MARKS if mark.in_credit in source]


def marks_label(source: str) -> str:
    """Return the label for a table's ``data`` column, which is empty if there is no mark.

    ``source`` may hold several credits, separated by semicolons. A mark that only some of them have
    is labelled "partly".
    """
    words = []
    for mark in marks_in(source):
        is_on_all = all(mark.in_credit in each for each in source.split("; "))
        words.append(mark.word if is_on_all else f"partly {mark.word}")
    return ", ".join(words)
