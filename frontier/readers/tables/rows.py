"""Finding the rows of a sheet that hold counts, and each row's year, ages, sex and population."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from frontier.data.populations import join_some
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers.cells import factorize, is_number, map_cells
from frontier.readers.language import labels
from frontier.readers.language.ages import OPEN, Ages, parse_age_labels
from frontier.readers.language.dates import is_span_of_years, parse_year, territory_side
from frontier.readers.sheet import Sheet
from frontier.readers.tables.columns import Layout
from frontier.readers.tables.refusals import GROUPED_YEARS

_UNREADABLE = -2
_NO_AGES = Ages(_UNREADABLE, _UNREADABLE)
_SPREADSHEET_ERROR = re.compile(r"#[A-Z][A-Z/0_]+[!?]|#N/A|#NV|#+")
_MAX_FOOTNOTE_ROWS = 1000
_MOST_NAMED = 8
_LONGEST_QUOTE = 30
_YES = ("true", "1", "1.0", "yes")


@dataclass(frozen=True, eq=False)
class Rows:
    """Which of a sheet's rows are ``used``, and every row's labels where a column gives them.

    ``sides`` are the `territory_side` of each year's label.
    """

    used: np.ndarray
    years: np.ndarray | None
    sides: np.ndarray | None
    first_ages: np.ndarray | None
    last_ages: np.ndarray | None


def _year(label: object) -> int:
    return parse_year(str(label)[:4] if territory_side(label) else label) or _UNREADABLE


def _parse_labels(sheet: Sheet, layout: Layout) -> Rows:
    years = sides = first_ages = last_ages = None
    used = np.ones(len(sheet.lines), bool)
    if "year" in layout.keys:
        column = sheet.columns[layout.keys["year"]]
        years, sides = (
            map_cells(column, _year, np.int16),
            map_cells(column, territory_side, np.int8),
        )
        used &= years != _UNREADABLE
    if "age" in layout.keys:
        codes, distinct = factorize(sheet.columns[layout.keys["age"]])
        parsed = np.array([ages or _NO_AGES for ages in parse_age_labels(distinct)], np.int16)
        first_ages, last_ages = parsed[codes].T
        used &= first_ages != _UNREADABLE
        if "open" in layout.keys:
            is_open = map_cells(
                sheet.columns[layout.keys["open"]], lambda c: str(c).lower() in _YES, bool
            )
            last_ages[is_open] = OPEN
    return Rows(used, years, sides, first_ages, last_ages)


def _row_has_numbers(sheet: Sheet, layout: Layout, row: int) -> bool:
    return any(is_number(sheet.columns[column.index][row]) for column in layout.values)


def _first_footnote(sheet: Sheet, layout: Layout, rows: Rows) -> int:
    """Return the row at which the footnotes start.

    It is the first row below the last numbers that has neither a year nor an age. Later footnotes
    may begin with a figure that looks like one.
    """
    first = len(sheet.lines)
    parsed = [values for values in (rows.years, rows.first_ages) if values is not None]
    for row in range(sheet.last_row, max(sheet.last_row - _MAX_FOOTNOTE_ROWS, 0), -1):
        if _row_has_numbers(sheet, layout, row):
            break
        if all(values[row] == _UNREADABLE for values in parsed):
            first = row
    return first


def _check_left_out(sheet: Sheet, layout: Layout, rows: Rows, row: int, is_below: bool) -> str:
    """Return the label of a row that is left out. Raise unless it is a total, heading or note."""
    parsed = {"year": rows.years, "age": rows.first_ages}
    found = {key: values[row] for key, values in parsed.items() if values is not None}
    unreadable = [key for key in found if found[key] == _UNREADABLE]
    texts = [str(column[row]) for column in sheet.columns]
    key = unreadable[0]
    cell = texts[layout.keys[key]]
    if key == "year" and is_span_of_years(cell):
        raise sheet.error(row, GROUPED_YEARS.format(cell))

    is_comment = texts[0].startswith("#") and not _SPREADSHEET_ERROR.fullmatch(texts[0])
    if is_comment or (labels.is_summary(texts[0]) and cell in ("", "nan")):
        return texts[0]
    is_heading = sum(map(bool, texts)) == 1
    gives_units = row == 0 and not re.search(r"\d", "".join(texts))
    # Beside numbers, a label with a figure or an error in it was meant for a year or an age.
    is_bad_label = _row_has_numbers(sheet, layout, row) and re.search(r"[\d#]", cell)
    if (
        len(unreadable) == len(found)
        and (is_below or is_heading or gives_units)
        and not is_bad_label
    ):
        return cell or texts[0]
    what = "an age" if key == "age" else "a year"
    raise sheet.error(row, f"{cell!r} is not {what}.", truncated=row == sheet.last_row and not cell)


def _left_out_labels(sheet: Sheet, layout: Layout, rows: Rows, first_footnote: int) -> list[str]:
    """Return the labels of the rows that hold numbers but are left out."""
    others, row_labels = ~rows.used[:first_footnote], []
    for key in {"year", "age"} & set(layout.keys):
        column = sheet.columns[layout.keys[key]][:first_footnote]
        is_summary = map_cells(column, labels.is_summary, bool)
        row_labels += pd.unique(column[is_summary]).tolist()
        others &= ~is_summary
    last_used = np.flatnonzero(rows.used).max(initial=-1)
    for row in np.flatnonzero(others).tolist():
        label = _check_left_out(sheet, layout, rows, row, is_below=row > last_used >= 0)
        if _row_has_numbers(sheet, layout, row):
            row_labels.append(label[:_LONGEST_QUOTE])
    return sorted({repr(label) if label else "no label" for label in row_labels})


def _check_widths(sheet: Sheet, layout: Layout, used: np.ndarray) -> None:
    """Raise if a row has too few or too many fields, which would misplace its numbers."""
    if sheet.widths is None:
        return
    narrowest = sheet.widths[used].min()
    named = max(index for index, header in enumerate(sheet.header) if header) + 1
    wrong = sheet.widths <= max(column.index for column in layout.values)
    for unnamed in sheet.columns[named:]:
        wrong |= map_cells(unnamed, bool, bool) & (sheet.widths > narrowest)
    if narrowest > named and map_cells(sheet.columns[named], bool, bool)[used].any():
        wrong[used.argmax()] = True
    if (wrong := wrong & used).any():
        row = int(wrong.argmax())
        problem = f"it has {sheet.widths[row]} fields, and the header {named}."
        raise sheet.error(row, problem, truncated=row == sheet.last_row)


def find_rows(sheet: Sheet, layout: Layout, notices: list[Notice]) -> Rows:
    """Return the rows and their labels.

    Totals and notes are left out, with a notice. Any other unreadable row is an error.
    """
    rows = _parse_labels(sheet, layout)
    first_footnote = _first_footnote(sheet, layout, rows)
    rows.used[first_footnote:] = False
    if not rows.used.all():
        row_labels = _left_out_labels(sheet, layout, rows, first_footnote)
        if not rows.used.any():
            raise sheet.error(0, "no row has a year and an age that can be read.")
        lines = sheet.lines_of(np.flatnonzero(~rows.used))
        message = f"{sheet.origin}: totals, unknown ages or notes are left out ({lines})."
        if row_labels:
            message += f" The rows that hold numbers have {join_some(row_labels, _MOST_NAMED)}."
        notices.append(Notice(message, Kind.READING))
    _check_widths(sheet, layout, rows.used)
    return rows


def footnotes(sheet: Sheet, rows: Rows) -> list[str]:
    """Return the text of each row below the last one that is used."""
    below = range(len(rows.used) - int(rows.used[::-1].argmax()), len(rows.used))
    return [
        " ".join(str(column[row]) for column in sheet.columns) for row in below[:_MAX_FOOTNOTE_ROWS]
    ]


def _categories(sheet: Sheet, index: int, used: np.ndarray) -> tuple[np.ndarray, list[object]]:
    """Return a code for each row, and the distinct labels of the used rows.

    A label that no used row has gets the code -1.
    """
    codes, distinct = factorize(sheet.columns[index])
    present = pd.unique(codes[used])
    new_codes = np.full(len(distinct), -1, np.int32)
    new_codes[present] = np.arange(len(present))
    return new_codes[codes], [distinct[code] for code in present]


def _as_categorical(codes: np.ndarray, meanings: list[str]) -> pd.Categorical:
    distinct = list(dict.fromkeys(meanings))
    new_codes = [*pd.Index(distinct).get_indexer(meanings), -1]
    return pd.Categorical.from_codes(np.array(new_codes, np.int32)[codes], distinct)


def sexes_of(sheet: Sheet, layout: Layout, rows: Rows) -> pd.Categorical | None:
    """Return each row's sex, or None if no column gives it."""
    if "sex" not in layout.keys:
        return None
    codes, found = _categories(sheet, layout.keys["sex"], rows.used)
    sexes = [sex or "" for sex in labels.parse_sexes(found)]
    if "" in sexes:
        code = sexes.index("")
        problem = f"{str(found[code])!r} is not a sex. Write female, male or total."
        raise sheet.error(int((rows.used & (codes == code)).argmax()), problem)
    return _as_categorical(codes, sexes)


def names_of(sheet: Sheet, layout: Layout, rows: Rows) -> pd.Categorical | None:
    """Return each row's population, or None if no column gives it."""
    if "name" not in layout.keys:
        return None
    codes, found = _categories(sheet, layout.keys["name"], rows.used)
    names = labels.parse_names(found)
    for code, name in enumerate(names):
        if not name or _SPREADSHEET_ERROR.fullmatch(name):
            row = int((rows.used & (codes == code)).argmax())
            raise sheet.error(row, f"the population's name is {repr(name) if name else 'empty'}.")
    return _as_categorical(codes, names)
