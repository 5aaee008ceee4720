"""Penalised cubic regression splines below every threshold, fitted together by REML."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline

from frontier.graduation.counts_model import dispersion_step, fittable_candidates

KNOTS = 40
MIN_AGES = 3
MAX_ROUNDS = 200
_TOLERANCE = 2e-3  # in log likelihood

_START_SMOOTHING = 300.0
_START_LOG_DISPERSION = 6.0
_START_WINDOW = np.array([0.02, 0.1, 1, 0.1, 0.02])  # how much each age borrows from its neighbours
_START_DEATHS, _START_EXPOSURE = 0.2, 0.4  # added, so that every age has a rate
_SMOOTHING_RANGE = (1e-3, 1e12)
_MAX_SMOOTHING_MOVE = 2  # in its log
_OVERSHOOT = 1.3  # the multiple of Fellner-Schall's step that is taken


@dataclass(frozen=True, eq=False)
class Splines:
    """One spline for each candidate, which covers the ages below its threshold.

    ``basis`` has shape (candidate, age, function), and ``basis @ coefficients`` gives the log
    rates. ``covariance`` is that of the coefficients, and ``freedom`` is each spline's effective
    number of parameters.
    """

    basis: np.ndarray
    coefficients: np.ndarray
    covariance: np.ndarray
    log_dispersion: np.ndarray
    converged: np.ndarray
    freedom: np.ndarray

    @property
    def log_rates(self) -> np.ndarray:
        """The fitted log rates, of shape (candidate, age). They are zero past a spline's end."""
        return np.asarray((self.basis @ self.coefficients[..., None])[..., 0])


@lru_cache(256)
def natural_basis(length: int) -> np.ndarray:
    """Return a natural cubic spline basis on evenly spaced knots, of shape (age, function).

    The first two functions are a constant and a line. The others are scaled so that the integrated
    squared second derivative is the sum of their squared coefficients.
    """
    count = min(KNOTS, length)
    knots = np.linspace(0, length - 1, count)
    cardinal = CubicSpline(knots, np.eye(count), bc_type="natural")
    second_derivatives, spacing = cardinal(knots, 2), knots[1]
    # The second derivative is linear between knots, and zero at both ends.
    overlap = spacing / 6 * (4 * np.eye(count) + np.eye(count, k=1) + np.eye(count, k=-1))
    eigenvalues, eigenvectors = np.linalg.eigh(second_derivatives.T @ overlap @ second_derivatives)
    penalised = cardinal(np.arange(length)) @ (eigenvectors[:, 2:] / np.sqrt(eigenvalues[2:]))
    return np.column_stack([np.ones(length), np.linspace(-1, 1, length), penalised])


def _start(deaths: np.ndarray, exposure: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return starting log rates and weights, pooled over a few ages to cope with zero counts."""
    died = np.convolve(deaths.sum(axis=0), _START_WINDOW)[2:-2] + _START_DEATHS
    exposed = np.convolve(exposure.sum(axis=0), _START_WINDOW)[2:-2]
    return np.log(died / (exposed + _START_EXPOSURE)), np.where(exposed > 0, died, 0)


def fit_splines(deaths: np.ndarray, exposure: np.ndarray, lengths: np.ndarray) -> Splines:
    """Fit a spline to the first ``lengths[i]`` ages of counts of shape (year, age), for each i.

    The coefficients and the dispersion are updated by Newton steps, and the smoothing parameter by
    the Fellner-Schall method.
    """
    count, ages = len(lengths), deaths.shape[1]
    basis = np.zeros((count, ages, KNOTS))
    for padded, length in zip(basis, lengths, strict=True):
        padded[:length, : min(KNOTS, length)] = natural_basis(int(length))
    covers = (np.arange(ages) < lengths[:, None])[:, None]
    died, exposed = deaths * covers, exposure * covers
    is_penalised, diagonal = np.arange(KNOTS) >= 2, np.arange(KNOTS)

    def precision(rows: np.ndarray, weights: np.ndarray, smoothing: np.ndarray) -> np.ndarray:
        matrix = (rows.mT * weights[:, None]) @ rows
        matrix[:, diagonal, diagonal] += smoothing[:, None] * is_penalised + 1e-9
        return np.asarray(matrix)

    smoothing = np.full(count, _START_SMOOTHING)
    log_dispersion = np.full(count, _START_LOG_DISPERSION)
    working, weights = _start(deaths, exposure)
    target = basis.mT @ (working * weights)
    first_precision = precision(basis, weights[None], smoothing)
    coefficients = np.linalg.solve(first_precision, target[..., None])[..., 0]
    covariance, converged = np.zeros((count, KNOTS, KNOTS)), np.zeros(count, bool)
    extra_freedom = np.zeros(count)  # the degrees of freedom beyond a line's two
    active = fittable_candidates(died)
    for _ in range(MAX_ROUNDS):
        if not active.size:
            break
        rows, values, penalty = basis[active], coefficients[active], smoothing[active]
        size = np.exp(log_dispersion[active])[:, None, None]
        expected = exposed[active] * np.exp(rows @ values[..., None]).mT
        damping = size / (size + expected)
        weights = ((died[active] + size) * damping * (1 - damping)).sum(axis=1)
        slope = ((died[active] - expected) * damping).sum(axis=1, keepdims=True)
        gradient = (slope @ rows)[:, 0] - penalty[:, None] * is_penalised * values
        inverse = np.linalg.inv(precision(rows, weights, penalty))
        step = (inverse @ gradient[..., None])[..., 0]
        change = (rows @ step[..., None]).mT
        length = 1 / np.maximum(1, np.abs(change).max(axis=(1, 2)))
        coefficients[active] = values = values + length[:, None] * step
        covariance[active] = inverse

        variance = ((rows @ inverse) * rows).sum(axis=2)[:, None]
        expected *= np.exp(change * length[:, None, None])
        log_dispersion[active], gain = dispersion_step(
            died[active], expected, log_dispersion[active], variance
        )
        freedom = (1 - penalty[:, None] * inverse[:, diagonal, diagonal])[:, is_penalised].sum(
            axis=1
        )
        extra_freedom[active] = freedom
        roughness = penalty * (values[:, is_penalised] ** 2).sum(axis=1)
        move = np.log(np.maximum(freedom, 1e-9) / (roughness + 1e-12))
        move = np.clip(move, -_MAX_SMOOTHING_MOVE, _MAX_SMOOTHING_MOVE)
        smoothing[active] = np.clip(penalty * np.exp(_OVERSHOOT * move), *_SMOOTHING_RANGE)
        gain += (gradient * step).sum(axis=1) + np.abs(move * (freedom - roughness))
        converged[active] = gain < _TOLERANCE
        active = active[~converged[active] & np.isfinite(gain)]
    return Splines(basis, coefficients, covariance, log_dispersion, converged, extra_freedom + 2)
