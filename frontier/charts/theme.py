"""Colours, axes and tooltips that every chart shares."""

import zlib
from collections.abc import Iterable, Sequence
from typing import Any

import altair as alt
import pandas as pd

from frontier.data.populations import name_of

INK = "currentColor"  # black on white, white on black
GREY = "#9aa0a6"
OTHERS = "Others"

# Okabe and Ito's colours and then Paul Tol's, all made for colour-blind readers and mid-toned
# enough for a dark page. No set this large can be told apart at once, so charts colour only
# the populations picked out, and give each its own dash or shape as well.
PALETTE = (
    "#D55E00",
    "#0072B2",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#AA3377",
    "#999933",
    "#7B68C8",
    "#44AA99",
    "#EE6677",
    "#CCBB44",
    "#6699CC",
    "#228833",
    "#AA4499",
    "#EE8866",
    "#997700",
    "#33BBEE",
    "#BB5566",
)
PROMINENT = (
    "JPN",
    "GBRTENW",
    "NOR",
    "FRATNP",
    "USA",
    "SWE",
    "CHE",
    "ESP",
    "AUS",
    "NLD",
    "DNK",
    "DEUTW",
    "FIN",
    "IRL",
    "AUT",
    "PRT",
    "BEL",
    "GBR_SCO",
    "NZL_NM",
)
SEX_COLOURS = {"female": "#D55E00", "male": "#0072B2", "total": "#009E73"}
LAW_COLOURS = {"gompertz": "#E69F00", "logistic": "#009E73"}
_RATE_TICKS = [step * 10.0**power for power in range(-3, 5) for step in (1, 2, 5)]
_DASHES = ([1, 0], [9, 3], [14, 3, 3, 3], [4, 5], [18, 5])
_SHAPES = ("circle", "square", "triangle-up", "diamond", "triangle-down", "cross")


def colour_of(code: str) -> str:
    """A population has one colour everywhere."""
    if code in PROMINENT:
        return PALETTE[PROMINENT.index(code)]
    return PALETTE[zlib.crc32(code.encode()) % len(PALETTE)]


def named(table: pd.DataFrame) -> pd.DataFrame:
    """With the populations' names in ``name``."""
    return table.assign(name=table["population"].map(name_of))


def per_thousand(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Rates for a log axis, on which a zero has no place."""
    present = [name for name in columns if name in table]
    return table.assign(**{name: (1000 * table[name]).where(table[name] > 0) for name in present})


def legend(title: str | None = None, **more: Any) -> alt.Legend:
    """Below the chart, in as many columns as its width allows."""
    columns = {"expr": "max(2, floor(width / 125))"}
    return alt.Legend(
        title=title, orient="bottom", labelLimit=200, symbolOpacity=1, columns=columns, **more
    )


def colours(field: str, mapping: dict[str, str], show: bool = True) -> alt.Color:
    scale = alt.Scale(domain=list(mapping), range=list(mapping.values()))
    return alt.Color(f"{field}:N", scale=scale, legend=legend() if show else None)


def population_colours(codes: Iterable[str], others: bool = False) -> alt.Color:
    mapping = {name_of(code): colour_of(code) for code in codes}
    if others:
        mapping[OTHERS] = GREY
    return colours("name", mapping)


def dashes(field: str, values: Sequence[Any], title: str | None = None) -> alt.StrokeDash:
    """With a ``title``, to go with `ordered_colours`."""
    styles = [_DASHES[index % len(_DASHES)] for index in range(len(values))]
    return alt.StrokeDash(
        f"{field}:{'O' if title else 'N'}",
        scale=alt.Scale(domain=list(values), range=styles),
        legend=legend(title, symbolType="stroke", symbolSize=600, symbolStrokeWidth=2.5),
    )


def shapes(field: str, values: Sequence[Any]) -> alt.Shape:
    styles = [_SHAPES[index % len(_SHAPES)] for index in range(len(values))]
    return alt.Shape(
        f"{field}:N", scale=alt.Scale(domain=list(values), range=styles), legend=legend()
    )


def ordered_colours(field: str, values: Sequence[Any], title: str) -> alt.Color:
    """For years, ages and other ordered groups: viridis, without its darkest and palest ends."""
    scale = alt.Scale(domain=list(values), scheme=alt.SchemeParams("viridis", extent=[0.08, 0.93]))
    return alt.Color(f"{field}:O", scale=scale, legend=legend(title, titleOrient="left"))


def x_axis(field: str, title: str | None = None, **scale: Any) -> alt.X:
    """Whole numbers: years, ages and horizons."""
    return alt.X(
        f"{field}:Q",
        title=title or field.capitalize(),
        scale=alt.Scale(zero=False, nice=False, **scale),
        axis=alt.Axis(format="d", tickMinStep=1, grid=False),
    )


def y_axis(field: str, title: str, zero: bool = False, form: str = ",~f", **scale: Any) -> alt.Y:
    return alt.Y(
        f"{field}:Q", title=title, scale=alt.Scale(zero=zero, **scale), axis=alt.Axis(format=form)
    )


def rate_axis(field: str, **scale: Any) -> alt.Y:
    return alt.Y(
        f"{field}:Q",
        title="Deaths per 1,000 (log scale)",
        scale=alt.Scale(type="log", nice=False, padding=6, **scale),
        axis=alt.Axis(format=",~r", values=_RATE_TICKS, labelOverlap="greedy"),
    )


def tips(**fields: Sequence[str]) -> list[alt.Tooltip]:
    """Tooltips: a field's label, or its label and number format."""
    return [
        alt.Tooltip(f"{field}:N", title=said)
        if isinstance(said, str)
        else alt.Tooltip(f"{field}:Q", title=said[0], format=said[1])
        for field, said in fields.items()
    ]


def interval_tips(label: str, form: str) -> dict[str, Any]:
    return {"median": (label, form), "q05": ("90% interval from", form), "q95": ("to", form)}


def cells(plot_on: alt.Chart) -> alt.Chart:
    """A Lexis map of a table with year and age."""
    return (
        plot_on.transform_calculate(next_year="datum.year + 1", next_age="datum.age + 1")
        .mark_rect(strokeWidth=0.4)
        .encode(
            x=x_axis("year"),
            x2="next_year:Q",
            y=alt.Y(
                "age:Q",
                title="Age",
                scale=alt.Scale(zero=False, nice=False),
                axis=alt.Axis(grid=False),
            ),
            y2="next_age:Q",
        )
    )
