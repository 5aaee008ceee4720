import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.special import expit

import frontier
from frontier.life_tables.arithmetic import (
    close_rates,
    elt_table,
    expectancies,
    hmd_table,
    lag_costs,
    years_lived,
)
from tests.simulated import world

RATES = arrays(float, 30, elements=st.floats(1e-5, 3))


@pytest.mark.parametrize("sex", ["female", "male"])
def test_hmd_tables_match_the_hmds_own_in_every_year(sex, hmd, shared):
    theirs = pd.read_csv(
        shared / f"reference/GBRTENW.{sex[0]}ltper_1x1.txt", sep=r"\s+", skiprows=2
    )
    ours = frontier.life_table(hmd("GBRTENW"), sex=sex, convention="hmd")
    assert ours["year"].tolist() == theirs["Year"].tolist()
    assert (ours["ex"] - theirs["ex"])[ours["age"].isin([0, 65])].abs().max(skipna=False) <= 0.02


def test_a_constant_force_has_a_closed_form():
    table = elt_table(np.arange(1, 126), np.full(125, 0.2), "female")
    np.testing.assert_allclose(table["lx"], 1e5 * np.exp(-0.2 * np.arange(len(table))))
    assert table["ex"].iloc[0] == pytest.approx(5)
    assert table["lx"].iloc[-1] >= 0.5 > table["lx"].iloc[-1] * np.exp(-0.2)


@given(RATES, st.sampled_from([elt_table, hmd_table]))
def test_any_rates_give_a_sound_table(rates, build):
    table = build(np.arange(30), rates, "male")
    assert np.isfinite(table.to_numpy()).all()
    assert table["qx"].between(0, 1).all()
    np.testing.assert_allclose(-np.diff(table["lx"]), table["dx"][:-1], atol=1e-6)


@given(RATES, RATES)
def test_the_costs_by_age_add_up(rates, other):
    better = np.minimum(rates, other)
    costs = lag_costs(rates, better, None)
    assert costs.sum() == pytest.approx(years_lived(better) - years_lived(rates), abs=1e-8)
    np.testing.assert_allclose(costs[rates == better], 0, atol=1e-8)
    assert expectancies(rates)[0] == pytest.approx(years_lived(rates))


def test_closing_continues_a_logistic_curve():
    curve = expit(-11 + 0.11 * np.arange(60, 121))
    np.testing.assert_allclose(close_rates(curve[:41], 20), curve)


def test_years_without_a_table_are_named(hmd):
    table = frontier.life_table(hmd("BEL"), years="1913-1919")
    assert table["year"].unique().tolist() == [1913, 1919]
    assert "Belgium has no data for 1914-1918." in table.attrs["notices"]


def test_a_year_that_lacks_an_age_is_named():
    counts = world(populations=1, years=3, ages=(0, 99))[0]
    counts.deaths[0, 0, 1, 40] = np.nan
    table = frontier.life_table(counts)
    assert table["year"].unique().tolist() == [1980, 1982]
    assert table.attrs["notices"][-1].startswith("A has no life table for 1981")
