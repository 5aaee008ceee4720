import numpy as np
import pytest

import frontier


def test_the_lag_recovers_a_known_gap(whole_lives):
    # Under Gompertz's law, rates that are 0.15 higher are those of 0.15 / 0.095 years older.
    table = frontier.table(whole_lives, "lag", sex="female", years=[1990])
    np.testing.assert_allclose(table["median"], 0.15 / 0.095 * np.arange(3), atol=0.15)


def test_the_lag_is_the_total_of_any_bands(whole_lives):
    total = frontier.table(whole_lives, "lag", years=[1999])["median"].tolist()
    for name in ("benchmark", "lag-by-age"):
        table = frontier.table(whole_lives, name)
        assert table.query("age_group == 'all'")["median"].tolist() == pytest.approx(
            total, abs=1e-3
        )
        bands = table.query("age_group != 'all'").groupby(["sex", "population"])["median"].sum()
        assert bands.tolist() == pytest.approx(total, abs=0.03)


def test_draws_of_the_lag_give_its_median(whole_lives):
    asked = {"populations": "C", "sex": "male", "years": [1999]}
    draws = frontier.table(whole_lives, "lag", **asked, draws=500)["value"]
    assert draws.median() == pytest.approx(frontier.table(whole_lives, "lag", **asked)["median"][0])
