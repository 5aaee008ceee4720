"""Draws in place of quantiles."""

import numpy as np
import pytest

import frontier
from frontier import FrontierError
from frontier.tables import making

OF_VALUES = ["rates", "frontier", "deviations", "life-expectancy", "improvement", "annuity"]


@pytest.mark.parametrize("name", [*OF_VALUES, "disparity", "sex-gap"])
def test_the_quantiles_are_those_of_the_draws(name, whole_lives):
    asked = {"populations": "B", "years": [1990, 2030], "ages": [65]}
    table = frontier.table(whole_lives, name, **asked)
    draws = frontier.table(whole_lives, name, **asked, draws=500)
    assert {"draw", "value"} <= set(draws) and "median" not in draws
    keys = [key for key in ("population", "sex", "year") if key in table]
    found = draws.groupby(keys)["value"].quantile([0.05, 0.5, 0.95]).unstack()
    ours = table.set_index(keys).sort_index()[["q05", "median", "q95"]]
    np.testing.assert_allclose(found, ours, rtol=1e-4, atol=1e-6)


def test_a_draw_is_the_same_future_in_every_table(whole_lives):
    asked = {"years": [2030], "sex": "male", "draws": 7}
    tables = frontier.table(whole_lives, "life-table", **asked).query("population == 'C'")
    asked |= {"populations": "C", "ages": [65]}
    at_65 = tables.query("age == 65")
    for name, column in (("rates", "mx"), ("life-expectancy", "ex")):
        drawn = frontier.table(whole_lives, name, **asked)
        assert drawn["draw"].tolist() == list(range(1, 8))
        np.testing.assert_allclose(drawn["value"], at_65[column], rtol=1e-4)
    grid = frontier.table(whole_lives, "qx-grid", **asked)
    np.testing.assert_allclose(grid["2030"], at_65["qx"], rtol=1e-4)


def test_every_draw_that_a_fit_holds_can_be_had(small_fit):
    held = small_fit.posterior.draws
    asked = {"populations": "A", "years": [2020], "ages": [60]}
    assert frontier.table(small_fit, "rates", **asked, draws=held)["value"].nunique() > 0.99 * held
    for draws in (0, held + 1):
        with pytest.raises(FrontierError, match=f"a number from 1 to {held}"):
            frontier.table(small_fit, "rates", **asked, draws=draws)


def test_too_many_are_refused_with_advice(cli):
    done = cli("table", "latest", "rates", "--until", 2070, "--draws", 500)
    assert (done.code, done.out) == (2, "")
    assert "takes 2,000,000. Choose fewer populations, years or ages, or at most 2" in done.err


@pytest.mark.parametrize("name", [*OF_VALUES, "life-table", "disparity"])
@pytest.mark.parametrize("options", [{}, {"years": "1990-1992", "ages": "60,70"}])
def test_the_limit_counts_the_rows(name, options, whole_lives, monkeypatch):
    rows = len(frontier.table(whole_lives, name, **options, draws=2))
    monkeypatch.setattr(making, "MAX_DRAWN_VALUES", rows - 1)
    with pytest.raises(FrontierError, match="or at most 1 draw"):
        frontier.table(whole_lives, name, **options, draws=2)
