"""Cutting a sheet whose layout is known into grids, and collecting the notices on them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from frontier.data.spans import describe
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers.language import labels
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import Sheet
from frontier.readers.tables.cell_list import Cells, without_overlaps
from frontier.readers.tables.columns import NO_YEAR, Layout
from frontier.readers.tables.grids import Grid, holes_in, on_grid, resolve_age_groups
from frontier.readers.tables.population_dates import CLOSING, OPENING, Use
from frontier.readers.tables.rows import Rows

_POPULATIONS = ("population", OPENING, CLOSING)


@dataclass(eq=False)
class GridBuilder:
    """Makes the grids of one sheet, and tallies what they lack so that it is reported only once."""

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

    def cells(self, row_indices: np.ndarray, positions: list[int]) -> Cells:
        """Return the cells in these rows of some columns of values, one column after another."""
        columns, rows = [self.layout.values[position] for position in positions], self.rows

        def spread(by_row: np.ndarray | None, by_column: list[int] | None = None) -> np.ndarray:
            if by_row is not None:
                return np.concatenate([by_row[row_indices]] * len(columns))
            return np.repeat(np.array(by_column or [0] * len(columns), np.int16), len(row_indices))

        ages = [column.ages for column in columns if column.ages]
        return Cells(
            year=spread(rows.years, [column.year or 0 for column in columns]),
            first=spread(rows.first_ages, [each.first for each in ages]),
            last=spread(rows.last_ages, [each.last for each in ages]),
            value=self.values[row_indices, np.array(positions)[:, None]].ravel(),
            row=np.tile(row_indices, len(columns)),
            part=spread(self.parts),
        )

    def grid(self, row_indices: np.ndarray, positions: list[int], use: Use) -> Grid | None:
        """Return the grid of these rows and columns, or None if no cell is left."""
        sheet, sides = self.sheet, self.rows.sides
        if sides is not None and (marked := row_indices[sides[row_indices] != 0]).size:
            if use.other_side is None:
                label = sheet.columns[self.layout.keys["year"]][marked[0]]
                raise sheet.error(marked[0], f"{label!r} is not a year.")
            row_indices = row_indices[sides[row_indices] != use.other_side]
        if not row_indices.size:
            return None
        cells, lost_rows = without_overlaps(sheet, self.cells(row_indices, positions))
        self.lost_rows.append(lost_rows)
        if not cells.row.size:
            return None
        cells = resolve_age_groups(sheet, cells, self.options)
        grid, has_triangles = on_grid(sheet, cells, averaged=use.quantity in _POPULATIONS)
        if has_triangles and use.quantity in _POPULATIONS:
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

    def notices(self) -> Iterator[Notice]:
        """Yield the notices on all the grids that have been made."""
        origin, rows = self.sheet.origin, self.rows
        if self.holes:
            yield Notice(
                f"{origin}: {self.holes:,} cells have no row and count as missing, the first "
                f"{self.first_hole}.",
                Kind.READING,
            )
        if (lost := np.concatenate([np.zeros(0, int), *self.lost_rows])).size:
            yield Notice(
                f"{origin}: subtotals of ages, or open groups with no ages before them, are left "
                f"out ({self.sheet.lines_of(lost)}).",
                Kind.READING,
            )
        if self.triangles:
            yield Notice(f"{origin}: {', and '.join(self.triangles)}.", Kind.READING)
        if rows.years is not None and rows.sides is not None and rows.sides.any():
            years = np.unique(rows.years[rows.sides != 0])
            yield Notice(
                f"{origin}: the territory changed on 1 January {describe(years)}. Each year's "
                "exposure is from its own territory alone.",
                Kind.READING,
                years=[*(years - 1), *years],
            )
