"""Fits, sexes and scenarios on one chart, with what was observed."""

import streamlit as st

from frontier.charts.standard import figure_of
from frontier.data.counts import BOTH
from frontier.notices.errors import FrontierError
from frontier.tables.actuarial import usual_age
from frontier.ui import controls, fit_selection, queries, scenarios, selection, shell, show, text

MEASURES = {
    "life-expectancy": "Life expectancy",
    "rates": "Death rate",
    "annuity": "Annuity",
    "disparity": "Disparity",
}


def draw() -> None:
    chosen = fit_selection.fits()
    fits = [each.whole for each in chosen]
    shared = [code for code in fits[0].populations if all(code in f.populations for f in fits)]
    ages = sorted(set.intersection(*(set(fit.ages.tolist()) for fit in fits)))
    if not shared or not ages:
        raise FrontierError("These fits have no population and age in common. Choose others.")
    code = selection.country(shared)
    sexes = [sex for sex in fits[0].sexes if all(sex in fit.sexes for fit in fits)]
    with st.sidebar:
        sex = selection.sex(
            [BOTH, *sexes] if len({s for fit in fits for s in fit.sexes}) > 1 else sexes
        )
    chosen_scenarios = scenarios.several(fits)

    with controls.row():
        name = controls.one("Show", "measure", list(MEASURES), name=MEASURES.__getitem__, width=180)
        if name in ("rates", "annuity"):
            age = controls.one("At age", "annuity_age", ages, usual_age(fits[0]), width=110)
        else:
            age = controls.one("At age", "at_age", ages, width=110)
        until = selection.last_year_ahead(max(fit.last_year for fit in fits))
        cohort = name != "rates" and controls.is_cohort_chosen()
        interest = controls.interest() if name == "annuity" else None
    observed = chosen[0].matching_source(selection.sources())
    table = queries.comparison_table(
        chosen,
        name,
        observed,
        chosen_scenarios,
        populations=[code],
        sex=None if sex == BOTH else sex,
        ages=[age],
        until=until,
        cohort=cohort,
        interest=interest,
    )
    show.figure(figure_of(table), "overlay")
    if observed is None:
        st.caption("To see observed values beside these, add the counts under Data.")
    for each in chosen:
        text.verdict(each.whole, each.label)


if __name__ == "__main__":
    shell.enter()
