"""Colours, axes and tooltips that every chart shares."""

import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import altair as alt
import pandas as pd

from frontier.data.populations import name_of

INK = "currentColor"  # black on white, white on black
GREY = "#9aa0a6"

# Okabe and Ito's colours and then Paul Tol's, all made for colour-blind readers and mid-toned
# enough for a dark page. No set this large can be told apart at once, so charts colour only
# the populations picked out, and name each where it is drawn.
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
SECOND_SEX_COLOURS = {"female": "#AA3377", "male": "#009E73", "total": "#7B68C8"}
LAW_COLOURS = {"gompertz": "#E69F00", "logistic": "#009E73"}
_RATE_TICKS = [step * 10.0**power for power in range(-3, 5) for step in (1, 2, 5)]
_TICKS = {"expr": "clamp(width / 80, 4, 10)"}
_SHAPES = ("circle", "square", "triangle-up", "diamond", "triangle-down", "cross")


def colour_of(code: str) -> str:
    """A population's usual colour."""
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


def of_populations(codes: Iterable[str]) -> dict[str, str]:
    """By name: each one's usual colour, or a free one if an earlier population has taken that."""
    found: dict[str, str] = {}
    for code in dict.fromkeys(codes):
        free = (each for each in (colour_of(code), *PALETTE) if each not in found.values())
        found[name_of(code)] = next(free, colour_of(code))
    return found


def distinct(names: Iterable[str]) -> dict[str, str]:
    """For ages, years and decades, whose neighbours on a colour ramp could not be told apart."""
    return dict(zip(dict.fromkeys(names), cycle(PALETTE)))


def legend(title: str | None = None) -> alt.Legend:
    """Above the chart, in as many columns as its width allows."""
    columns = {"expr": "max(2, floor(width / 110))"}
    return alt.Legend(
        title=title,
        titleOrient="left",
        orient="top",
        offset=6,
        labelLimit=220,
        symbolOpacity=1,
        columns=columns,
    )


def gradient(title: str, **more: Any) -> alt.Legend:
    """Beside the chart, where it takes none of the screen's height."""
    return alt.Legend(
        type="gradient",
        title=title,
        titleOrient="right",
        titleLimit=400,
        gradientLength=230,
        **more,
    )


def colours(field: str, mapping: Mapping[str, str], title: str | None = None) -> alt.Color:
    scale = alt.Scale(domain=list(mapping), range=list(mapping.values()))
    return alt.Color(f"{field}:N", scale=scale, legend=legend(title))


def own_colour() -> alt.Color:
    """From each row's ``colour``. Other colours are then other data, and not another chart."""
    return alt.Color("colour:N", scale=None)


def shapes(field: str, values: Sequence[Any]) -> alt.Shape:
    styles = [_SHAPES[index % len(_SHAPES)] for index in range(len(values))]
    return alt.Shape(
        f"{field}:N", scale=alt.Scale(domain=list(values), range=styles), legend=legend()
    )


def x_axis(field: str, title: str | None = None, **scale: Any) -> alt.X:
    """Whole numbers: years, ages and horizons."""
    return alt.X(
        f"{field}:Q",
        title=title or field.capitalize(),
        scale=alt.Scale(zero=False, nice=False, **scale),
        axis=alt.Axis(format="d", tickMinStep=1, tickCount=_TICKS, grid=False),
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


def cells(
    on: Callable[[pd.DataFrame], alt.Chart],
    table: pd.DataFrame,
    said: pd.Series,
    colour: alt.Color,
    high: int = 1,
) -> alt.Chart:
    """A Lexis map of a table with year and age. ``said`` ends each cell's tooltip, which is made
    here since the browser would take a second over thousands. Cells are ``high`` ages high."""
    tips = [
        f"{year}, age {age}: {words}"
        for year, age, words in zip(table["year"], table["age"], said, strict=True)
    ]
    ages = alt.Scale(zero=False, nice=False)
    return (
        on(table.assign(next_year=table["year"] + 1, next_age=table["age"] + high, tip=tips))
        .mark_rect(x2Offset=0.6, y2Offset=-0.6, invalid=None)  # or seams show between the cells
        .encode(
            x=x_axis("year"),
            x2=alt.X2("next_year:Q"),
            y=alt.Y("age:Q", title="Age", scale=ages, axis=alt.Axis(grid=False)),
            y2=alt.Y2("next_age:Q"),
            color=colour,
            tooltip=alt.Tooltip("tip:N"),
        )
    )
