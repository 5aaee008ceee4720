"""Bar charts, with the value on every bar."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import HEIGHT, Plot

PALE = 0.4
"""The opacity of a bar that has no data behind it."""
_MOST_ROWS = 20  # as many as fit a small screen; a longer ranking continues in another column
_ROW_HEIGHT = 30
# The room for a bar's value and for the next column's names, as shares of the longest bar.
_VALUE_ROOM, _NAME_ROOM = 0.16, 0.62


def height_of(rows: int) -> int:
    return min(40 + _ROW_HEIGHT * rows, HEIGHT)


def _placed(table: pd.DataFrame) -> pd.DataFrame:
    """Return the table with each bar's row, and the positions of its ends on one shared axis."""
    columns = -(-len(table) // _MOST_ROWS)
    column, row = np.divmod(np.arange(len(table)), -(-len(table) // columns))
    ends = table[[name for name in ("median", "q05", "q95") if name in table]]
    low, high = min(ends.min().min(), 0), max(ends.max().max(), 0)
    reach = (high - low) or 1
    zero = column * reach * (1 + _VALUE_ROOM + _NAME_ROOM)
    return table.assign(
        row=row,
        edge=zero[-1] + high + reach * _VALUE_ROOM,
        zero=zero,
        name_at=zero + low,
        label_at=zero + ends.max(axis=1).clip(lower=0),
        **{f"{name}_at": zero + ends[name] for name in ends},
    )


def ranked(
    plot: Plot,
    table: pd.DataFrame,
    tooltips: list[alt.Tooltip],
    parts: pd.DataFrame | None = None,
    part_title: str | None = None,
) -> list[alt.Chart]:
    """Draw a horizontal bar for each row of the table, in order.

    The table has the columns ``name``, ``median``, ``label`` and ``colour``, and may have ``q05``,
    ``q95`` and ``pale``. If ``parts`` is given, each bar is stacked from its rows, which have the
    columns ``name``, ``part`` and ``value``.
    """
    placed = _placed(table.assign(strength=np.where(table.get("pale", False), PALE, 1)))

    def x(field: str) -> alt.X:
        return alt.X(f"{field}:Q", scale=alt.Scale(zero=False, nice=False), axis=None)

    y = alt.Y("row:O", axis=None, scale=alt.Scale(paddingInner=0.22))
    base = plot.on(placed).encode(y=y)
    if parts is None:
        bars = base.mark_bar().encode(
            x=x("zero"),
            x2=alt.X2("median_at:Q"),
            color=theme.row_colour(),
            opacity=alt.Opacity("strength:Q", scale=None),
            tooltip=tooltips,
        )
    else:
        parts = parts.merge(placed[["name", "row", "zero"]])
        parts["end"] = parts["zero"] + parts.groupby("name")["value"].cumsum()
        colours = theme.colours("part", theme.distinct(parts["part"]), title=part_title)
        bars = (
            plot.on(parts.assign(start=parts["end"] - parts["value"]))
            .mark_bar()
            .encode(x=x("start"), x2=alt.X2("end:Q"), y=y, color=colours, tooltip=tooltips)
        )
    layers = [
        bars,
        base.mark_rule(opacity=0).encode(x=x("edge")),
        base.mark_text(align="right", dx=-6, color=theme.INK, limit=220).encode(
            x=x("name_at"), text=alt.Text("name:N")
        ),
        base.mark_text(align="left", dx=5, color=theme.INK, fontWeight=600).encode(
            x=x("label_at"), text=alt.Text("label:N")
        ),
    ]
    if "q05" in table:
        whisker = base.mark_rule(color=theme.INK, opacity=0.6)
        layers.append(whisker.encode(x=x("q05_at"), x2=alt.X2("q95_at:Q")))
    return layers


def grouped(
    plot: Plot,
    table: pd.DataFrame,
    heading: str,
    unit: str,
    colours: Mapping[str, str],
    horizontal: bool = False,
) -> list[alt.Chart]:
    """Draw a group of bars for each ``name``, with one bar for each ``series``.

    The table also has each bar's ``median`` and ``label``.
    """
    across, along = (alt.Y, alt.X) if horizontal else (alt.X, alt.Y)
    offset = (alt.YOffset if horizontal else alt.XOffset)("series:N", sort=list(colours))
    groups = alt.Axis(labelAngle=0, ticks=False, labelOverlap=False, labelLimit=160)
    base = plot.on(table.assign(label_at=table["median"].clip(lower=0))).encode(
        across("name:N", title=heading or None, sort=list(table["name"].unique()), axis=groups),
        offset,
        tooltip=theme.tooltips(name=heading or "Group", series="Of", label=unit),
    )

    def reach(field: str) -> alt.X | alt.Y:
        padded = alt.Scale(domainMax=1.12 * max(table["median"].max(), 0) or 1, nice=False)
        return along(f"{field}:Q", title=unit, scale=padded, axis=alt.Axis(tickCount=4))

    beside: dict[str, Any] = (
        {"align": "left", "dx": 4} if horizontal else {"baseline": "bottom", "dy": -3}
    )
    return [
        base.mark_bar().encode(reach("median"), color=theme.colours("series", colours)),
        base.mark_text(color=theme.INK, **beside).encode(
            reach("label_at"), text=alt.Text("label:N")
        ),
    ]
