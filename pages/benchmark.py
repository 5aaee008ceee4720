"""Where one country lags the frontier, what that costs, and whether it is catching up."""

import streamlit as st

from frontier.briefing.content import catching_up, spread_of_ages, who
from frontier.charts import fits as charts
from frontier.ui import controls, selection, shell, show, text

shell.enter()
chosen = selection.fit()
fit, code = chosen.fit, selection.country(chosen.fit.populations)
text.verdict(fit.diagnostics)
fit.require_frontier()
view, tab = controls.tabs("view", ["What the lag costs", "Is it catching up?"])

with tab:
    if view == "What the lag costs":
        with controls.row():
            year = controls.number(
                "Year", "year", (int(fit.years[0]), fit.last_year), fit.last_year
            )
        table = chosen.table("benchmark", populations=[code], years=[year])
        show.figure(charts.lag_costs(table, code, who(fit)), "lag-costs")
    else:
        st.html(text.tag("p", catching_up(chosen.table("benchmark", populations=[code]))))
        with controls.row():
            ages = controls.several(
                "Ages", "show_ages", fit.ages.tolist(), spread_of_ages(fit), max_selections=6
            )
        table = chosen.table(
            "deviations",
            populations=[code],
            ages=sorted(ages) or spread_of_ages(fit),
            until=fit.last_year,
        )
        show.figure(charts.lag_over_time(table, fit.last_year, who(fit)), "lag-over-time")
