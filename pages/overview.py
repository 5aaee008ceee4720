"""The first page: real results, with nothing to fill in."""

import streamlit as st

from frontier.briefing.content import who
from frontier.charts import lives as charts
from frontier.ui import controls, selection, shell, show, text


def draw() -> None:
    st.markdown(
        "The **frontier** is the lowest death rate that any country reaches at each age. "
        "No country holds all of it, and it keeps falling."
    )
    chosen = selection.fit()
    fit = chosen.fit
    picked = selection.picked(fit.populations)
    if fit.has_frontier:
        show.figure(charts.standings(chosen.table("benchmark"), picked, who(fit)), "standings")
    else:
        st.info("This variant has no frontier. Its forecasts are on the Forecasts page.")
    text.verdict(fit.diagnostics)

    with controls.row():
        shell.link("lessons", "Teach it in four lessons")
        shell.link("empirical", "See who holds the frontier")
        shell.link("deviations", "See the frontier itself")
        shell.link("briefing", "Brief people on one country")
        shell.link("fit", "Fit your own selection")


if __name__ == "__main__":
    shell.enter()
