"""From underlying rates to the counts that would be observed."""

import numpy as np


def simulate_deaths(
    log_rates: np.ndarray,
    exposure: np.ndarray,
    log_dispersion: np.ndarray,
    random: np.random.Generator,
) -> np.ndarray:
    """Negative binomial deaths. The first axis of ``log_rates`` is the draw."""
    size = np.exp(log_dispersion, dtype=float).reshape(-1, *[1] * (log_rates.ndim - 1))
    frailty = random.standard_gamma(size, log_rates.shape) / size
    return np.asarray(random.poisson(np.exp(log_rates) * exposure * frailty))
