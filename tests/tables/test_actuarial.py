"""Annuities, lifespan disparity and improvement factors."""

import numpy as np
import pyliferisk
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.integrate import quad

import frontier
from frontier import FrontierError
from frontier.life_tables.arithmetic import annuity_due, life_disparity
from tests.simulated import world

RATES = arrays(float, 40, elements=st.floats(1e-4, 1))


@given(st.floats(0.05, 0.5), st.floats(-0.02, 0.2))
def test_a_constant_force_has_closed_forms(force, interest):
    rates = np.full(1000, force)
    assert annuity_due(rates, interest) == pytest.approx(1 / (1 - np.exp(-force) / (1 + interest)))
    assert life_disparity(rates) == pytest.approx(1 / force)


@given(RATES, st.floats(0, 0.2))
def test_any_annuity_matches_an_actuarial_library(rates, interest):
    per_thousand = [*(-1000 * np.expm1(-rates[:-1])), 1000]
    theirs = pyliferisk.Actuarial(qx=per_thousand, lx=[], i=interest)
    assert annuity_due(rates, interest) == pytest.approx(pyliferisk.aax(theirs, 0))


def test_disparity_is_the_life_that_gompertz_deaths_take_away():
    def alive(age):
        return np.exp(-2e-5 / 0.1 * np.expm1(0.1 * age))

    expected = quad(lambda age: 2e-5 * np.exp(0.1 * age) * quad(alive, age, 130)[0], 0, 130)[0]
    rates = -np.diff(np.log(alive(np.arange(122))))
    assert life_disparity(rates) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("cohort", [False, True])
def test_each_draws_values_follow_from_its_life_table(cohort, whole_lives):
    def drawn(name, year=2010, ages=65, **options):
        asked = {"populations": "C", "sex": "female", "cohort": cohort, "draws": 5}
        return frontier.table(whole_lives, name, years=[year], ages=ages, **asked, **options)

    tables = drawn("life-table", 2010 - 65 * cohort, "65-120").groupby("draw")
    annuities, lost = drawn("annuity", interest=0.04)["value"], drawn("disparity")["value"]
    for (_, table), annuity, disparity in zip(tables, annuities, lost, strict=True):
        theirs = pyliferisk.Actuarial(qx=list(1000 * table["qx"]), lx=[], i=0.04)
        assert annuity == pytest.approx(pyliferisk.aax(theirs, 0), rel=1e-5)
        at_death = (table["ex"] + table["ex"].shift(-1).fillna(0)) / 2
        assert disparity == pytest.approx(np.average(at_death, weights=table["dx"]), abs=0.02)


def test_an_annuity_says_what_it_assumed(cli):
    asked = "table", "anchored-male", "annuity", "--populations", "SWE", "--years", 2019
    period, cohort = cli(*asked), cli(*asked, "--ages", 65, "--interest", 0.03, "--cohort")
    assert "Using interest of 3%" in period.err and "For a pension, use the cohort's" in period.err
    (now,), (ahead,) = period.table().itertuples(), cohort.table().itertuples()
    assert (now.age, now.interest) == (65, 0.03)
    assert 14 < now.median < ahead.median < 17
    assert ahead.q95 - ahead.q05 > 3 * (now.q95 - now.q05)


@pytest.mark.parametrize("interest", [3, -0.5, float("nan")])
def test_an_interest_rate_is_a_fraction(interest, small_fit):
    with pytest.raises(FrontierError, match=r"write 0\.03"):
        frontier.table(small_fit, "annuity", interest=interest)


@pytest.mark.parametrize("variant", ["anchored", "linear", "lee-carter"])
def test_improvement_recovers_the_true_fall(variant):
    fit = frontier.fit(world(size=2e6)[0], variant=variant)
    for of_frontier in (False, True)[: 1 + fit.has_frontier]:
        table = frontier.table(fit, "improvement", until=2005, of_frontier=of_frontier)
        assert table["year"].agg(["min", "max"]).tolist() == [1981, 2005]
        means = table.groupby("status")["median"].mean()
        np.testing.assert_allclose(means[["fitted", "forecast"]], -0.02, atol=0.003)


def test_the_frontiers_improvement_adds_up_to_its_change(small_fit):
    asked = {"ages": [70], "until": 2020, "draws": 3}
    changes = frontier.table(small_fit, "improvement", of_frontier=True, **asked)
    levels = frontier.table(small_fit, "frontier", **asked).groupby("draw")["value"]
    total = np.log(levels.last() / levels.first())
    np.testing.assert_allclose(changes.groupby("draw")["value"].sum(), total, atol=1e-4)


def test_neither_a_shock_nor_a_new_leader_is_taken_for_improvement():
    counts = world(size=2e6)[0]
    counts.deaths[:, :, 15] *= 1.3
    counts.deaths[0, :, :8] = counts.exposure[0, :, :8] = np.nan
    fit = frontier.fit(counts, shock_years=1995)
    for options in ({"populations": "B"}, {"of_frontier": True}):
        table = frontier.table(fit, "improvement", **options)
        np.testing.assert_allclose(table.groupby("year")["median"].mean(), -0.02, atol=0.01)


def test_the_first_year_has_no_change(small_fit):
    with pytest.raises(FrontierError, match="first change is in 1981"):
        frontier.table(small_fit, "improvement", years=[1980])
