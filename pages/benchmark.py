"""How far one country lags the frontier, at which ages, and which way it is moving."""

import streamlit as st

from frontier.briefing import past
from frontier.briefing.study import Study
from frontier.charts import fits as charts
from frontier.charts import lags
from frontier.charts.captions import fit_caption
from frontier.charts.standard import figure_of
from frontier.ui import controls, fit_selection, selection, session, shell, show, text
from frontier.ui.queries import ChosenFit

ROOM_UNDER_TEXT = 350


def choose_year(chosen: ChosenFit) -> int:
    fit = chosen.fit
    with controls.row():
        return controls.number("Year", "year", (int(fit.years[0]), fit.last_year), fit.last_year)


def overall(chosen: ChosenFit, code: str) -> None:
    standings = chosen.table("lag", years=[choose_year(chosen)])
    title = lags.lag_title(standings, code, chosen.fit.sex)
    table = chosen.table("lag", populations=[code])
    show.figure(lags.over_time(table, title, fit_caption(chosen.fit)), "lag")


def ranking(chosen: ChosenFit, code: str) -> None:
    standings = chosen.table("lag", years=[choose_year(chosen)])
    show.figure(lags.standings(standings, code, [], fit_caption(chosen.fit)), "standings")


def costs(chosen: ChosenFit, code: str) -> None:
    table = chosen.table("lag-by-age", populations=[code], years=[choose_year(chosen)])
    show.figure(figure_of(table), "lag-costs")


def over_time(chosen: ChosenFit, code: str) -> None:
    fit = chosen.fit
    study = session.cached(
        (chosen.key, "study", fit.sex, code), lambda: Study(fit, code, fit.last_year)
    )
    summary = f"{past.trend_finding([study])}. {past.change_in_lag(study)}"
    st.html(text.tag("p", f"{summary} {past.certainty_of_change(study)}"))
    with st.sidebar:
        ages = selection.shown_ages(fit)
    table = chosen.table("deviations", populations=[code], ages=ages, until=fit.last_year)
    show.figure(
        charts.lag_over_time(table, fit.last_year, fit_caption(fit)),
        "lag-over-time",
        room=ROOM_UNDER_TEXT,
    )


VIEWS = {
    "The lag": overall,
    "Ranking": ranking,
    "What the lag costs": costs,
    "Is it catching up?": over_time,
}


def draw() -> None:
    chosen = fit_selection.fit()
    code = selection.country(chosen.fit.populations)
    text.verdict(chosen.fit)
    chosen.fit.require_frontier()
    with controls.tabs("view", VIEWS) as view:
        view(chosen, code)


if __name__ == "__main__":
    shell.enter()
