"""Parsing numbers that have decimal commas, thousands marks or signs for a missing value."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from frontier.data import limits
from frontier.readers.cells import Column, as_text, require_free_memory
from frontier.readers.language.spelling import tidy
from frontier.readers.sheet import Sheet

_MISSING_SIGNS = {"", ".", "..", "...", ",", ":", "-", "–", "na", "n/a", "#n/a", "nan", "null"}
_MISSING_WORDS = {"not applicable", "not available", "suppressed", "unreliable", "missing", "none"}
_MISSING = _MISSING_SIGNS | _MISSING_WORDS
_LARGEST_COUNT = 1e12
_SAMPLE_SIZE = 1000  # cells of each column that are examined to find the decimal mark
_CELLS_AT_ONCE = 500_000


def _pattern(decimal: str) -> re.Pattern[str]:
    group = "," if decimal == "." else r"\."
    whole = rf"(?:\d*|[1-9]\d{{0,2}}(?:[ '’{group}]\d{{3}})+)"
    return re.compile(rf"[-+]?(?=\D?\d){whole}(?:\{decimal}\d*)?(?:e[-+]?\d+)?")


_PATTERNS = {mark: _pattern(mark) for mark in ".,"}


def _tidy(text: str) -> str:
    return tidy(text).replace("\N{MINUS SIGN}", "-")


def _sample_rows(rows: np.ndarray) -> np.ndarray:
    return rows[:: len(rows) // _SAMPLE_SIZE + 1]


def _marked_rows(column: Column, used: np.ndarray) -> np.ndarray:
    texts = as_text(column)
    has_mark = pc.or_(pc.match_substring(texts, "."), pc.match_substring(texts, ","))
    return np.flatnonzero(has_mark.fill_null(False).to_numpy() & used)


def _texts_at(column: Column, rows: np.ndarray) -> dict[str, int]:
    """Return each distinct text in these rows, with the first row that has it."""
    chosen = np.zeros(len(column), bool)
    chosen[rows] = True
    pairs = zip(column[chosen].tolist(), rows.tolist(), strict=True)
    return {_tidy(cell): row for cell, row in reversed(list(pairs)) if isinstance(cell, str)}


def _count_matches(rows: dict[str, int]) -> tuple[list[str], int, int]:
    """Return the texts with a point or comma, and how many parse with each as the decimal mark."""
    marked = [text for text in rows if ("." in text or "," in text) and text not in _MISSING]
    point, comma = (sum(bool(_PATTERNS[mark].fullmatch(text)) for text in marked) for mark in ".,")
    return marked, point, comma


def _decimal_mark(sheet: Sheet, columns: list[Column], used: np.ndarray) -> str:
    """Return the decimal mark that the table's numbers imply. Raise if they are ambiguous."""
    rows: dict[str, int] = {}
    some_rows = _sample_rows(np.flatnonzero(used))
    for column in columns:
        rows |= _texts_at(column, some_rows)
    marked, fit_point, fit_comma = _count_matches(rows)
    if fit_point == fit_comma and len(some_rows) < used.sum():  # marks may be rare
        for column in columns:
            rows |= _texts_at(column, _sample_rows(_marked_rows(column, used)))
        marked, fit_point, fit_comma = _count_matches(rows)
    if fit_comma > fit_point:
        return ","
    if fit_point > fit_comma or not fit_point:
        return "."

    # Every marked number reads both ways, as 1,234 does.
    has_commas = any("," in text for text in marked)
    if has_commas and sheet.delimiter == ",":
        return "."
    whole = [int(text) for text in rows if text.isdecimal()]
    may_mark_thousands = bool(whole) and max(whole) < 1000
    if not has_commas and sheet.delimiter != ";" and not may_mark_thousands:
        return "."
    first = min(marked, key=rows.__getitem__)
    raise sheet.error(
        rows[first],
        f"{first!r} could have a decimal or a thousands mark. Set the decimal mark to . or ,",
    )


def _number(cell: str, mark: str) -> float | None:
    """Return the cell's number, NaN if it is marked as missing, or None if it is not a number."""
    text = _tidy(cell)
    if text in _MISSING:
        return np.nan
    if not _PATTERNS[mark].fullmatch(text):
        return None
    return float(re.sub(rf"[^-+\de{mark}]", "", text).replace(",", "."))


def _parse(column: Column, mark: str) -> tuple[np.ndarray, np.ndarray]:
    """Return the numbers, and a mask of the cells that are not numbers.

    Arrow parses the plain cells quickly, and Python parses the rest.
    """
    require_free_memory()
    if isinstance(column, pd.Categorical):
        values, wrong = _parse(column.categories.to_numpy(object), mark)
        return values[column.codes], wrong[column.codes]
    texts = as_text(column).combine_chunks()
    values, wrong = np.full(len(texts), np.nan), np.zeros(len(texts), bool)
    if mark == "." and not texts.null_count:
        with suppress(pa.ArrowInvalid):
            if np.isfinite(numbers := texts.cast(pa.float64()).to_numpy()).all():
                return numbers, wrong
    if texts.null_count:
        typed = texts.is_null().to_numpy(zero_copy_only=False)
        values[typed] = column[typed]
    is_plain = pc.match_substring_regex(texts, rf"^\d+(\{mark}\d+)?$")
    plain, odd = (
        cells.fill_null(False).to_numpy(zero_copy_only=False)
        for cells in (is_plain, pc.invert(is_plain))
    )
    digits = texts.filter(plain)
    if mark == ",":
        digits = pc.replace_substring(digits, ",", ".")
    values[plain] = digits.cast(pa.float64()).to_numpy()

    others = texts.filter(odd).dictionary_encode()
    parsed = [_number(cell, mark) for cell in others.dictionary.to_pylist()]
    codes = others.indices.to_numpy()
    values[odd] = np.array(parsed, float)[codes]
    wrong[odd] = np.array([number is None for number in parsed], bool)[codes]
    return values, wrong


def _is_float(column: Column) -> bool:
    return isinstance(column, np.ndarray) and column.dtype == float


def parse_numbers(
    sheet: Sheet, columns: list[int], used: np.ndarray, decimal: str | None
) -> np.ndarray:
    """Return these columns as floats, with shape (row, column).

    Values that the file marks as missing are NaN, and so are the rows that are not ``used``.
    """
    size = len(used) * len(columns)
    limits.check(size, limits.MAX_CELLS, f"{sheet.origin} has {{}} numbers")
    chosen = [sheet.columns[column] for column in columns]
    mark = decimal or _decimal_mark(sheet, [each for each in chosen if not _is_float(each)], used)
    values, wrong = np.empty((len(used), len(columns))), np.zeros((len(used), len(columns)), bool)
    for place, column in enumerate(chosen):
        if _is_float(column):
            values[:, place] = column
            continue
        for start in range(0, len(used), _CELLS_AT_ONCE):
            part = slice(start, start + _CELLS_AT_ONCE)
            values[part, place], wrong[part, place] = _parse(column[part], mark)
    values[~used], wrong[~used] = np.nan, False

    if wrong.any():
        row, place = divmod(int(wrong.argmax()), len(columns))
        problem = f"{chosen[place][row]!r} under {sheet.header[columns[place]]!r} is not a number."
        raise sheet.error(row, problem)
    if (impossible := (values < 0) | (values > _LARGEST_COUNT)).any():
        row, place = divmod(int(impossible.argmax()), len(columns))
        value, header = values[row, place], sheet.header[columns[place]]
        kind = "negative" if value < 0 else "too large for a count"
        raise sheet.error(row, f"{value:g} under {header!r} is {kind}.")
    return values
