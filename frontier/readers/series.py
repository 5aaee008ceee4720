"""From a sheet to year-by-age arrays, each of one population, sex and quantity."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from frontier.data import limits
from frontier.data.counts import SEXES
from frontier.data.populations import HMD, NAMES
from frontier.data.spans import describe
from frontier.marks import MARKS, with_mark
from frontier.readers import hmd, labels, refusals
from frontier.readers.cell_list import Cells, without_overlaps
from frontier.readers.cells import coded
from frontier.readers.columns import NO_YEAR, Layout, ValueColumn, find_layout, unused_columns
from frontier.readers.grids import Grid, holes_in, on_grid, with_groups_known
from frontier.readers.numbers import parse_numbers
from frontier.readers.options import ReadOptions
from frontier.readers.population_dates import CLOSING, OPENING, Use, uses_of
from frontier.readers.rows import Rows, find_rows, names_of, sexes_of
from frontier.readers.sheet import Sheet, as_path

UNNAMED = "Unnamed"
PEOPLE = ("population", OPENING, CLOSING)

# A total that has lost a digit is under this share of the sexes' sum, even after rounding.
_LEAST_TOTAL_SHARE = 0.9
_TOTAL_ROUNDING = 0.02


@dataclass(frozen=True, eq=False)
class Series:
    """``remark`` says what was made of it. ``alias`` is a publisher's code for the population."""

    population: str
    sex: str
    quantity: str
    grid: Grid
    origin: str
    credit: str
    vintage: str | None = None
    name_guessed: bool = False
    simulated: bool = False
    remark: str = ""
    is_published: bool = False
    alias: str | None = None


@dataclass(eq=False)
class _Table:
    """A sheet that has been understood, and what its series have to report, to be said once."""

    sheet: Sheet
    layout: Layout
    rows: Rows
    values: np.ndarray
    options: ReadOptions
    parts: np.ndarray | None
    holes: int = 0
    first_hole: str = ""
    lost_rows: list[np.ndarray] = field(default_factory=list)
    triangles: dict[str, None] = field(default_factory=dict)

    def cells(self, places: np.ndarray, positions: list[int]) -> Cells:
        """Those rows of some columns of values, a column at a time."""
        columns, rows = [self.layout.values[position] for position in positions], self.rows

        def spread(by_row: np.ndarray | None, by_column: list[int] | None = None) -> np.ndarray:
            if by_row is not None:
                return np.concatenate([by_row[places]] * len(columns))
            return np.repeat(np.array(by_column or [0] * len(columns), np.int16), len(places))

        ages = [column.ages for column in columns if column.ages]
        return Cells(
            year=spread(rows.years, [column.year or 0 for column in columns]),
            first=spread(rows.first_ages, [each.first for each in ages]),
            last=spread(rows.last_ages, [each.last for each in ages]),
            value=self.values[places, np.array(positions)[:, None]].ravel(),
            row=np.tile(places, len(columns)),
            part=spread(self.parts),
        )

    def grid(self, places: np.ndarray, positions: list[int], use: Use) -> Grid | None:
        """None if no cell is left."""
        sheet, sides = self.sheet, self.rows.sides
        if sides is not None and (marked := places[sides[places] != 0]).size:
            if use.other_side is None:
                label = sheet.columns[self.layout.keys["year"]][marked[0]]
                raise sheet.error(marked[0], f"{label!r} is not a year.")
            places = places[sides[places] != use.other_side]
        if not places.size:
            return None
        cells, lost_rows = without_overlaps(sheet, self.cells(places, positions))
        self.lost_rows.append(lost_rows)
        if not cells.row.size:
            return None
        cells = with_groups_known(sheet, cells, self.options)
        grid, has_triangles = on_grid(sheet, cells, averaged=use.quantity in PEOPLE)
        if has_triangles and use.quantity in PEOPLE:
            self.triangles["the populations of each cell's Lexis triangles are averaged"] = None
        elif has_triangles and use.quantity in labels.RATES_ALONE:
            raise sheet.error(0, "rates by Lexis triangle cannot be added up. Give the deaths.")
        elif has_triangles:
            self.triangles["the counts of each cell's Lexis triangles are added"] = None
        is_second_use = use.other_side == 1
        if not is_second_use and (holes := holes_in(sheet, cells, grid)):
            (year, age), self.holes = holes[0], self.holes + len(holes)
            when = "" if year == NO_YEAR else f"in {year} "
            self.first_hole = self.first_hole or f"{when}at age {age}"
        return grid._replace(years=grid.years + use.shift)

    def notices(self) -> Iterator[str]:
        origin, rows = self.sheet.origin, self.rows
        if self.holes:
            yield (
                f"{origin}: {self.holes:,} cells have no row and count as missing, the first "
                f"{self.first_hole}."
            )
        if (lost := np.concatenate([np.zeros(0, int), *self.lost_rows])).size:
            yield (
                f"{origin}: subtotals of ages, or open groups with no ages before them, are left "
                f"out ({self.sheet.lines_of(lost)})."
            )
        if self.triangles:
            yield f"{origin}: {', and '.join(self.triangles)}."
        if rows.years is not None and rows.sides is not None and rows.sides.any():
            yield (
                f"{origin}: the territory changed on 1 January "
                f"{describe(np.unique(rows.years[rows.sides != 0]))}. Each year's exposure is from "
                "its own territory alone."
            )


