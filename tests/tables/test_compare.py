"""Fits, sexes and scenarios in one table, and on one chart."""

from dataclasses import replace

import numpy as np
import pytest

import frontier
from frontier import FrontierError
from frontier.charts.overlay import overlay
from tests.simulated import world


def test_each_line_is_its_own_fits_table(whole_lives):
    other = frontier.fit(world(ages=(0, 99), sexes=("male",))[0], sex="male", variant="li-lee")
    asked = {"populations": "B", "years": [2030], "ages": [65]}
    fits = {"ours": whole_lives, "theirs": other}
    table = frontier.compare(fits, "annuity", scenarios="long-term:1", interest=0.02, **asked)
    assert len(table) == (2 + 1) * 2
    for row in table.itertuples():
        scenario = None if row.scenario == "none" else row.scenario
        alone = frontier.table(
            fits[row.fit], "annuity", sex=row.sex, scenario=scenario, interest=0.02, **asked
        )
        assert row.median == alone["median"].item()
    for label in fits:
        assert f"Verdict: approximate, for {label}" in " ".join(table.attrs["notices"])
        assert f"years for B. (For {label}.)" in " ".join(table.attrs["notices"])


@pytest.mark.slow
def test_what_was_observed_runs_on_past_the_fit(hmd, shared, cli):
    asked = "--populations", "GBRTENW", "--data", shared / "hmd", "--years", "2000-2030"
    lives = cli("compare", "anchored-female", "anchored-male", *asked).table()
    seen = lives.query("sex == 'male'").dropna(subset="observed").set_index("year")
    theirs = frontier.life_table(hmd("GBRTENW"), sex="male", years="2000-2021").query("age == 0")
    assert (seen.index[-1], seen["status"].iloc[-1]) == (2021, "forecast")
    np.testing.assert_allclose(seen["observed"], theirs["ex"], atol=0.02)

    rates = cli("compare", "paper-quadratic", "--table", "rates", "--ages", 80, *asked).table()
    cell = hmd("GBRTENW").select(None, "female", 2015, 80)
    assert rates.query("year == 2015")["observed"].item() == pytest.approx(
        (cell.deaths / cell.exposure).item(), rel=1e-5
    )


def test_the_chart_names_each_line_and_its_assumptions(whole_lives):
    counts = world(years=25, ages=(0, 99), sexes=("female", "male"))[0]
    table = frontier.compare(whole_lives, populations="C", scenarios=["keeps-gap"], data=counts)
    figure = overlay(table, "life expectancy", "Years")
    assert figure.title.endswith("assumptions included")
    assert "male, assumed: keeps its gap" in figure.svg()
    assert table.dropna(subset="observed")["year"].max() == 2004


def test_what_cannot_be_compared_is_refused(small_fit):
    young = frontier.fit(world(ages=(40, 70))[0])
    for fits, options, message in [
        ([small_fit, young], {}, "measure different things"),
        ([small_fit, "anchored-male"], {}, "no population in common"),
        ([small_fit, replace(small_fit, simulated=True)], {}, "never mix"),
        ([small_fit], {"sex": "male"}, "has no sex 'male'"),
        ({"old": small_fit}, {"ages": [20]}, "old: This fit has no ages 20"),
        ([], {}, "nothing to compare"),
    ]:
        with pytest.raises(FrontierError, match=message):
            frontier.compare(fits, **options)
