"""How fast death rates fall: at the empirical frontier, and in a fit."""

import streamlit as st

from frontier.charts import empirical as charts
from frontier.charts import improvement as fit_charts
from frontier.charts.captions import fit_caption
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
    show.figure(charts.improvement(table, chosen.caption, slopes), "improvement")


def beside_the_model() -> None:
    counts = selection.counts(selection.source())
    slopes = counts.empirical("improvement")
    chosen = fit_selection.fit(sex=counts.sex)
    fit = chosen.fit
    fit_years = int(fit.years[0]), fit.last_year + MAX_FORECAST
    decades = [
        decade
        for decade in slopes["decade"].unique()
        if fit_years[0] <= parse_span(decade, "years")[0]
        and parse_span(decade, "years")[1] <= fit_years[1]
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
        with_trend = [
            each for each in decades if each in set(slopes["decade"][is_trend])
        ] or decades
        decade = controls.one("Decade", "decade", decades, with_trend[-1], width=160)
    first, last = parse_span(decade, "years")
    modelled = chosen.table("improvement", years=(first + 1, last), of_frontier=True)
    caption = (
        f"Observed: {counts.caption}. Model: {fit_caption(fit)}, {len(fit.populations)} populations"
    )
    text.verdict(fit)
    show.figure(fit_charts.beside_observed(slopes, modelled, decade, caption), "beside-the-model")


def heat_map() -> None:
    chosen = fit_selection.fit()
    fit = chosen.fit
    with controls.row():
        offered = ["country", "frontier"] if fit.has_frontier else ["country"]
        of_frontier = controls.switch("Of the", "of", offered, str.capitalize) == "frontier"
    populations = None
    if not of_frontier:
        populations = [selection.country(fit.populations)]
        chosen = chosen.with_scenario(scenarios.one(fit))
    text.verdict(fit)
    years = int(fit.years[1]), fit.last_year + YEARS_AHEAD
    table = chosen.table(
        "improvement", populations=populations, years=years, of_frontier=of_frontier
    )
    show.figure(figure_of(table), "improvement-map")


VIEWS = {"Observed": observed, "Beside the model": beside_the_model, "Heat map": heat_map}


def draw() -> None:
    with controls.tabs("view", VIEWS) as view:
        view()


if __name__ == "__main__":
    shell.enter()
