"""Charts of a fit's improvement factors."""

import altair as alt
import numpy as np
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import forecast_marker, rule
from frontier.charts.lines import Measure, dots, lines
from frontier.data.populations import name_of
from frontier.data.spans import describe, parse_span
from frontier.empirical.coverage import NO_CAVEAT
from frontier.fits.observation import ESTIMATE, FITTED, FORECAST

FALL = Measure("Fall in the death rate (% a year)", zero=True)
_DEEPEST_COLOUR = 5  # % a year
_MOST_CELLS = 6000
_OBSERVED, _MODELLED = "Observed frontier", "The model's frontier"


def as_fall(change: pd.Series) -> pd.Series:
    """Convert a change in the log rate to a percentage fall in the rate."""
    return -100 * np.expm1(change)


def _describe_change(fall: float, verbs: tuple[str, str] = ("fall", "rise")) -> str:
    return f"{verbs[int(fall < 0)]} by {abs(fall):.1f}% a year"


def heat_map(table: pd.DataFrame, last_year: int, caption: str) -> Figure:
    """Draw the improvement factors of one population, or of the frontier, by age and year."""
    plot = Plot(table)
    shown = table[["year", "age", "status"]].assign(
        median=as_fall(table["median"]), q05=as_fall(table["q95"]), q95=as_fall(table["q05"])
    )
    limits = [-_DEEPEST_COLOUR, _DEEPEST_COLOUR]
    colours = alt.Scale(scheme="redblue", domain=limits, clamp=True)
    # The factors are smooth in age, and a browser takes a second to draw them all.
    step = 1 + (len(shown) > _MOST_CELLS)
    drawn = shown[(shown["age"] - shown["age"].min()) % step == 0]
    descriptions = [
        f"a fall of {row.median:.1f}% ({row.q05:.1f} to {row.q95:.1f}), {row.status}"
        for row in drawn.itertuples()
    ]
    colour = alt.Color("median:Q", scale=colours, legend=theme.gradient(FALL.title))
    cells = theme.cells(
        plot.on, drawn[["year", "age", "median"]], pd.Series(descriptions), colour, step
    )
    fitted_years = table.loc[table["status"] == FITTED, "year"]
    year = max(fitted_years, default=table["year"].max())
    fall = shown.loc[shown["year"] == year, "median"].mean()
    title = (
        f"{name_of(table['population'].iloc[0])}: in {year} the trend was for death rates to "
        f"{_describe_change(fall)}, averaged over ages"
    )
    subtitle = f"{caption}. Blue is improvement, and red is rising mortality. Shocks are left out."
    subtitle += " Every second age is drawn." if step > 1 else ""
    # A year's cell starts at its own number, so the rules go half a year further on.
    rules = forecast_marker(plot, table, last_year, shift=1, colour="black")
    if (estimated_years := table.loc[table["status"] == ESTIMATE, "year"]).size:
        subtitle += f" {describe(estimated_years)} are estimates, with no data."
        if year < min(last_year, table["year"].max()):
            rules += rule(plot, year + 1, "← data", "black", align="right")
        if estimated_years.min() < fitted_years.min():
            rules += rule(plot, fitted_years.min(), "data →", "black")
    return plot.figure(title, subtitle, [cells, *rules])


def beside_observed(
    observed: pd.DataFrame, modelled: pd.DataFrame, decade: str, caption: str
) -> Figure:
    """Draw the empirical frontier's slopes in one decade, beside the fit's for those years."""
    first, last = parse_span(decade, "years")
    observed = observed[observed["decade"] == decade]
    modelled = modelled[modelled["year"].between(first + 1, last)]
    plot = Plot(observed, modelled)
    average = modelled.groupby("age", as_index=False)["median"].mean()
    shown = pd.concat(
        [
            observed[["age"]].assign(median=as_fall(observed["smoothed"]), series=_OBSERVED),
            average[["age"]].assign(median=as_fall(average["median"]), series=_MODELLED),
        ]
    )
    colours = theme.distinct([_OBSERVED, _MODELLED])
    slopes = observed[["age"]].assign(median=as_fall(observed["slope"]), series=_OBSERVED)
    layers = [
        dots(plot, slopes, "age", FALL, colours),
        *lines(plot, shown, "age", FALL, colours, other_values=slopes["median"]),
    ]
    ages = sorted(set(observed["age"]) & set(average["age"]))
    means = shown[shown["age"].isin(ages)].groupby("series")["median"].mean()
    observed_change, fitted_change = (
        _describe_change(means[name], ("fell", "rose")) for name in colours
    )
    title = (
        f"In {decade} the observed frontier's rates {observed_change}, "
        f"and the model's {fitted_change}"
    )
    subtitle = (
        f"{caption}. The title averages ages {describe(ages)}. Dots are each age's own slope."
    )
    if (caveat := observed["caveat"].iloc[0]) != NO_CAVEAT:
        title = f"The observed slopes of {decade} are no trend: {caveat}"
        subtitle = f"{caption}. Dots are each age's own slope."
    if (ahead := modelled.loc[modelled["status"] == FORECAST, "year"]).size:
        subtitle += f" The model's figures for {describe(ahead)} are forecasts."
    return plot.figure(title, subtitle, layers)


def by_age(table: pd.DataFrame, caption: str) -> Figure:
    """Draw one population's improvement factors by age, with a line for each year."""
    plot = Plot(table)
    shown = table[["age", "status"]].assign(
        series=table["year"].astype(str), median=as_fall(table["median"])
    )
    layers = lines(plot, shown, "age", FALL, theme.distinct(shown["series"]))
    title = f"{name_of(table['population'].iloc[0])}: how fast death rates fall, by age"
    return plot.figure(
        title, f"{caption}. This is the trend, without shocks. Below zero is a rise.", layers
    )
