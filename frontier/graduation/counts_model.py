"""The negative binomial model of the counts, for many candidate models at once.

Counts have shape (year, age). A candidate's ``expected`` deaths have shape
(candidate, year, age), and are zero in the cells that it does not cover.
"""

import numpy as np
from scipy.special import digamma, gammaln, xlogy

LOG_DISPERSION_RANGE = (-2.0, 16.0)
"""At the upper end the model is Poisson for all purposes."""
_MAX_STEP = 1.5  # in log dispersion


def can_be_fitted(deaths: np.ndarray) -> np.ndarray:
    """Which candidates cover deaths at two ages. With fewer, a line's likelihood has no maximum."""
    ages_with_deaths = (deaths.sum(axis=1) > 0).sum(axis=1)
    return np.flatnonzero(ages_with_deaths >= 2)


def log_likelihood(
    deaths: np.ndarray, expected: np.ndarray, log_dispersion: np.ndarray, full: bool = False
) -> np.ndarray:
    """By candidate. Only the ``full`` density compares candidates of different dispersion."""
    size = np.exp(log_dispersion)[:, None, None]
    cells = xlogy(deaths, expected / size) - (deaths + size) * np.log1p(expected / size)
    if full:
        cells += gammaln(deaths + size) - gammaln(size) - gammaln(deaths + 1)
    return np.asarray(cells.sum(axis=(1, 2)))


def _trigamma(x: np.ndarray) -> np.ndarray:
    """Its asymptotic series: it only sizes a step, and SciPy's exact one is slow."""
    return (1 + (0.5 + 1 / (6 * x)) / x) / x


def dispersion_step(
    deaths: np.ndarray,
    expected: np.ndarray,
    log_dispersion: np.ndarray,
    variance: np.ndarray | float,
) -> tuple[np.ndarray, np.ndarray]:
    """A Newton step for each log dispersion, and the gain that it expects.

    ``variance`` is that of the fitted log rates for REML, or zero for maximum likelihood.
    """
    size = np.exp(log_dispersion)[:, None, None]
    share, excess = expected / (size + expected), (expected - deaths) / (size + expected)
    slope = size * (digamma(deaths + size) - digamma(size) + excess - np.log1p(expected / size))
    bend = size**2 * (_trigamma(deaths + size) - _trigamma(size))
    bend += size * (share - excess * (1 - share))
    curvature = np.maximum(np.abs((slope + bend).sum(axis=(1, 2))), (share**2).sum(axis=(1, 2)) / 4)
    total = (slope - variance * size * share**2 / 2).sum(axis=(1, 2))
    moved = log_dispersion + np.clip(total / (curvature + 1e-12), -_MAX_STEP, _MAX_STEP)
    moved = np.clip(moved, *LOG_DISPERSION_RANGE)
    return moved, np.abs(total * (moved - log_dispersion))
