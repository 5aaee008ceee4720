"""The loops over one population's cells, for its deviation and its negative binomial likelihood."""

import math

import numpy as np

from frontier.inference.compiled.elementary import digamma, exp, log
from frontier.inference.compiled.jit import kernel
from frontier.inference.compiled.products import zeros
from frontier.models.likelihood import LOG_DISPERSION_MEAN, LOG_DISPERSION_SD

# Log rates can grow without bound in cells with no exposure. This keeps single precision finite.
_MAX_EXPONENT = 50


@kernel
def add_deviation(
    gap: np.ndarray, change: np.ndarray, pattern: np.ndarray, growth: np.ndarray, total: np.ndarray
) -> None:
    """Add gap * exp(change * (1 + pattern)) to ``total``, and store the exponential in ``growth``.

    ``gap`` and ``pattern`` have shape (age,), and the others (year x age,).
    """
    one, max_exponent = total.dtype.type(1), total.dtype.type(_MAX_EXPONENT)
    for first in range(0, len(total), len(gap)):
        year_change, year_growth, year_total = change[first:], growth[first:], total[first:]
        for age in range(len(gap)):
            year_growth[age] = exp(min(year_change[age] * (one + pattern[age]), max_exponent))
            year_total[age] += gap[age] * year_growth[age]


@kernel
def deviation_slopes(
    gap: np.ndarray,
    change: np.ndarray,
    pattern: np.ndarray,
    growth: np.ndarray,
    d_total: np.ndarray,
    d_gap: np.ndarray,
    d_pattern: np.ndarray,
) -> None:
    """Apply the chain rule to `add_deviation`, overwriting ``change`` with its slope."""
    one = d_total.dtype.type(1)
    for first in range(0, len(d_total), len(gap)):
        year_change, year_growth, year_slopes = change[first:], growth[first:], d_total[first:]
        for age in range(len(gap)):
            grown = year_slopes[age] * year_growth[age]
            d_gap[age] += grown
            d_pattern[age] += grown * gap[age] * year_change[age]
            year_change[age] = grown * gap[age] * (one + pattern[age])


@kernel
def log_likelihood(
    own: np.ndarray, common: np.ndarray, deaths: np.ndarray, exposure: np.ndarray, size: float
) -> float:
    """Return the part of one population's log likelihood that depends on its rates.

    ``size`` is the dispersion, and ``own + common`` is each cell's log rate minus log(size).
    """
    total, log_size = 0.0, math.log(size)
    for i in range(len(own)):
        log_odds = min(own[i] + common[i], _MAX_EXPONENT)
        tail = log(1 + exposure[i] * exp(log_odds))
        total += deaths[i] * (log_odds + log_size - tail) - size * tail
    return total


@kernel
def likelihood_slopes(
    own: np.ndarray, common: np.ndarray, deaths: np.ndarray, exposure: np.ndarray, size: float
) -> float:
    """Overwrite ``own`` with each cell's slope, and return the slope in the log dispersion."""
    real = own.dtype.type
    one, max_exponent, dispersion = real(1), real(_MAX_EXPONENT), real(size)
    d_dispersion = zeros(len(own), own)
    for i in range(len(own)):
        odds = exposure[i] * exp(min(own[i] + common[i], max_exponent))
        own[i] = (deaths[i] - dispersion * odds) / (one + odds)
        d_dispersion[i] = deaths[i] - own[i] - dispersion * log(one + odds)
    # The sum needs double precision, which in the loop above would halve its speed.
    total = 0.0
    for i in range(len(own)):
        total += d_dispersion[i]
    return total


@kernel
def dispersion_terms(
    nodes: np.ndarray, weights: np.ndarray, log_dispersion: float
) -> tuple[float, float]:
    """Return the terms of the log posterior that involve only the dispersion, and their slope.

    They include its prior. The quadrature rule of a `Likelihood` sums the others over the cells.
    """
    size = math.exp(log_dispersion)
    standard = (log_dispersion - LOG_DISPERSION_MEAN) / LOG_DISPERSION_SD
    value, slope = -standard * standard / 2, -standard / LOG_DISPERSION_SD
    log_gamma_of_size, digamma_of_size = math.lgamma(size), digamma(size)
    for i in range(len(nodes)):
        log_rise = math.lgamma(nodes[i] + size) - log_gamma_of_size
        value += weights[i] * (log_rise - nodes[i] * log_dispersion)
        slope += weights[i] * (size * (digamma(nodes[i] + size) - digamma_of_size) - nodes[i])
    return value, slope
