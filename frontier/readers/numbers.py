"""Numbers as people write them: decimal commas, thousands marks and signs for 'missing'."""

import re

import numpy as np
import pandas as pd

from frontier.readers.labels import tidy
from frontier.readers.sheet import Sheet

_MISSING_SIGNS = {"", ".", "..", "...", ":", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none"}
_MISSING_WORDS = {"not applicable", "not available", "suppressed", "unreliable", "missing"}
_MISSING = _MISSING_SIGNS | _MISSING_WORDS
_LARGEST_COUNT = 1e12


def _pattern(decimal: str) -> re.Pattern[str]:
    group = "," if decimal == "." else r"\."
    whole = rf"(?:\d*|[1-9]\d{{0,2}}(?:[ '’{group}]\d{{3}})+)"
    return re.compile(rf"[-+]?(?=\D?\d){whole}(?:\{decimal}\d*)?(?:e[-+]?\d+)?")


_PATTERNS = {mark: _pattern(mark) for mark in ".,"}


def _decimal_mark(sheet: Sheet, first_rows: dict[str, int]) -> str:
    """The mark that the table's own numbers settle. ``first_rows`` has each text's first row."""
    marked = [text for text in first_rows if "." in text or "," in text]
    fit_point, fit_comma = (
        sum(bool(_PATTERNS[mark].fullmatch(text)) for text in marked) for mark in ".,"
    )
    if fit_comma > fit_point:
        return ","
    if fit_point > fit_comma or not fit_point:
        return "."

    # Every marked number reads both ways, as 1,234 does.
    has_commas = any("," in text for text in marked)
    if has_commas and sheet.delimiter == ",":
        return "."
    whole = [int(text) for text in first_rows if text.isdecimal()]
    may_mark_thousands = bool(whole) and max(whole) < 1000
    if not has_commas and sheet.delimiter != ";" and not may_mark_thousands:
        return "."
    raise sheet.error(
        first_rows[marked[0]],
        f"{marked[0]!r} could have a decimal or a thousands mark. Set the decimal mark to . or ,",
    )


def _parse_texts(
    sheet: Sheet, columns: list[int], rows: np.ndarray, decimal: str | None
) -> np.ndarray:
    """For cells of which some are text. Each distinct one is parsed once."""
    cells = np.column_stack([sheet.columns[column][rows].astype(object) for column in columns])
    codes, distinct = pd.factorize(cells.ravel(), use_na_sentinel=False)
    _, first_cells = np.unique(codes, return_index=True)
    first_rows, first_columns = np.unravel_index(first_cells, cells.shape)
    texts = {
        index: tidy(cell).replace("\N{MINUS SIGN}", "-")
        for index, cell in enumerate(distinct)
        if isinstance(cell, str)
    }
    texts = {index: text for index, text in texts.items() if text not in _MISSING}
    mark = decimal or _decimal_mark(
        sheet, {text: rows[first_rows[index]] for index, text in texts.items()}
    )

    parsed = np.array([np.nan if isinstance(cell, str) else cell for cell in distinct])
    for index, text in texts.items():
        if not _PATTERNS[mark].fullmatch(text):
            header = sheet.header[columns[first_columns[index]]]
            problem = f"{distinct[index]!r} under {header!r} is not a number."
            raise sheet.error(rows[first_rows[index]], problem)
        without_thousands_marks = re.sub(rf"[^-+\de{mark}]", "", text)
        parsed[index] = float(without_thousands_marks.replace(",", "."))
    return np.asarray(parsed[codes].reshape(cells.shape))


def parse_numbers(
    sheet: Sheet, columns: list[int], rows: np.ndarray, decimal: str | None
) -> np.ndarray:
    """Those cells as floats, shape (row, column), with NaN where the file says 'missing'."""
    if all(sheet.columns[column].dtype == float for column in columns):
        values = np.column_stack([sheet.columns[column][rows] for column in columns])
    else:
        values = _parse_texts(sheet, columns, rows, decimal)
    impossible = np.argwhere((values < 0) | (values > _LARGEST_COUNT))
    if impossible.size:
        row, column = impossible[0]
        value, header = values[row, column], sheet.header[columns[column]]
        kind = "negative" if value < 0 else "too large for a count"
        raise sheet.error(rows[row], f"{value:g} under {header!r} is {kind}.")
    return values
