"""Line charts with labelled ends, one tooltip for all series, and a line style for each status."""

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
from frontier.notices.notice import Notice

STROKES = {FITTED: [1, 0], ESTIMATE: [2, 3], FORECAST: [8, 4], ASSUMPTION: [12, 3, 2, 3]}
_MEANINGS = {
    FITTED: "solid is fitted to data",
    ESTIMATE: "dotted is estimated, with no data",
    FORECAST: "dashed is forecast",
    ASSUMPTION: "dash-dot is assumed",
}
_NAME_HEIGHT = 0.06  # as a share of the plot's height
_BENDS_BELOW, _FAINT_STEP = 4, 3  # years of age
_LONGEST_NAME = 250  # pixels


@dataclass(frozen=True)
class Measure:
    """What the vertical axis shows. ``form`` is a Python format for values, and ``ticks`` D3's."""

    title: str
    form: str = ".1f"
    zero: bool = False
    ticks: str = ",~f"
    is_rate: bool = False

    def axis(self, field: str) -> alt.Y:
        if self.is_rate:
            return theme.rate_axis(field)
        return theme.y_axis(field, self.title, self.zero, self.ticks)

    def format_value(self, value: float) -> str:
        if self.is_rate:
            return np.format_float_positional(value, 3, unique=False, fractional=False, trim="-")
        return format(value, self.form)


RATE = Measure("Deaths per 1,000", is_rate=True)


def note_on_strokes(table: pd.DataFrame) -> str:
    """Return a subtitle's sentence on what the line styles mean, or "" if all are solid."""
    statuses = set(table["status"]) if "status" in table else set()
    if statuses <= {FITTED}:
        return ""
    meanings = "; ".join(meaning for status, meaning in _MEANINGS.items() if status in statuses)
    return f" {meanings.capitalize()}."


def status_stretches(statuses: Iterable[str]) -> list[tuple[str, int, int]]:
    """Split a line into stretches of one style, and return each one's status, start and end.

    The start and end are positions of points. A segment is solid only between two fitted points.
    """
    points = list(statuses)
    stretches: list[tuple[str, int, int]] = []
    for end in range(1, len(points)):
        status = points[end - 1] if points[end] == FITTED else points[end]
        start = stretches.pop()[1] if stretches and stretches[-1][0] == status else end - 1
        stretches.append((status, start, end))
    return stretches


def spread_labels(places: np.ndarray, gap: float, low: float, high: float) -> np.ndarray:
    """Return the nearest positions that keep their order, ``gap`` apart and within the limits."""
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
    for positions in table.groupby("series", sort=False).indices.values():
        for status, start, end in status_stretches(statuses[positions]):
            number = len(rows)
            rows += positions[start : end + 1].tolist()
            kinds += [status] * (end + 1 - start)
            numbers += [number] * (end + 1 - start)
    return table[["series", "colour", x, "median"]].iloc[rows].assign(stroke=kinds, run=numbers)


def _end_labels(
    plot: Plot,
    ends: pd.DataFrame,
    x: alt.X,
    measure: Measure,
    colour: alt.Color,
    extent: np.ndarray,
) -> alt.Chart:
    """Draw each series' name at its end. ``extent`` has every value drawn, to fit the axis."""
    values = [ends["median"].to_numpy(float), np.append(extent, [0] if measure.zero else [])]
    places, extent = (np.log(each) for each in values) if measure.is_rate else values
    low, high = np.nanmin(extent), np.nanmax(extent)
    places = spread_labels(places, _NAME_HEIGHT * (high - low), low, high)
    return (
        plot.on(ends.assign(median=np.exp(places) if measure.is_rate else places))
        .mark_text(align="left", dx=6, fontWeight=600, limit=_LONGEST_NAME)
        .encode(x=x, y=measure.axis("median"), text=alt.Text("series:N"), color=colour)
    )


