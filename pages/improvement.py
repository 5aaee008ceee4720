"""How fast death rates fall: at the empirical frontier, and in a fit."""

import streamlit as st

from frontier.charts import empirical as charts
from frontier.charts import improvement as fit_charts
from frontier.charts.captions import who
from frontier.charts.standard import figure_of
from frontier.data.spans import parse_span
from frontier.empirical.coverage import NO_CAVEAT
from frontier.fits.fit import MAX_FORECAST
from frontier.tables.overlay import YEARS_AHEAD
from frontier.ui import controls, fit_selection, scenarios, selection, shell, show, text


def observed() -> None:
    chosen = selection.counts(selection.source())
    with controls.row():
        slopes = controls.toggle("Show each age's own slope", "slopes")
    table = chosen.empirical("improvement")
    show.figure(charts.improvement(table, chosen.who, slopes), "improvement")


def beside_the_model() -> None:
    counts = selection.counts(selection.source())
    slopes = counts.empirical("improvement")
    chosen = fit_selection.fit(sex=counts.sex)
    fit = chosen.fit
    reach = int(fit.years[0]), fit.last_year + MAX_FORECAST
    decades = [
        decade
        for decade in slopes["decade"].unique()
        if reach[0] <= parse_span(decade, "years")[0] and parse_span(decade, "years")[1] <= reach[1]
    ]
    comparable = fit.sex == counts.sex and fit.simulated == slopes.attrs["simulated"]
    if not (comparable and fit.has_frontier and decades and slopes["age"].isin(fit.ages).any()):
        st.info(
            "Choose a fit with a frontier, of the same sex, years and ages as the data. Simulated "
            "and observed results never mix."
        )
        return
    is_trend = slopes["caveat"] == NO_CAVEAT
    with controls.row():
        sound = [each for each in decades if each in set(slopes["decade"][is_trend])] or decades
        decade = controls.one("Decade", "decade", decades, sound[-1], width=160)
    first, last = parse_span(decade, "years")
    modelled = chosen.table("improvement", years=(first + 1, last), of_frontier=True)
    whose = f"Observed: {counts.who}. Model: {who(fit)}, {len(fit.populations)} populations"
    text.verdict(fit)
    show.figure(fit_charts.beside_observed(slopes, modelled, decade, whose), "beside-the-model")


def heat_map() -> None:
    chosen = fit_selection.fit()
    fit = chosen.fit
    with controls.row():
        offered = ["country", "frontier"] if fit.has_frontier else ["country"]
        of_frontier = controls.switch("Of the", "of", offered, str.capitalize) == "frontier"
    whom = None
    if not of_frontier:
        whom = [selection.country(fit.populations)]
        chosen = chosen.under(scenarios.one(fit))
    text.verdict(fit)
    years = int(fit.years[1]), fit.last_year + YEARS_AHEAD
    table = chosen.table("improvement", populations=whom, years=years, of_frontier=of_frontier)
    show.figure(figure_of(table), "improvement-map")


VIEWS = {"Observed": observed, "Beside the model": beside_the_model, "Heat map": heat_map}


def draw() -> None:
    with controls.tabs("view", VIEWS) as view:
        view()


if __name__ == "__main__":
    shell.enter()
