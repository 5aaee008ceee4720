from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.special import expit

import frontier
from frontier import FrontierError
from frontier.data.populations import NAMES
from frontier.graduation import laws
from frontier.graduation.counts_model import log_likelihood
from tests.simulated import as_counts

AGES = np.arange(106)
TRUTH = np.log(expit(-11 + 0.105 * AGES) + 2e-4 + 4e-3 * np.exp(-2.0 * AGES))


def simulated(seed=0, births=3e5, dispersion=1500.0, sexes=("female",), shift=0.0):
    log_rates = np.tile(TRUTH, (1, len(sexes), 3, 1))
    log_rates[:, 1:] += shift
    exposure = births * np.exp(-np.exp(TRUTH).cumsum())
    return as_counts(log_rates, exposure, seed, dispersion, (2010, 0), sexes=sexes)


def is_sound(result):
    rates, table = result.rates(), result.life_table()
    assert np.isfinite(rates.select_dtypes("number")).all().all()
    assert np.isfinite(table.select_dtypes("number")).all().all()
    assert table["qx"].between(0, 1).all()
    assert (table.groupby("sex")["lx"].diff().dropna() <= 0).all()
    np.testing.assert_allclose(result.thresholds().groupby("sex")["probability"].sum(), 1)
    return rates["age"].max() == 125


@pytest.fixture(scope="module")
def england(hmd):
    return frontier.graduate(hmd("GBRTENW"), years="2010-2012")


def test_rates_match_mgcv(england, shared):
    both = england.rates().merge(
        pd.read_csv(shared / "reference/mgcv_rates.csv"), on=["sex", "age"]
    )
    distance = np.log(both["mx_x"] / both["mx_y"]).abs()
    assert distance[both["age"].between(30, 100)].max() <= 0.02
    assert distance[both["age"].between(1, 110)].max() <= 0.06
    assert len(both) == 250


def test_probabilities_and_the_life_table_match_mgcv(england, shared):
    theirs = (
        pd.read_csv(shared / "reference/mgcv_thresholds.csv")
        .groupby(["sex", "law"])["probability"]
        .sum()
    )
    np.testing.assert_allclose(england.laws()["probability"], theirs, atol=0.15)
    table = england.life_table().groupby("sex")
    np.testing.assert_allclose(table["ex"].first(), [82.77, 78.93], atol=0.02)
    np.testing.assert_allclose(table["age"].last(), [113, 112], atol=1)
    assert england.thresholds()["threshold"].agg(["min", "max"]).tolist() == [4, 105]


def test_gompertz_is_a_negative_binomial_regression(hmd):
    counts = hmd("GBRTENW").select(None, "female", "2010-2012", "85-109")
    deaths, exposure = counts.deaths[0, 0].round(), counts.exposure[0, 0]
    ours = laws.fit_laws("gompertz", counts.ages, deaths, exposure, np.array([85]))
    design = laws.design(np.tile(counts.ages, 3))
    theirs = sm.NegativeBinomial(deaths.ravel(), design, exposure=exposure.ravel())
    theirs = theirs.fit([-1, 1, 0.01], method="nm", maxiter=5000, xtol=1e-9, ftol=1e-10, disp=False)
    np.testing.assert_allclose(ours.coefficients[0], theirs.params[:2], atol=1e-4)
    assert np.exp(-ours.log_dispersion[0]) == pytest.approx(theirs.params[2], rel=0.01)
    family = sm.families.NegativeBinomial(alpha=theirs.params[2])
    given_dispersion = sm.GLM(deaths.ravel(), design, family, exposure=exposure.ravel()).fit()
    np.testing.assert_allclose(ours.covariance[0], given_dispersion.cov_params(), rtol=0.01)


def test_the_weights_use_the_full_density():
    deaths, expected = np.array([[0.0, 3, 40]]), np.array([[[0.5, 2, 45]]])
    theirs = stats.nbinom.logpmf(deaths, 20, 20 / (20 + expected)).sum()
    assert log_likelihood(deaths, expected, np.log([20.0]), full=True) == pytest.approx([theirs])


@pytest.mark.slow
@pytest.mark.parametrize("code", NAMES)
def test_every_population_graduates(code, hmd):
    assert is_sound(frontier.graduate(hmd(code)))


