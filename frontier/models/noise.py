"""From underlying rates to the counts that would be observed."""

import numpy as np
from scipy.special import nbdtrik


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


def observed_interval(
    log_quantiles: np.ndarray, exposure: np.ndarray, dispersion: float
) -> tuple[np.ndarray, np.ndarray]:
    """The 90% interval of an observed rate, from the 5%, 50% and 95% points of its log rate.

    The uncertain rate times its extra-Poisson noise is taken as a gamma with the same 5% and
    95% points (by Wilson and Hilferty's cube root), so that the deaths are negative binomial.
    """
    z = 1.6448536
    low, middle, high = log_quantiles.astype(float)
    middle = middle - 0.5 / dispersion
    below, above = (
        np.hypot(edge - log_quantiles[1], z / np.sqrt(dispersion)) for edge in (low, high)
    )
    spread = np.tanh((below + above) / 6)
    variance = ((np.sqrt(z**2 + 4 * spread**2) - z) / (2 * spread)) ** 2
    mean = np.exp(middle + above) / (1 - variance + z * np.sqrt(variance)) ** 3 * exposure
    size = 1 / (9 * variance)
    # With many deaths the Poisson part only widens the interval, and exact quantiles are slow.
    bounds = np.exp(
        [middle - np.sqrt(below**2 + z**2 / mean), middle + np.sqrt(above**2 + z**2 / mean)]
    )
    few = mean < 300
    chance = np.minimum(size / (size + mean), 1 - 1e-15)
    deaths = np.ceil(np.maximum(nbdtrik([[0.05], [0.95]], size[few], chance[few]), 0))
    bounds[:, few] = deaths / np.broadcast_to(exposure, few.shape)[few]
    return bounds[0], bounds[1]
