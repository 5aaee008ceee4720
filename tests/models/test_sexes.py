"""Females and males in one fit."""

import numpy as np
import pandas as pd
import pytest

import frontier
from frontier import FrontierError
from frontier.data.counts import TWO_SEXES
from frontier.life_tables.arithmetic import years_lived
from tests.simulated import as_counts, world

COUNTS, TRUTH = world(ages=(50, 79), sexes=TWO_SEXES)


@pytest.fixture(scope="module")
def both():
    return frontier.fit(COUNTS, sex="both", cache=False)


@pytest.mark.parametrize("variant", ["anchored", "lee-carter", "li-lee"])
def test_each_sexs_rates_and_the_gap_between_them_are_recovered(variant):
    fit = frontier.fit(COUNTS, sex="both", variant=variant)
    rates = frontier.table(fit, "rates").sort_values(["population", "sex", "year", "age"])
    assert np.abs(np.log(rates["median"]) - TRUTH.ravel()).mean() < 0.015
    true = -np.diff(years_lived(np.exp(TRUTH)), axis=1).ravel()
    np.testing.assert_allclose(frontier.table(fit, "sex-gap")["median"], true, atol=0.15)


def test_the_gaps_interval_holds_the_truth_and_knows_that_the_sexes_move_together(both):
    gap = frontier.table(both, "sex-gap")
    true = -np.diff(years_lived(np.exp(TRUTH)), axis=1).ravel()
    assert ((gap["q05"] < true) & (true < gap["q95"])).mean() > 0.85

    def width(name):
        table = frontier.table(both, name, populations="A", years=[2029])
        return (table["q95"] - table["q05"]).to_numpy()

    assert width("sex-gap")[0] < 0.7 * np.hypot(*width("life-expectancy"))


@pytest.mark.slow
@pytest.mark.parametrize("sampler", ["exact", "nuts"])
def test_both_sexes_with_shocks_are_sampled(sampler):
    options = {"sex": "both", "shock_years": "1998", "years": "1986-1999", "ages": "60-79"}
    fits = [frontier.fit(COUNTS, **options, method=method) for method in (sampler, "laplace")]
    assert fits[0].diagnostics.verdict == "trusted"
    for name in ("sex-gap", "shocks"):
        exact, quick = (frontier.table(fit, name) for fit in fits)
        assert (
            (exact["median"] - quick["median"]).abs() / (exact["q95"] - exact["q05"])
        ).max() < 0.2


@pytest.mark.parametrize(
    "name", ["deviations", "frontier", "rates", "life-expectancy", "benchmark"]
)
def test_a_table_holds_both_sexes_or_the_one_asked_for_and_is_saved(name, both, tmp_path):
    whole = frontier.table(both, name, until=2005)
    frontier.save_fit(both, tmp_path / "both.nc")
    pd.testing.assert_frame_equal(frontier.table(tmp_path / "both.nc", name, until=2005), whole)
    males = frontier.table(both, name, until=2005, sex="male")
    pd.testing.assert_frame_equal(males, whole[whole["sex"] == "male"].reset_index(drop=True))
    assert len(whole) == 2 * len(males)


def test_each_sex_is_scored_on_its_own_counts(both):
    residuals = frontier.table(both, "residuals", data=COUNTS).groupby("sex")["residual"]
    np.testing.assert_allclose([residuals.mean(), residuals.std()], [[0, 0], [1, 1]], atol=0.1)
    table = frontier.backtest(
        COUNTS, sex="both", variants="anchored,linear,li-lee", origins=1994, horizon=5, workers=1
    )
    errors = table.groupby(["variant", "sex"])["log_mae"]
    assert errors.size().tolist() == [3] * 6
    assert errors.mean().max() < 0.08  # the other sex's counts are 0.3 away


def test_the_table_says_where_the_male_rate_is_the_lower(both):
    assert not frontier.table(both, "rates", until=2049)["crossover"].any()
    crossed = TRUTH.copy()
    crossed[1, 1] -= np.linspace(0, 0.6, 30)  # B's males, from age 65
    fit = frontier.fit(as_counts(crossed, COUNTS.exposure, 0, sexes=TWO_SEXES), sex="both")
    for sex in (None, "female"):
        table = frontier.table(fit, "rates", years=[1999], sex=sex)
        marked = table[table["crossover"]]
        assert set(marked["population"]) == {"B"}
        assert marked["age"].max() == 79 and abs(marked["age"].min() - 65) <= 1
        assert f"B at ages {marked['age'].min()}-79 in 1999." in table.attrs["notices"][-1]


def test_what_is_refused(both, small_fit):
    with pytest.raises(FrontierError, match="linear variant fits one sex at a time"):
        frontier.fit(COUNTS, sex="both", variant="linear")
    with pytest.raises(FrontierError, match="no sex 'male'"):
        frontier.fit(world()[0], sex="both")
    with pytest.raises(FrontierError, match="needs a fit of both sexes"):
        frontier.table(small_fit, "sex-gap")
    with pytest.raises(FrontierError, match=r"no sex 'total'. Choose female or male"):
        frontier.table(both, "rates", sex="total")
    counts = world(sexes=TWO_SEXES)[0]
    counts.deaths[1, 1] = counts.exposure[1, 1] = np.nan
    with pytest.raises(FrontierError, match="B has too little male data"):
        frontier.fit(counts, sex="both")


@pytest.mark.slow
def test_in_the_shipped_fit_men_never_catch_up_at_adult_ages():
    ahead = range(2024, 2075, 10)
    table = frontier.table("latest", "rates", years=ahead, sex="male")
    assert not table.query("20 <= age <= 85")["crossover"].any()
    assert frontier.table("latest", "sex-gap", years=ahead)["median"].between(1, 11).all()


def test_threads_give_the_same_fit(both, monkeypatch):
    monkeypatch.setattr("frontier.inference.threads._LEAST_SIZE", 1)
    again = frontier.fit(COUNTS, sex="both", cache=False)
    for one, other in zip(both.posterior.components, again.posterior.components, strict=True):
        np.testing.assert_array_equal(one.coefficients, other.coefficients)
