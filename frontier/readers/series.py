"""From a sheet to year-by-age arrays, each of one population, sex and quantity."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from frontier.data import limits
from frontier.data.counts import SEXES
from frontier.data.populations import HMD, NAMES
from frontier.readers import hmd, labels
from frontier.readers.columns import NO_YEAR, Layout, find_layout, require_complete
from frontier.readers.numbers import parse_numbers
from frontier.readers.options import ReadOptions
from frontier.readers.rows import Rows, find_rows, names_of, sexes_of
from frontier.readers.sheet import Sheet, as_path

UNNAMED = "Unnamed"

# A total that has lost a digit is under this share of the sexes' sum, even after rounding.
_LEAST_TOTAL_SHARE = 0.9
_TOTAL_ROUNDING = 0.02
_EXTINCTION_AGE = 100  # from here on, a last year may well lack rows that earlier ones have


@dataclass(frozen=True, eq=False)
class Series:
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
    open_cells: frozenset[tuple[int, int]] = frozenset()


class _Grid(NamedTuple):
    years: np.ndarray
    ages: np.ndarray
    values: np.ndarray
    lines: np.ndarray


def _check_last_total(sheet: Sheet, layout: Layout, rows: Rows, last_values: np.ndarray) -> None:
    """A total that is not the sum of the sexes betrays a cut or shifted number."""
    for quantity in ("deaths", "exposure"):
        by_sex = {
            column.sex: value
            for column, value in zip(layout.values, last_values, strict=True)
            if column.quantity == quantity
        }
        if all(sex in by_sex for sex in SEXES):
            least = (by_sex["female"] + by_sex["male"]) * _LEAST_TOTAL_SHARE - _TOTAL_ROUNDING
            if by_sex["total"] < least:
                raise sheet.error(rows.places[-1], "the total is too small.", truncated=True)


def _refuse_duplicates(sheet: Sheet, cells: pd.DataFrame) -> None:
    """The two Lexis triangles of a cell differ in their cohort, and are no duplicates."""
    repeats = cells[cells.duplicated(["year", "age", "cohort"])]
    if len(repeats):
        year, age, row = (repeats[name].iloc[0] for name in ("year", "age", "row"))
        first_row = cells.loc[(cells["year"] == year) & (cells["age"] == age), "row"].iloc[0]
        cell = f"age {age}" if year == NO_YEAR else f"{year}, age {age}"
        raise sheet.error(
            row,
            f"a duplicate of the cell for {cell} on line {sheet.lines[first_row]}. "
            "If a column tells them apart, map it to the name or the sex.",
        )


def _report_holes(
    sheet: Sheet, cells: pd.DataFrame, grid: _Grid, present: np.ndarray, notices: list[str]
) -> None:
    """Cells that have no row, in years that have some. At the file's end, they show it was cut."""
    year_places, age_places = np.nonzero(~present & present.any(axis=1, keepdims=True))
    if not year_places.size:
        return
    years, ages = grid.years[year_places], grid.ages[age_places]
    last_year, last_age, last_row = (cells[name].iloc[-1] for name in ("year", "age", "row"))
    ends_the_file = cells["row"].max() == sheet.last_row
    all_follow_the_end = (years == last_year).all() and ages[0] > last_age
    should_go_on = hmd.ends_with_total(sheet) or last_age < _EXTINCTION_AGE
    if ends_the_file and all_follow_the_end and should_go_on:
        raise sheet.error(last_row, f"{last_year} stops at age {last_age}.", truncated=True)
    notices.append(
        f"{sheet.origin}: {len(years):,} cells have no row and count as missing, the first "
        f"{'' if years[0] == NO_YEAR else f'in {years[0]} '}at age {ages[0]}."
    )


def _on_grid(sheet: Sheet, cells: pd.DataFrame, notices: list[str]) -> _Grid:
    """One series' cells, by year and age. Lexis triangles are summed."""
    year, age = cells["year"].to_numpy(), cells["age"].to_numpy()
    years, ages = np.arange(year.min(), year.max() + 1), np.arange(age.min(), age.max() + 1)
    shape, size = (len(years), len(ages)), len(years) * len(ages)
    place = np.ravel_multi_index((year - years[0], age - ages[0]), shape)
    copies = np.bincount(place, minlength=size)
    if copies.max() > 1:
        _refuse_duplicates(sheet, cells)
    sums = np.bincount(place, weights=cells["value"], minlength=size)
    lines = np.zeros(size, np.int32)
    lines[place] = sheet.lines[cells["row"]]
    present = copies.reshape(shape) > 0
    grid = _Grid(years, ages, np.where(present, sums.reshape(shape), np.nan), lines.reshape(shape))
    _report_holes(sheet, cells, grid, present, notices)
    return grid


def _populations(
    sheet: Sheet, in_column: np.ndarray | None, options: ReadOptions, code: str | None
) -> tuple[np.ndarray | str, bool]:
    """Each row's population, or the one of all rows; and whether that is only a guess."""
    if in_column is not None and (not options.name or len(set(in_column)) > 1):
        return in_column, False
    if known := options.name or code or hmd.name_in_title(sheet.title):
        return known, False
    guess = labels.name_in_file(sheet.name or "") or labels.name_in_file(sheet.stem)
    if options.rates_of and guess not in NAMES:  # no second file has to be paired with it
        guess = sheet.name or sheet.stem
    return guess or UNNAMED, True


