from dataclasses import replace

import numpy as np
import pytest
from arviz_stats.base import array_stats

from frontier.fits.sampling import Sampling
from frontier.inference import convergence
from frontier.inference.diagnostics import diagnose, mixing


@pytest.mark.parametrize("rejected", [0.0, 0.4])
@pytest.mark.parametrize("memory", [-0.5, 0.0, 0.8, 0.98])
def test_the_diagnostics_are_arvizs(memory, rejected):
    """A rejected path repeats a draw, which makes ties."""
    random = np.random.default_rng(0)
    draws = random.standard_normal((2, 900, 6))
    for step in range(1, 900):
        draws[:, step] += memory * draws[:, step - 1]
        if random.uniform() < rejected:
            draws[:, step] = draws[:, step - 1]
    draws[1, :, 0] += 1
    draws[1, :, 1] *= 2
    axes = {"chain_axis": 0, "draw_axis": 1}
    rhat, bulk, tail = diagnose(draws)
    np.testing.assert_allclose(rhat, array_stats.rhat(draws, **axes), atol=1e-4)
    np.testing.assert_allclose(bulk, array_stats.ess(draws, method="bulk", **axes), rtol=0.02)
    np.testing.assert_allclose(
        tail, array_stats.ess(draws, method="tail", prob=(0.05, 0.95), **axes), rtol=0.02
    )


def test_a_stuck_chain_is_the_worst_case():
    draws = np.random.default_rng(0).standard_normal((2, 900, 2))
    assert mixing(draws).has_mixed
    draws[0, :, 1] = 0
    assert not mixing(draws).has_mixed


@pytest.fixture
def mixed(small_fit):
    """Four chains of independent draws."""
    posterior, random = small_fit.posterior, np.random.default_rng(0)
    keep = random.integers(posterior.draws, size=4000)
    return replace(
        posterior,
        components=tuple(part.only(keep) for part in posterior.components),
        log_dispersion=posterior.log_dispersion[keep],
        scales={"trend": random.lognormal(size=(4000, 1))},
        chains=4,
    )


@pytest.mark.parametrize("shifted_years", [[], [19], [39]], ids=["none", "last", "forecast"])
def test_chains_that_differ_in_one_populations_last_rates_or_forecast(shifted_years, mixed):
    """The shift is a period effect, so the frontier and the deviations do not show it."""
    period = next(part for part in mixed.components if part.name == "period")
    time = np.zeros_like(period.time[:, :1])
    time[shifted_years] = 1
    coefficients = np.zeros_like(period.coefficients[:, :, :1])
    coefficients[:1000, 2] = 0.2
    shift = replace(period, time=time, coefficients=coefficients, future_noise=None, future_sd=None)
    shifted = replace(mixed, components=(*mixed.components, shift))
    assert convergence.of_curves(shifted, 20, 40).has_mixed == (not shifted_years)


def test_chains_that_differ_in_a_scale(mixed):
    assert convergence.of_scales(mixed).max_rhat < 1.01
    mixed.scales["trend"][:1000] *= 3
    assert convergence.of_scales(mixed).max_rhat > 1.05


@pytest.mark.parametrize(
    ("rhat", "ess", "enough"), [(1.049, 100, True), (1.02, 99, False), (1.051, 900, False)]
)
def test_the_limits_for_the_scales(rhat, ess, enough):
    assert Sampling(1.005, 800, 0, 2000, 0, False, rhat, ess).has_mixed == enough
