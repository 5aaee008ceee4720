"""The Gompertz and logistic laws from every threshold on, fitted together by maximum likelihood."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_expit

from frontier.graduation.counts_model import dispersion_step, fittable_candidates, log_likelihood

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
# Beyond either of these limits, the data do not identify a law.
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
    """Return the design matrix, of shape (age, 2): a constant, and decades from age 100."""
    return np.column_stack([np.ones(len(ages)), (ages - 100) / 10])


def law_log_rates(law: str, coefficients: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """Return a law's log rates, of shape (..., age), from coefficients of shape (..., 2)."""
    line = coefficients @ design(ages).T.astype(coefficients.dtype)
    return np.asarray(np.minimum(line, MAX_LOG_RATE) if law == "gompertz" else log_expit(line))


def fit_laws(
    law: str, ages: np.ndarray, deaths: np.ndarray, exposure: np.ndarray, thresholds: np.ndarray
) -> Laws:
    """Fit one law from each threshold on, by Fisher scoring with step halving.

    The counts have shape (year, age). A candidate whose likelihood has no maximum is marked as not
    converged.
    """
    count, design_matrix = len(thresholds), design(ages)
    covers = (ages >= thresholds[:, None])[:, None]
    died, exposed = deaths * covers, exposure * covers
    weighted_exposure = (exposed * np.exp(design_matrix[:, 1])).sum(axis=(1, 2))
    level = np.log((died.sum(axis=(1, 2)) + 0.5) / (weighted_exposure + 1))
    coefficients = np.column_stack([level, np.ones(count)])
    log_dispersion, converged = np.full(count, _START_LOG_DISPERSION), np.zeros(count, bool)
    covariance = np.zeros((count, 2, 2))

    def expected(values: np.ndarray, candidates: np.ndarray) -> np.ndarray:
        return np.asarray(exposed[candidates] * np.exp(law_log_rates(law, values, ages))[:, None])

    active = fittable_candidates(died)
    for _ in range(MAX_ROUNDS):
        if not active.size:
            break
        values, observed = coefficients[active], died[active]
        current_log_dispersion = log_dispersion[active]
        mean, size = expected(values, active), np.exp(current_log_dispersion)[:, None, None]
        link = 1.0 if law == "gompertz" else -np.expm1(law_log_rates(law, values, ages))
        damping = size / (size + mean)
        gradient = (((observed - mean) * damping).sum(axis=1) * link) @ design_matrix
        weights = (mean * damping).sum(axis=1) * link**2
        covariance[active] = np.linalg.inv(
            (design_matrix.T * weights[:, None]) @ design_matrix + _RIDGE * np.eye(2)
        )
        step = (covariance[active] @ gradient[..., None])[..., 0]
        step_size = np.abs(step).max(axis=1)
        step /= np.maximum(1, step_size / _MAX_STEP)[:, None]
        before = log_likelihood(observed, mean, current_log_dispersion)
        gain = (gradient * step).sum(axis=1)
        for _ in range(_HALVINGS):
            mean = expected(values + step, active)
            # Armijo's rule: a step must achieve a quarter of the gain that its slope predicts.
            needed = before + (gradient * step).sum(axis=1) / 4 - _ROUNDING
            worse = log_likelihood(observed, mean, current_log_dispersion) < needed
            if not worse.any():
                break
            step[worse] /= 2
        coefficients[active] = values + step
        log_dispersion[active], dispersion_gain = dispersion_step(
            observed, mean, current_log_dispersion, 0.0
        )
        converged[active] = (gain + dispersion_gain < _SETTLED_GAIN) & (step_size < _SETTLED_STEP)
        # A logistic curve that has become a step, or lies at its limit, has no maximum.
        diverged = np.abs(coefficients[active]).max(axis=1) > _MAX_COEFFICIENT
        converged[active[diverged]] = False
        active = active[~converged[active] & ~diverged]
    converged &= covariance[:, 1, 1] < _MAX_SLOPE_VARIANCE
    return Laws(coefficients, covariance, log_dispersion, converged)
