"""Charts of a fit's improvement factors."""

import altair as alt
import numpy as np
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import forecast_starts
from frontier.data.populations import name_of
from frontier.data.spans import describe, parse_span
from frontier.fits.observation import FITTED, FORECAST

_FALL = "Fall in the death rate (% a year)"
_DEEPEST_COLOUR = 5  # % a year
_OBSERVED, _MODELLED = "Observed frontier", "The model's frontier"


def _as_fall(change: pd.Series) -> pd.Series:
    return -100 * np.expm1(change)


def _moved(fall: float) -> str:
    return f"{'fall' if fall >= 0 else 'rise'} by {abs(fall):.1f}% a year"


def heat_map(table: pd.DataFrame, last_year: int, who: str) -> Figure:
    """Of one population, or of the frontier."""
    plot = Plot(table)
    shown = table[["year", "age", "status"]].assign(
        median=_as_fall(table["median"]), q05=_as_fall(table["q95"]), q95=_as_fall(table["q05"])
    )
    limits = [-_DEEPEST_COLOUR, _DEEPEST_COLOUR]
    colours = alt.Scale(scheme="redblue", domain=limits, clamp=True)
    cells = theme.cells(plot.on(shown)).encode(
        color=alt.Color(
            "median:Q",
            scale=colours,
            legend=alt.Legend(
                type="gradient", title=_FALL, orient="bottom", gradientLength=260, titleLimit=300
            ),
        ),
        stroke=alt.Stroke("median:Q", scale=colours, legend=None),  # or seams show between cells
        tooltip=theme.tips(
            year="Year", age="Age", status="Status", **theme.interval_tips("Fall, %", ".1f")
        ),
    )
    year = max(table.loc[table["status"] == FITTED, "year"], default=last_year)
    fall = shown.loc[shown["year"] == year, "median"].mean()
    title = (
        f"{name_of(table['population'].iloc[0])}: in {year} the trend was for death rates to "
        f"{_moved(fall)}, averaged over ages"
    )
    subtitle = f"{who}. Blue is improvement, and red is rising mortality. Shocks are left out."
    # A year's cell starts at its own number, so the rule goes half a year further on.
    rule = forecast_starts(plot, table, last_year, shift=1, colour="black")
    return plot.figure(title, subtitle, [cells, *rule], height=440)


def beside_observed(
    observed: pd.DataFrame, modelled: pd.DataFrame, decade: str, who: str
) -> Figure:
    """The empirical frontier's slopes in one decade, and the fit's changes over the same years."""
    first, last = parse_span(decade, "years")
    observed = observed[observed["decade"] == decade]
    modelled = modelled[modelled["year"].between(first + 1, last)]
    plot = Plot(observed, modelled)
    average = modelled.groupby("age", as_index=False)["median"].mean()
    lines = pd.concat(
        [
            observed[["age"]].assign(fall=_as_fall(observed["smoothed"]), series=_OBSERVED),
            average[["age"]].assign(fall=_as_fall(average["median"]), series=_MODELLED),
        ]
    )
    colours = theme.colours("series", {_OBSERVED: theme.PALETTE[0], _MODELLED: theme.PALETTE[1]})
    encoding = {
        "x": theme.x_axis("age"),
        "y": theme.y_axis("fall", _FALL, zero=True),
        "color": colours,
        "tooltip": theme.tips(series="Of", age="Age", fall=("Fall, % a year", ".1f")),
    }
    slopes = observed[["age"]].assign(fall=_as_fall(observed["slope"]), series=_OBSERVED)
    layers = [
        plot.on(slopes).mark_circle(size=16, opacity=0.4).encode(**encoding),
        plot.on(lines)
        .mark_line(strokeWidth=2.5)
        .encode(**encoding, strokeDash=theme.dashes("series", [_OBSERVED, _MODELLED])),
    ]
    ages = sorted(set(observed["age"]) & set(average["age"]))
    means = lines[lines["age"].isin(ages)].groupby("series")["fall"].mean()
    title = (
        f"In {decade} the observed frontier's rates {_moved(means[_OBSERVED])}, and the model's "
        f"{_moved(means[_MODELLED])}"
    )
    subtitle = f"{who}. The title averages ages {describe(ages)}. Dots are each age's own slope."
    if (ahead := modelled.loc[modelled["status"] == FORECAST, "year"]).size:
        subtitle += f" The model's figures for {describe(ahead)} are forecasts."
    return plot.figure(title, subtitle, layers)
