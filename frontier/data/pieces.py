"""From a sheet to year-by-age arrays, each of one population, sex and quantity."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from frontier.data import labels, limits
from frontier.data.layout import (
    Layout,
    ReadOptions,
    clues,
    find_layout,
    refuse_other_products,
    require_complete,
)
from frontier.data.numbers import parse_numbers
from frontier.data.populations import HMD, NAMES
from frontier.data.sheets import Sheet
from frontier.data.spans import describe

UNNAMED = "Unnamed"


@dataclass(frozen=True, eq=False)
class Piece:
    """``values`` and their ``lines`` in the file, by (year, age) from the first of each."""

    population: str
    sex: str
    quantity: str
    years: np.ndarray
    ages: np.ndarray
    values: np.ndarray
    lines: np.ndarray
    open_age: int | None
    origin: str
    credit: str
    vintage: str | None = None
    name_guessed: bool = False
    simulated: bool = False


def _each(column: np.ndarray, parse: Callable[[Any], Any], dtype: type = float) -> np.ndarray:
    """Parse each distinct label once. None becomes NaN."""
    codes, distinct = pd.factorize(column, use_na_sentinel=False)
    return np.array([parse(label) for label in distinct], dtype=dtype)[codes]


def _age_code(label: object) -> float | None:
    """An open group is its age plus a half."""
    age = labels.parse_age(label)
    return age[0] + age[1] / 2 if age else None


def _data_rows(
    sheet: Sheet, layout: Layout, parsed: dict[str, np.ndarray], notices: list[str]
) -> np.ndarray:
    """The rows that hold cells. Totals and closing notes are left out; anything else is wrong."""
    readable = np.isfinite(np.array(list(parsed.values())))
    good = readable.all(axis=0)
    last = np.flatnonzero(good)[-1] if good.any() else len(good)
    skipped = []
    for row in np.flatnonzero(~good).tolist():
        cells = {key: sheet.columns[layout.keys[key]][row] for key in parsed}
        bad = next(key for key in parsed if np.isnan(parsed[key][row]))
        first = str(sheet.columns[0][row])
        if labels.is_range(cells[bad]) and len(str(cells[bad])) < 20:
            raise sheet.error(
                row,
                f"the {bad}s are grouped ({cells[bad]}), and single ages and years are needed. "
                "From the HMD, get Deaths_1x1.txt and Exposures_1x1.txt.",
            )
        summary = any(map(labels.is_summary, [first, *cells.values()])) or first.startswith("#")
        texts = [str(column[row]) for column in sheet.columns]
        # A heading between the rows, or a row of units under the header.
        lone = sum(map(bool, texts)) == 1 or (row == 0 and not re.search(r"\d", "".join(texts)))
        if not summary and (readable[:, row].any() or (row < last and not lone)):
            cut = " The file looks truncated." if row == len(good) - 1 and not cells[bad] else ""
            raise sheet.error(
                row, f"{str(cells[bad])!r} is not {'an' if bad == 'age' else 'a'} {bad}.{cut}"
            )
        skipped.append(sheet.lines[row])
    if not good.any():
        raise sheet.error(0, "no row has a year and an age that can be read.")
    if skipped:
        notices.append(
            f"{sheet.origin}: totals, unknown ages or notes are left out (lines "
            f"{describe(skipped)})."
        )
    return np.flatnonzero(good)


def _check_widths(sheet: Sheet, layout: Layout, rows: np.ndarray) -> None:
    if sheet.widths is None:
        return
    named = max(index for index, header in enumerate(sheet.header) if header) + 1
    needed = max(column.index for column in layout.values) + 1
    wrong = sheet.widths[rows] < needed
    for column in sheet.columns[named:]:
        wrong |= (column[rows] != "") & (sheet.widths[rows] > sheet.widths[rows].min())
    if sheet.widths[rows].min() > named and any(sheet.columns[named][rows]):
        wrong[0] = True
    if wrong.any():
        row = rows[wrong.argmax()]
        cut = " The file looks truncated." if row == len(sheet.lines) - 1 else ""
        raise sheet.error(row, f"it has {sheet.widths[row]} fields, and the header {named}.{cut}")


def _check_total(sheet: Sheet, layout: Layout, rows: np.ndarray, values: np.ndarray) -> None:
    """A total that is not the sum of the sexes betrays a cut or shifted number."""
    at = {(column.quantity, column.sex): index for index, column in enumerate(layout.values)}
    for quantity in ("deaths", "exposure"):
        if all((quantity, sex) in at for sex in ("female", "male", "total")):
            female, male, total = (values[:, at[quantity, s]] for s in ("female", "male", "total"))
            if total[-1] < (female[-1] + male[-1]) * 0.9 - 0.02:
                raise sheet.error(rows[-1], "the total is too small. The file looks truncated.")


def _grid(
    sheet: Sheet, cells: pd.DataFrame, lexis: bool, notices: list[str]
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Years, ages, values and lines, from one series' year, age, value, row and cohort."""
    year, age, value, row = (cells[name].to_numpy() for name in ("year", "age", "value", "row"))
    year, age = year.astype(int), age.astype(int)
    years, ages = np.arange(year.min(), year.max() + 1), np.arange(age.min(), age.max() + 1)
    place = (year - years[0]) * len(ages) + age - ages[0]
    copies = np.bincount(place, minlength=len(years) * len(ages))
    if copies.max() > 1:
        identity = cells[["year", "age", "cohort"]] if lexis else pd.Series(place)
        if (again := identity.duplicated().to_numpy()).any():
            at = again.argmax()
            raise sheet.error(
                row[at],
                f"a duplicate of the cell for {year[at]}, age {age[at]} on line "
                f"{sheet.lines[row[np.argmax(place == place[at])]]}. If a column tells them apart, "
                "map it to the name or the sex.",
            )
    values = np.where(copies, np.bincount(place, value, len(copies)), np.nan)
    lines = np.zeros(len(copies), np.int32)
    lines[place] = sheet.lines[row]
    present = copies.reshape(len(years), -1) > 0
    holes = np.argwhere(~present & present.any(axis=1, keepdims=True))
    ends_here = row.max() == len(sheet.lines) - 1 and (holes[:, 0] == year[-1] - years[0]).all()
    hmd = sheet.header[-1] == "Total"
    if holes.size and ends_here and ages[holes[0, 1]] > age[-1] and (hmd or age[-1] < 100):
        raise sheet.error(row[-1], f"{year[-1]} stops at age {age[-1]}. The file looks truncated.")
    if holes.size:
        notices.append(
            f"{sheet.origin}: {len(holes):,} cells have no row and count as missing, the first "
            f"in {years[holes[0, 0]]} at age {ages[holes[0, 1]]}."
        )
    return years, ages, values.reshape(present.shape), lines.reshape(present.shape)


