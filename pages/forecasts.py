"""Life expectancy, death rates and the sex gap ahead, and what past shocks cost."""

import pandas as pd
import streamlit as st

from frontier.charts import fits as charts
from frontier.charts import lags, lives
from frontier.charts.captions import who
from frontier.tables.lives import measure
from frontier.ui import controls, forecasts, selection, shell, show
from frontier.ui.queries import ChosenFit


def over_the_years(chosen: ChosenFit, name: str, code: str) -> tuple[pd.DataFrame, str]:
    """A table of life expectancy or of its gap, with its controls; and what it measures."""
    fit = chosen.fit
    rivals = [other for other in selection.by_name(fit.populations) if other != code]
    with controls.row():
        last_year = selection.last_year_ahead(fit.last_year)
        age = controls.one("At age", "at_age", fit.ages.tolist(), width=110)
        cohort = controls.follows_cohorts()
        others = controls.populations("Compare with", "compare", rivals, [], max_selections=5)
    parts = [
        chosen.table(name, populations=[each], ages=[age], until=last_year, cohort=cohort)
        for each in [code, *others]
    ]
    table = pd.concat(parts)
    table.attrs = show.merged(parts)
    return table, measure(fit, age)


def life_expectancy(chosen: ChosenFit, code: str) -> None:
    table, what = over_the_years(chosen, "life-expectancy", code)
    figure = lives.life_expectancy(table, what, chosen.fit.last_year, who(chosen.fit))
    show.figure(figure, "life-expectancy")


def death_rates(chosen: ChosenFit, code: str) -> None:
    fit = chosen.fit
    with controls.row():
        until = selection.last_year_ahead(fit.last_year)
        ages = selection.shown_ages(fit)
    observed = chosen.matching(selection.sources())
    rates = chosen.table("rates", observed, populations=[code], ages=ages, until=until)
    best = chosen.table("frontier", ages=ages, until=until) if fit.has_frontier else None
    show.figure(charts.forecast(rates, best, fit.last_year, who(fit)), "rates")


def sex_gap(chosen: ChosenFit, code: str) -> None:
    if len(chosen.whole.sexes) == 1:
        st.info("This fit is of one sex. Choose the fit latest, or fit females and males together.")
        return
    table, what = over_the_years(chosen, "sex-gap", code)
    show.figure(lives.sex_gap(table, what, chosen.fit.last_year, who(chosen.whole)), "sex-gap")


def shocks(chosen: ChosenFit, code: str) -> None:
    years = chosen.fit.settings.shock_years
    if not years:
        st.info("This fit has no shock years. Choose the fit latest, or name some for a new one.")
        return
    with controls.row():
        year = controls.one("Shock year", "shock_year", years, width=130)
    table = chosen.under(None).table("shocks", years=[year])
    show.figure(lags.shocks(table, code, measure(chosen.fit), who(chosen.fit)), "shocks")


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
