"""Life expectancy and death rates ahead."""

import pandas as pd

from frontier.briefing.content import spread_of_ages, who
from frontier.charts import fits as charts
from frontier.data.populations import name_of
from frontier.summaries.longevity import measure
from frontier.ui import controls, selection, shell, show, text

shell.enter()
chosen = selection.fit()
fit, code = chosen.fit, selection.country(chosen.fit.populations)
until = fit.last_year + 50
text.verdict(fit.diagnostics)
view, tab = controls.tabs("view", ["Life expectancy", "Death rates"])

with tab, text.explained():
    with controls.row():
        last = fit.last_year + controls.number("Years ahead", "ahead", (0, 50), 30)
        if view == "Life expectancy":
            age = controls.one(
                "At age",
                "at_age",
                sorted({int(fit.ages[0]), *({20, 40, 50, 65, 80} & set(fit.ages))}),
                width=110,
            )
            cohort = (
                controls.switch("Kind", "kind", ["period", "cohort"], str.capitalize) == "cohort"
            )
            rivals = [other for other in selection.by_name(fit.populations) if other != code]
            others = controls.several(
                "Compare with", "compare", rivals, [], name_of, max_selections=5
            )
        else:
            ages = controls.several(
                "Ages", "show_ages", fit.ages.tolist(), spread_of_ages(fit), max_selections=6
            )

    # The whole span is worked out once, so that the slider only cuts it.
    if view == "Life expectancy":
        parts = [
            chosen.table("life-expectancy", populations=[c], ages=[age], until=until, cohort=cohort)
            for c in [code, *others]
        ]
        table = pd.concat(parts).query("year <= @last")
        table.attrs = show.merged(parts)
        show.figure(
            charts.life_expectancy(table, measure(fit, age), fit.last_year, who(fit)),
            "life-expectancy",
        )
    else:
        ages = sorted(ages) or spread_of_ages(fit)
        table = chosen.table(
            "rates",
            chosen.matching(selection.sources()),
            populations=[code],
            ages=ages,
            until=until,
        )
        best = (
            chosen.table("frontier", ages=ages, until=until).query("year <= @last")
            if fit.has_frontier
            else None
        )
        show.figure(
            charts.forecast(table.query("year <= @last"), best, fit.last_year, who(fit)), "rates"
        )
