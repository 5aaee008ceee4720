"""Turning a sheet into arrays by year and age, each of one population, sex and quantity."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from frontier.data import limits
from frontier.data.counts import SEXES
from frontier.data.populations import HMD, NAMES
from frontier.notices.kinds import Kind
from frontier.notices.marks import MARKS, with_mark
from frontier.notices.notice import Notice, replace_notice
from frontier.readers.cells import factorize
from frontier.readers.language import labels
from frontier.readers.options import ReadOptions
from frontier.readers.publishers import hmd
from frontier.readers.sheet import Sheet, as_path
from frontier.readers.tables import refusals
from frontier.readers.tables.columns import Layout, ValueColumn, find_layout, unused_columns
from frontier.readers.tables.gridding import GridBuilder
from frontier.readers.tables.grids import Grid
from frontier.readers.tables.numbers import parse_numbers
from frontier.readers.tables.population_dates import Use, uses_of
from frontier.readers.tables.rows import Rows, find_rows, names_of, sexes_of

UNNAMED = "Unnamed"

# A total that has lost a digit is under this share of the sexes' sum, even after rounding.
_MIN_TOTAL_SHARE = 0.9
_TOTAL_ROUNDING = 0.02


@dataclass(frozen=True, eq=False)
class Series:
    """One quantity for one population and sex, with where it came from.

    ``remark`` tells the user how the numbers are used. ``is_published`` is true for Eurostat's and
    the UN's layouts, and ``alias`` is that publisher's code for the population.
    """

    population: str
    sex: str
    quantity: str
    grid: Grid
    origin: str
    credit: str
    release: str | None = None
    is_name_guessed: bool = False
    simulated: bool = False
    remark: Notice | None = None
    is_published: bool = False
    alias: str | None = None


def _check_last_total(sheet: Sheet, layout: Layout, row: int, values: np.ndarray) -> None:
    """Raise if a row's total is well below the sum of the sexes, as when a number is cut short."""
    for quantity in ("deaths", "exposure", "population"):
        by_sex = {
            column.sex: value
            for column, value in zip(layout.values, values[row], strict=True)
            if column.quantity == quantity
        }
        if all(sex in by_sex for sex in SEXES):
            least = (by_sex["female"] + by_sex["male"]) * _MIN_TOTAL_SHARE - _TOTAL_ROUNDING
            if by_sex["total"] < least:
                raise sheet.error(row, "the total is too small.", truncated=True)


def _unit(sheet: Sheet, column: ValueColumn) -> float:
    quantity = str(column.quantity)
    if sheet.publication and quantity not in labels.RATES_ALONE:
        return sheet.publication.unit
    return labels.unit_in(f"{sheet.title} {sheet.header[column.index]}", quantity)


def _numbers(
    sheet: Sheet, layout: Layout, rows: Rows, options: ReadOptions, notices: list[Notice]
) -> np.ndarray:
    """Return the sheet's values, with counts converted to persons and rates to per person."""
    columns = [column.index for column in layout.values]
    values = parse_numbers(sheet, columns, rows.used, "." if sheet.publication else options.decimal)
    _check_last_total(sheet, layout, sheet.last_row - int(rows.used[::-1].argmax()), values)
    if (blank := np.isnan(values) & rows.used[:, None]).any():
        message = (
            f"{sheet.origin}: {blank.sum():,} cells are empty or marked as missing, the first on "
            f"line {sheet.lines[blank.any(axis=1).argmax()]}."
        )
        notices.append(Notice(message, Kind.READING))
    for position, column in enumerate(layout.values):
        if (unit := _unit(sheet, column)) != 1:
            values[:, position] *= unit
            given = f"in units of {unit:,.0f}" if unit > 1 else f"per {1 / unit:,.0f}"
            message = f"{sheet.origin} gives the {column.quantity} {given}, now converted."
            notices.append(Notice(message, Kind.READING))
    return values


def _populations(
    sheet: Sheet, in_column: pd.Categorical | None, options: ReadOptions, code: str | None
) -> tuple[pd.Categorical | str, bool]:
    """Return each row's population, or one name for all rows, and whether it is a guess."""
    if in_column is not None and (not options.name or len(in_column.categories) > 1):
        return in_column, False
    if known := options.name or code or hmd.name_in_title(sheet.title):
        return known, False
    guess = labels.name_in_file(sheet.name or "") or labels.name_in_file(sheet.stem)
    if options.rates_of and guess not in NAMES:  # no second file has to be paired with it
        guess = sheet.name or sheet.stem
    return guess or UNNAMED, True


