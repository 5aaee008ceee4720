"""The random variation of observed deaths and rates around the underlying rates."""

import numpy as np
from scipy.special import nbdtrik

_Z = 1.6448536  # the standard normal's 95% point
_MANY_DEATHS = 300  # above this a normal approximation is enough, and exact quantiles are slow
_ALMOST_CERTAIN = 1 - 1e-15  # SciPy has no quantiles for a probability of exactly one


def simulate_deaths(
    log_rates: np.ndarray,
    exposure: np.ndarray,
    log_dispersion: np.ndarray,
    random: np.random.Generator,
) -> np.ndarray:
    """Draw negative binomial deaths shaped like ``log_rates``, whose first axis is the draw."""
    other_axes = tuple(range(1, log_rates.ndim))
    dispersion = np.expand_dims(np.exp(log_dispersion, dtype=float), other_axes)
    frailty = random.standard_gamma(dispersion, log_rates.shape) / dispersion
    return np.asarray(random.poisson(np.exp(log_rates) * exposure * frailty))


def observed_interval(
    log_quantiles: np.ndarray, exposure: np.ndarray, dispersion: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return the lower and upper bounds of the 90% interval of an observed rate.

    ``log_quantiles`` has the 5%, 50% and 95% points of the underlying log rate on its first axis.
    The product of the uncertain rate and its extra-Poisson noise is approximated by a gamma
    distribution with the same 5% and 95% points (using Wilson and Hilferty's cube root), which
    makes the deaths negative binomial.
    """
    low, median, high = log_quantiles.astype(float)
    noise = _Z / np.sqrt(dispersion)
    middle = median - 0.5 / dispersion
    below = np.hypot(low - median, noise)
    above = np.hypot(high - median, noise)

    # The gamma's cube root is normal: solve for its variance, given the ratio of the two points.
    spread = np.tanh((below + above) / 6)
    root_variance = ((np.sqrt(_Z**2 + 4 * spread**2) - _Z) / (2 * spread)) ** 2
    gamma_shape = 1 / (9 * root_variance)
    high_over_mean = (1 - root_variance + _Z * np.sqrt(root_variance)) ** 3
    expected = np.exp(middle + above) / high_over_mean * exposure

    # With many deaths, the Poisson part only widens the interval.
    poisson = _Z**2 / expected
    bounds = np.exp([middle - np.sqrt(below**2 + poisson), middle + np.sqrt(above**2 + poisson)])

    few = expected < _MANY_DEATHS
    probability = np.minimum(gamma_shape / (gamma_shape + expected), _ALMOST_CERTAIN)
    deaths = np.ceil(np.maximum(nbdtrik([[0.05], [0.95]], gamma_shape[few], probability[few]), 0))
    bounds[:, few] = deaths / np.broadcast_to(exposure, few.shape)[few]
    return bounds[0], bounds[1]
