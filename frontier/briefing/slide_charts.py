"""Exhibits as PowerPoint's own charts, whose data and looks can be edited."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from frontier.briefing.exhibits import Exhibit
from frontier.charts.bars import PALE
from frontier.charts.lines import spread_labels, status_stretches
from frontier.export.spreadsheets import printable
from frontier.fits.observation import ASSUMPTION, ESTIMATE, FITTED, FORECAST

INK, QUIET, RULE = "#1D2430", "#555B66", "#DDE0E4"
_DASHES = {
    FITTED: MSO_LINE.SOLID,
    ESTIMATE: MSO_LINE.ROUND_DOT,
    FORECAST: MSO_LINE.DASH,
    ASSUMPTION: MSO_LINE.DASH_DOT,
}
# The plot area, as shares of a line chart's frame. The room on its right is for the labels.
_PLOT = {"x": 0.06, "y": 0.03, "w": 0.72, "h": 0.87}
_NAME_HEIGHT = 0.07
_STEPS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20)
_MOST_TICKS = 8


def rgb(colour: str, strength: float = 1) -> RGBColor:
    """Convert a hex colour. A ``strength`` below 1 mixes it with white."""
    return RGBColor(*(round(255 - strength * (255 - part)) for part in bytes.fromhex(colour[1:])))


def _fill(shape: Any, colour: RGBColor) -> None:
    shape.format.fill.solid()
    shape.format.fill.fore_color.rgb = colour


def _layout(**places: object) -> Any:
    inner = "".join(f'<c:{name} val="{value}"/>' for name, value in places.items())
    return parse_xml(
        f"<c:layout {nsdecls('c')}><c:manualLayout>{inner}</c:manualLayout></c:layout>"
    )


def _chart(slide: Any, kind: Any, box: tuple[int, ...], data: Any) -> Any:
    chart = slide.shapes.add_chart(kind, *box, data).chart
    chart.has_title = chart.has_legend = False
    chart.font.size, chart.font.color.rgb = Pt(14), rgb(INK)
    chart.category_axis.format.line.color.rgb = rgb(QUIET)
    chart.category_axis.major_tick_mark = XL_TICK_MARK.NONE
    chart.category_axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    return chart


def _bars(slide: Any, kind: Any, box: tuple[int, ...], wide: pd.DataFrame, example: str) -> Any:
    """Add a bar chart. ``wide`` has a column per series, and labels get ``example``'s decimals."""
    decimals = len(example.partition(".")[2])
    form = "0." + "0" * decimals
    data = CategoryChartData(number_format=form)
    # No name can be taken for a formula, since each starts with a rank, an age or a year.
    data.categories = [printable(name) for name in wide.index]
    for name, values in wide.items():
        data.add_series(name, values.tolist())
    chart = _chart(slide, kind, box, data)
    chart.value_axis.visible = chart.value_axis.has_major_gridlines = False
    if wide.min().min() >= 0:
        chart.value_axis.minimum_scale = 0
    # No axis shows the scale, so bars that are all close to zero must not fill the slide.
    if wide.abs().max().max() < (least := 10.0 ** (1 - decimals)) / 2:
        chart.value_axis.maximum_scale = least
    chart.plots[0].gap_width, chart.plots[0].vary_by_categories = 45, False
    for series in chart.series:
        series.invert_if_negative = False
        labels = series.data_labels
        labels.show_value, labels.position = True, XL_LABEL_POSITION.OUTSIDE_END
        labels.number_format, labels.number_format_is_linked = form, False
        labels.font.size = Pt(12 if wide.size > 14 else 16)
    return chart


def _ranking(slide: Any, exhibit: Exhibit, box: tuple[int, ...]) -> None:
    table = exhibit.table
    wide = table.set_index("name")[["median"]].rename(columns={"median": "Years behind"})
    chart = _bars(slide, XL_CHART_TYPE.BAR_CLUSTERED, box, wide, table["label"].iloc[0])
    chart.category_axis.reverse_order = True
    for place, (colour, is_pale) in enumerate(zip(table["colour"], table["pale"], strict=True)):
        _fill(chart.series[0].points[place], rgb(colour, PALE if is_pale else 1))


def _columns(slide: Any, exhibit: Exhibit, box: tuple[int, ...]) -> None:
    table = exhibit.table
    wide = table.pivot(index="name", columns="series", values="median")
    wide = wide.loc[table["name"].unique(), list(exhibit.colours)]
    chart = _bars(slide, XL_CHART_TYPE.COLUMN_CLUSTERED, box, wide, table["label"].iloc[0])
    for series in chart.series:
        _fill(series, rgb(exhibit.colours[series.name]))
    chart.has_legend = True
    chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
    if exhibit.heading:
        frame = chart.category_axis.axis_title.text_frame
        frame.text = exhibit.heading
        frame.paragraphs[0].runs[0].font.size = Pt(14)
        frame.paragraphs[0].runs[0].font.bold = False


