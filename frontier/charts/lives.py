"""Charts over time of a fit's life expectancy, sex gap, annuity values and lifespan disparity.

Each title is about the table's first population.
"""

import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import VERBS, forecast_marker, with_cohort_status
from frontier.charts.lines import Measure, lines, note_on_strokes
from frontier.data.populations import name_of
from frontier.fits.observation import ASSUMPTION, ESTIMATE, FITTED, FORECAST

_LEADS = {
    FITTED: "led",
    ESTIMATE: "are estimated to lead",
    FORECAST: "are forecast to lead",
    ASSUMPTION: "would lead",
}


def _first_population(table: pd.DataFrame, last_year: int) -> pd.DataFrame:
    return with_cohort_status(table, last_year)[table["population"] == table["population"].iloc[0]]


def _over_the_years(
    table: pd.DataFrame, title: str, label: str, last_year: int, caption: str
) -> Figure:
    plot, colours = Plot(table), theme.population_colours(table["population"])
    shown = with_cohort_status(table, last_year).assign(series=table["population"].map(name_of))
    layers = lines(
        plot, shown, "year", Measure(label, ".2f"), colours, band=0.25 / len(colours) ** 0.6
    )
    if table["kind"].iloc[0] == "period":
        layers = forecast_marker(plot, table, last_year) + layers
    return plot.figure(
        title, f"{caption}. Medians, with 90% intervals.{note_on_strokes(shown)}", layers
    )


def life_expectancy(table: pd.DataFrame, measure: str, last_year: int, caption: str) -> Figure:
    end = _first_population(table, last_year).iloc[-1]
    title = (
        f"{name_of(end['population'])}: {end['kind']} {measure} {VERBS[end['status']]} "
        f"{end['median']:.1f} in {end['year']}"
    )
    return _over_the_years(table, title, "Years", last_year, caption)


def sex_gap(table: pd.DataFrame, measure: str, last_year: int, caption: str) -> Figure:
    end = _first_population(table, last_year).iloc[-1]
    title = (
        f"{name_of(end['population'])}: {'females' if end['median'] >= 0 else 'males'} "
        f"{_LEADS[end['status']]} by {abs(end['median']):.1f} years of {end['kind']} {measure} in "
        f"{end['year']}"
    )
    return _over_the_years(table, title, "Females less males (years)", last_year, caption)


def annuity(table: pd.DataFrame, last_year: int, caption: str) -> Figure:
    rows = _first_population(table, last_year)
    fitted = rows[rows["year"] <= last_year]
    now, end = fitted.iloc[-1] if len(fitted) else rows.iloc[0], rows.iloc[-1]
    title = (
        f"{name_of(now['population'])}: the {now['kind']} value of 1 a year from age {now['age']} "
        f"{VERBS[now['status']]} {now['median']:.2f} in {now['year']}"
    )
    if end["year"] > now["year"]:
        verb = "" if end["status"] == now["status"] else f" {VERBS[end['status']]}"
        title += f", and{verb} {end['median']:.2f} in {end['year']}"
    terms = f"{caption}. Paid in advance, at {100 * now['interest']:g}% interest"
    return _over_the_years(table, title, "Value of 1 a year", last_year, terms)


def disparity(table: pd.DataFrame, last_year: int, caption: str) -> Figure:
    end = _first_population(table, last_year).iloc[-1]
    title = (
        f"{name_of(end['population'])}: {end['kind']} lifespan disparity {VERBS[end['status']]} "
        f"{end['median']:.1f} years in {end['year']}"
    )
    meaning = f"{caption}. The life expectancy that a death takes away, from age {end['age']} on"
    return _over_the_years(table, title, "Years", last_year, meaning)
