"""The modelled frontier, each population's distance from it, and what the model misses."""

import streamlit as st

from frontier.briefing.content import who
from frontier.charts import fits as charts
from frontier.ui import controls, selection, shell, show, text

shell.enter()
chosen = selection.fit()
fit, counts = chosen.fit, chosen.matching(selection.sources())
years = int(fit.years[0]), fit.last_year + 50
text.verdict(fit.diagnostics)
view, tab = controls.tabs("view", ["Frontier", "Deviations", "Residuals"])

with tab, text.explained():
    if view == "Residuals":
        code = selection.country(fit.populations)
        if counts:
            show.figure(
                charts.residuals(chosen.table("residuals", counts, populations=[code]), who(fit)),
                "residuals",
            )
        else:
            st.info(
                "Residuals need the counts that were fitted. Add them under Data, or fit the "
                "practice data."
            )
    else:
        picked = selection.picked(fit.populations)
        with controls.row():
            year = controls.number("Year", "year", years, fit.last_year)
            middle = view == "Deviations" and st.toggle(
                "Middle of the fit, as in the paper", key="middle", **controls.IN_URL
            )
        if view == "Frontier":
            tables = (
                chosen.table("frontier", years=[year]),
                chosen.table("rates", counts, years=[year]),
            )
            show.figure(charts.frontier(*tables, picked, who(fit)), "frontier")
        else:
            table = chosen.table("deviations", years=None if middle else [year])
            show.figure(
                charts.deviations(
                    table, picked, "in the middle of the fit" if middle else f"in {year}", who(fit)
                ),
                "deviations",
            )
