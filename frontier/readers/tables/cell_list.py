"""One series' cells as a file lists them, and the removal of age groups that overlap."""

from typing import NamedTuple

import numpy as np

from frontier.readers.language.ages import AFTER_LAST_AGE, OPEN
from frontier.readers.sheet import Sheet

_ROUNDING = 0.02  # the fraction by which a subtotal may fall short of the sum of its parts


class Cells(NamedTuple):
    """A list of cells, as arrays of equal length.

    ``first`` and ``last`` are ages, ``row`` is the row in the sheet, and ``part`` tells apart the
    Lexis triangles of a cell.
    """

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
    """Start each of Eurostat's open groups after the last age that has a value in its year.

    Return the cells, and the rows of the open groups that were dropped because no age precedes
    them.
    """
    is_unplaced, given = cells.first == AFTER_LAST_AGE, np.isfinite(cells.value)
    if not is_unplaced.any():
        return cells, cells.row[:0]
    year = cells.year - cells.year.min()
    next_age = np.zeros(year.max() + 1, cells.first.dtype)
    closed = given & (cells.last != OPEN)
    np.maximum.at(next_age, year[closed], cells.last[closed] + 1)
    placed = cells._replace(first=np.where(is_unplaced, next_age[year], cells.first))
    is_lost = is_unplaced & (next_age[year] == 0)
    return placed.only(~is_lost & (given | ~is_unplaced)), cells.row[is_lost & (cells.value > 0)]


def without_overlaps(sheet: Sheet, cells: Cells) -> tuple[Cells, np.ndarray]:
    """Return cells that cover each age only once a year, and the rows of numbers left out.

    A group whose ages have counts of their own is a subtotal, and is left out. If those ages are
    blank or zero, the group is kept instead.
    """
    cells, lost_rows = _with_open_groups_placed(cells)
    is_group = cells.first != cells.last
    if not is_group.any():
        return cells, lost_rows
    year, given = cells.year - cells.year.min(), np.isfinite(cells.value)
    kept, is_subtotal = np.ones(len(year), bool), np.zeros(len(year), bool)

    def by_year(chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return, for each cell, whether its year has any chosen cells, and their sum."""
        counted = chosen & given
        sums = np.bincount(year[counted], cells.value[counted], year.max() + 1)
        return np.bincount(year[chosen], minlength=len(sums))[year] > 0, sums[year]

    groups = set(zip(cells.first[is_group].tolist(), cells.last[is_group].tolist(), strict=True))
    for first, last in sorted(groups, key=lambda group: group[0] - group[1]):
        own = kept & (cells.first == first) & (cells.last == last)
        others = kept & ~own & (cells.first >= first) & (cells.first <= last)
        if not others.any():
            continue
        (_, total), (has_others, parts) = by_year(own), by_year(others)
        has_older_overlap, _ = by_year(others & given & (cells.last > last))
        if (
            clash := own & (total > 0) & (has_older_overlap | (total < parts * (1 - _ROUNDING)))
        ).any():
            raise sheet.error(
                cells.row[clash][0],
                f"the ages {ages_text(first, last)} overlap with other rows of their year, and are "
                "not their total. Keep one set of ages.",
            )
        is_used, _ = by_year(own & given & (parts == 0))
        is_subtotal |= own & given & ~is_used
        kept &= np.where(is_used, ~others, ~(own & has_others))
    return cells.only(kept), np.append(lost_rows, cells.row[is_subtotal])
