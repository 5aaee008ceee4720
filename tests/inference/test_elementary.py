"""The compiled exp, log and digamma, against NumPy's and SciPy's."""

import numba
import numpy as np
import pytest
from scipy import special

from frontier.inference.compiled import elementary


def compiled(function, values):
    @numba.njit
    def each(values):
        for i in range(len(values)):
            values[i] = function(values[i])
        return values

    return each(values.copy())


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_exp_and_log_are_right_to_rounding(dtype):
    powers = np.random.default_rng(0).uniform(-80, 80, 10_000).astype(dtype)
    powers[:5000] /= 100
    exact, eps = np.exp(powers.astype(float)), np.finfo(dtype).eps
    # The rounding of x alone moves exp(x) by this much.
    assert (np.abs(compiled(elementary.exp, powers) / exact - 1) < eps * (3 + abs(powers))).all()
    values = exact.astype(dtype)
    np.testing.assert_allclose(
        compiled(elementary.log, values), np.log(values.astype(float)), rtol=4 * eps
    )
    far = compiled(elementary.exp, np.array([-1e30, 1e30], dtype))
    assert 0 <= far[0] < 1e-37 and 1e37 < far[1] < np.inf


def test_digamma():
    values = np.geomspace(1e-3, 1e7, 500)
    found = compiled(elementary.digamma, values)
    np.testing.assert_allclose(found, special.digamma(values), rtol=1e-13, atol=1e-13)
