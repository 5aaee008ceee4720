"""The Gompertz and logistic laws from every threshold on, fitted together by maximum likelihood."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_expit

from frontier.graduation.counts_model import can_be_fitted, dispersion_step, log_likelihood

LAWS = ("gompertz", "logistic")
MAX_ROUNDS = 100
MAX_LOG_RATE = 20.0  # only there to keep a wild extrapolation finite

_START_LOG_DISPERSION = 3.0
_RIDGE = 1e-9  # keeps the information invertible
_MAX_STEP = 2  # in either coefficient
_HALVINGS = 8
_ROUNDING = 1e-8  # in log likelihood
_SETTLED_GAIN = 1e-6
_SETTLED_STEP = 1e-3
# Past either of these, the data say nothing about a law.
_MAX_COEFFICIENT = 30
_MAX_SLOPE_VARIANCE = 1e3


@dataclass(frozen=True, eq=False)
class Laws:
    """Each candidate's intercept and slope on `design`, with their covariance."""

    coefficients: np.ndarray
    covariance: np.ndarray
    log_dispersion: np.ndarray
    converged: np.ndarray


def design(ages: np.ndarray) -> np.ndarray:
    """A constant, and decades from age 100."""
    return np.column_stack([np.ones(len(ages)), (ages - 100) / 10])


def law_log_rates(law: str, coefficients: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """Shape (..., age)."""
    line = coefficients @ design(ages).T.astype(coefficients.dtype)
    return np.asarray(np.minimum(line, MAX_LOG_RATE) if law == "gompertz" else log_expit(line))


def fit_laws(
    law: str, ages: np.ndarray, deaths: np.ndarray, exposure: np.ndarray, thresholds: np.ndarray
) -> Laws:
    """Fisher scoring with step halving. A likelihood that rises without end is not converged."""
    count, rows = len(thresholds), design(ages)
    covers = (ages >= thresholds[:, None])[:, None]
    died, exposed = deaths * covers, exposure * covers
    rough = (exposed * np.exp(rows[:, 1])).sum(axis=(1, 2))
    level = np.log((died.sum(axis=(1, 2)) + 0.5) / (rough + 1))
    coefficients = np.column_stack([level, np.ones(count)])
    log_dispersion, converged = np.full(count, _START_LOG_DISPERSION), np.zeros(count, bool)
    covariance = np.zeros((count, 2, 2))

    def expected(values: np.ndarray, which: np.ndarray) -> np.ndarray:
        return np.asarray(exposed[which] * np.exp(law_log_rates(law, values, ages))[:, None])

    live = can_be_fitted(died)
    for _ in range(MAX_ROUNDS):
        if not live.size:
            break
        values, spread, observed = coefficients[live], log_dispersion[live], died[live]
        mean, size = expected(values, live), np.exp(spread)[:, None, None]
        link = 1.0 if law == "gompertz" else -np.expm1(law_log_rates(law, values, ages))
        damping = size / (size + mean)
        gradient = (((observed - mean) * damping).sum(axis=1) * link) @ rows
        weights = (mean * damping).sum(axis=1) * link**2
        covariance[live] = np.linalg.inv((rows.T * weights[:, None]) @ rows + _RIDGE * np.eye(2))
        step = (covariance[live] @ gradient[..., None])[..., 0]
        remaining = np.abs(step).max(axis=1)
        step /= np.maximum(1, remaining / _MAX_STEP)[:, None]
        before, gain = log_likelihood(observed, mean, spread), (gradient * step).sum(axis=1)
        for _ in range(_HALVINGS):
            mean = expected(values + step, live)
            # A step must bring a quarter of the gain that its slope promises.
            needed = before + (gradient * step).sum(axis=1) / 4 - _ROUNDING
            worse = log_likelihood(observed, mean, spread) < needed
            if not worse.any():
                break
            step[worse] /= 2
        coefficients[live] = values + step
        log_dispersion[live], more = dispersion_step(observed, mean, spread, 0.0)
        converged[live] = (gain + more < _SETTLED_GAIN) & (remaining < _SETTLED_STEP)
        # A logistic curve that has become a step, or lies at its limit, has no maximum.
        lost = np.abs(coefficients[live]).max(axis=1) > _MAX_COEFFICIENT
        converged[live[lost]] = False
        live = live[~converged[live] & ~lost]
    converged &= covariance[:, 1, 1] < _MAX_SLOPE_VARIANCE
    return Laws(coefficients, covariance, log_dispersion, converged)