def test_data_that_stop_at_an_open_age(shared):
    counts = frontier.read(shared / "samples/EW_2010-2012_deaths_population.csv")
    result = frontier.graduate(counts)
    assert is_sound(result)
    assert result.thresholds()["threshold"].max() == 100
    assert "The open group 105+ is not a single age, and is left out." in result.notices
    counts.deaths[..., -1] *= 1.5
    pd.testing.assert_frame_equal(frontier.graduate(counts).rates(), result.rates())


@pytest.mark.slow
def test_known_rates_are_recovered_and_the_intervals_cover_them():
    results = [frontier.graduate(simulated(seed)) for seed in range(8)]
    truth = np.exp(TRUTH[30:])
    rates = [result.rates().query("30 <= age <= 105") for result in results]
    assert np.mean([np.abs(np.log(table["mx"] / truth)).mean() for table in rates]) < 0.02
    assert np.mean([(table["q05"] <= truth) & (truth <= table["q95"]) for table in rates]) > 0.8
    first = pd.DataFrame([result.life_table().iloc[0] for result in results])
    claimed = (first["ex_q95"] - first["ex_q05"]).mean() / 3.29
    assert 0.5 < first["ex"].std() / claimed < 2


def test_tiny_fractional_and_poisson_data():
    counts = simulated(births=600, dispersion=1e9)
    counts.exposure[..., 50] = counts.deaths[..., 50] = counts.deaths[..., 1:6] = 0
    result = frontier.graduate(
        replace(counts, deaths=counts.deaths * 1.01, open_ages=(100,)), ages="0-100"
    )
    assert (counts.deaths == 0).mean() > 0.3
    assert is_sound(result)
    table = result.thresholds()
    assert not table["converged"].all()
    assert (table.loc[~table["converged"], "probability"] == 0).all()
    assert any("no convergence" in notice for notice in table.attrs["notices"])


def test_a_candidate_that_runs_out_of_rounds_gets_no_weight(monkeypatch):
    monkeypatch.setattr(laws, "MAX_ROUNDS", 1)
    with pytest.raises(FrontierError, match="no candidate"):
        frontier.graduate(simulated())


def test_a_validation_year_that_one_sex_lacks():
    counts = simulated(sexes=("female", "male"))
    counts.deaths[0, 1, 1] = counts.exposure[0, 1, 1] = np.nan
    with pytest.raises(FrontierError, match="male, has too few deaths to graduate with 2011 held"):
        frontier.graduate(counts)


def test_the_average_is_of_the_candidates():
    result = frontier.graduate(simulated())
    weights = result.thresholds().query("probability > 1e-7")
    mixed = sum(
        row.probability * result.candidate(row.law, row.threshold)["mx"]
        for row in weights.itertuples()
    )
    np.testing.assert_allclose(result.rates()["mx"][1:], mixed, rtol=1e-3)
    counts = simulated()
    assert result.rates()["mx"][0] == pytest.approx(
        counts.deaths[..., 0].sum() / counts.exposure[..., 0].sum()
    )


def test_the_validation_year():
    counts = simulated()
    every = frontier.graduate(counts, other_splits=True)
    assert (every.validation_year, every.splits()["validation_year"].tolist()) == (
        2011,
        [2010, 2011, 2012],
    )
    chosen = frontier.graduate(counts, validation_year=2012)
    assert (
        chosen.laws()["probability"][0]
        == pytest.approx(every.splits()["p_gompertz"][2])
        != every.laws()["probability"][0]
    )
    with pytest.raises(FrontierError, match="one of 2010-2012"):
        frontier.graduate(counts, validation_year=2009)
    with pytest.raises(FrontierError, match="must be split"):
        frontier.graduate(counts, years=2011)


def test_the_crossover_adjustment_says_what_it_changed():
    result = frontier.graduate(simulated(sexes=("female", "male"), shift=0.02 * (95 - AGES)))
    adjusted = replace(result, adjust_crossover=True).rates()
    before, after = (
        table.pivot(index="age", columns="sex", values="mx") for table in (result.rates(), adjusted)
    )
    assert (before["male"] < before["female"])[100]
    pd.testing.assert_series_equal(after["male"], before.max(axis=1), check_names=False)
    assert "are raised to the female rates" in adjusted.attrs["notices"][-1]
