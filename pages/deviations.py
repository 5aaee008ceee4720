"""The modelled frontier, each population's distance from it, and what the model misses."""

import streamlit as st

from frontier.charts import fits as charts
from frontier.charts.captions import fit_caption
from frontier.charts.standard import figure_of
from frontier.fits.fit import Fit
from frontier.ui import controls, fit_selection, selection, shell, show, text
from frontier.ui.queries import ChosenFit


def choose_year(fit: Fit) -> int:
    limits = int(fit.years[0]), fit.last_year + selection.MOST_YEARS_AHEAD
    return controls.number("Year", "year", limits, fit.last_year)


def frontier(chosen: ChosenFit) -> None:
    picked = selection.picked(chosen.fit.populations)
    with controls.row():
        year = choose_year(chosen.fit)
    best = chosen.table("frontier", years=[year])
    rates = chosen.table("rates", chosen.matching_source(selection.sources()), years=[year])
    show.figure(charts.frontier(best, rates, picked, fit_caption(chosen.fit)), "frontier")


def deviations(chosen: ChosenFit) -> None:
    picked = selection.picked(chosen.fit.populations)
    with controls.row():
        year = choose_year(chosen.fit)
        middle = controls.toggle("Middle of the fit, as in the paper", "middle")
    table = chosen.table("deviations", years=None if middle else [year])
    when = "in the middle of the fit" if middle else f"in {year}"
    show.figure(charts.deviations(table, picked, when, fit_caption(chosen.fit)), "deviations")


def residuals(chosen: ChosenFit) -> None:
    code = selection.country(chosen.fit.populations)
    if source := chosen.matching_source(selection.sources()):
        table = chosen.table("residuals", source, populations=[code])
        show.figure(figure_of(table), "residuals")
    else:
        st.info(
            "Residuals need the counts that were fitted. Add them under Data, or fit the "
            "practice data."
        )
        shell.offer_real_counts()


VIEWS = {"Frontier": frontier, "Deviations": deviations, "Residuals": residuals}


def draw() -> None:
    chosen = fit_selection.fit()
    text.verdict(chosen.fit)
    with controls.tabs("view", VIEWS) as view, text.explained():
        view(chosen)


if __name__ == "__main__":
    shell.enter()
