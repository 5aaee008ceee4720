"""What a section of a briefing holds, and the phrases that sections share."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from frontier.briefing.exhibits import Exhibit
from frontier.briefing.study import Study
from frontier.charts.captions import capitalised
from frontier.data.populations import in_prose, join_with_and
from frontier.notices.notice import Notice

SURE = 0.9
"""The probability from which a change is stated as a fact."""


@dataclass(frozen=True, eq=False)
class Section:
    """One slide. Its ``title`` is its finding, and the ``details`` are for the speaker.

    ``doubts`` are the warnings that concern this slide's own figures.
    """

    title: str
    points: Sequence[str]
    details: Sequence[str] = ()
    exhibit: Exhibit | None = None
    doubts: Sequence[Notice] = ()

    @property
    def printed_points(self) -> list[str]:
        """The points and then the gravest doubt, for formats that have no box for warnings."""
        return [*self.points, *self.doubts[:1]]

    @property
    def printed_details(self) -> list[str]:
        """The details, and the doubts that the points had no room for."""
        return [*self.details, *self.doubts[1:]]


def years(value: float) -> str:
    return f"{value:z.1f} years"


def with_range(row: pd.Series) -> str:
    return f"{years(row['median'])} (90% range {row['q05']:z.1f} to {row['q95']:z.1f})"


def figures_by_sex(studies: Sequence[Study], figures: Sequence[str]) -> str:
    """Join a figure for each sex, as in ``84.1 for women and 80.2 for men``."""
    pairs = zip(figures, studies, strict=True)
    return join_with_and([f"{figure} for {study.people}" for figure, study in pairs])


def sentence_by_sex(studies: Sequence[Study], clauses: Sequence[str]) -> str:
    """Join a clause for each sex into a sentence, merging clauses that are the same.

    For example: ``Women in Spain rose, and men fell``, or ``Women and men in Spain rose``.
    """
    place = f"in {in_prose(studies[0].code)}"
    if len(set(clauses)) == 1:
        return capitalised(
            f"{join_with_and([study.people for study in studies])} {place} {clauses[0]}"
        )
    first, second = studies
    return capitalised(f"{first.people} {place} {clauses[0]}, and {second.people} {clauses[1]}")
