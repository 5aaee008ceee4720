"""Arranging one series' cells by year and age, with the checks that need the whole series."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from frontier.data.spans import describe
from frontier.notices.errors import FrontierError
from frontier.readers import advice
from frontier.readers.language.ages import OPEN
from frontier.readers.options import ReadOptions
from frontier.readers.publishers import hmd
from frontier.readers.sheet import Sheet
from frontier.readers.tables.cell_list import Cells, ages_text
from frontier.readers.tables.columns import NO_YEAR
from frontier.readers.tables.refusals import grouped_ages

_EXTINCTION_AGE = 100  # from here on, a last year may well lack rows that earlier ones have
_USUAL_GROUP = 5  # years
# This many regular gaps in a row suggest groups. A single year's ages can have a few by chance.
_GAPS_IN_ALL_YEARS = 2
_GAPS_IN_ONE_YEAR = 8
_LABELS_SHOWN = 5


class Grid(NamedTuple):
    """One series, in arrays by (year, age).

    An age group's value is stored at its first age, and ``widths`` says how many ages it holds.
    ``widths`` is None if all ages are single. ``open_from`` is each year's open age, or infinity if
    it has none.
    """

    years: np.ndarray
    ages: np.ndarray
    values: np.ndarray
    lines: np.ndarray
    widths: np.ndarray | None
    open_from: np.ndarray


def _distinct(labels: np.ndarray) -> np.ndarray:
    """Return the distinct years or ages in order. This is faster than `np.unique`."""
    return np.flatnonzero(np.bincount(labels))


def _has_regular_gaps(labels: np.ndarray, least: int, is_round: np.ndarray | bool = True) -> bool:
    """Return whether all steps are equal and over 1, or ``least`` in a row are multiples of 5."""
    steps = np.diff(labels)
    if len(steps) < least:
        return False
    in_fives = (steps % _USUAL_GROUP == 0) & is_round
    in_a_row = np.convolve(in_fives, np.ones(least, int), "valid")
    return bool(in_a_row.max() == least or (len(steps) > least and steps.min() == steps.max() > 1))


def _are_first_ages(ages: np.ndarray, least: int) -> bool:
    return _has_regular_gaps(ages, least, ages[:-1] % _USUAL_GROUP == 0)


def _labels_around_gap(labels: np.ndarray) -> str:
    """Return a few labels as text, starting just before the first gap."""
    start = max(int((np.diff(labels) > 1).argmax()) - 1, 0)
    return ", ".join(map(str, labels[start : start + _LABELS_SHOWN])) + "..."


def _grouped_by_first_age(sheet: Sheet, cells: Cells, options: ReadOptions) -> Cells:
    """Treat ages such as 0, 1, 5, 10 as groups, of which the last is open.

    Raise instead if the user has not asked for groups to be split.
    """
    given = np.isfinite(cells.value)
    all_ages, years = _distinct(cells.first[given]), _distinct(cells.year[given])
    starts = {}
    if _are_first_ages(all_ages, _GAPS_IN_ALL_YEARS):
        starts = dict.fromkeys(np.unique(cells.year).tolist(), all_ages)
    elif given.sum() < len(all_ages) * len(years):
        for year in years.tolist():
            ages = np.unique(cells.first[given & (cells.year == year)])
            if _are_first_ages(ages, _GAPS_IN_ONE_YEAR):
                starts[year] = ages
    if not starts:
        return cells
    if not options.ungroup:
        when = f" in {describe(starts)}" if len(starts) < len(years) else ""
        raise FrontierError(
            f"{sheet.origin} seems to hold grouped ages{when}, named by their first: "
            f"{_labels_around_gap(next(iter(starts.values())))} Are they groups?",
            advice.combine(
                advice.sentence("To split them,", advice.UNGROUP),
                advice.sentence("If they are single ages,", advice.AS_LABELLED),
            ),
        )
    last, kept = cells.last.copy(), np.ones(len(given), bool)
    for year, ages in starts.items():
        own = cells.year == year
        kept[own] = np.isin(cells.first[own], ages)
        ends = np.append(ages[1:] - 1, OPEN)
        last[own & kept] = ends[np.searchsorted(ages, cells.first[own & kept])]
    return cells._replace(last=last).only(kept)


def _refuse_gaps_in_years(sheet: Sheet, cells: Cells) -> None:
    years = _distinct(cells.year[np.isfinite(cells.value)])
    if _has_regular_gaps(years, _GAPS_IN_ALL_YEARS):
        raise FrontierError(
            f"{sheet.origin} seems to hold grouped years: {_labels_around_gap(years)} "
            "Does each hold the total of several? Then get the counts by single year.",
            advice.sentence("If each is one year,", advice.AS_LABELLED),
        )


def resolve_age_groups(sheet: Sheet, cells: Cells, options: ReadOptions) -> Cells:
    """Return the cells with the ages that each one covers.

    Grouped ages are refused unless they are to be split. Regular gaps in the ages or years are
    refused with a question, unless the user has said what they mean.
    """
    is_group = (cells.first != cells.last) & (cells.last != OPEN)
    if is_group.any() and not options.ungroup:
        first = is_group.argmax()
        example = ages_text(cells.first[first], cells.last[first])
        raise grouped_ages(sheet, cells.row[first], example)
    if options.as_labelled or sheet.publication:
        return cells
    if not options.rates_of:  # a rate is the same for one year or five
        _refuse_gaps_in_years(sheet, cells)
    return cells if is_group.any() else _grouped_by_first_age(sheet, cells, options)


def _refuse_duplicates(sheet: Sheet, cells: Cells) -> None:
    """Raise if a cell is given twice. The two Lexis triangles of a cell are not duplicates."""
    labels = pd.DataFrame({"year": cells.year, "age": cells.first, "part": cells.part})
    if (repeats := labels.duplicated().to_numpy()).any():
        year, age, row = (array[repeats][0] for array in (cells.year, cells.first, cells.row))
        first_row = cells.row[(cells.year == year) & (cells.first == age)][0]
        cell = f"age {age}" if year == NO_YEAR else f"{year}, age {age}"
        if first_row == row:
            raise sheet.error(row, f"two columns give the cell for {cell}. Map the one to use.")
        raise sheet.error(
            row,
            f"a duplicate of the cell for {cell} on line {sheet.lines[first_row]}. "
            "If a column tells them apart, map it to the name or the sex.",
        )


def on_grid(sheet: Sheet, cells: Cells, averaged: bool) -> tuple[Grid, bool]:
    """Return the grid, and whether it had Lexis triangles. They are summed unless ``averaged``."""
    is_open = cells.last == OPEN
    last = np.where(is_open, cells.first, cells.last)
    years = np.arange(cells.year.min(), cells.year.max() + 1)
    ages = np.arange(cells.first.min(), last.max() + 1)
    shape, size = (len(years), len(ages)), len(years) * len(ages)
    place = np.ravel_multi_index((cells.year - years[0], cells.first - ages[0]), shape)
    copies = np.bincount(place, minlength=size)
    if has_triangles := bool(copies.max() > 1):
        _refuse_duplicates(sheet, cells)
    sums = np.bincount(place, weights=cells.value, minlength=size)
    values = np.where(copies > 0, sums / np.maximum(copies, 1) if averaged else sums, np.nan)
    lines = np.zeros(size, np.int32)
    lines[place] = sheet.lines[cells.row]
    widths = None
    if (last > cells.first).any():
        widths = np.ones(shape, np.int16)
        widths.flat[place] = last - cells.first + 1
    open_from = np.full(len(years), np.inf)
    np.minimum.at(open_from, cells.year[is_open] - years[0], cells.first[is_open])
    grid = Grid(years, ages, values.reshape(shape), lines.reshape(shape), widths, open_from)
    return grid, has_triangles


def holes_in(sheet: Sheet, cells: Cells, grid: Grid) -> list[tuple[int, int]]:
    """Return the year and age of each cell that has no row, in the years that have data.

    Raise if they all come after the file's last row, which shows that the file was cut short.
    """
    present = grid.lines > 0
    reach = np.where(present, grid.ages + (1 if grid.widths is None else grid.widths), 0)
    covered = (grid.ages < np.maximum.accumulate(reach, axis=1)) | (
        grid.ages > grid.open_from[:, None]
    )
    year_places, age_places = np.nonzero(~covered & np.isfinite(grid.values).any(axis=1)[:, None])
    if not year_places.size:
        return []
    years, ages = grid.years[year_places], grid.ages[age_places]
    last_year, last_age = cells.year[-1], cells.first[-1]
    ends_the_file = cells.row.max() == sheet.last_row
    all_follow_the_end = (years == last_year).all() and ages[0] > last_age
    should_go_on = hmd.has_total_last(sheet) or last_age < _EXTINCTION_AGE
    if ends_the_file and all_follow_the_end and should_go_on:
        raise sheet.error(cells.row[-1], f"{last_year} stops at age {last_age}.", truncated=True)
    return list(zip(years.tolist(), ages.tolist(), strict=True))
