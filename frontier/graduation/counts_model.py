"""The negative binomial model of the counts, for many candidate models at once.

Counts have shape (year, age). A candidate's ``expected`` deaths have shape
(candidate, year, age), and are zero in the cells that it does not cover.
"""

import numpy as np
from scipy.special import digamma, gammaln, xlogy

LOG_DISPERSION_RANGE = (-2.0, 16.0)
"""At the upper end of this range the model is effectively Poisson."""
_MAX_STEP = 1.5  # in log dispersion


def fittable_candidates(deaths: np.ndarray) -> np.ndarray:
    """Return the indices of the candidates that have deaths at two or more ages.

    With fewer, the likelihood of a line has no maximum.
    """
    ages_with_deaths = (deaths.sum(axis=1) > 0).sum(axis=1)
    return np.flatnonzero(ages_with_deaths >= 2)


def log_likelihood(
    deaths: np.ndarray, expected: np.ndarray, log_dispersion: np.ndarray, full: bool = False
) -> np.ndarray:
    """Return each candidate's log likelihood, of shape (candidate,).

    Terms that depend only on the deaths and the dispersion are included only with ``full``, which
    is needed to compare candidates whose dispersions differ.
    """
    size = np.exp(log_dispersion)[:, None, None]
    cells = xlogy(deaths, expected / size) - (deaths + size) * np.log1p(expected / size)
    if full:
        cells += gammaln(deaths + size) - gammaln(size) - gammaln(deaths + 1)
    return np.asarray(cells.sum(axis=(1, 2)))


def _trigamma(x: np.ndarray) -> np.ndarray:
    """Approximate trigamma by its asymptotic series. SciPy's is slow, and this only sizes steps."""
    return (1 + (0.5 + 1 / (6 * x)) / x) / x


def dispersion_step(
    deaths: np.ndarray,
    expected: np.ndarray,
    log_dispersion: np.ndarray,
    variance: np.ndarray | float,
) -> tuple[np.ndarray, np.ndarray]:
    """Return each log dispersion after a Newton step, and the expected gain in log likelihood.

    ``variance`` is that of the fitted log rates for REML, or zero for maximum likelihood.
    """
    size = np.exp(log_dispersion)[:, None, None]
    share, excess = expected / (size + expected), (expected - deaths) / (size + expected)
    slope = size * (digamma(deaths + size) - digamma(size) + excess - np.log1p(expected / size))
    second_derivative = size**2 * (_trigamma(deaths + size) - _trigamma(size))
    second_derivative += size * (share - excess * (1 - share))
    curvature = np.maximum(
        np.abs((slope + second_derivative).sum(axis=(1, 2))), (share**2).sum(axis=(1, 2)) / 4
    )
    gradient = (slope - variance * size * share**2 / 2).sum(axis=(1, 2))
    updated = log_dispersion + np.clip(gradient / (curvature + 1e-12), -_MAX_STEP, _MAX_STEP)
    updated = np.clip(updated, *LOG_DISPERSION_RANGE)
    return updated, np.abs(gradient * (updated - log_dispersion))