def _groups(
    names: pd.Categorical | str, sexes: pd.Categorical | None, used: np.ndarray
) -> Iterator[tuple[str, str | None, np.ndarray]]:
    """Yield each population and sex with its rows. The sex is None if no column gives it."""
    row_indices = np.flatnonzero(used).astype(np.int32)
    keys = np.zeros(len(row_indices), np.int32)
    if not isinstance(names, str):
        keys += names.codes[row_indices]
        keys *= len(SEXES)
    if sexes is not None:
        keys += sexes.codes[row_indices]
    sizes = np.bincount(keys)
    for group in np.split(
        row_indices[np.argsort(keys, kind="stable")], np.cumsum(sizes[sizes > 0])[:-1]
    ):
        name = names if isinstance(names, str) else names[group[0]]
        yield name, None if sexes is None else sexes[group[0]], group


def _marks(sheet: Sheet, layout: Layout, row_indices: np.ndarray) -> str:
    """Return the text of the ``data`` column, where Frontier's exports mark unobserved counts."""
    if "mark" not in layout.keys:
        return ""
    return " ".join(map(str, pd.unique(sheet.columns[layout.keys["mark"]][row_indices])))


def _credit(sheet: Sheet, is_hmd: bool, marks: str) -> str:
    if sheet.publication:
        return sheet.publication.credit
    credit = HMD if is_hmd else as_path(sheet.file).name
    for mark in MARKS:
        if mark.word in marks:
            credit = with_mark(credit, mark)
    return credit


def _complete_layout(sheet: Sheet, options: ReadOptions) -> Layout:
    hmd.refuse_other_products(sheet, options)
    layout = find_layout(sheet, options)
    if "cohort" in layout.keys and "age" not in layout.keys and layout.values:
        # A badly split file can lose its age column. An error that names a line helps more.
        columns = [column.index for column in layout.values]
        parse_numbers(sheet, columns, np.ones(len(sheet.lines), bool), options.decimal)
    if layout.lacking:
        raise refusals.missing_columns(sheet, layout.lacking, options)
    if layout.values[0].quantity is None:
        raise refusals.unknown_quantity(sheet, options)
    if "cohort" not in layout.keys:
        for column in layout.values:
            header = sheet.header[column.index]
            refusals.refuse_birth_years(sheet, header, str(column.quantity), options)
    return layout


def read_sheet(
    sheet: Sheet, options: ReadOptions, code: str | None
) -> tuple[list[Series], list[Notice]]:
    """Return a sheet's series and notices. ``code`` is the population in the file's path."""
    layout, notices = _complete_layout(sheet, options), list(sheet.notices)
    rows = find_rows(sheet, layout, notices)
    part = layout.keys.get("triangle", layout.keys.get("cohort"))
    parts = None if part is None else factorize(sheet.columns[part])[0]
    values = _numbers(sheet, layout, rows, options, notices)
    builder = GridBuilder(sheet, layout, rows, values, options, parts)

    sexes = sexes_of(sheet, layout, rows)
    names, is_name_guessed = _populations(sheet, names_of(sheet, layout, rows), options, code)
    sheet_sex = options.sex or next(filter(None, map(labels.sex_in, sheet.clues)), None)
    if sexes is None and not sheet_sex and not layout.values[0].sex:
        sheet_sex = options.rates_of or "total"
        taken_as = "both sexes together" if sheet_sex == "total" else sheet_sex
        message = f"{sheet.origin} names no sex, and was read as {taken_as} (assumed)."
        notices.append(Notice(message, Kind.READING, sex=sheet_sex))
    release, uses = hmd.release_of(sheet), uses_of(sheet, layout, rows, options)
    is_hmd = release is not None or (code is not None and hmd.has_total_last(sheet))

    found, cell_count = [], 0
    for name, row_sex, row_indices in _groups(names, sexes, rows.used):
        # In a matrix, many columns make one series.
        positions: dict[tuple[str, Use], list[int]] = {}
        for position, column in enumerate(layout.values):
            for use in uses[position]:
                sex = row_sex or column.sex or sheet_sex or "total"
                positions.setdefault((sex, use), []).append(position)
        marks = _marks(sheet, layout, row_indices)
        for (sex, use), own in positions.items():
            if not (grid := builder.grid(row_indices, own, use)):
                continue
            series = Series(
                population=name,
                sex=sex,
                quantity=use.quantity,
                grid=grid,
                origin=sheet.origin,
                credit=_credit(sheet, is_hmd and name in NAMES, marks),
                release=release,
                is_name_guessed=is_name_guessed,
                simulated="simulated" in marks,
                remark=use.remark,
                is_published=sheet.publication is not None,
                alias=sheet.publication.aliases.get(name) if sheet.publication else None,
            )
            found.append(series)
            cell_count += grid.values.size
            limits.check(cell_count, limits.MAX_CELLS, f"{sheet.origin} spans at least {{}} cells")
    notices += [*builder.notices(), *unused_columns(sheet, layout)]
    populations = [names] if isinstance(names, str) else list(names.categories)
    return found, [replace_notice(notice, populations=populations) for notice in notices]