def _multiplier(text: str, quantity: str) -> float:
    """Rates per 1,000 and populations in thousands, where a header or title says so."""
    if quantity == "rate" and (found := re.search(r"(?i)per[ _]?(1[0, ]*0)", text)):
        return 1 / float(re.sub(r"\D", "", found[1]))
    return 1000.0 if quantity != "rate" and re.search(r"(?i)\bthousands\b", text) else 1.0


def _labels(
    sheet: Sheet, layout: Layout, rows: np.ndarray, options: ReadOptions, code: str | None
) -> tuple[np.ndarray, np.ndarray | None, bool]:
    """Each row's population and sex, and whether the name is only a guess."""
    sexes = None
    if "sex" in layout.keys:
        column = sheet.columns[layout.keys["sex"]]
        sexes = _each(column[rows], lambda label: labels.parse_sex(label) or "", object)
        if (sexes == "").any():
            row = rows[np.argmax(sexes == "")]
            raise sheet.error(
                row, f"{str(column[row])!r} is not a sex. Write female, male or total."
            )
    if "name" in layout.keys:
        names = _each(
            sheet.columns[layout.keys["name"]][rows],
            lambda label: re.sub(r"^'(?=[-=+@])|^\d+ (?=\D)", "", " ".join(str(label).split())),
            object,
        )
        if (names == "").any():
            raise sheet.error(rows[np.argmax(names == "")], "the population's name is empty.")
        if not options.name or len(set(names)) > 1:
            return names, sexes, False
    known = options.name or code or labels.name_in_title(sheet.title)
    guess = next(filter(None, map(labels.name_in_file, clues(sheet)[1:])), UNNAMED)
    return np.array([known or guess], dtype=object).repeat(len(rows)), sexes, not known


