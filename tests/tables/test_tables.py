from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

import frontier
from frontier import FrontierError
from frontier.models.noise import observed_interval, simulate_deaths
from frontier.tables.quantiles import quantiles
from tests.simulated import as_counts, world


def test_quantiles_are_numpys():
    draws = np.random.default_rng(0).standard_normal((101, 3, 4))
    np.testing.assert_allclose(quantiles(draws), np.quantile(draws, [0.05, 0.5, 0.95], axis=0))


@pytest.mark.parametrize("sd", [0.01, 0.1, 0.5])
@pytest.mark.parametrize("deaths", [3, 40, 280, 320, 20_000])
def test_the_observed_interval_matches_simulation(sd, deaths):
    random, exposure = np.random.default_rng(0), np.array([deaths / 0.01])
    log_rates = random.normal(np.log(0.01), sd, (200_000, 1))
    simulated = simulate_deaths(log_rates, exposure, np.log([500.0]), random)
    ours = np.ravel(observed_interval(quantiles(log_rates), exposure, 500.0)) * exposure
    np.testing.assert_allclose(ours, np.quantile(simulated, [0.05, 0.95]), rtol=0.02, atol=1)


def test_a_forecast_is_the_same_whatever_else_is_asked(small_fit):
    whole = frontier.table(small_fit, "rates", until=2040).query(
        "year == 2010 and age == 70 and population == 'B'"
    )
    alone = frontier.table(small_fit, "rates", populations="B", years=[2010], ages=[70])
    np.testing.assert_allclose(
        whole[["q05", "median", "q95"]], alone[["q05", "median", "q95"]], rtol=1e-5
    )


@pytest.mark.parametrize("cohort", [False, True])
def test_life_expectancy_matches_the_integral_of_the_true_hazard(cohort):
    counts = world(years=45, ages=(50, 100))[0]
    fit = frontier.fit(counts, variant="independent")
    slope = 0.095 - 0.02 * cohort
    level = np.exp(-10.5 + 0.095 * 65 - slope / 2)
    expected = quad(lambda t: np.exp(-level / slope * np.expm1(slope * t)), 0, 80)[0]
    table = frontier.table(
        fit, "life-expectancy", populations="A", years=[1980], ages=[65], cohort=cohort
    )
    assert table["median"].item() == pytest.approx(expected, abs=0.3)


def test_young_ages_alone_are_not_closed():
    table = frontier.table(frontier.fit(world(ages=(20, 49))[0]), "life-expectancy")
    assert table["median"].between(28, 30).all()
    assert "years lived between ages 20 and 50" in table.attrs["notices"][1]


def test_the_benchmark_finds_who_is_catching_up_and_what_the_lag_costs():
    counts, truth = world()
    truth[1] -= 0.006 * np.arange(20)[:, None]
    truth[2] += 0.006 * np.arange(20)[:, None]
    fit = frontier.fit(as_counts(truth, counts.exposure, 0))
    table = frontier.table(fit, "benchmark").set_index(["population", "age_group"])
    assert (
        table.loc[("B", "all"), "p_catching_up"]
        > 0.9
        > 0.1
        > table.loc[("C", "all"), "p_catching_up"]
    )
    assert table.loc[("C", "all"), "excess"] == pytest.approx(np.expm1(0.3 + 0.006 * 19), abs=0.05)
    lives = frontier.table(fit, "life-expectancy", years=[1999])["median"]
    assert table.loc[("C", "all"), "median"] == pytest.approx(lives[0] - lives[2], abs=0.15)
    assert table.loc["C"]["median"].iloc[:-1].sum() == pytest.approx(
        table.loc[("C", "all"), "median"], abs=0.05
    )


def test_residuals_are_standard(small_fit):
    residuals = frontier.table(small_fit, "residuals", data=world()[0])["residual"]
    assert (len(residuals), residuals.mean(), residuals.std()) == pytest.approx(
        (2400, 0, 1), abs=0.06
    )


@pytest.mark.parametrize(
    "name", ["deviations", "frontier", "rates", "life-expectancy", "benchmark", "diagnostics"]
)
def test_the_verdict_and_the_simulated_mark_go_with_every_table(name, small_fit):
    table = frontier.table(replace(small_fit, simulated=True), name)
    assert (set(table["verdict"]), set(table["data"])) == ({"approximate"}, {"simulated"})
    assert table.attrs["notices"][0].startswith("Verdict: approximate")


def test_simulated_and_observed_never_mix(small_fit):
    with pytest.raises(FrontierError, match="never mix"):
        frontier.assess(replace(small_fit, simulated=True), world()[0], years="1990-1999")


def test_a_runaway_forecast_is_finite_and_flagged():
    table = frontier.table("paper-quadratic", "rates", years=[2100], ages=[20, 60, 90])
    assert np.isfinite(table.select_dtypes("number")).all().all()
    assert any(said.startswith("Do not trust the forecast") for said in table.attrs["notices"])


def test_a_variant_without_a_frontier_says_so():
    with pytest.raises(FrontierError, match="has no frontier"):
        frontier.table("paper-independent", "deviations")
