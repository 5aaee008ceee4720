"""Merging all the series of one quantity and one population into one array."""

from dataclasses import dataclass

import numpy as np

from frontier.data.combine import slice_within
from frontier.data.populations import name_of
from frontier.notices.errors import FrontierError
from frontier.readers.pairing.releases import refuse_two_releases
from frontier.readers.tables.series import Series

_ROUNDING = 0.011  # the HMD prints two decimals


@dataclass(frozen=True, eq=False)
class Layer:
    """One quantity of one population, in arrays by (sex, year, age) that are like a `Grid`'s.

    ``owners`` holds the index in ``series`` of the series that gave each cell. ``open_from`` is by
    (sex, year).
    """

    values: np.ndarray
    lines: np.ndarray
    owners: np.ndarray
    widths: np.ndarray
    open_from: np.ndarray
    series: list[Series]

    @property
    def origin(self) -> str:
        return self.series[0].origin

    @property
    def has_year(self) -> np.ndarray:
        return np.isfinite(self.values).any(axis=(0, 2))

    @property
    def is_grouped(self) -> bool:
        return bool((self.widths > 1).any())

    def where(self, cells: np.ndarray) -> str:
        """Return the file and line of the first of these cells."""
        cell = tuple(np.argwhere(cells)[0])
        return f"{self.series[self.owners[cell]].origin}, line {self.lines[cell]}"


def layer_of(
    series: list[Series], sexes: tuple[str, ...], years: np.ndarray, ages: np.ndarray
) -> Layer:
    """Merge the series on common axes. Raise if two give different values for one cell."""
    shape = len(sexes), len(years), len(ages)
    layer = Layer(
        values=np.full(shape, np.nan),
        lines=np.zeros(shape, np.int32),
        owners=np.zeros(shape, np.int32),
        widths=np.ones(shape, np.int16),
        open_from=np.full(shape[:2], np.inf),
        series=series,
    )
    for number, each in enumerate(series):
        grid = each.grid
        place = (
            sexes.index(each.sex),
            slice_within(grid.years, years),
            slice_within(grid.ages, ages),
        )
        clash = np.abs(layer.values[place] - grid.values) > _ROUNDING
        if clash.any():
            cells = np.zeros(shape, bool)
            cells[place] = clash
            refuse_two_releases(each, series[layer.owners[cells][0]])
            raise FrontierError(
                f"{each.origin}, line {grid.lines[clash][0]}: a duplicate of a cell of "
                f"{name_of(each.population)} in {layer.where(cells)}, with another value. "
                "Read one of them, or give them different names."
            )
        given = np.isfinite(grid.values)
        layer.values[place][given] = grid.values[given]
        layer.lines[place][given] = grid.lines[given]
        layer.owners[place][given] = number
        if grid.widths is not None:
            layer.widths[place][given] = grid.widths[given]
        layer.open_from[place[:2]] = np.minimum(layer.open_from[place[:2]], grid.open_from)
    return layer