def read_sheet(
    sheet: Sheet, options: ReadOptions, code: str | None
) -> tuple[list[Piece], list[str]]:
    """A sheet's pieces and notices. ``code`` is the population that the file's path names."""
    refuse_other_products(sheet, options)
    layout, notices = find_layout(sheet, options), list(sheet.notices)
    columns = [column.index for column in layout.values]
    if "cohort" in layout.keys and "age" not in layout.keys and columns:
        # Columns split in the wrong places lose the age; a bad line tells the user more.
        parse_numbers(sheet, columns, np.arange(len(sheet.lines)), options.decimal)
    require_complete(sheet, layout)
    parsers: dict[str, Callable[[Any], Any]] = {"year": labels.parse_year, "age": _age_code}
    parsed = {
        k: _each(sheet.columns[layout.keys[k]], p) for k, p in parsers.items() if k in layout.keys
    }
    rows = _data_rows(sheet, layout, parsed, notices)
    _check_widths(sheet, layout, rows)
    values = parse_numbers(sheet, columns, rows, options.decimal)
    _check_total(sheet, layout, rows, values)
    if (blank := np.isnan(values)).any():
        notices.append(
            f"{sheet.origin}: {blank.sum():,} cells are empty or marked as missing, the first on "
            f"line {sheet.lines[rows[blank.any(axis=1).argmax()]]}."
        )
    names, sexes, guessed = _labels(sheet, layout, rows, options, code)
    default_sex = options.sex or next(filter(None, map(labels.sex_in, clues(sheet))), None)
    if sexes is None and not default_sex and not layout.values[0].sex:
        notices.append(f"{sheet.origin} names no sex, and was read as both sexes together.")

    vintage = re.search(r"Last modified: *([^;,\n]+)", sheet.title)
    is_hmd = bool(vintage) or (code is not None and sheet.header[-1] == "Total")
    file_name = re.split(r"[\\/]", sheet.file)[-1]
    marks = sheet.columns[layout.keys["mark"]] if "mark" in layout.keys else np.array([""])
    lexis = "cohort" in layout.keys
    groups = {(names[0], ""): np.arange(len(rows))}
    if sexes is not None or "name" in layout.keys:
        keys = pd.DataFrame({"name": names, "sex": "" if sexes is None else sexes}, dtype=object)
        groups = keys.groupby(["name", "sex"], sort=False).indices
    pieces, cell_count = [], 0
    for (name, row_sex), members in groups.items():
        series: dict[tuple[str, str], list[pd.DataFrame]] = {}
        at = rows[members]
        for position, column in enumerate(layout.values):
            assert column.quantity
            unit = _multiplier(f"{sheet.title} {sheet.header[column.index]}", column.quantity)
            cells = {
                "year": column.year or parsed["year"][at],
                "age": column.age[0] + column.age[1] / 2 if column.age else parsed["age"][at],
                "value": values[members, position] * unit,
                "row": at,
                "cohort": sheet.columns[layout.keys["cohort"]][at] if lexis else 0,
            }
            sex = row_sex or column.sex or default_sex or "total"
            series.setdefault((sex, column.quantity), []).append(pd.DataFrame(cells))
        for (sex, quantity), parts in series.items():
            table = pd.concat(parts) if len(parts) > 1 else parts[0]
            age = table["age"].to_numpy()
            open_ages = age[age % 1 > 0]
            pieces.append(
                Piece(
                    name, sex, quantity, *_grid(sheet, table, lexis, notices),
                    open_age=int(open_ages.min()) if open_ages.size else None,
                    origin=sheet.origin,
                    credit=HMD if is_hmd and name in NAMES else file_name,
                    vintage=vintage[1].strip() if vintage else None,
                    name_guessed=guessed,
                    simulated=bool((marks == "simulated").any()),
                )
            )  # fmt: skip
            cell_count += pieces[-1].values.size
            limits.check(cell_count, limits.MAX_CELLS, f"{sheet.origin} spans at least {{}} cells")
    return pieces, notices
