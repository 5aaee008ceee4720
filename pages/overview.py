"""The first page: the frontier itself and the visitor's country, with nothing to fill in."""

import streamlit as st

from frontier.charts import fits as charts
from frontier.charts import lags
from frontier.charts.captions import fit_caption
from frontier.ui import controls, fit_selection, selection, shell, show, text


def links() -> None:
    with controls.row("links"):
        shell.link("benchmark", "See where it lags")
        shell.link("briefing", "Brief people on it")
        shell.link("empirical", "See who holds the frontier")
        shell.link("lessons", "Teach it in two classes")
        shell.link("fit", "Fit your own selection")


def draw() -> None:
    chosen = fit_selection.fit()
    fit = chosen.fit
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.markdown(
            "The **frontier** is the lowest death rate that any country reaches at each age. "
            "No country holds all of it.",
            width="stretch",
        )
        here = st.container(width=280, key="controls-country")
    code = selection.country(fit.populations, here)
    if not fit.has_frontier:
        st.info("This variant has no frontier. Its forecasts are on the Forecasts page.")
        text.verdict(fit)
        links()
        return
    text.verdict(fit)
    year = [fit.last_year]
    standings = chosen.table("lag", years=year)
    best, rates = chosen.table("frontier", years=year), chosen.table("rates", years=year)
    title = lags.lag_title(standings, code, fit.sex)
    show.figure(
        charts.frontier(best, rates, [code], fit_caption(fit), title), "frontier", with_notes=False
    )
    links()
    picked = selection.picked(fit.populations, controls.row("pick"))
    show.figure(lags.standings(standings, code, picked, fit_caption(fit)), "standings")


if __name__ == "__main__":
    shell.enter()
