"""Finding the header among rows of cells, and making a sheet of what lies under it."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from frontier.data import limits
from frontier.readers.cells import is_number
from frontier.readers.language import labels
from frontier.readers.language.ages import parse_ages
from frontier.readers.language.dates import is_span_of_years, parse_year
from frontier.readers.language.spelling import words
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet

SEARCHED_LINES = 100
_MIN_NAMES = 2  # a row is a header if this many cells read as column names
_MIN_UNKNOWN_COLUMNS = 3  # a year, an age and a count
_MAX_ROWS_TO_NUMBERS = 10  # from a header down to its first numbers

Row = list[object]


class Header(NamedTuple):
    """A header's row, and a score for how surely it is one. A score of 0 means there is none."""

    score: int
    row: int


class Body(NamedTuple):
    """The ``cells`` under a header by (row, column), with each row's line and number of fields."""

    cells: np.ndarray
    lines: np.ndarray
    widths: np.ndarray


def _text(cell: object) -> str:
    return "" if cell is None else str(cell).strip()


def _score(row: Row, options: ReadOptions) -> int:
    """Return how many different cells of the row read as column names."""
    texts = [_text(cell) for cell in row if _text(cell)]
    if len(texts) < _MIN_NAMES or "modified:" in texts:  # the HMD's title, split at its spaces
        return 0
    value_role = labels.rates_role if options.rates_of else labels.value_role
    mapped = {words(header) for header in options.columns.values()}
    keys = {words(text) for text in texts if labels.key_role(text) or words(text) in mapped}
    years = [text for text in texts if parse_year(text) or is_span_of_years(text)]
    if keys:
        values = {text for text in texts if value_role(text) or parse_ages(text)}
        return len(keys) + len(years) + len(values)
    # With no column of labels, it must head a matrix: each cell but the corner is another year.
    all_different = len(set(years)) == len(years)
    return len(years) if all_different and len(years) >= max(_MIN_NAMES, len(texts) - 1) else 0


def _count_numbers(row: Row) -> int:
    return sum(bool(re.match(r"\s*\d", str(cell))) for cell in row)


def _has_numbers_below(rows: list[Row], index: int) -> bool:
    """Return whether numbers follow this row, which tells a header from a wordy footnote."""
    below = rows[index + 1 : index + 1 + _MAX_ROWS_TO_NUMBERS]
    return any(is_number(_text(cell)) for row in below for cell in row[1:])


def find_header(rows: list[Row], options: ReadOptions) -> Header:
    """Return the first row that has the best score as a header."""
    scores = [_score(row, options) for row in rows[:SEARCHED_LINES]]
    for index, score in enumerate(scores):
        if score >= _MIN_NAMES and not _has_numbers_below(rows, index):
            scores[index] = 1
    best = max(scores, default=0)
    if best >= _MIN_NAMES:
        return Header(best, scores.index(best))
    # No names were recognised, so take the first full row of text that has numbers under it.
    for index, (row, below) in enumerate(pairwise(rows[:SEARCHED_LINES])):
        is_text = all(row) and not _count_numbers(row)
        if is_text and len(row) == len(below) and _count_numbers(below) >= _MIN_UNKNOWN_COLUMNS:
            return Header(1, index)
    named = (i for i, score in enumerate(scores) if score and _score(rows[i], options) > 1)
    return next((Header(1, index) for index in named), Header(0, 0))


def body_of(file: str, rows: list[Row], lines: Sequence[int], header: Row) -> Body:
    """Return the rows as a rectangle of cells, without empty rows and repeats of the header."""
    kept = [index for index, row in enumerate(rows) if row != header and any(map(_text, row))]
    widths = np.array([len(rows[index]) for index in kept], np.int32)
    widest = int(widths.max(initial=len(header)))
    limits.check(widest, limits.MAX_COLUMNS, f"{file} has {{}} columns")
    limits.check(len(kept) * widest, limits.MAX_CELLS, f"{file} has {{}} cells")
    cells = np.full((len(kept), widest), "", dtype=object)
    for target, index in zip(cells, kept, strict=True):
        row = [cell if isinstance(cell, float) else _text(cell) for cell in rows[index]]
        target[: len(row)] = row
    return Body(cells, np.asarray(lines, np.int32)[kept], widths)


def _has_row_names(header: list[str], body: Body) -> bool:
    """Return whether each row starts with a name that has no header, as R writes them."""
    first = body.cells[0]
    if body.widths[0] != len(header) + 1 or first[len(header)] == "":
        return False
    if parse_year(header[0]):
        return True
    roles = [labels.key_role(name) for name in header]
    if "year" in roles:
        place = roles.index("year")
        return not parse_year(first[place]) and bool(parse_year(first[place + 1]))
    counted = [str(number + 1) for number in range(len(body.cells))]
    return body.cells[:, 0].tolist() == counted


def sheet_from_rows(file: str, rows: list[Row], lines: Sequence[int], header_row: int) -> Sheet:
    title = "\n".join(" ".join(filter(None, map(_text, row))) for row in rows[:header_row])
    header = [_text(cell) for cell in rows[header_row]]
    body = body_of(file, rows[header_row + 1 :], lines[header_row + 1 :], rows[header_row])
    if not len(body.cells):
        raise NoTable(f"{file} has a header on line {lines[header_row]} and no rows under it.")
    if _has_row_names(header, body):
        header.insert(0, "")
    header += [""] * (body.cells.shape[1] - len(header))
    return Sheet(
        file, header, list(body.cells.T), body.lines, title=title.strip(), widths=body.widths
    )
