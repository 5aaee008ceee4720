"""Which rows of a sheet hold counts, and each one's year, age, sex and population."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from frontier.data.spans import describe
from frontier.readers import labels
from frontier.readers.columns import Layout
from frontier.readers.sheet import Sheet

_LONGEST_GROUP_LABEL = 19  # characters; more is a note that begins with a range


@dataclass(frozen=True, eq=False)
class Rows:
    """The ``places`` of a sheet's rows of counts, and their labels where a column gives them."""

    places: np.ndarray
    years: np.ndarray | None
    ages: np.ndarray | None
    is_open: np.ndarray | None


def _each(column: np.ndarray, parse: Callable[[Any], Any], dtype: type = float) -> np.ndarray:
    """Parse each distinct label once. None becomes NaN."""
    codes, distinct = pd.factorize(column, use_na_sentinel=False)
    return np.array([parse(label) for label in distinct], dtype=dtype)[codes]


def _age_and_openness(label: object) -> tuple[float, bool]:
    return labels.parse_age(label) or (np.nan, False)


def _check_left_out(
    sheet: Sheet, row: int, cells: dict[str, Any], unreadable: list[str], is_below_data: bool
) -> None:
    """Raise unless a row is a total, a heading or a note. ``cells`` are its year and age."""
    key = unreadable[0]
    cell = cells[key]
    if labels.is_range(cell) and len(str(cell)) <= _LONGEST_GROUP_LABEL:
        raise sheet.error(
            row,
            f"the {key}s are grouped ({cell}), and single ages and years are needed. "
            "From the HMD, get Deaths_1x1.txt and Exposures_1x1.txt.",
        )
    texts = [str(column[row]) for column in sheet.columns]
    is_summary = any(map(labels.is_summary, [texts[0], *cells.values()]))
    if is_summary or texts[0].startswith("#"):
        return
    is_heading = sum(map(bool, texts)) == 1
    gives_units = row == 0 and not re.search(r"\d", "".join(texts))
    has_no_label = len(unreadable) == len(cells)
    if has_no_label and (is_below_data or is_heading or gives_units):
        return
    what = "an age" if key == "age" else "a year"
    truncated = row == sheet.last_row and not cell
    raise sheet.error(row, f"{str(cell)!r} is not {what}.", truncated)


def _check_widths(sheet: Sheet, layout: Layout, places: np.ndarray) -> None:
    """Too few fields or too many would put numbers under the wrong headers."""
    if sheet.widths is None:
        return
    widths = sheet.widths[places]
    named = max(index for index, header in enumerate(sheet.header) if header) + 1
    needed = max(column.index for column in layout.values) + 1
    wrong = widths < needed
    for unnamed in sheet.columns[named:]:
        wrong |= (unnamed[places] != "") & (widths > widths.min())
    if widths.min() > named and any(sheet.columns[named][places]):
        wrong[0] = True
    if wrong.any():
        row = places[wrong.argmax()]
        problem = f"it has {sheet.widths[row]} fields, and the header {named}."
        raise sheet.error(row, problem, truncated=row == sheet.last_row)


def find_rows(sheet: Sheet, layout: Layout, notices: list[str]) -> Rows:
    """Totals and notes are left out, with a notice. Any other unreadable row is an error."""
    parsed: dict[str, np.ndarray] = {}
    is_open = None
    if "year" in layout.keys:
        parsed["year"] = _each(sheet.columns[layout.keys["year"]], labels.parse_year)
    if "age" in layout.keys:
        parsed["age"], is_open = _each(sheet.columns[layout.keys["age"]], _age_and_openness).T
    readable = np.isfinite(list(parsed.values())).all(axis=0)
    places, left_out = np.flatnonzero(readable), np.flatnonzero(~readable)

    for row in left_out.tolist():
        cells = {key: sheet.columns[layout.keys[key]][row] for key in parsed}
        unreadable = [key for key in parsed if np.isnan(parsed[key][row])]
        is_below_data = bool(places.size and row > places[-1])
        _check_left_out(sheet, row, cells, unreadable, is_below_data)
    if not places.size:
        raise sheet.error(0, "no row has a year and an age that can be read.")
    if left_out.size:
        notices.append(
            f"{sheet.origin}: totals, unknown ages or notes are left out (lines "
            f"{describe(sheet.lines[left_out])})."
        )
    _check_widths(sheet, layout, places)
    return Rows(
        places,
        years=parsed["year"][places].astype(int) if "year" in parsed else None,
        ages=parsed["age"][places].astype(int) if "age" in parsed else None,
        is_open=None if is_open is None else is_open[places].astype(bool),
    )


def sexes_of(sheet: Sheet, layout: Layout, rows: Rows) -> np.ndarray | None:
    """None if no column gives them."""
    if "sex" not in layout.keys:
        return None
    column = sheet.columns[layout.keys["sex"]]
    sexes = _each(column[rows.places], lambda label: labels.parse_sex(label) or "", object)
    if (unknown := rows.places[sexes == ""]).size:
        label = str(column[unknown[0]])
        raise sheet.error(unknown[0], f"{label!r} is not a sex. Write female, male or total.")
    return sexes


def names_of(sheet: Sheet, layout: Layout, rows: Rows) -> np.ndarray | None:
    """None if no column gives them."""
    if "name" not in layout.keys:
        return None
    names = _each(sheet.columns[layout.keys["name"]][rows.places], labels.parse_name, object)
    if (empty := rows.places[names == ""]).size:
        raise sheet.error(empty[0], "the population's name is empty.")
    return names
