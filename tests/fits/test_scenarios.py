"""Stated futures: what each assumes, how it starts, and how it is labelled."""

import numpy as np
import pandas as pd
import pytest

import frontier
from frontier import FrontierError
from tests.simulated import world

SCENARIOS = ["keeps-gap", "catches-up:2050", "long-term:1.2"]
AGES = [5, 30, 60, 80]


@pytest.fixture(scope="module")
def fit():
    return frontier.load_fit("anchored-male")


def table(fit, name, scenario=None, **options):
    return frontier.table(fit, name, populations="USA", scenario=scenario, **options)


def by_year(fit, name, scenario=None, ages=AGES):
    found = table(fit, name, scenario, years="2015-2070", ages=ages)
    return found.pivot(index="year", columns="age", values="median")


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_it_starts_from_todays_rates_and_pace(scenario, fit):
    ours, theirs = by_year(fit, "rates", scenario), by_year(fit, "rates")
    pd.testing.assert_frame_equal(ours.loc[:2019], theirs.loc[:2019])
    pace = by_year(fit, "improvement", scenario)
    pace = pace.loc[2019:]
    steps, whole_turn = pace.diff().abs(), pace.max() - pace.min()
    assert (steps.loc[2020] <= whole_turn / 10).all()
    assert (steps.max() <= whole_turn / 3).all()


def test_a_gap_is_kept_or_closed(fit):
    kept, closed = (by_year(fit, "deviations", scenario) for scenario in SCENARIOS[:2])
    assert kept.loc[2019].min() > 0.2
    np.testing.assert_allclose(kept.loc[2040:] - kept.loc[2019], 0, atol=1e-3)
    assert closed.loc[2045].min() > 0
    np.testing.assert_allclose(closed.loc[2050:], 0, atol=1e-5)


@pytest.mark.parametrize("rate", [1.2, 0, -0.5])
def test_improvement_settles_at_the_stated_rate(rate, fit):
    changes = by_year(fit, "improvement", f"long-term:{rate}", [*AGES, 100]).loc[2045:]
    np.testing.assert_allclose(np.exp(changes[AGES]), 1 - rate / 100, atol=1e-5)
    np.testing.assert_allclose(np.exp(changes[100]), 1 - rate / 200, atol=1e-5)


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_its_difference_from_the_forecast_is_given_in_years(scenario, fit):
    asked = {"years": [2019, 2050]}
    ours, theirs = (table(fit, "life-expectancy", each, **asked) for each in (scenario, None))
    np.testing.assert_allclose(ours["difference"], ours["median"] - theirs["median"])
    assert ours["difference"][0] == 0 != ours["difference"][1]
    said = f"in 2050 by {ours['difference'][1]:+.2f} years for the United States"
    assert said in " ".join(table(fit, "life-table", scenario, years=[2050]).attrs["notices"])


@pytest.mark.parametrize(
    "name", ["rates", "life-expectancy", "life-table", "improvement", "annuity", "disparity"]
)
def test_it_is_labelled_as_an_assumption(name, cli):
    asked = "--populations", "USA", "--years", "2024,2040", "--ages", 65
    done = cli("table", "latest", name, *asked, "--scenario", "long-term:1.20%")
    found = done.table()
    assert (set(found["scenario"]), set(found["sex"])) == ({"long-term:1.2"}, {"female", "male"})
    assert set(found.query("year == 2040")["status"]) == {"assumption"}
    assert done.err.count("Assumption, not a forecast") == 1


def test_a_briefing_sets_it_beside_the_forecast(cli, fit, tmp_path):
    asked = "--population", "USA", "--until", 2050, "--scenario", "catches-up:2050"
    assert cli("report", "anchored-male", *asked, "--out", tmp_path / "usa.html").code == 0
    theirs, ours = (
        round(table(fit, "life-expectancy", each, years=[2050])["median"][0], 1)
        for each in (None, "catches-up:2050")
    )
    said = f"life expectancy in 2050 would be {ours - theirs:.1f} years higher for men"
    text = (tmp_path / "usa.html").read_text(encoding="utf-8")
    assert said in text and "This is an assumption, not a forecast" in text
    assert f"would be {ours:.1f} for men" in text and f"forecast is {theirs:.1f} for men" in text


def test_a_far_fetched_pace_is_warned_of(fit):
    def said(year):
        return " ".join(table(fit, "life-expectancy", f"catches-up:{year}").attrs["notices"])

    assert "would have to fall by up to" in said(2026)
    assert "would have to fall" not in said(2080)


def test_a_start_from_rising_rates_is_warned_of():
    asked = {"populations": "GBRTENW,KOR", "sex": "male", "scenario": "long-term:1.2"}
    said = " ".join(frontier.table("latest", "life-table", **asked).attrs["notices"])
    assert "male death rates is rising in England and Wales. It" in said


@pytest.mark.parametrize(
    ("name", "scenario", "message"),
    [
        ("anchored-male", "catches-up", "Cannot read the scenario"),
        ("anchored-male", "catches-up:2020", "Choose a year from 2024 to 2119"),
        ("anchored-male", "long-term:12", "Choose one from -2 to 5"),
        ("paper-independent", "keeps-gap", "has no frontier"),
    ],
)
def test_bad_scenarios(name, scenario, message):
    with pytest.raises(FrontierError, match=message):
        table(name, "rates", scenario)


@pytest.mark.parametrize("variant", ["linear", "independent", "lee-carter", "li-lee"])
def test_other_variants_take_a_long_term_rate(variant):
    fit = frontier.fit(world()[0], variant=variant)
    asked = {"scenario": "long-term:1", "ages": [60], "years": [2000, 2030]}
    pace = frontier.table(fit, "improvement", **asked).groupby("year")["median"].mean()
    assert pace[2000] == pytest.approx(-0.02, abs=0.005)
    assert pace[2030] == pytest.approx(np.log(0.99), abs=1e-5)
