"""The loops over one population's cells: the deviation, and the negative binomial."""

import math

import numpy as np

from frontier.inference.compiled.elementary import digamma, exp, log
from frontier.inference.compiled.jit import kernel
from frontier.inference.compiled.products import zeros
from frontier.models.likelihood import LOG_DISPERSION_MEAN, LOG_DISPERSION_SD

# A model can run away in the cells that have no exposure. This keeps single precision finite.
_MAX_EXPONENT = 50


@kernel
def add_deviation(
    gap: np.ndarray, change: np.ndarray, pattern: np.ndarray, growth: np.ndarray, total: np.ndarray
) -> None:
    """Add gap * exp(change * (1 + pattern)), and keep the exponential as ``growth``.

    The gap and the pattern are by age, and the others by cell.
    """
    one, most = total.dtype.type(1), total.dtype.type(_MAX_EXPONENT)
    for first in range(0, len(total), len(gap)):
        year_change, year_growth, year_total = change[first:], growth[first:], total[first:]
        for age in range(len(gap)):
            year_growth[age] = exp(min(year_change[age] * (one + pattern[age]), most))
            year_total[age] += gap[age] * year_growth[age]


@kernel
def deviation_slopes(
    gap: np.ndarray,
    change: np.ndarray,
    pattern: np.ndarray,
    growth: np.ndarray,
    in_total: np.ndarray,
    in_gap: np.ndarray,
    in_pattern: np.ndarray,
) -> None:
    """Take slopes back through `add_deviation`. The slope in ``change`` is written over it."""
    one = in_total.dtype.type(1)
    for first in range(0, len(in_total), len(gap)):
        year_change, year_growth, year_slopes = change[first:], growth[first:], in_total[first:]
        for age in range(len(gap)):
            grown = year_slopes[age] * year_growth[age]
            in_gap[age] += grown
            in_pattern[age] += grown * gap[age] * year_change[age]
            year_change[age] = grown * gap[age] * (one + pattern[age])


@kernel
def log_likelihood(
    own: np.ndarray, common: np.ndarray, deaths: np.ndarray, exposure: np.ndarray, size: float
) -> float:
    """``own + common`` is the log rate less the log of ``size``, the dispersion."""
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
    """Write each cell's slope over ``own``, and return the slope in the log dispersion."""
    real = own.dtype.type
    one, most, dispersion = real(1), real(_MAX_EXPONENT), real(size)
    in_dispersion = zeros(len(own), own)
    for i in range(len(own)):
        odds = exposure[i] * exp(min(own[i] + common[i], most))
        own[i] = (deaths[i] - dispersion * odds) / (one + odds)
        in_dispersion[i] = deaths[i] - own[i] - dispersion * log(one + odds)
    # The sum needs double precision, which in the loop above would halve its speed.
    total = 0.0
    for i in range(len(own)):
        total += in_dispersion[i]
    return total


@kernel
def dispersion_terms(
    nodes: np.ndarray, weights: np.ndarray, log_dispersion: float
) -> tuple[float, float]:
    """The likelihood's terms that have no rate in them, with the dispersion's prior, and their
    slope. A `Likelihood`'s quadrature sums them over the cells."""
    size = math.exp(log_dispersion)
    standard = (log_dispersion - LOG_DISPERSION_MEAN) / LOG_DISPERSION_SD
    value, slope = -standard * standard / 2, -standard / LOG_DISPERSION_SD
    log_gamma_of_size, digamma_of_size = math.lgamma(size), digamma(size)
    for i in range(len(nodes)):
        log_rise = math.lgamma(nodes[i] + size) - log_gamma_of_size
        value += weights[i] * (log_rise - nodes[i] * log_dispersion)
        slope += weights[i] * (size * (digamma(nodes[i] + size) - digamma_of_size) - nodes[i])
    return value, slope
