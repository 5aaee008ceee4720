"""Where one country lags the frontier, what that costs, and whether it is catching up."""

import streamlit as st

from frontier.briefing.content import catching_up, who
from frontier.charts import fits as charts
from frontier.charts import lives
from frontier.ui import controls, selection, shell, show, text
from frontier.ui.queries import ChosenFit


def costs(chosen: ChosenFit, code: str) -> None:
    fit = chosen.fit
    with controls.row():
        year = controls.number("Year", "year", (int(fit.years[0]), fit.last_year), fit.last_year)
    table = chosen.table("benchmark", populations=[code], years=[year])
    show.figure(lives.lag_costs(table, code, who(fit)), "lag-costs")


def over_time(chosen: ChosenFit, code: str) -> None:
    fit = chosen.fit
    st.html(text.tag("p", catching_up(chosen.table("benchmark", populations=[code]))))
    with controls.row():
        ages = selection.shown_ages(fit)
    table = chosen.table("deviations", populations=[code], ages=ages, until=fit.last_year)
    show.figure(charts.lag_over_time(table, fit.last_year, who(fit)), "lag-over-time")


VIEWS = {"What the lag costs": costs, "Is it catching up?": over_time}


def draw() -> None:
    chosen = selection.fit()
    code = selection.country(chosen.fit.populations)
    text.verdict(chosen.fit.diagnostics)
    chosen.fit.require_frontier()
    with controls.tabs("view", VIEWS) as view:
        view(chosen, code)


if __name__ == "__main__":
    shell.enter()
