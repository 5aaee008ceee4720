import numpy as np
import pytest
from arviz_stats.base import array_stats

from frontier.inference.convergence import diagnose, mixing


@pytest.mark.parametrize("memory", [-0.5, 0.0, 0.8])
def test_the_diagnostics_are_arvizs(memory):
    draws = np.random.default_rng(0).standard_normal((2, 900, 6))
    for step in range(1, 900):
        draws[:, step] += memory * draws[:, step - 1]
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
    assert mixing(draws).enough
    draws[0, :, 1] = 0
    assert not mixing(draws).enough
