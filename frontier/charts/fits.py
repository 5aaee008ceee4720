"""Charts of a fit: the frontier, deviations and forecasts (Hilton et al., Figures 5-7)."""

from collections.abc import Sequence

import altair as alt
import numpy as np
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import forecast_marker, unobserved_suffix
from frontier.charts.lines import (
    RATE,
    Measure,
    background_lines,
    dots,
    lines,
    note_on_steps,
    note_on_strokes,
)
from frontier.data.populations import name_of
from frontier.fits.observation import FORECAST
from frontier.tables.lives import FRONTIER

_POINTS = ("q05", "median", "q95")
_RATES = (*_POINTS, "observed", "observed_q05", "observed_q95")
_ABOVE = Measure("Death rate above the frontier (%)", ".0f", zero=True)


def _by_population(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(series=table["population"].map(name_of))


def _by_age(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(series=table["age"].map("Age {}".format))


def frontier(
    table: pd.DataFrame, rates: pd.DataFrame, picked: Sequence[str], caption: str, title: str = ""
) -> Figure:
    """Draw one year's frontier below every population's fitted rates and any observed ones."""
    plot, first = Plot(table, rates), table.iloc[0]
    shown = _by_population(theme.per_thousand(rates, "median", "observed"))
    chosen = shown["population"].isin(picked)
    best = theme.per_thousand(table, *_POINTS).assign(series=FRONTIER)
    colours = theme.population_colours(picked) | {FRONTIER: theme.INK}
    named = pd.concat([shown.loc[chosen, ["series", "age", "median", "status"]], best])
    layers = [background_lines(plot, shown[~chosen], RATE)]
    subtitle = (
        f"{caption}. The heavy line is the frontier, with its 90% interval, and grey lines are the "
        f"other populations.{note_on_strokes(named)}"
    )
    if "observed" in shown and shown.loc[chosen, "observed"].notna().any():
        observed = shown[chosen].assign(median=shown["observed"])
        layers.append(dots(plot, observed, "age", RATE, colours))
        subtitle += " Dots are observed rates. Rates of zero are not drawn."
    layers += lines(plot, named, "age", RATE, colours, heavy=FRONTIER, other_values=shown["median"])
    kind = "forecast" if first["status"] == FORECAST else "mortality"
    title = title or f"The {kind} frontier in {first['year']}, under each population's rates"
    return plot.figure(title, subtitle, layers)


def _percent(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(**{name: 100 * np.expm1(table[name].clip(upper=20)) for name in _POINTS})


def deviations(table: pd.DataFrame, picked: Sequence[str], when: str, caption: str) -> Figure:
    plot, shown = Plot(table), _by_population(_percent(table))
    closest = str(table.groupby("population")["median"].mean().idxmin())
    picked = picked or [closest]
    chosen, colours = shown["population"].isin(picked), theme.population_colours(picked)
    layers = [
        background_lines(plot, shown[~chosen], _ABOVE),
        *lines(
            plot, shown[chosen], "age", _ABOVE, colours, band=0.12, other_values=shown["median"]
        ),
    ]
    title = f"{name_of(closest)} is closest to the frontier {when}, over all ages"
    if "status" in table:
        title += unobserved_suffix(table[table["population"] == closest].iloc[0])
    others = "" if chosen.all() else ", and grey lines the other populations"
    subtitle = f"{caption}. Bands are 90% intervals{others}."
    return plot.figure(title, subtitle + note_on_strokes(shown[chosen]), layers)


def lag_over_time(table: pd.DataFrame, last_year: int, caption: str) -> Figure:
    """Draw one population's deviations from the frontier over time, at a few ages."""
    plot, shown = Plot(table), _by_age(_percent(table))
    layers = lines(plot, shown, "year", _ABOVE, theme.distinct(shown["series"]), band=0.12)
    title = f"{name_of(table['population'].iloc[0])}: distance from the frontier, age by age"
    subtitle = (
        f"{caption}. A falling line is a narrowing gap. Bands are 90% intervals."
        f"{note_on_strokes(table)}{note_on_steps(table.attrs['notices'])}"
    )
    return plot.figure(title, subtitle, forecast_marker(plot, table, last_year) + layers)


def forecast(
    table: pd.DataFrame, best: pd.DataFrame | None, last_year: int, caption: str
) -> Figure:
    """Draw one population's rates at a few ages, with intervals for true and observed rates."""
    plot, shown = Plot(table, best), _by_age(theme.per_thousand(table, *_RATES))
    has_noise = "observed_q05" in shown  # the frontier and tables of draws have none
    if not has_noise:
        shown = shown.assign(observed_q05=shown["q05"], observed_q95=shown["q95"])
    # An interval that reaches zero deaths runs off the bottom of a log axis.
    shown["observed_q05"] = shown["observed_q05"].fillna(shown["q05"] / 3)
    colours, x = theme.distinct(shown["series"]), theme.x_axis("year")
    outer = shown[["year", "observed_q05", "observed_q95"]].assign(
        series=shown["series"], colour=shown["series"].map(colours)
    )
    layers = [
        plot.on(outer)
        .mark_area(opacity=0.13)
        .encode(
            x=x,
            y=RATE.axis("observed_q05"),
            y2=alt.Y2("observed_q95:Q"),
            color=theme.row_colour(),
            detail=alt.Detail("series:N"),
        ),
        *forecast_marker(plot, table, last_year),
    ]
    notes, hover_parts = ["90% bands: dark for the underlying rate, pale for the observed."], []
    if not has_noise:
        notes = ["Bands are 90% intervals."]
    if "observed" in shown:
        observed = shown[["series", "year"]].assign(median=shown["observed"])
        layers.append(dots(plot, observed, "year", RATE, colours))
        hover_parts.append(observed.assign(series=observed["series"] + ", observed"))
        notes.append("Dots are observed.")
    if best is not None:
        under = _by_age(theme.per_thousand(best, "median"))[["series", "year", "median"]]
        line = plot.on(under).mark_line(strokeWidth=1, color=theme.INK, opacity=0.7)
        layers.append(line.encode(x=x, y=RATE.axis("median"), detail=alt.Detail("series:N")))
        hover_parts.append(under.assign(series=under["series"] + ", frontier"))
        notes.append("Thin lines are the frontier.")
    more = pd.concat(hover_parts) if hover_parts else None
    extent = outer[["observed_q05", "observed_q95"]]
    layers += lines(
        plot, shown, "year", RATE, colours, band=0.3, other_values=extent, hover_rows=more
    )
    title = f"{name_of(table['population'].iloc[0])}: death rates to {table['year'].max()}"
    return plot.figure(title, f"{caption}. {' '.join(notes)}{note_on_strokes(table)}", layers)


def rates_by_age(table: pd.DataFrame, caption: str) -> Figure:
    """Draw one year's death rates, with a line for each population."""
    plot, shown = Plot(table), _by_population(theme.per_thousand(table, *_RATES))
    colours, layers = theme.population_colours(table["population"]), []
    subtitle = f"{caption}. Bands are 90% intervals.{note_on_strokes(table)}"
    if "observed" in shown:
        layers.append(dots(plot, shown.assign(median=shown["observed"]), "age", RATE, colours))
        subtitle += " Dots are observed."
    layers += lines(plot, shown, "age", RATE, colours)
    subject = f"{next(iter(colours))}: death" if len(colours) == 1 else "Death"
    return plot.figure(f"{subject} rates in {table['year'].iloc[0]}", subtitle, layers)


def residuals(table: pd.DataFrame, caption: str) -> Figure:
    plot = Plot(table)
    cells = theme.cells(
        plot.on,
        table[["year", "age", "residual"]],
        table["residual"].map("{:.2f}".format),
        alt.Color(
            "residual:Q",
            scale=alt.Scale(scheme="blueorange", domain=[-4, 4], clamp=True),
            legend=theme.gradient("Deaths above expected (sd)"),
        ),
    )
    title = f"{name_of(table['population'].iloc[0])}: what the model misses"
    subtitle = (
        f"{caption}. Pure noise is good. Diagonals are birth cohorts, and upright stripes are "
        "unusual years."
    )
    return plot.figure(title, subtitle, [cells])
