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
    """Return a population's usual colour."""
    if code in PROMINENT:
        return PALETTE[PROMINENT.index(code)]
    return PALETTE[zlib.crc32(code.encode()) % len(PALETTE)]


def named(table: pd.DataFrame) -> pd.DataFrame:
    """Return the table with the populations' names in a ``name`` column."""
    return table.assign(name=table["population"].map(name_of))


def per_thousand(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Scale these columns to rates per 1,000. Zeros become NaN, which a log axis skips."""
    present = [name for name in columns if name in table]
    return table.assign(**{name: (1000 * table[name]).where(table[name] > 0) for name in present})


def population_colours(codes: Iterable[str]) -> dict[str, str]:
    """Return each population's colour by name: its usual one, or another if that is taken."""
    by_name: dict[str, str] = {}
    for code in dict.fromkeys(codes):
        free = (each for each in (colour_of(code), *PALETTE) if each not in by_name.values())
        by_name[name_of(code)] = next(free, colour_of(code))
    return by_name


def distinct(names: Iterable[str]) -> dict[str, str]:
    """Return a distinct colour for each name. On a ramp, neighbouring ages would look alike."""
    return dict(zip(dict.fromkeys(names), cycle(PALETTE)))


def legend(title: str | None = None) -> alt.Legend:
    """Return a legend above the chart, in as many columns as its width allows."""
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
    """Return a colour bar beside the chart, where it takes none of the screen's height."""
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


def row_colour() -> alt.Color:
    """Take each mark's colour from its row, so that new colours change the data, not the spec."""
    return alt.Color("colour:N", scale=None)


def shapes(field: str, values: Sequence[Any]) -> alt.Shape:
    styles = [_SHAPES[index % len(_SHAPES)] for index in range(len(values))]
    return alt.Shape(
        f"{field}:N", scale=alt.Scale(domain=list(values), range=styles), legend=legend()
    )


def x_axis(field: str, title: str | None = None, **scale: Any) -> alt.X:
    """Return a horizontal axis for whole numbers, such as years, ages and horizons."""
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


def tooltips(**fields: Sequence[str]) -> list[alt.Tooltip]:
    """Return a tooltip for each field, given its label, or its label and number format."""
    return [
        alt.Tooltip(f"{field}:N", title=label)
        if isinstance(label, str)
        else alt.Tooltip(f"{field}:Q", title=label[0], format=label[1])
        for field, label in fields.items()
    ]


def interval_tooltips(label: str, form: str) -> dict[str, Any]:
    return {"median": (label, form), "q05": ("90% interval from", form), "q95": ("to", form)}


def cells(
    on: Callable[[pd.DataFrame], alt.Chart],
    table: pd.DataFrame,
    descriptions: pd.Series,
    colour: alt.Color,
    ages_per_cell: int = 1,
) -> alt.Chart:
    """Draw a Lexis map of a table with year and age. Each cell is ``ages_per_cell`` ages high.

    ``descriptions`` end the cells' tooltips. These are built here, since a browser would take a
    second to build thousands.
    """
    texts = [
        f"{year}, age {age}: {words}"
        for year, age, words in zip(table["year"], table["age"], descriptions, strict=True)
    ]
    ages = alt.Scale(zero=False, nice=False)
    return (
        on(
            table.assign(
                next_year=table["year"] + 1, next_age=table["age"] + ages_per_cell, tip=texts
            )
        )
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