def _check_last_total(sheet: Sheet, layout: Layout, row: int, values: np.ndarray) -> None:
    """A total that is not the sum of the sexes betrays a cut or shifted number."""
    for quantity in ("deaths", "exposure", "population"):
        by_sex = {
            column.sex: value
            for column, value in zip(layout.values, values[row], strict=True)
            if column.quantity == quantity
        }
        if all(sex in by_sex for sex in SEXES):
            least = (by_sex["female"] + by_sex["male"]) * _LEAST_TOTAL_SHARE - _TOTAL_ROUNDING
            if by_sex["total"] < least:
                raise sheet.error(row, "the total is too small.", truncated=True)


def _unit(sheet: Sheet, column: ValueColumn) -> float:
    quantity = str(column.quantity)
    if sheet.publication and quantity not in labels.RATES_ALONE:
        return sheet.publication.unit
    return labels.unit_in(f"{sheet.title} {sheet.header[column.index]}", quantity)


def _numbers(
    sheet: Sheet, layout: Layout, rows: Rows, options: ReadOptions, notices: list[str]
) -> np.ndarray:
    """In persons, or per person."""
    columns = [column.index for column in layout.values]
    values = parse_numbers(sheet, columns, rows.used, "." if sheet.publication else options.decimal)
    _check_last_total(sheet, layout, sheet.last_row - int(rows.used[::-1].argmax()), values)
    if (blank := np.isnan(values) & rows.used[:, None]).any():
        notices.append(
            f"{sheet.origin}: {blank.sum():,} cells are empty or marked as missing, the first on "
            f"line {sheet.lines[blank.any(axis=1).argmax()]}."
        )
    for position, column in enumerate(layout.values):
        if (unit := _unit(sheet, column)) != 1:
            values[:, position] *= unit
            given = f"in units of {unit:,.0f}" if unit > 1 else f"per {1 / unit:,.0f}"
            notices.append(f"{sheet.origin} gives the {column.quantity} {given}, now converted.")
    return values


