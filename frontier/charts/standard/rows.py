"""Choosing the rows that a chart shows, and saying so when it cannot show them all."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from frontier.charts.figure import Figure
from frontier.data.populations import join_with_and

MOST_LINES = 6
# Labels keep the order in which they first appear, and axes are sorted within them.
_LABELS = ("fit", "sex", "scenario", "population", "law", "decade")
_AXES = ("validation_year", "origin", "year", "threshold", "age", "horizon")


@dataclass(frozen=True, eq=False)
class Rows:
    """Some rows of a table. ``choices`` say in words which were chosen, if any were left out."""

    table: pd.DataFrame
    choices: tuple[str, ...] = ()

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Rows":
        """Return all the rows, in order of year and age, since a user may have sorted them."""
        if not table.index.is_unique:
            table = table.reset_index(drop=True)
        labels = {name: pd.factorize(table[name])[0] for name in _LABELS if name in table}
        numbers = {name: table[name] for name in _AXES if name in table}
        keys = pd.DataFrame(labels | numbers, table.index)
        return cls(table.loc[keys.sort_values(list(keys), kind="stable").index])

    @property
    def about(self) -> dict[str, Any]:
        """The description of the table that `set_contents` recorded."""
        return dict(self.table.attrs["contents"])

    def values(self, column: str) -> list[Any]:
        """Return a column's distinct values in order, or none if there is no such column."""
        return self.table[column].unique().tolist() if column in self.table else []

    def only(self, column: str, values: Iterable[Any]) -> "Rows":
        """Return the rows that have one of these values in a column."""
        kept, count = list(values), len(self.values(column))
        if len(kept) >= count:
            return self
        choice = f"{len(kept)} of the {count} {column}s"
        return Rows(self.table[self.table[column].isin(kept)], (*self.choices, choice))

    def first(self, column: str, count: int = 1) -> "Rows":
        return self.only(column, self.values(column)[:count])

    def last(self, column: str) -> "Rows":
        return self.only(column, sorted(self.values(column))[-1:])

    def by_sex(self) -> dict[str, "Rows"]:
        """Return each sex's rows, for a panel of their own."""
        if "sex" not in self.table:
            return {self.about["sex"]: self}
        sexes = self.table["sex"]
        return {sex: replace(self, table=self.table[sexes == sex]) for sex in sexes.unique()}

    def with_selection_note(self, figure: Figure) -> Figure:
        """Return a chart of these rows, with a subtitle that says if the table has more."""
        if not self.choices:
            return figure
        note = f"This shows {join_with_and(self.choices)} in the table."
        return replace(figure, subtitle=f"{figure.subtitle} {note}")