def _groups(
    names: np.ndarray | str, sexes: np.ndarray | None, count: int
) -> dict[tuple[str, str], np.ndarray]:
    """The rows of each population and sex. The sex is empty if the rows do not give it."""
    if isinstance(names, str) and sexes is None:
        return {(names, ""): np.arange(count)}
    keys = pd.DataFrame({"name": names, "sex": "" if sexes is None else sexes}, dtype=object)
    return dict(keys.groupby(["name", "sex"], sort=False).indices)


def _cells(
    sheet: Sheet, layout: Layout, rows: Rows, values: np.ndarray, position: int, members: np.ndarray
) -> pd.DataFrame:
    """Some rows of one column of values: year, age, is_open, cohort, value and row."""
    column, places = layout.values[position], rows.places[members]
    assert column.quantity
    unit = labels.unit_in(f"{sheet.title} {sheet.header[column.index]}", column.quantity)
    cells: dict[str, object] = {"value": values[members, position] * unit, "row": places}
    cells["year"] = column.year if rows.years is None else rows.years[members]
    if column.age:
        cells["age"], cells["is_open"] = column.age
    elif rows.ages is not None and rows.is_open is not None:
        cells["age"], cells["is_open"] = rows.ages[members], rows.is_open[members]
    cells["cohort"] = sheet.columns[layout.keys["cohort"]][places] if "cohort" in layout.keys else 0
    return pd.DataFrame(cells)


def _is_simulated(sheet: Sheet, layout: Layout) -> bool:
    """Our own exports of simulated counts say so in a column."""
    return "mark" in layout.keys and bool((sheet.columns[layout.keys["mark"]] == "simulated").any())


def read_sheet(
    sheet: Sheet, options: ReadOptions, code: str | None
) -> tuple[list[Series], list[str]]:
    """A sheet's series and notices. ``code`` is the population that the file's path names."""
    hmd.refuse_other_products(sheet, options)
    layout, notices = find_layout(sheet, options), list(sheet.notices)
    columns = [column.index for column in layout.values]
    if "cohort" in layout.keys and "age" not in layout.keys and columns:
        # Columns split in the wrong places lose the age; a bad line tells the user more.
        parse_numbers(sheet, columns, np.arange(len(sheet.lines)), options.decimal)
    require_complete(sheet, layout)

    rows = find_rows(sheet, layout, notices)
    values = parse_numbers(sheet, columns, rows.places, options.decimal)
    _check_last_total(sheet, layout, rows, values[-1])
    if (blank := np.isnan(values)).any():
        first_row = rows.places[blank.any(axis=1)][0]
        notices.append(
            f"{sheet.origin}: {blank.sum():,} cells are empty or marked as missing, the first on "
            f"line {sheet.lines[first_row]}."
        )

    sexes = sexes_of(sheet, layout, rows)
    names, name_guessed = _populations(sheet, names_of(sheet, layout, rows), options, code)
    sheet_sex = options.sex or next(filter(None, map(labels.sex_in, sheet.clues)), None)
    if sexes is None and not sheet_sex and not layout.values[0].sex:
        sheet_sex = options.rates_of or "total"
        taken_as = "both sexes together" if sheet_sex == "total" else sheet_sex
        notices.append(f"{sheet.origin} names no sex, and was read as {taken_as}.")
    vintage, simulated = hmd.vintage_of(sheet), _is_simulated(sheet, layout)
    is_hmd = vintage is not None or (code is not None and hmd.ends_with_total(sheet))

    found, cell_count = [], 0
    for (name, row_sex), members in _groups(names, sexes, len(rows.places)).items():
        # In a matrix, many columns make one series.
        parts: dict[tuple[str, str], list[pd.DataFrame]] = {}
        for position, column in enumerate(layout.values):
            key = row_sex or column.sex or sheet_sex or "total", str(column.quantity)
            parts.setdefault(key, []).append(_cells(sheet, layout, rows, values, position, members))
        for (sex, quantity), tables in parts.items():
            cells = pd.concat(tables) if len(tables) > 1 else tables[0]
            grid = _on_grid(sheet, cells, notices)
            is_open = cells["is_open"].to_numpy()
            open_years, open_ages = (cells[key].to_numpy()[is_open] for key in ("year", "age"))
            series = Series(
                population=name,
                sex=sex,
                quantity=quantity,
                years=grid.years,
                ages=grid.ages,
                values=grid.values,
                lines=grid.lines,
                open_age=int(open_ages.min()) if open_ages.size else None,
                origin=sheet.origin,
                credit=HMD if is_hmd and name in NAMES else as_path(sheet.file).name,
                vintage=vintage,
                name_guessed=name_guessed,
                simulated=simulated,
                open_cells=frozenset(zip(open_years.tolist(), open_ages.tolist(), strict=True)),
            )
            found.append(series)
            cell_count += grid.values.size
            limits.check(cell_count, limits.MAX_CELLS, f"{sheet.origin} spans at least {{}} cells")
    return found, notices
