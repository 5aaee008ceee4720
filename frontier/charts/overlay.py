"""Fits, sexes and scenarios on one chart, with what was observed."""

import altair as alt
import numpy as np
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import band, estimates, note_on_estimates
from frontier.data.populations import listed, name_of
from frontier.fits.observation import ASSUMPTION, FORECAST
from frontier.fits.scenarios import MODEL, Scenario

_VALUES = ("q05", "median", "q95", "observed")
_KEYS = ("fit", "sex", "scenario")


def _labels(table: pd.DataFrame) -> pd.Series:
    """Each line's name holds what tells it from the others."""
    told = [key for key in _KEYS[:2] if table[key].nunique() > 1]

    def label(row: pd.Series) -> str:
        parts = [row[key] for key in told]
        if row["scenario"] != MODEL:
            parts.append(f"assumption: {Scenario.parse(row['scenario']).label}")
        return ", ".join(parts) or "the model's forecast"

    lines = table[list(_KEYS)].drop_duplicates()
    lines["series"] = [label(row) for _, row in lines.iterrows()]
    return table[list(_KEYS)].merge(lines, how="left")["series"].set_axis(table.index)


def _drawn(table: pd.DataFrame) -> pd.DataFrame:
    """A scenario's line starts in the last year that it shares with the model's."""
    shown = table.assign(series=_labels(table))
    first_assumed = shown["year"].where(shown["status"] == ASSUMPTION)
    start = first_assumed.groupby(shown["series"]).transform("min") - 1
    return shown[(shown["scenario"] == MODEL) | ~(shown["year"] < start)]


def _title(table: pd.DataFrame, what: str, form: str) -> str:
    end = table[table["year"] == table["year"].max()]
    low, high = (format(value, form) for value in (end["median"].min(), end["median"].max()))
    reach = low if low == high else f"{low} to {high}"
    title = f"{name_of(end['population'].iloc[0])}: {what} of {reach} in {end['year'].iloc[0]}"
    return f"{title}, assumptions included" if (end["status"] == ASSUMPTION).any() else title


def overlay(table: pd.DataFrame, what: str, unit: str, are_rates: bool = False) -> Figure:
    """One population at one age."""
    plot = Plot(table)
    if are_rates:
        table = theme.per_thousand(table, *_VALUES)
    shown, form = _drawn(table), ".3r" if are_rates else ".2f"
    names = list(shown["series"].unique())
    colours = dict(zip(names, np.resize(theme.PALETTE, len(names)).tolist(), strict=True))
    legend = alt.Legend(
        title=None,
        orient="bottom",
        labelLimit=440,
        columns={"expr": "max(1, floor(width / 330))"},
        symbolType="stroke",
        symbolOpacity=1,
        symbolStrokeWidth=3,
    )

    def y(field: str) -> alt.Y:
        return theme.rate_axis(field) if are_rates else theme.y_axis(field, unit)

    columns = ["series", "year", "status", "scenario", "q05", "median", "q95"]
    base = plot.on(shown[columns]).encode(
        x=theme.x_axis("year"),
        color=theme.colours("series", colours).legend(legend),
        tooltip=theme.tips(
            series="Line", year="Year", status="Status", **theme.interval_tips(unit, form)
        ),
    )
    own = base.transform_filter(alt.datum.scenario == MODEL)
    assumed = base.transform_filter(alt.datum.scenario != MODEL)
    layers = [
        band(own, y("q05"), opacity=0.22 / len(names) ** 0.4),
        own.mark_line(strokeWidth=2.2).encode(y=y("median")),
        assumed.mark_line(strokeWidth=2.2, strokeDash=[6, 4]).encode(y=y("median")),
        estimates(own, y("median")),
    ]
    notes = ["Lines are medians, and bands the forecasts' 90% intervals."]
    if (shown["scenario"] != MODEL).any():
        notes.append("Dashed lines are assumptions.")
    if "observed" in table and table["observed"].notna().any():
        seen = table[["sex", "year", "observed"]].dropna().drop_duplicates(["sex", "year"])
        dots = plot.on(seen).mark_circle(size=22, opacity=0.85, color=theme.INK)
        tips = theme.tips(sex="Sex", year="Year", observed=("Observed", form))
        layers.append(dots.encode(x=theme.x_axis("year"), y=y("observed"), tooltip=tips))
        notes.append("Solid dots are observed.")
    starts = table[table["status"] == FORECAST].groupby("fit", sort=False)["year"].min()
    if len(starts):
        froms = [f"{year} for {fit}" for fit, year in starts.items()]
        notes.append(f"Forecasts start in {listed(froms) if len(starts) > 1 else starts.iloc[0]}.")
    sexes = listed(list(table["sex"].unique())).capitalize()
    subtitle = f"{sexes}. {' '.join(notes)}{note_on_estimates(table)}"
    return plot.figure(_title(table, what, ".3g" if are_rates else ".1f"), subtitle, layers, 430)