def _readings(table: pd.DataFrame, measure: Measure) -> list[str]:
    blank = pd.Series(np.nan, table.index)
    columns = [table.get(name, blank) for name in ("median", "q05", "q95", "status", "remark")]
    readings = []
    for value, low, high, *remarks in zip(*columns, strict=True):
        words = [measure.format_value(value) if np.isfinite(value) else "none"]
        if np.isfinite(low + high):
            words[0] += f" ({measure.format_value(low)} to {measure.format_value(high)})"
        words += [each for each in remarks if isinstance(each, str) and each != FITTED]
        readings.append(", ".join(words))
    return readings


def hover(
    plot: Plot, table: pd.DataFrame, field: str, x: alt.X, heading: str, measure: Measure
) -> alt.Chart:
    """Draw a rule at the pointer, with a tooltip that lists every series from the highest down."""
    series = table.groupby("series", sort=False)["median"].last().sort_values(ascending=False)
    columns = {name: f"series{place}" for place, name in enumerate(series.index)}
    wide = (
        table[[field]]
        .assign(column=table["series"].map(columns), reading=_readings(table, measure))
        .pivot(index=field, columns="column", values="reading")
        .fillna("none")
        .reset_index()
        .rename_axis(columns=None)
    )
    near = alt.selection_point(
        "hover", fields=[field], nearest=True, on="pointermove", clear="pointerout", empty=False
    )
    # A title is pasted into an expression, where a backslash would end it.
    tooltips = {column: str(name).replace("\\", "/") for name, column in columns.items()}
    # A browser would list titles that are numbers before the heading.
    tooltips = {
        column: f"{name}:" if name.isdecimal() else name for column, name in tooltips.items()
    }
    return (
        plot.on(wide)
        .mark_rule(color=theme.GREY)
        .encode(
            x=x,
            opacity=alt.OpacityValue(0, condition={"param": "hover", "value": 1, "empty": False}),
            tooltip=theme.tooltips(**{field: heading}, **tooltips),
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
    other_values: Any = (),
    hover_rows: pd.DataFrame | None = None,
) -> list[alt.Chart]:
    """Draw a line for each ``series`` of ``table``, through its ``median`` along ``field``.

    The table may also have ``q05`` and ``q95``, a ``status``, and a ``remark`` for the tooltip.
    ``other_values`` are the values that other layers draw on the same axis, which the end labels
    allow for. ``hover_rows`` are further series that appear only in the tooltip.
    """
    heading = heading or field.capitalize()
    x, y, layers = theme.x_axis(field, heading), measure.axis("median"), []
    table, colour = table.assign(colour=table["series"].map(colours)), theme.row_colour()
    extent = [table["median"], np.ravel(other_values)]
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
        layers.append(
            _end_labels(plot, ends, x, measure, colour, np.concatenate(extent, dtype=float))
        )
    readings = table if hover_rows is None else pd.concat([table, hover_rows], ignore_index=True)
    return [*layers, hover(plot, readings, field, x, heading, measure)]


def background_lines(plot: Plot, table: pd.DataFrame, measure: Measure) -> alt.Chart:
    """Draw grey lines over age, behind the others.

    They are smooth after infancy, so there they get fewer points, which the browser draws faster.
    """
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
    """Draw observed or crude values, from the ``median`` column, in their series' colours."""
    return (
        plot.on(table[[field, "median"]].assign(colour=table["series"].map(colours)).dropna())
        .mark_circle(size=18, opacity=0.55)
        .encode(
            x=theme.x_axis(field),
            y=measure.axis("median"),
            color=theme.row_colour(),
        )
    )


def note_on_steps(notices: Iterable[Notice]) -> str:
    """Return a subtitle's sentence on why a line may have steps, or "" if no notice says so."""
    stepped = any(notice.kind is Kind.FRONTIER_STEP for notice in notices)
    return " A step can come from a population that joins the frontier." if stepped else ""
