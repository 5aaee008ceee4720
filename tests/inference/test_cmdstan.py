"""Build and run one of our Stan programs with a real CmdStan."""

import numpy as np
import pytest

import frontier
from benchmarks.agreement import agree, z_scores
from frontier.inference import engines
from tests.simulated import world


@pytest.mark.slow
def test_cmdstan_recovers_the_true_rates_and_agrees_with_the_exact_fit(home):
    try:
        engines._require_cmdstan()
    except frontier.FrontierError as error:
        pytest.skip(f"needs CmdStan, in the folder that CMDSTAN names: {error}")
    counts, true_log_rates = world(years=12, ages=(60, 74))

    fit = frontier.fit(counts, method="nuts", engine="cmdstan")
    assert {"anchored", "anchored.exe"} & {path.name for path in home.glob("cmdstan/*/*")}
    assert fit.diagnostics.sampling.converged
    rates = frontier.table(fit, "rates")
    assert np.abs(np.log(rates["median"]) - true_log_rates.ravel()).mean() < 0.02

    exact = frontier.fit(counts, method="exact")
    assert exact.diagnostics.sampling.sampler == "split hmc"
    assert agree(z_scores(fit, exact))
