"""Bases over age and time, and how each goes on past the fitted years."""

from typing import NamedTuple

import numpy as np

HORIZON = 175
"""Years that a time basis runs on: enough to follow a cohort born 50 years ahead to its end."""

_ROUNDING = 1e-9  # keeps a range that ends on a knot from gaining a function
_NEGLIGIBLE_VARIANCE = 1e-11  # as a share of the largest, this is rounding error
_JITTER = 1e-10  # as a share of the largest variance, it keeps a covariance positive definite


class TimeBasis(NamedTuple):
    """A `Term`'s ``time`` and ``future_noise``."""

    functions: np.ndarray
    future_noise: np.ndarray | None = None


def bspline(points: np.ndarray, first: float, last: float, knot_gap: float) -> np.ndarray:
    """Cubic B-splines on even knots from three gaps below ``first``, shape (point, function).

    The closed form spares a quick fit the import of scipy.interpolate.
    """
    gaps = np.ceil((last - first) / knot_gap - _ROUNDING)
    centres = first + knot_gap * np.arange(-1, gaps + 2)
    distance = np.abs(points[:, None] - centres) / knot_gap
    return (np.maximum(2 - distance, 0) ** 3 - 4 * np.maximum(1 - distance, 0) ** 3) / 6


def with_future(years: np.ndarray) -> np.ndarray:
    """The fitted years and the `HORIZON` years after them."""
    return np.arange(years[0], years[-1] + HORIZON + 1, dtype=float)


def constant_in_time(years: np.ndarray) -> np.ndarray:
    """The time basis of a term that never changes."""
    return np.ones((len(years) + HORIZON, 1))


def constant_in_age(ages: np.ndarray) -> np.ndarray:
    """The age basis of a term that moves every age alike."""
    return np.ones((len(ages), 1))


def random_walk(fitted: np.ndarray, degree: int) -> TimeBasis:
    """A random walk conditioned on having no polynomial part up to ``degree``.

    ``fitted`` marks the years that hold data. The functions are the eigenbasis of the walk's
    covariance, in which unit innovations are standard normal coefficients. In the future it goes
    on from its last value, unconstrained.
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
    """The ``rank`` functions that best represent a Gaussian process, shape (point, function).

    Their coefficients are standard normal. ``weights`` says how much accuracy matters at each
    point.
    """
    root = np.sqrt(weights)
    weighted = covariance * root
    variances, vectors = np.linalg.eigh(weighted * root[:, None])
    rank = min(rank, int((variances > variances[-1] * _NEGLIGIBLE_VARIANCE).sum()))
    largest_first = (vectors[:, -rank:] / np.sqrt(variances[-rank:]))[:, ::-1]
    return weighted @ largest_first


def least_squares_map(functions: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The matrix that turns values at the points into the coefficients that fit them best."""
    weighted = functions.T * weights
    return np.linalg.solve(weighted @ functions, weighted)


def with_line(covariance: np.ndarray, rank: int, weights: np.ndarray) -> np.ndarray:
    """A constant, a line and the `leading_functions` of the rest, over the weighted points."""
    count = len(weights)
    steps = np.arange(count) - np.average(np.arange(count), weights=weights)
    line = np.column_stack([np.ones(count), steps])
    rest = np.eye(count) - line @ least_squares_map(line, weights)
    bends = leading_functions(rest @ covariance[:count, :count] @ rest.T, rank - 2, weights)
    return np.hstack([line, bends])


def gaussian_process(covariance: np.ndarray, span: np.ndarray, weights: np.ndarray) -> TimeBasis:
    """A Gaussian process over time, seen through the functions ``span`` in the fitted years.

    The coefficients are standard normal. The functions' later rows are the conditional mean of
    the future, and the future noise is what the coefficients leave unknown there.
    """
    count = len(weights)
    project = least_squares_map(span, weights)
    root = np.linalg.cholesky(project @ covariance[:count, :count] @ project.T)
    future = np.linalg.solve(root, project @ covariance[:count, count:]).T
    unknown = covariance[count:, count:] - future @ future.T
    jitter = _JITTER * covariance.diagonal().max() * np.eye(len(future))
    return TimeBasis(np.vstack([span @ root, future]), np.linalg.cholesky(unknown + jitter))
