"""A briefing's charts, as plain tables that the app, the web page and the slides each draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from frontier.briefing.study import Study
from frontier.charts import bars, theme
from frontier.charts.figure import HEIGHT, Figure, Plot
from frontier.charts.lines import Measure, lines, note_on_strokes
from frontier.data.populations import name_of
from frontier.fits.observation import ESTIMATE

_MOST_RANKED = 12
_AT_THE_TOP, _ON_EACH_SIDE = 3, 2
_HEIGHT_ON_A_PHONE = 320


@dataclass(frozen=True, eq=False)
class Exhibit:
    """A chart's data. ``table`` has the columns that `bars.ranked`, `grouped` or `lines` takes."""

    kind: Literal["ranking", "columns", "lines"]
    table: pd.DataFrame
    unit: str
    colours: Mapping[str, str]
    sources: Sequence[pd.DataFrame]
    heading: str = ""
    from_zero: bool = False

    @property
    def caption(self) -> str:
        """The unit, and what the line styles or pale bars mean."""
        caption = f"{self.unit}."
        if self.kind == "lines":
            caption += note_on_strokes(self.table)
        if self.kind == "ranking" and self.table["pale"].any():
            caption += " Pale and starred: an estimate, with no data for that year."
        return caption

    def figure(self, title: str, is_narrow: bool = False) -> Figure:
        plot, height = Plot(*self.sources), HEIGHT
        if self.kind == "ranking":
            layers = bars.ranked(
                plot, self.table, theme.tooltips(name="Population", label=self.unit)
            )
            height = bars.height_of(len(self.table))
        elif self.kind == "columns":
            layers = bars.grouped(plot, self.table, self.heading, "Years", self.colours, is_narrow)
            height = 90 + 18 * len(self.table) if is_narrow else height
        else:
            measure = Measure("Years", zero=self.from_zero)
            layers = lines(plot, self.table, "year", measure, self.colours)
            height = _HEIGHT_ON_A_PHONE if is_narrow else height
        return plot.figure(title, self.caption, layers, height)


def _colours(studies: Sequence[Study]) -> dict[str, str]:
    return {each.people.capitalize(): theme.SEX_COLOURS[each.fit.sex] for each in studies}


def _stacked(studies: Sequence[Study], tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    pairs = zip(_colours(studies), tables, strict=True)
    return pd.concat([table.assign(series=name) for name, table in pairs], ignore_index=True)


def _ranks_shown(rank: int, count: int) -> list[int]:
    """Return the ranks to draw: the leaders, this population's neighbours, and the last.

    Any room that is left is filled from the widest gaps between those.
    """
    near = range(rank - _ON_EACH_SIDE, rank + _ON_EACH_SIDE + 1)
    shown = sorted({*range(1, _AT_THE_TOP + 1), *near, count} & set(range(1, count + 1)))
    while len(shown) < min(_MOST_RANKED, count):
        widest = int(np.diff(shown).argmax())
        shown.insert(widest + 1, (shown[widest] + shown[widest + 1]) // 2)
    return shown


def ranking(study: Study) -> Exhibit:
    whole = study.standings
    rows = whole[whole["rank"].isin(_ranks_shown(study.standing["rank"], len(whole)))]
    is_pale, is_own = rows["status"] == ESTIMATE, rows["population"] == study.code
    names = rows["rank"].astype(str) + ". " + rows["population"].map(name_of)
    table = rows[["median"]].assign(
        name=names.mask(is_pale, names + " *"),
        label=rows["median"].map("{:.1f}".format),
        colour=np.where(is_own, theme.SEX_COLOURS[study.fit.sex], theme.GREY),
        pale=is_pale,
    )
    unit = f"Years of life behind the frontier, {study.people}, {study.fit.last_year}"
    if len(rows) < len(whole):
        unit += f" ({len(rows)} of {len(whole)} populations)"
    return Exhibit("ranking", table, unit, {}, [whole])


def columns(
    studies: Sequence[Study], tables: Sequence[pd.DataFrame], heading: str, unit: str, form: str
) -> Exhibit:
    """Return grouped columns with a series for each sex. Each table has a ``name`` per bar."""
    table = _stacked(studies, tables)[["name", "series", "median"]]
    table["label"] = [format(value, form) for value in table["median"]]
    sources = [each.drop(columns="name") for each in tables]
    return Exhibit("columns", table, unit, _colours(studies), sources, heading)


def over_time(
    studies: Sequence[Study], tables: Sequence[pd.DataFrame], unit: str, from_zero: bool = False
) -> Exhibit:
    """Return a line for each sex. It starts with the data, before which the model only guesses."""
    table = _stacked(studies, tables)[["series", "year", "q05", "median", "q95", "status"]]
    table = table[table["year"] >= studies[0].observed_years[0]]
    unit += ", with 90% ranges"
    return Exhibit("lines", table, unit, _colours(studies), tables, from_zero=from_zero)


def two_futures(studies: Sequence[Study], assumed: Sequence[pd.DataFrame], unit: str) -> Exhibit:
    """Return lines for the forecast and the scenario, after an equally long stretch of past."""
    parts, colours = [], {}
    for study, table in zip(studies, assumed, strict=True):
        since = max(2 * study.fit.last_year - study.until, study.observed_years[0])
        name, sex = study.people.capitalize(), study.fit.sex
        parts += [
            study.lives[study.lives["year"] >= since].assign(series=f"{name}, forecast"),
            table.assign(series=f"{name}, assumed"),
        ]
        colours[f"{name}, forecast"] = theme.SEX_COLOURS[sex]
        colours[f"{name}, assumed"] = theme.SECOND_SEX_COLOURS[sex]
    table = pd.concat(parts, ignore_index=True)[["series", "year", "median", "status"]]
    return Exhibit("lines", table, unit, colours, assumed)