def _populations(
    sheet: Sheet, in_column: pd.Categorical | None, options: ReadOptions, code: str | None
) -> tuple[pd.Categorical | str, bool]:
    """Each row's population, or the one of all rows; and whether that is only a guess."""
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
    """The rows of each population and sex. The sex is None if the rows do not give it."""
    places = np.flatnonzero(used).astype(np.int32)
    keys = np.zeros(len(places), np.int32)
    if not isinstance(names, str):
        keys += names.codes[places]
        keys *= len(SEXES)
    if sexes is not None:
        keys += sexes.codes[places]
    sizes = np.bincount(keys)
    for group in np.split(
        places[np.argsort(keys, kind="stable")], np.cumsum(sizes[sizes > 0])[:-1]
    ):
        name = names if isinstance(names, str) else names[group[0]]
        yield name, None if sexes is None else sexes[group[0]], group


def _marks(sheet: Sheet, layout: Layout, places: np.ndarray) -> str:
    """Our own exports say in a column if they are simulated, or otherwise not observed."""
    if "mark" not in layout.keys:
        return ""
    return " ".join(map(str, pd.unique(sheet.columns[layout.keys["mark"]][places])))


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
        # Columns split in the wrong places lose the age; a bad line tells the user more.
        columns = [column.index for column in layout.values]
        parse_numbers(sheet, columns, np.ones(len(sheet.lines), bool), options.decimal)
    if layout.lacking:
        raise refusals.incomplete(sheet, layout.lacking, options)
    if layout.values[0].quantity is None:
        raise refusals.unknown_quantity(sheet, options)
    if "cohort" not in layout.keys:
        for column in layout.values:
            header = sheet.header[column.index]
            refusals.refuse_birth_years(sheet, header, str(column.quantity), options)
    return layout


def read_sheet(
    sheet: Sheet, options: ReadOptions, code: str | None
) -> tuple[list[Series], list[str]]:
    """A sheet's series and notices. ``code`` is the population that the file's path names."""
    layout, notices = _complete_layout(sheet, options), list(sheet.notices)
    rows = find_rows(sheet, layout, notices)
    part = layout.keys.get("triangle", layout.keys.get("cohort"))
    parts = None if part is None else coded(sheet.columns[part])[0]
    values = _numbers(sheet, layout, rows, options, notices)
    table = _Table(sheet, layout, rows, values, options, parts)

    sexes = sexes_of(sheet, layout, rows)
    names, name_guessed = _populations(sheet, names_of(sheet, layout, rows), options, code)
    sheet_sex = options.sex or next(filter(None, map(labels.sex_in, sheet.clues)), None)
    if sexes is None and not sheet_sex and not layout.values[0].sex:
        sheet_sex = options.rates_of or "total"
        taken_as = "both sexes together" if sheet_sex == "total" else sheet_sex
        notices.append(f"{sheet.origin} names no sex, and was read as {taken_as} (assumed).")
    vintage, uses = hmd.vintage_of(sheet), uses_of(sheet, layout, rows, options)
    is_hmd = vintage is not None or (code is not None and hmd.ends_with_total(sheet))

    found, cell_count = [], 0
    for name, row_sex, places in _groups(names, sexes, rows.used):
        # In a matrix, many columns make one series.
        positions: dict[tuple[str, Use], list[int]] = {}
        for position, column in enumerate(layout.values):
            for use in uses[position]:
                sex = row_sex or column.sex or sheet_sex or "total"
                positions.setdefault((sex, use), []).append(position)
        marks = _marks(sheet, layout, places)
        for (sex, use), own in positions.items():
            if not (grid := table.grid(places, own, use)):
                continue
            series = Series(
                population=name,
                sex=sex,
                quantity=use.quantity,
                grid=grid,
                origin=sheet.origin,
                credit=_credit(sheet, is_hmd and name in NAMES, marks),
                vintage=vintage,
                name_guessed=name_guessed,
                simulated="simulated" in marks,
                remark=use.remark,
                is_published=sheet.publication is not None,
                alias=sheet.publication.aliases.get(name) if sheet.publication else None,
            )
            found.append(series)
            cell_count += grid.values.size
            limits.check(cell_count, limits.MAX_CELLS, f"{sheet.origin} spans at least {{}} cells")
    return found, [*notices, *table.notices(), *unused_columns(sheet, layout)]
