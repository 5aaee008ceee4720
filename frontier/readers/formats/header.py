"""Finding the header among rows of cells, and making a sheet of what lies under it."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from frontier.data import limits
from frontier.readers import labels
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet

SEARCHED_LINES = 100
_MIN_NAMES = 2  # a row is a header if this many cells read as column names
_MIN_UNKNOWN_COLUMNS = 3  # a year, an age and a count

Row = list[object]


class Header(NamedTuple):
    """How sure we are of a header (0 is not at all), and which row it is."""

    score: int
    row: int


def _text(cell: object) -> str:
    return "" if cell is None else str(cell).strip()


def _score(row: Row, options: ReadOptions) -> int:
    """How many cells read as column names."""
    texts = [_text(cell) for cell in row if _text(cell)]
    if "modified:" in texts:  # the HMD's title, split at its spaces
        return 0
    value_role = labels.rates_role if options.rates_of else labels.value_role
    mapped = {labels.words(header) for header in options.columns.values()}
    keys = [text for text in texts if labels.key_role(text) or labels.words(text) in mapped]
    years = [year for text in texts if (year := labels.parse_year(text))]
    if keys:
        values = [text for text in texts if value_role(text) or labels.parse_age(text)]
        return len(keys) + len(years) + len(values)
    # Without a key it must be a matrix: different years in every cell, but perhaps the corner.
    all_different = len(set(years)) == len(years)
    return len(years) if all_different and len(years) >= max(_MIN_NAMES, len(texts) - 1) else 0


def _numbers_in(row: Row) -> int:
    return sum(bool(re.match(r"\s*\d", str(cell))) for cell in row)


def find_header(rows: list[Row], options: ReadOptions) -> Header:
    """The first row with the best score."""
    rows = rows[:SEARCHED_LINES]
    scores = [_score(row, options) for row in rows]
    best = max(scores, default=0)
    if best >= _MIN_NAMES:
        return Header(best, scores.index(best))
    # Unknown names: the first full row of text that has numbers under it.
    for index, (row, below) in enumerate(pairwise(rows)):
        is_text = all(row) and not _numbers_in(row)
        if is_text and len(row) == len(below) and _numbers_in(below) >= _MIN_UNKNOWN_COLUMNS:
            return Header(1, index)
    return Header(0, 0)


def sheet_from_rows(file: str, rows: list[Row], lines: Sequence[int], header_row: int) -> Sheet:
    """Empty rows and repeats of the header are left out."""
    title = "\n".join(" ".join(filter(None, map(_text, row))) for row in rows[:header_row])
    header = [_text(cell) for cell in rows[header_row]]
    kept = [
        index
        for index in range(header_row + 1, len(rows))
        if rows[index] != rows[header_row] and any(map(_text, rows[index]))
    ]
    if not kept:
        raise NoTable(f"{file} has a header on line {lines[header_row]} and no rows under it.")

    first = rows[kept[0]]
    if len(first) == len(header) + 1 and _text(first[-1]) and labels.parse_year(header[0]):
        header.insert(0, "")  # R leaves out the header of its row names
    widths = np.array([len(rows[index]) for index in kept])
    widest = int(widths.max())
    limits.check(len(kept) * widest, limits.MAX_CELLS, f"{file} has {{}} cells")
    header += [""] * (widest - len(header))

    body = np.full((len(kept), len(header)), "", dtype=object)
    for target, index in zip(body, kept, strict=True):
        cells = [cell if isinstance(cell, float) else _text(cell) for cell in rows[index]]
        target[: len(cells)] = cells
    return Sheet(
        file,
        header,
        columns=list(body.T),
        lines=np.asarray(lines)[kept],
        title=title.strip(),
        widths=widths,
    )
