"""Line charts: names at the ends, one hover for all series, and a stroke for each status."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Plot
from frontier.fits.observation import ASSUMPTION, ESTIMATE, FITTED, FORECAST
from frontier.notices.kinds import Kind
from frontier.notices.notice import (
    Notice,
)

STROKES = {FITTED: [1, 0], ESTIMATE: [2, 3], FORECAST: [8, 4], ASSUMPTION: [12, 3, 2, 3]}
_MEANINGS = {
    FITTED: "solid is fitted to data",
    ESTIMATE: "dotted is estimated, with no data",
    FORECAST: "dashed is forecast",
    ASSUMPTION: "dash-dot is assumed",
}
_NAME_HEIGHT = 0.06  # of the plot's
_BENDS_BELOW, _FAINT_STEP = 4, 3  # years of age
_LONGEST_NAME = 250  # pixels


@dataclass(frozen=True)
class Measure:
    """What the upright axis shows. ``form`` is Python's format of one value, and ``ticks`` D3's."""

    title: str
    form: str = ".1f"
    zero: bool = False
    ticks: str = ",~f"
    is_rate: bool = False

    def axis(self, field: str) -> alt.Y:
        if self.is_rate:
            return theme.rate_axis(field)
        return theme.y_axis(field, self.title, self.zero, self.ticks)

    def written(self, value: float) -> str:
        if self.is_rate:
            return np.format_float_positional(value, 3, unique=False, fractional=False, trim="-")
        return format(value, self.form)


RATE = Measure("Deaths per 1,000", is_rate=True)


def key(table: pd.DataFrame) -> str:
    """For a subtitle: what the strokes mean, unless all are solid."""
    held = set(table["status"]) if "status" in table else set()
    if held <= {FITTED}:
        return ""
    said = "; ".join(meaning for status, meaning in _MEANINGS.items() if status in held)
    return f" {said.capitalize()}."


def runs(statuses: Iterable[str]) -> list[tuple[str, int, int]]:
    """A line's stretches of one stroke: the status, and the first and last point. A step is solid
    only between two fitted points."""
    points = list(statuses)
    found: list[tuple[str, int, int]] = []
    for end in range(1, len(points)):
        status = points[end - 1] if points[end] == FITTED else points[end]
        start = found.pop()[1] if found and found[-1][0] == status else end - 1
        found.append((status, start, end))
    return found


def spread(places: np.ndarray, gap: float, low: float, high: float) -> np.ndarray:
    """The nearest places that keep their order, lie ``gap`` apart, and stay within the limits."""
    order = np.argsort(places, kind="stable")
    steps = np.arange(len(places)) * min(gap, (high - low) / max(len(places) - 1, 1))
    rising = places[order] - steps
    if (np.diff(rising) < 0).any():
        from scipy.optimize import isotonic_regression  # slow to load, for the first page

        rising = isotonic_regression(rising).x
    moved = np.empty(len(places))
    moved[order] = rising.clip(low, high - steps[-1]) + steps
    return moved


def _strokes(table: pd.DataFrame, x: str) -> pd.DataFrame:
    rows: list[int] = []
    kinds, numbers = [], []
    statuses = table["status"].to_numpy() if "status" in table else np.full(len(table), FITTED)
    for own in table.groupby("series", sort=False).indices.values():
        for status, start, end in runs(statuses[own]):
            number = len(rows)
            rows += own[start : end + 1].tolist()
            kinds += [status] * (end + 1 - start)
            numbers += [number] * (end + 1 - start)
    return table[["series", "colour", x, "median"]].iloc[rows].assign(stroke=kinds, run=numbers)


def names(
    plot: Plot,
    ends: pd.DataFrame,
    x: alt.X,
    measure: Measure,
    colour: alt.Color,
    extent: np.ndarray,
) -> alt.Chart:
    """``extent`` is every value that is drawn, so that the names fit the same axis."""
    values = [ends["median"].to_numpy(float), np.append(extent, [0] if measure.zero else [])]
    places, extent = (np.log(each) for each in values) if measure.is_rate else values
    low, high = np.nanmin(extent), np.nanmax(extent)
    places = spread(places, _NAME_HEIGHT * (high - low), low, high)
    return (
        plot.on(ends.assign(median=np.exp(places) if measure.is_rate else places))
        .mark_text(align="left", dx=6, fontWeight=600, limit=_LONGEST_NAME)
        .encode(x=x, y=measure.axis("median"), text=alt.Text("series:N"), color=colour)
    )


def _readings(table: pd.DataFrame, measure: Measure) -> list[str]:
    blank = pd.Series(np.nan, table.index)
    columns = [table.get(name, blank) for name in ("median", "q05", "q95", "status", "remark")]
    said = []
    for value, low, high, *remarks in zip(*columns, strict=True):
        words = [measure.written(value) if np.isfinite(value) else "none"]
        if np.isfinite(low + high):
            words[0] += f" ({measure.written(low)} to {measure.written(high)})"
        words += [each for each in remarks if isinstance(each, str) and each != FITTED]
        said.append(", ".join(words))
    return said


def hover(
    plot: Plot, table: pd.DataFrame, field: str, x: alt.X, heading: str, measure: Measure
) -> alt.Chart:
    """A rule at the pointer, whose tooltip lists every series from the highest down."""
    series = table.groupby("series", sort=False)["median"].last().sort_values(ascending=False)
    columns = {name: f"series{place}" for place, name in enumerate(series.index)}
    wide = (
        table[[field]]
        .assign(column=table["series"].map(columns), said=_readings(table, measure))
        .pivot(index=field, columns="column", values="said")
        .fillna("none")
        .reset_index()
        .rename_axis(columns=None)
    )
    near = alt.selection_point(
        "hover", fields=[field], nearest=True, on="pointermove", clear="pointerout", empty=False
    )
    # A title is pasted into an expression, where a backslash would end it.
    tips = {column: str(name).replace("\\", "/") for name, column in columns.items()}
    # A browser would list titles that are numbers before the heading.
    tips = {column: f"{name}:" if name.isdecimal() else name for column, name in tips.items()}
    return (
        plot.on(wide)
        .mark_rule(color=theme.GREY)
        .encode(
            x=x,
            opacity=alt.OpacityValue(0, condition={"param": "hover", "value": 1, "empty": False}),
            tooltip=theme.tips(**{field: heading}, **tips),
        )
        .add_params(near)
    )


def lines(
    plot: Plot,
    table: pd.DataFrame,
    field: str,
    measure: Measure,
    colours: Mapping[str, str],
    *,
    heading: str | None = None,
    band: float = 0.18,
    heavy: str | None = None,
    also_drawn: Any = (),
    also_told: pd.DataFrame | None = None,
) -> list[alt.Chart]:
    """A line for each ``series`` of ``table``, through its ``median`` along ``field``.

    The table may have ``q05`` and ``q95``, a ``status``, and a ``remark`` for the hover.
    ``also_drawn`` are the values of other layers, and ``also_told`` more series for the hover.
    """
    heading = heading or field.capitalize()
    x, y, layers = theme.x_axis(field, heading), measure.axis("median"), []
    table, colour = table.assign(colour=table["series"].map(colours)), theme.own_colour()
    extent = [table["median"], np.ravel(also_drawn)]
    if band and "q05" in table:
        extent += [table["q05"], table["q95"]]
        area = plot.on(table[["series", "colour", field, "q05", "q95"]].dropna()).mark_area(
            opacity=band
        )
        layers.append(
            area.encode(
                x=x,
                y=measure.axis("q05"),
                y2=alt.Y2("q95:Q"),
                color=colour,
                detail=alt.Detail("series:N"),
            )
        )
    strokes = alt.Scale(domain=list(STROKES), range=list(STROKES.values()))
    drawn = _strokes(table, field)
    layers.append(
        plot.on(drawn.assign(width=np.where(drawn["series"] == heavy, 3.5, 2.2)))
        .mark_line()
        .encode(
            x=x,
            y=y,
            color=colour,
            detail=alt.Detail("run:N"),
            strokeDash=alt.StrokeDash("stroke:N", scale=strokes, legend=None),
            strokeWidth=alt.StrokeWidth("width:Q", scale=None, legend=None),
        )
    )
    known = table[["series", "colour", field, "median"]].dropna()
    if len(lone := known.drop_duplicates("series", keep=False)):
        layers.append(plot.on(lone).mark_circle(size=60, opacity=1).encode(x=x, y=y, color=colour))
    if len(ends := known.drop_duplicates("series", keep="last")):
        layers.append(names(plot, ends, x, measure, colour, np.concatenate(extent, dtype=float)))
    told = table if also_told is None else pd.concat([table, also_told], ignore_index=True)
    return [*layers, hover(plot, told, field, x, heading, measure)]


def faint(plot: Plot, table: pd.DataFrame, measure: Measure) -> alt.Chart:
    """Grey lines over age, in the background. They are smooth past infancy, and the browser
    is slow, so there they have fewer points."""
    ages = table["age"]
    kept = (ages < _BENDS_BELOW) | (ages % _FAINT_STEP == 0) | ages.isin([ages.min(), ages.max()])
    return (
        plot.on(table.loc[kept, ["series", "age", "median"]])
        .mark_line(color=theme.GREY, opacity=0.35, strokeWidth=0.8)
        .encode(x=theme.x_axis("age"), y=measure.axis("median"), detail=alt.Detail("series:N"))
    )


def dots(
    plot: Plot, table: pd.DataFrame, field: str, measure: Measure, colours: Mapping[str, str]
) -> alt.Chart:
    """Observed or crude values, in the ``median`` column, in their series' colours."""
    return (
        plot.on(table[[field, "median"]].assign(colour=table["series"].map(colours)).dropna())
        .mark_circle(size=18, opacity=0.55)
        .encode(
            x=theme.x_axis(field),
            y=measure.axis("median"),
            color=theme.own_colour(),
        )
    )


def joiners(notices: Iterable[Notice]) -> str:
    """For a subtitle: why a line that rests on the frontier may have steps."""
    stepped = any(notice.kind is Kind.FRONTIER_STEP for notice in notices)
    return " A step can come from a population that joins the frontier." if stepped else ""
