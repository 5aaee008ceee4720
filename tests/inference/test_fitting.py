from dataclasses import replace

import numpy as np
import pytest

import frontier
from frontier import FrontierError
from frontier.inference.gauss_newton import linearise
from frontier.inference.laplace import laplace_draws
from frontier.models.variants import VARIANTS
from tests.simulated import as_counts, world


def share_inside(table, truth):
    return ((table["q05"] <= truth.ravel()) & (truth.ravel() <= table["q95"])).mean()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["laplace", "exact", "nuts"])
@pytest.mark.parametrize("variant", ["linear", "quadratic"])
def test_the_papers_parameters_are_recovered(variant, method):
    """Deviations that change fast, and at different rates, are what identifies the frontier."""
    ages, time = np.arange(50, 80), (np.arange(30) - 14.5) / np.arange(30).std(ddof=1)
    best = -10 + 0.09 * ages - 0.17 * time[:, None]
    gap = np.array([0.05, 0.25, 0.3, 0.35, 0.2, 0.5])[:, None] * (1 + 0.2 * np.sin(ages / 10))
    trend, bend = np.array([[0, -0.8, 0.6, -0.5, 0.8, 0.1], [0, -0.1, -0.2, 0.1, -0.1, -0.3]])[
        :, :, None, None
    ]
    h = trend * time[:, None] + (variant == "quadratic") * bend * time[:, None] ** 2
    truth = best + gap[:, None] * np.exp(h)
    fit = frontier.fit(
        as_counts(truth[:, None], 2e6, 5, dispersion=5000),
        variant=variant,
        method=method,
        max_seconds=25,
    )
    assert np.abs(np.log(frontier.table(fit, "frontier")["median"]) - best.ravel()).mean() < 0.03
    assert np.abs(frontier.table(fit, "deviations")["median"] - gap.ravel()).mean() < 0.03
    assert share_inside(frontier.table(fit, "rates"), np.exp(truth)) > 0.8
    assert np.exp(fit.posterior.log_dispersion).mean() == pytest.approx(5000, rel=0.15)


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_variant_recovers_rates_and_forecasts(variant):
    counts, truth = world(years=30)
    fit = frontier.fit(counts, years="1980-1999", variant=variant)
    table = frontier.table(fit, "rates", until=2009)
    error = np.abs(np.log(table["median"]) - truth.ravel())
    assert error[table["year"] <= 1999].mean() < 0.02
    assert error[table["year"] > 1999].mean() < 0.04
    assert (table["observed_q05"] <= table["q05"]).all() and (
        table["q95"] <= table["observed_q95"]
    ).all()
    widths = np.log(table["q95"] / table["q05"]).groupby(table["year"]).mean()
    assert widths[2009] > widths[2000] > 0
    assert frontier.table(fit, "life-expectancy", until=2049)["median"].between(20, 55).all()


def test_anchored_recovers_the_frontier_and_the_dispersion(small_fit):
    truth = world()[1]
    assert (
        np.abs(np.log(frontier.table(small_fit, "frontier")["median"]) - truth[0].ravel()).mean()
        < 0.01
    )
    lags = frontier.table(small_fit, "deviations").groupby("population")["median"].mean()
    np.testing.assert_allclose(lags, [0, 0.15, 0.3], atol=0.015)
    assert np.exp(small_fit.posterior.log_dispersion).mean() == pytest.approx(800, rel=0.15)


def test_the_two_further_variants_are_identified():
    counts = world()[0]
    parts = {
        part.name: part
        for part in frontier.fit(counts, variant="lee-carter-gap").posterior.components
    }
    np.testing.assert_allclose(parts["gap_pattern"].age[0].mean(axis=0), 0, atol=1e-6)
    np.testing.assert_allclose(parts["gap_index"].time[:20].sum(axis=0), 0, atol=1e-5)
    fit = frontier.fit(counts, variant="surface", years="1980-1998")
    middle, at_zero = (
        frontier.table(fit, "deviations", years=years)["median"] for years in ([1989], None)
    )
    np.testing.assert_allclose(middle, at_zero, atol=1e-5)


@pytest.mark.parametrize("variant", VARIANTS)
def test_excluded_years_have_no_say_and_keep_their_place(variant):
    counts, truth = world()
    spoilt = replace(counts, deaths=counts.deaths.copy())
    spoilt.deaths[:, :, [8, 9, 19]] *= 3
    tables = [
        frontier.table(
            frontier.fit(data, variant=variant, exclude_years="1988-1989,1999"), "rates", until=1999
        )
        for data in (counts, spoilt)
    ]
    np.testing.assert_array_equal(tables[0]["median"], tables[1]["median"])
    assert np.abs(np.log(tables[1]["median"]) - truth.ravel()).mean() < 0.02


@pytest.mark.parametrize("variant", ["lee-carter", "li-lee", "anchored", "independent"])
def test_zero_deaths_are_safe(variant):
    counts = world(ages=(10, 49), size=800)[0]
    assert (counts.deaths == 0).mean() > 0.4
    table = frontier.table(frontier.fit(counts, variant=variant), "rates", until=2020)
    assert np.isfinite(table.select_dtypes("number")).all().all()


def test_lee_carter_is_the_singular_value_decomposition():
    counts = world(populations=1)[0]
    observed = np.log(counts.deaths / counts.exposure)[0, 0]
    left, sizes, right = np.linalg.svd(observed - observed.mean(axis=0))
    index = left[:, 0] * sizes[0]
    ahead = np.append(index, index[-1] + (index[-1] - index[0]) / 19 * np.arange(1, 11))
    table = frontier.table(frontier.fit(counts, variant="lee-carter"), "rates", until=2009)
    np.testing.assert_allclose(
        np.log(table["median"]),
        (observed.mean(axis=0) + np.outer(ahead, right[0])).ravel(),
        atol=1e-4,
    )


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"populations": "Z"}, "no population Z. Choose from A, B, C"),
        ({"years": "1970-1999"}, "within 1980-1999"),
        ({"years": "1990-1993"}, "at least 10 years"),
        ({"ages": "60-61"}, "at least 5 single ages"),
        ({"populations": "A"}, "at least two populations.*independent"),
        ({"variant": "cubic"}, "Choose anchored, linear"),
        ({"method": "gibbs"}, "laplace.*exact.*nuts"),
        ({"exclude_years": "2020"}, "within 1980-1999"),
        ({"years": "1980-2000"}, "within 1980-1999"),
        ({"populations": ","}, "No population is selected"),
        ({"seed": -1}, "seed"),
        ({"seed": 1.5}, "seed"),
        ({"max_seconds": 0}, "time limit"),
    ],
)
def test_bad_requests_name_the_cause_and_the_choices(options, said):
    with pytest.raises(FrontierError, match=said):
        frontier.fit(world()[0], **options)


def test_a_precision_that_cannot_be_factored_is_explained(monkeypatch):
    def indefinite(model, point, lift):
        gradient, precision = linearise(model, point, lift)
        precision.own[0, 0, 0] = -1
        return gradient, precision

    monkeypatch.setattr("frontier.inference.mode.linearise", indefinite)
    with pytest.raises(FrontierError, match=r"cannot be fitted.*not positive definite"):
        frontier.fit(world()[0])


def test_infinite_draws_never_reach_a_user(monkeypatch):
    def overflowing(*arguments):
        draws = laplace_draws(*arguments)
        draws.free[0, 0] = np.inf
        return draws

    monkeypatch.setattr("frontier.inference.fitting.laplace_draws", overflowing)
    with pytest.raises(FrontierError, match="run off to infinity"):
        frontier.fit(world()[0])
