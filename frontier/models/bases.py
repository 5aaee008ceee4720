"""Basis functions over age and time, and their extension into the forecast years."""

from typing import NamedTuple

import numpy as np

HORIZON = 175
"""The number of future years in a time basis. It covers the life of a cohort born in 50 years."""

_ROUNDING = 1e-9  # stops a range that ends exactly on a knot from gaining an extra spline
_NEGLIGIBLE_VARIANCE = 1e-11  # a variance below this share of the largest is rounding error
_JITTER = 1e-10  # this share of the largest variance keeps a covariance positive definite


class TimeBasis(NamedTuple):
    """The time functions and the forecast noise of a `Term`: its ``time`` and ``future_noise``."""

    functions: np.ndarray
    future_noise: np.ndarray | None = None


def bspline(points: np.ndarray, first: float, last: float, knot_gap: float) -> np.ndarray:
    """Return cubic B-splines at ``points``, shape (point, function).

    The knots are evenly spaced and start three gaps below ``first``. The closed form saves a quick
    fit the time of importing scipy.interpolate.
    """
    gaps = np.ceil((last - first) / knot_gap - _ROUNDING)
    centres = first + knot_gap * np.arange(-1, gaps + 2)
    distance = np.abs(points[:, None] - centres) / knot_gap
    return (np.maximum(2 - distance, 0) ** 3 - 4 * np.maximum(1 - distance, 0) ** 3) / 6


def with_future(years: np.ndarray) -> np.ndarray:
    """Return the fitted years followed by the next `HORIZON` years."""
    return np.arange(years[0], years[-1] + HORIZON + 1, dtype=float)


def constant_in_time(years: np.ndarray) -> np.ndarray:
    """Return the time basis of a term that never changes, shape (year + HORIZON, 1)."""
    return np.ones((len(years) + HORIZON, 1))


def constant_in_age(ages: np.ndarray) -> np.ndarray:
    """Return the age basis of a term that is the same at every age, shape (age, 1)."""
    return np.ones((len(ages), 1))


def random_walk(fitted: np.ndarray, degree: int) -> TimeBasis:
    """Return the basis of a random walk that has no polynomial part up to ``degree``.

    ``fitted`` marks the years that have data. The functions are the eigenvectors of the constrained
    walk's covariance, scaled so that a walk with unit steps has standard normal coefficients. The
    forecast continues from the last value, without the constraint.
    """
    steps = np.arange(1.0, len(fitted) + 1)
    covariance = np.minimum.outer(steps, steps)
    constraints = np.vander(steps / len(steps) - 0.5, degree + 1) * fitted[:, None]
    cross = covariance @ constraints
    covariance -= cross @ np.linalg.solve(constraints.T @ cross, cross.T)
    variances, vectors = np.linalg.eigh(covariance)
    past = vectors[:, degree + 1 :] * np.sqrt(variances[degree + 1 :])
    future = np.tile(past[-1], (HORIZON, 1))
    return TimeBasis(np.vstack([past, future]), np.tri(HORIZON))


def leading_functions(covariance: np.ndarray, rank: int, weights: np.ndarray) -> np.ndarray:
    """Return up to ``rank`` functions that best represent a Gaussian process.

    The result has shape (point, function), and its coefficients are standard normal. ``weights``
    says how much accuracy matters at each point.
    """
    root = np.sqrt(weights)
    weighted = covariance * root
    variances, vectors = np.linalg.eigh(weighted * root[:, None])
    rank = min(rank, int((variances > variances[-1] * _NEGLIGIBLE_VARIANCE).sum()))
    largest_first = (vectors[:, -rank:] / np.sqrt(variances[-rank:]))[:, ::-1]
    return weighted @ largest_first


def least_squares_map(functions: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return the matrix (function, point) that maps values to their best-fitting coefficients."""
    weighted = functions.T * weights
    return np.linalg.solve(weighted @ functions, weighted)


def with_line(covariance: np.ndarray, rank: int, weights: np.ndarray) -> np.ndarray:
    """Return a constant, a line and the `leading_functions` of what those two leave unexplained.

    The result has shape (point, function), with one point for each of the ``weights``.
    """
    count = len(weights)
    steps = np.arange(count) - np.average(np.arange(count), weights=weights)
    line = np.column_stack([np.ones(count), steps])
    rest = np.eye(count) - line @ least_squares_map(line, weights)
    bends = leading_functions(rest @ covariance[:count, :count] @ rest.T, rank - 2, weights)
    return np.hstack([line, bends])


def gaussian_process(covariance: np.ndarray, span: np.ndarray, weights: np.ndarray) -> TimeBasis:
    """Return the time basis of a Gaussian process, projected on ``span`` in the fitted years.

    ``covariance`` covers the fitted and the future years, and ``span`` has shape (fitted year,
    function). The coefficients are standard normal. The functions' future rows give the conditional
    mean of the forecast, and the future noise is the uncertainty that remains given the
    coefficients.
    """
    count = len(weights)
    project = least_squares_map(span, weights)
    root = np.linalg.cholesky(project @ covariance[:count, :count] @ project.T)
    future = np.linalg.solve(root, project @ covariance[:count, count:]).T
    unknown = covariance[count:, count:] - future @ future.T
    jitter = _JITTER * covariance.diagonal().max() * np.eye(len(future))
    return TimeBasis(np.vstack([span @ root, future]), np.linalg.cholesky(unknown + jitter))
