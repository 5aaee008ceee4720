"""One series' cells as a file lists them, and what is done to age groups that overlap."""

from typing import NamedTuple

import numpy as np

from frontier.readers.language.ages import AFTER_THE_REST, OPEN
from frontier.readers.sheet import Sheet

_ROUNDING = 0.02  # by which a subtotal may fall short of its parts


class Cells(NamedTuple):
    """Arrays of one length. ``part`` tells apart the Lexis triangles of a cell."""

    year: np.ndarray
    first: np.ndarray
    last: np.ndarray
    value: np.ndarray
    row: np.ndarray
    part: np.ndarray

    def only(self, kept: np.ndarray) -> "Cells":
        return self if kept.all() else Cells(*(array[kept] for array in self))


def ages_text(first: int, last: int) -> str:
    return f"{first}+" if last == OPEN else f"{first}-{last}"


def _with_open_groups_placed(cells: Cells) -> tuple[Cells, np.ndarray]:
    """Eurostat's open group follows the last age that has a value in its year. Also returns the
    rows of those that have nothing to follow."""
    floating, given = cells.first == AFTER_THE_REST, np.isfinite(cells.value)
    if not floating.any():
        return cells, cells.row[:0]
    year = cells.year - cells.year.min()
    follows = np.zeros(year.max() + 1, cells.first.dtype)
    closed = given & (cells.last != OPEN)
    np.maximum.at(follows, year[closed], cells.last[closed] + 1)
    placed = cells._replace(first=np.where(floating, follows[year], cells.first))
    is_lost = floating & (follows[year] == 0)
    return placed.only(~is_lost & (given | ~floating)), cells.row[is_lost & (cells.value > 0)]


def without_overlaps(sheet: Sheet, cells: Cells) -> tuple[Cells, np.ndarray]:
    """Each age in one cell a year, and the rows with numbers that this leaves out.

    A group whose ages have counts of their own is a subtotal. If they are blank, it stands.
    """
    cells, lost_rows = _with_open_groups_placed(cells)
    wide = cells.first != cells.last
    if not wide.any():
        return cells, lost_rows
    year, given = cells.year - cells.year.min(), np.isfinite(cells.value)
    kept, is_subtotal = np.ones(len(year), bool), np.zeros(len(year), bool)

    def by_year(chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """At each cell, whether its year has any of these, and their sum."""
        counted = chosen & given
        sums = np.bincount(year[counted], cells.value[counted], year.max() + 1)
        return np.bincount(year[chosen], minlength=len(sums))[year] > 0, sums[year]

    groups = set(zip(cells.first[wide].tolist(), cells.last[wide].tolist(), strict=True))
    for first, last in sorted(groups, key=lambda group: group[0] - group[1]):
        own = kept & (cells.first == first) & (cells.last == last)
        others = kept & ~own & (cells.first >= first) & (cells.first <= last)
        if not others.any():
            continue
        (_, total), (has_others, parts) = by_year(own), by_year(others)
        sticks_out, _ = by_year(others & given & (cells.last > last))
        if (clash := own & (total > 0) & (sticks_out | (total < parts * (1 - _ROUNDING)))).any():
            raise sheet.error(
                cells.row[clash][0],
                f"the ages {ages_text(first, last)} overlap with other rows of their year, and are "
                "not their total. Keep one set of ages.",
            )
        stands, _ = by_year(own & given & (parts == 0))
        is_subtotal |= own & given & ~stands
        kept &= np.where(stands, ~others, ~(own & has_others))
    return cells.only(kept), np.append(lost_rows, cells.row[is_subtotal])
