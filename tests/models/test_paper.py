"""Hilton et al.'s Figures 6, 8 and 9."""

from functools import partial

import pandas as pd
import pytest

import frontier
from benchmarks.agreement import agree, z_scores
from tests.models.point_scores import point_scores_alone


def check_figure_6(fit, shared):
    paper = pd.read_csv(shared / "reference/figure6_deviations.csv")
    both = paper.merge(
        frontier.table(fit, "deviations"), on=["population", "age"], suffixes=("_paper", "")
    )
    assert len(both) == len(paper)
    assert (both["median"] - both["median_paper"]).abs().max() <= 0.03
    assert both.eval("q95 - q05").mean() == pytest.approx(
        both.eval("q95_paper - q05_paper").mean(), rel=0.2
    )


def test_figure_6_from_the_shipped_fit(shared):
    check_figure_6("paper-quadratic", shared)


@pytest.mark.slow
def test_figure_6_from_a_new_fit(hmd, shared):
    fit = frontier.fit(
        hmd("paper"),
        years="1961-2006",
        ages="1-100",
        variant="quadratic",
        method="exact",
        seed=2,
    )
    assert (fit.diagnostics.sampling.sampler, fit.diagnostics.sampling.converged) == (
        "split hmc",
        True,
    )
    check_figure_6(fit, shared)
    assert agree(z_scores(fit, frontier.load_fit("paper-quadratic")))  # which is by NUTS


@pytest.mark.slow
def test_figures_8_and_9(hmd, shared):
    paper = pd.read_csv(shared / "reference/figures8_9_holdout.csv", index_col=0)
    rmse = {}
    for variant in ("independent", "linear", "quadratic"):
        assess = partial(frontier.assess, f"paper-{variant}", hmd("paper"))
        with point_scores_alone():
            rmse[variant] = assess(years="1961-2016").set_index("population")["rmse"]
        held_out = assess(years="2007-2016").set_index("population")
        assert (held_out["coverage90"] - paper[f"coverage90_{variant}"]).abs().mean(
            skipna=False
        ) <= 0.04
    for variant in ("linear", "quadratic"):
        assert (rmse[variant] - rmse["independent"]).corr(
            paper[f"rmse_{variant}_minus_independent"]
        ) >= 0.9


def test_the_verdict_catches_a_sunken_frontier(hmd):
    found = frontier.fit(
        hmd("paper"), sex="male", years="1961-2006", variant="quadratic"
    ).diagnostics
    assert found.gap > 0.15
    assert "sunk" in found.explanation
