"""Fits, sexes and scenarios on one chart, with what was observed."""

import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import with_cohort_status
from frontier.charts.lines import RATE, Measure, lines, note_on_strokes
from frontier.data.populations import join_with_and, name_of
from frontier.fits.observation import ASSUMPTION, ESTIMATE, FORECAST
from frontier.fits.scenarios import MODEL, Scenario

_VALUES = ("q05", "median", "q95", "observed")
_KEYS = ("fit", "sex", "scenario")


def _labels(table: pd.DataFrame) -> pd.Series:
    """Return a name for each row's line, made of whatever distinguishes it from the others."""
    varying = [key for key in _KEYS[:2] if table[key].nunique() > 1]

    def label(row: pd.Series) -> str:
        parts = [row[key] for key in varying]
        if row["scenario"] != MODEL:
            parts.append(f"assumed: {Scenario.parse(row['scenario']).label}")
        return ", ".join(parts) or "the model's forecast"

    each = table[list(_KEYS)].drop_duplicates()
    each["series"] = [label(row) for _, row in each.iterrows()]
    return table[list(_KEYS)].merge(each, how="left")["series"].set_axis(table.index)


def _drawn(table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows to draw. A scenario starts in the last year it shares with the forecast."""
    shown = table.assign(series=_labels(table))
    first_assumed = shown["year"].where(shown["status"] == ASSUMPTION)
    start = first_assumed.groupby(shown["series"]).transform("min") - 1
    return shown[(shown["scenario"] == MODEL) | ~(shown["year"] < start)]


def _title(table: pd.DataFrame, what: str, form: str) -> str:
    end = table[table["year"] == table["year"].max()]
    low, high = (format(value, form) for value in (end["median"].min(), end["median"].max()))
    reach = low if low == high else f"{low} to {high}"
    statuses = set(end["status"])
    kind = "forecast " if FORECAST in statuses else "estimated " if ESTIMATE in statuses else ""
    name, year = name_of(end["population"].iloc[0]), end["year"].iloc[0]
    title = f"{name}: {kind}{what} of {reach} in {year}" + (low != high) * " across the lines"
    return f"{title}, assumptions included" if ASSUMPTION in statuses else title


def overlay(table: pd.DataFrame, what: str, unit: str, are_rates: bool = False) -> Figure:
    """Draw one population at one age, with a line for each fit, sex and scenario."""
    plot, measure = Plot(table), RATE if are_rates else Measure(unit, ".2f")
    if are_rates:
        table = theme.per_thousand(table, *_VALUES)
    shown = _drawn(table)
    if "kind" in table:
        ends = table[table["status"] == FORECAST].groupby("fit")["year"].min() - 1
        shown = with_cohort_status(shown, shown["fit"].map(ends).fillna(table["year"].max()))
    shown.loc[shown["scenario"] != MODEL, ["q05", "q95"]] = float("nan")
    colours, layers, hover_rows = theme.distinct(shown["series"]), [], None
    notes = [f"Medians, with the forecasts' 90% intervals.{note_on_strokes(shown)}"]
    if "observed" in table and table["observed"].notna().any():
        observed = table[["sex", "year", "observed"]].dropna().drop_duplicates(["sex", "year"])
        hover_rows = observed.assign(
            series="observed, " + observed["sex"], median=observed["observed"]
        )
        dots = plot.on(observed).mark_circle(size=22, opacity=0.85, color=theme.INK)
        layers.append(dots.encode(x=theme.x_axis("year"), y=measure.axis("observed")))
        notes.append("Dots are observed.")
    band = 0.22 / len(colours) ** 0.4
    layers += lines(plot, shown, "year", measure, colours, band=band, hover_rows=hover_rows)
    starts = table[table["status"] == FORECAST].groupby("fit", sort=False)["year"].min()
    if len(starts):
        start_years = [f"{year} for {fit}" for fit, year in starts.items()]
        when = join_with_and(start_years) if len(starts) > 1 else starts.iloc[0]
        notes.append(f"Forecasts start in {when}.")
    sexes = join_with_and(list(table["sex"].unique())).capitalize()
    title = _title(shown, what, ".3g" if are_rates else ".1f")
    return plot.figure(title, f"{sexes}. {' '.join(notes)}", layers)
