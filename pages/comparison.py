"""Which variant forecasts best."""

import pandas as pd
import streamlit as st

from frontier.api.rebuild import BACKTESTS
from frontier.assessment.holdout import against, breakdown, means
from frontier.briefing.content import PEOPLE
from frontier.charts import comparison as charts
from frontier.data.spans import parse_list
from frontier.fits.settings import FitSettings
from frontier.models.variants import VARIANTS
from frontier.store import shipped
from frontier.ui import controls, jobs, queries, selection, session, shell, show

shell.enter()
view, tab = controls.tabs("view", ["Back-tests", "The paper's hold-out", "Run your own"])
GROUPS = {
    "paper18": "The paper's 18",
    "eastern": "Eastern Europe",
    "nordic": "Nordic",
    "others": "Ten others",
}
CORE = ["anchored", "lee-carter", "li-lee"]


def results(scores: pd.DataFrame, who: str, options: dict[str, object]) -> None:
    with controls.row("scores"):
        score = controls.one(
            "Score",
            "score",
            list(charts.SCORES),
            name=lambda name: charts.SCORES[name][0],
            width=330,
        )
        by = controls.switch("By", "by", ["population", "age", "horizon"], str.capitalize)
    score = "log_mae" if (score, by) == ("e_mae", "age") else score
    table = means(breakdown(scores, by), ["variant", by])
    options = options | {"by": by}
    table = queries.reproducible(
        table, queries.python_call("backtest", **options), queries.command("backtest", **options)
    )
    show.figure(
        charts.by_population(table, score, who)
        if by == "population"
        else charts.along(table, by, score, who),
        "scores",
    )
    summary = means(breakdown(scores, "population"), ["variant", "origin"])
    st.dataframe(summary.round(3), hide_index=True)


with tab:
    if view == "Back-tests":
        with st.sidebar:
            group = controls.one(
                "Populations", "group_tested", list(GROUPS), name=GROUPS.__getitem__
            )
            sex = controls.one("Sex", "sex", ["female", "male"], name=PEOPLE.__getitem__)
            runs = {origin: run for run in BACKTESTS if run[0] == group for origin in run[3]}
            origin = controls.one("Last fitted year", "origin", sorted(runs), 2006)
            populations, offered, horizon = runs[origin][1], runs[origin][2], runs[origin][4]
            variants = controls.several("Variants", "variants", offered, CORE) or CORE
        scores = shipped.scores("backtests").query(
            "group == @group and sex == @sex and origin == @origin and variant in @variants"
        )
        options: dict[str, object] = {"variants": variants, "origins": origin, "horizon": horizon}
        options |= {"populations": populations, "sex": sex, "years": (1961, 2019), "ages": (1, 100)}
        results(
            scores,
            (
                f"{PEOPLE[sex]}, fitted on 1961-{origin} and scored on "
                f"{origin + 1}-{min(origin + horizon, 2019)}"
            ),
            options,
        )
    elif view == "The paper's hold-out":
        with controls.row():
            span = controls.switch("Error over", "span", ["1961-2016", "2007-2016"])
        st.caption(
            "The paper's Figure 8 takes the error over all years, fitted ones too. Only 2007-2016 "
            "is a forecast."
        )
        for years, key in ((span, "figure-8"), ("2007-2016", "figure-9")):
            names = [f"paper-{variant}" for variant in ("linear", "quadratic", "independent")]
            table = queries.reproducible(
                shipped.scores("holdout").query("years == @years"),
                "\n".join(queries.python_call("assess", name, years=years) for name in names),
                "\n".join(queries.command("assess", name, years=years) for name in names),
            )
            who = f"Females, fitted on 1961-2006 and scored on {years}"
            figure = (
                charts.differences(against(table, "independent", "rmse"), who)
                if key == "figure-8"
                else charts.by_population(table, "coverage90", who)
            )
            show.figure(figure, key)
    else:
        chosen = selection.counts(selection.source().with_counts())
        with controls.row():
            variants = controls.several("Variants", "variants", list(VARIANTS), CORE)
            later = list(range(chosen.years[0] + 9, chosen.years[1]))
            origins = sorted(
                controls.several("Last fitted years", "origins", later, later[-10:][:1])
            )
            horizon = controls.number("Years scored", "horizon", (1, 30), 10)
            left_out = st.text_input("Leave out years", key="exclude", width=160, **controls.IN_URL)
        counts = chosen.source.counts().select(**chosen.options)
        request = (
            counts,
            FitSettings(exclude_years=parse_list(left_out, "years")),
            variants,
            origins,
            horizon,
        )
        found = session.cache().scores(jobs.backtest_key(*request))
        if found is None:
            if st.button("Run the back-test", type="primary"):
                jobs.start_backtest(*request)
            st.caption(
                "It uses the quick fit, and goes on from where it stopped if it is interrupted."
            )
        else:
            options = {
                "data": chosen.source.data,
                "variants": variants,
                "origins": origins,
                "horizon": horizon,
            }
            results(
                found,
                f"{chosen.who}, averaged over the origins",
                options | chosen.options | {"exclude_years": left_out or None},
            )
