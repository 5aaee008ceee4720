"""Back-tests and hold-out scores, which show which variant forecasts best."""

from typing import Any

import pandas as pd
import streamlit as st

from frontier.api.rebuild import BACKTEST_AGES, BACKTEST_YEARS, BACKTESTS, CORE_VARIANTS
from frontier.assessment.backtest import BacktestSettings
from frontier.assessment.holdout import breakdown, differences_from, means
from frontier.charts import comparison as charts
from frontier.charts import snippets
from frontier.charts.captions import PEOPLE
from frontier.data.counts import BOTH, TWO_SEXES
from frontier.data.spans import parse_list
from frontier.fits.settings import JUMP_OFFS, FitSettings, parse_shock_years
from frontier.models.grid import MIN_YEARS
from frontier.models.variants import VARIANTS, Baseline
from frontier.store import shipped
from frontier.store.cache import backtest_key
from frontier.ui import controls, jobs, selection, session, shell, show

GROUPS = {
    "paper18": "The paper's 18",
    "eastern": "Eastern Europe",
    "nordic": "Nordic",
    "others": "Ten others",
}
PAPER_FITS = ("paper-linear", "paper-quadratic", "paper-independent")
ALL_YEARS, HELD_OUT_YEARS = "1961-2016", "2007-2016"
USUAL_HORIZON = 10


def results(scores: pd.DataFrame, caption: str, options: dict[str, Any]) -> None:
    """Show a back-test's scores. ``options`` are the arguments that reproduce the back-test."""
    with controls.row("scores"):
        score = controls.one(
            "Score",
            "score",
            list(charts.SCORES),
            name=lambda name: charts.SCORES[name].label,
            width=330,
        )
        by = controls.switch("By", "by", ["population", "age", "horizon"], str.capitalize)
    if score == "e_mae" and by == "age":  # the error in years lived has no breakdown by age
        score = "log_mae"
    table = means(breakdown(scores, by), ["variant", by])
    table = snippets.with_call(table, "backtest", **options, by=by)
    caption += f". The baselines jump off from their {options['jump_off']} rates"
    if by == "population":
        show.figure(charts.by_population(table, score, caption), "scores")
    else:
        show.figure(charts.along(table, by, score, caption), "scores")
    keys = ["variant", "origin", "sex"] if options["sex"] == BOTH else ["variant", "origin"]
    summary = means(breakdown(scores, "population"), keys)
    st.dataframe(summary.round(3), hide_index=True)


def choose_jump_off() -> str:
    return controls.switch("Baselines jump off from", "jump_off", JUMP_OFFS, str.capitalize)


def shipped_backtests() -> None:
    with st.sidebar:
        group = controls.one("Populations", "group_tested", list(GROUPS), name=GROUPS.__getitem__)
        sex = selection.sex(TWO_SEXES)
        runs = {origin: run for run in BACKTESTS if run.group == group for origin in run.origins}
        origin = controls.one("Last fitted year", "origin", sorted(runs), default=2006)
        run = runs[origin]
        variants = controls.several("Variants", "variants", run.variants, CORE_VARIANTS)
        jump_off = choose_jump_off()
    variants = variants or list(CORE_VARIANTS)
    scores = shipped.scores("backtests").query(
        "group == @group and sex == @sex and origin == @origin and variant in @variants"
    )
    is_baseline = scores["variant"].map(lambda name: isinstance(VARIANTS[name], Baseline))
    scores = scores[~is_baseline | (scores["jump_off"] == jump_off)]
    first, last = BACKTEST_YEARS
    caption = (
        f"{PEOPLE[sex]}, fitted on {first}-{origin} and scored on "
        f"{origin + 1}-{min(origin + run.horizon, last)}"
    )
    options = {
        "variants": variants,
        "origins": origin,
        "horizon": run.horizon,
        "populations": run.populations,
        "sex": sex,
        "years": BACKTEST_YEARS,
        "ages": BACKTEST_AGES,
        "jump_off": jump_off,
    }
    results(scores, caption, options)


def paper_scores(years: str) -> tuple[pd.DataFrame, str]:
    """Return the scores of the paper's fits over these years, and their caption."""
    table = snippets.reproducible(
        shipped.scores("holdout").query("years == @years"),
        "\n".join(snippets.python_call("assess", name, years=years) for name in PAPER_FITS),
        "\n".join(snippets.command("assess", name, years=years) for name in PAPER_FITS),
    )
    return table, f"Females, fitted on 1961-2006 and scored on {years}"


def papers_holdout() -> None:
    with controls.row():
        span = controls.switch("Error over", "span", [ALL_YEARS, HELD_OUT_YEARS])
    st.caption(
        "The paper's Figure 8 takes the error over all years, fitted ones too. "
        f"Only {HELD_OUT_YEARS} is a forecast."
    )
    table, caption = paper_scores(span)
    show.figure(
        charts.differences(differences_from(table, "independent", "rmse"), caption), "figure-8"
    )
    table, caption = paper_scores(HELD_OUT_YEARS)
    show.figure(charts.by_population(table, "coverage90", caption), "figure-9")


def own_backtest() -> None:
    chosen = selection.counts(selection.source().or_practice(), for_fit=True)
    first, last = chosen.years
    possible = list(range(first + MIN_YEARS - 1, last))
    usual = [max(last - USUAL_HORIZON, possible[0])] if possible else []
    with controls.row():
        variants = controls.several("Variants", "variants", list(VARIANTS), CORE_VARIANTS)
        origins = sorted(controls.several("Last fitted years", "origins", possible, usual))
        horizon = controls.number("Years scored", "horizon", (1, 30), USUAL_HORIZON)
        left_out = controls.years("Leave out years", "exclude", "1914-1918")
        shocks = controls.years("Shock years", "shocks", "2020-2022")
        jump_off = choose_jump_off()
    counts = chosen.source.counts().select(**chosen.options)
    shared = FitSettings(
        exclude_years=parse_list(left_out, "years"),
        shock_years=parse_shock_years(shocks),
        jump_off=jump_off,
    )
    settings = BacktestSettings(tuple(variants), tuple(origins), horizon, shared)

    scores = session.cache().scores(backtest_key(counts, settings))
    if scores is None:
        if st.button("Run the back-test", type="primary"):
            jobs.start_backtest(counts, settings)
        st.caption("It uses the quick fit, and goes on from where it stopped if it is interrupted.")
        return
    options = {
        "data": chosen.source.data,
        "variants": variants,
        "origins": origins,
        "horizon": horizon,
        **chosen.options,
        "exclude_years": left_out,
        "shock_years": shocks,
        "jump_off": jump_off,
    }
    results(scores, f"{chosen.caption}, averaged over the origins", options)


VIEWS = {
    "Back-tests": shipped_backtests,
    "The paper's hold-out": papers_holdout,
    "Run your own": own_backtest,
}


def draw() -> None:
    with controls.tabs("view", VIEWS) as view:
        view()


if __name__ == "__main__":
    shell.enter()
