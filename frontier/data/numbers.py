"""Numbers as people write them: decimal commas, thousands marks and signs for 'missing'."""

import re

import numpy as np
import pandas as pd

from frontier.data.labels import tidy
from frontier.data.sheets import Sheet

_MISSING = {
    "", ".", "..", "...", ":", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none",
    "not applicable", "not available", "suppressed", "unreliable", "missing",
}  # fmt: skip


def _pattern(decimal: str) -> re.Pattern[str]:
    group = "," if decimal == "." else r"\."
    whole = rf"(?:\d*|[1-9]\d{{0,2}}(?:[ '’{group}]\d{{3}})+)"
    return re.compile(rf"[-+]?(?=\D?\d){whole}(?:\{decimal}\d*)?(?:e[-+]?\d+)?")


_PATTERNS = {mark: _pattern(mark) for mark in ".,"}


def _decimal_mark(sheet: Sheet, rows: np.ndarray, texts: dict[str, int]) -> str:
    """The mark that the table's own numbers settle. ``texts`` gives each one's first row."""
    marked = [text for text in texts if "." in text or "," in text]
    fits = {mark: sum(bool(_PATTERNS[mark].fullmatch(t)) for t in marked) for mark in ".,"}
    if fits["."] != fits[","] or not fits["."]:
        return max(fits, key=lambda mark: fits[mark])
    # Every marked number reads both ways, as 1,234 does.
    commas = any("," in text for text in marked)
    plain = [int(text) for text in texts if text.isdecimal()]
    if commas and sheet.delimiter == ",":
        return "."
    if not commas and sheet.delimiter != ";" and (not plain or max(plain) > 999):
        return "."
    raise sheet.error(
        rows[texts[marked[0]]],
        f"{marked[0]!r} could have a decimal or a thousands mark. Set the decimal mark to . or ,",
    )


def parse_numbers(
    sheet: Sheet, columns: list[int], rows: np.ndarray, decimal: str | None
) -> np.ndarray:
    """Those cells as floats, shape (row, column), with NaN where the file says 'missing'."""
    if all(sheet.columns[column].dtype == float for column in columns):
        values = np.column_stack([sheet.columns[column][rows] for column in columns])
    else:
        cells = np.column_stack([sheet.columns[c][rows].astype(object) for c in columns])
        codes, distinct = pd.factorize(cells.ravel(), use_na_sentinel=False)
        first = np.unique(codes, return_index=True)[1]
        texts = {
            index: tidy(cell).replace("\u2212", "-")
            for index, cell in enumerate(distinct)
            if isinstance(cell, str)
        }
        mark = decimal or _decimal_mark(
            sheet,
            rows,
            {t: first[i] // len(columns) for i, t in texts.items() if t not in _MISSING},
        )
        parsed = np.array([np.nan if isinstance(cell, str) else cell for cell in distinct])
        for index, text in texts.items():
            if _PATTERNS[mark].fullmatch(text):
                parsed[index] = float(re.sub(rf"[^-+\de{mark}]", "", text).replace(",", "."))
            elif text not in _MISSING:
                row, column = divmod(first[index], len(columns))
                header = sheet.header[columns[column]]
                raise sheet.error(
                    rows[row], f"{distinct[index]!r} under {header!r} is not a number."
                )
        values = parsed[codes].reshape(cells.shape)
    if (bad := np.argwhere((values < 0) | (values > 1e12))).size:
        row, column = bad[0]
        value, header = values[row, column], sheet.header[columns[column]]
        kind = "negative" if value < 0 else "too large for a count"
        raise sheet.error(rows[row], f"{value:g} under {header!r} is {kind}.")
    return values
