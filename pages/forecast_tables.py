"""Tables from a fit for analysts: life tables, the grid of qx, annuities and draws."""

from typing import Any

import streamlit as st

from frontier.charts.captions import fit_caption
from frontier.charts.standard import figure_of
from frontier.data.populations import name_of
from frontier.fits.fit import MAX_FORECAST
from frontier.options.choices import TableName
from frontier.tables.actuarial import usual_age
from frontier.tables.catalogue import GRID_YEARS, TABLES
from frontier.tables.life_tables import cohorts_followed
from frontier.ui import controls, forecasts, selection, shell, show
from frontier.ui.queries import ChosenFit

TABLES_WITH_DRAWS: list[TableName] = [
    "life-expectancy",
    "rates",
    "life-table",
    "improvement",
    "annuity",
    "disparity",
]
USUAL_DRAWS = 200


def file_name(what: str, chosen: ChosenFit, code: str) -> str:
    return "-".join(filter(None, [what, code, chosen.fit.sex, chosen.scenario]))


def choose_years(chosen: ChosenFit, default: tuple[int, int], key: str) -> tuple[int, int]:
    fit = chosen.fit
    return controls.span("Years", key, (fit.years[0], fit.last_year + MAX_FORECAST), default)


def life_table(chosen: ChosenFit, code: str) -> None:
    fit = chosen.fit
    with controls.row():
        cohort = controls.is_cohort_chosen()
        if cohort:
            usual = fit.last_year - usual_age(fit)
            year = controls.amount("Year of birth", "born", cohorts_followed(fit), usual)
        else:
            years = int(fit.years[0]), fit.last_year + MAX_FORECAST
            year = controls.amount("Year", "life_year", years, fit.last_year)
    table = chosen.table("life-table", populations=[code], years=[year], cohort=cohort)
    when = f"born in {year}" if cohort else f"period table of {year}"
    caption = f"{name_of(code)}, {when}. {fit_caption(fit)}"
    show.figure(figure_of(table), "survivors")
    stem = file_name(f"life-table-{'born-' if cohort else ''}{year}", chosen, code)
    show.table(table, "Life table", stem, caption)


def grid(chosen: ChosenFit, code: str) -> None:
    fit = chosen.fit
    with controls.row():
        years = choose_years(chosen, (fit.last_year, fit.last_year + GRID_YEARS), "grid_years")
    table = chosen.table("qx-grid", populations=[code], years=years)
    caption = f"{name_of(code)}. {fit_caption(fit)}"
    st.caption("The median probability of dying within a year. Rows are ages, and columns years.")
    show.table(table, "Grid of qx", file_name("qx", chosen, code), caption, with_notes=True)


def annuities(chosen: ChosenFit, code: str) -> None:
    fit = chosen.fit
    with controls.row():
        until = selection.last_year_ahead(fit.last_year)
        age = controls.one("At age", "annuity_age", fit.ages.tolist(), usual_age(fit), width=110)
        interest = controls.interest()
        cohort = controls.is_cohort_chosen()
    table = chosen.table(
        "annuity", populations=[code], until=until, ages=[age], cohort=cohort, interest=interest
    )
    show.figure(figure_of(table), "annuity")


def disparity(chosen: ChosenFit, code: str) -> None:
    fit = chosen.fit
    with controls.row():
        until = selection.last_year_ahead(fit.last_year)
        age = controls.one("From age", "at_age", fit.ages.tolist(), width=110)
        cohort = controls.is_cohort_chosen()
    table = chosen.table("disparity", populations=[code], until=until, ages=[age], cohort=cohort)
    show.figure(figure_of(table), "disparity")


def draws(chosen: ChosenFit, code: str) -> None:
    fit = chosen.fit
    options: dict[str, Any] = {}
    with controls.row():
        name = controls.one(
            "Draws of", "drawn", TABLES_WITH_DRAWS, name=lambda each: TABLES[each].title, width=170
        )
        if "cohort" in TABLES[name].options:
            options["cohort"] = controls.is_cohort_chosen()
        if name == "life-table" and options["cohort"]:
            born = fit.last_year - usual_age(fit)
            years = controls.span("Years of birth", "births", cohorts_followed(fit), (born, born))
        else:
            years = choose_years(chosen, (fit.last_year, fit.last_year + 10), "draw_years")
        if "interest" in TABLES[name].options:
            options["interest"] = controls.interest()
        ages = controls.years("Ages", "draw_ages", "60-70, 80")
        count = controls.amount("How many", "draws", (1, fit.posterior.draws), USUAL_DRAWS)
    table = chosen.table(name, populations=[code], years=years, ages=ages, draws=count, **options)
    st.caption(
        "A draw is one possible past and future. Tables with the same number of draws hold "
        "the same draws."
    )
    stem = file_name(f"{name}-draws", chosen, code)
    show.table(table, "Draws", stem, f"{name_of(code)}. {fit_caption(fit)}", with_notes=True)


VIEWS = {
    "Life table": life_table,
    "Grid of qx": grid,
    "Annuities": annuities,
    "Disparity": disparity,
    "Draws": draws,
}


def draw() -> None:
    forecasts.in_tabs(VIEWS)


if __name__ == "__main__":
    shell.enter()