def _strokes(exhibit: Exhibit) -> Iterator[tuple[str, str, str | None, pd.Series]]:
    """Yield each edge of an interval and each stretch of a line.

    Each comes as its series' name, its own label, its status (None for an edge), and its values by
    year.
    """
    for name, rows in exhibit.table.set_index("year").groupby("series", sort=False):
        for column, edge in (("q05", "low"), ("q95", "high")):
            if column in rows:
                yield str(name), f"{name}, 90% {edge}", None, rows[column]
        for status, start, end in status_stretches(rows["status"]):
            yield str(name), f"{name}, {status}", status, rows["median"].iloc[start : end + 1]


def _round_axis(axis: Any, low: float, high: float) -> tuple[float, float]:
    """Set an axis to round limits that enclose these values, and return the limits."""
    step = next((step for step in _STEPS if high - low < step * _MOST_TICKS), _STEPS[-1])
    low, high = step * np.floor(low / step), step * (np.floor(high / step) + 1)
    axis.minimum_scale, axis.maximum_scale, axis.major_unit = low, high, step
    axis.tick_labels.number_format = "0" if step >= 1 else "0.0"
    axis.tick_labels.number_format_is_linked = False
    axis.major_tick_mark = XL_TICK_MARK.NONE
    return low, high


def _frame(chart: Any, exhibit: Exhibit) -> tuple[float, float]:
    """Set the axes and the room for labels, and return the limits of the value axis."""
    years, values = exhibit.table["year"], exhibit.table.filter(["q05", "median", "q95"])
    _round_axis(chart.category_axis, years.min(), years.max())
    chart.category_axis.maximum_scale = int(years.max())
    chart.category_axis.has_major_gridlines = False
    chart.value_axis.major_gridlines.format.line.color.rgb = rgb(RULE)
    chart.value_axis.format.line.fill.background()
    area = chart._chartSpace.chart.plotArea
    for old in area.findall(qn("c:layout")):
        area.remove(old)
    area.insert(0, _layout(layoutTarget="inner", xMode="edge", yMode="edge", **_PLOT))
    lowest = 0 if exhibit.from_zero else values.min().min()
    return _round_axis(chart.value_axis, lowest, values.max().max())


def _lines(slide: Any, exhibit: Exhibit, box: tuple[int, ...]) -> None:
    # LibreOffice loses the series that come before a longer one.
    strokes, data = sorted(_strokes(exhibit), key=lambda each: -len(each[-1])), XyChartData()
    last_year = exhibit.table["year"].max()
    for _, label, _, values in strokes:
        series = data.add_series(label, number_format="0.0")
        for year, value in values.items():
            series.add_data_point(year, float(value))
    chart = _chart(slide, XL_CHART_TYPE.XY_SCATTER_LINES_NO_MARKERS, box, data)
    (low, high), last_points = _frame(chart, exhibit), {}
    for series, (name, _, status, values) in zip(chart.series, strokes, strict=True):
        line = series.format.line
        line.color.rgb = rgb(exhibit.colours[name], 1 if status else PALE)
        line.width, line.dash_style = Pt(2.75 if status else 0.75), _DASHES[status or FITTED]
        if status and values.index[-1] == last_year:
            last_points[name] = series.points[len(values) - 1]
    ends = exhibit.table.groupby("series", sort=False)["median"].last()
    heights = (ends.to_numpy(float) - low) / (high - low)
    lifts = spread_labels(heights, _NAME_HEIGHT, 0, 1) - heights
    for (name, end), lift in zip(ends.items(), lifts, strict=True):
        label = last_points[str(name)].data_label
        label.text_frame.word_wrap = False
        run = label.text_frame.paragraphs[0].add_run()
        run.text = f"{name} {end:.1f}"
        run.font.size, run.font.bold = Pt(14), True
        run.font.color.rgb = rgb(exhibit.colours[str(name)])
        label.position = XL_LABEL_POSITION.RIGHT
        if abs(lift) > 1e-6:
            label._dLbl.find(qn("c:idx")).addnext(_layout(x=0, y=f"{-lift * _PLOT['h']:.4f}"))


def draw(slide: Any, exhibit: Exhibit, box: tuple[int, ...]) -> None:
    {"ranking": _ranking, "columns": _columns, "lines": _lines}[exhibit.kind](slide, exhibit, box)
