"""Forecasts of life expectancy, death rates and the sex gap, and the cost of past shocks."""

import pandas as pd
import streamlit as st

from frontier.charts import fits as charts
from frontier.charts import lags
from frontier.charts.captions import fit_caption
from frontier.charts.standard import figure_of
from frontier.options.choices import TableName
from frontier.tables.lives import measure
from frontier.ui import controls, forecasts, selection, shell, show
from frontier.ui.queries import ChosenFit


def over_the_years(chosen: ChosenFit, name: TableName, code: str) -> None:
    """Show the chart of life expectancy or of the sex gap, with its controls."""
    fit = chosen.fit
    rivals = [other for other in selection.by_name(fit.populations) if other != code]
    with controls.row():
        last_year = selection.last_year_ahead(fit.last_year)
        age = controls.one("At age", "at_age", fit.ages.tolist(), width=110)
        cohort = controls.is_cohort_chosen()
        others = controls.populations("Compare with", "compare", rivals, [], max_selections=5)
    parts = [
        chosen.table(name, populations=[each], ages=[age], until=last_year, cohort=cohort)
        for each in [code, *others]
    ]
    table = pd.concat(parts)
    table.attrs = show.merged_attrs(parts)
    show.figure(figure_of(table), name)


def life_expectancy(chosen: ChosenFit, code: str) -> None:
    over_the_years(chosen, "life-expectancy", code)


def death_rates(chosen: ChosenFit, code: str) -> None:
    fit = chosen.fit
    with controls.row():
        until = selection.last_year_ahead(fit.last_year)
        ages = selection.shown_ages(fit)
    observed = chosen.matching_source(selection.sources())
    rates = chosen.table("rates", observed, populations=[code], ages=ages, until=until)
    best = chosen.table("frontier", ages=ages, until=until) if fit.has_frontier else None
    show.figure(charts.forecast(rates, best, fit.last_year, fit_caption(fit)), "rates")


def sex_gap(chosen: ChosenFit, code: str) -> None:
    if len(chosen.whole.sexes) == 1:
        st.info("This fit is of one sex. Choose the fit latest, or fit females and males together.")
        return
    over_the_years(chosen, "sex-gap", code)


def shocks(chosen: ChosenFit, code: str) -> None:
    years = chosen.fit.settings.shock_years
    if not years:
        st.info("This fit has no shock years. Choose the fit latest, or name some for a new one.")
        return
    with controls.row():
        year = controls.one("Shock year", "shock_year", years, width=130)
    table = chosen.with_scenario(None).table("shocks", years=[year])
    show.figure(lags.shocks(table, code, measure(chosen.fit), fit_caption(chosen.fit)), "shocks")


VIEWS = {
    "Life expectancy": life_expectancy,
    "Death rates": death_rates,
    "Sex gap": sex_gap,
    "Shocks": shocks,
}


def draw() -> None:
    forecasts.in_tabs(VIEWS)


if __name__ == "__main__":
    shell.enter()
