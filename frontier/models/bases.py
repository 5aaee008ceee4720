"""Bases over age and time, and how each goes on past the fitted years."""

import numpy as np

HORIZON = 175
"""Years that a time basis runs on: enough to follow a cohort born 50 years ahead to its end."""


def bspline(points: np.ndarray, first: float, last: float, gap: float) -> np.ndarray:
    """Cubic B-splines on even knots from three gaps below ``first``, shape (point, function).

    The closed form spares a quick fit the import of scipy.interpolate.
    """
    centres = first + gap * np.arange(-1, np.ceil((last - first) / gap - 1e-9) + 2)
    distance = np.abs(points[:, None] - centres) / gap
    return (np.maximum(2 - distance, 0) ** 3 - 4 * np.maximum(1 - distance, 0) ** 3) / 6


def with_future(years: np.ndarray) -> np.ndarray:
    """The fitted years and the `HORIZON` years after them."""
    return np.arange(years[0], years[-1] + HORIZON + 1, dtype=float)


def random_walk(fitted: np.ndarray, degree: int) -> tuple[np.ndarray, np.ndarray]:
    """A random walk conditioned on having no polynomial part up to ``degree``.

    Returns the eigenbasis of its covariance, shape (year + HORIZON, function), in which unit
    innovations are standard normal coefficients; and the factor of its future innovations.
    It goes on from its last value, unconstrained.
    """
    steps = np.arange(1.0, len(fitted) + 1)
    covariance = np.minimum.outer(steps, steps)
    constraints = np.vander(steps / len(steps) - 0.5, degree + 1) * fitted[:, None]
    cross = covariance @ constraints
    covariance -= cross @ np.linalg.solve(constraints.T @ cross, cross.T)
    variances, vectors = np.linalg.eigh(covariance)
    basis = vectors[:, degree + 1 :] * np.sqrt(variances[degree + 1 :])
    return np.vstack([basis, np.tile(basis[-1], (HORIZON, 1))]), np.tri(HORIZON)


def leading_functions(covariance: np.ndarray, rank: int, weights: np.ndarray) -> np.ndarray:
    """The ``rank`` functions that best represent a Gaussian process, shape (point, function).

    Their coefficients are standard normal. ``weights`` says how much accuracy matters at each
    point.
    """
    root = np.sqrt(weights)
    weighted = covariance * root
    variances, vectors = np.linalg.eigh(weighted * root[:, None])
    rank = min(rank, int((variances > variances[-1] * 1e-11).sum()))
    return weighted @ (vectors[:, -rank:] / np.sqrt(variances[-rank:]))[:, ::-1]


def with_line(covariance: np.ndarray, rank: int, weights: np.ndarray) -> np.ndarray:
    """A constant, a line and the `leading_functions` of the rest, over the weighted points."""
    count = len(weights)
    steps = np.arange(count) - np.average(np.arange(count), weights=weights)
    line = np.column_stack([np.ones(count), steps])
    rest = np.eye(count) - line @ np.linalg.solve(line.T * weights @ line, line.T * weights)
    bends = leading_functions(rest @ covariance[:count, :count] @ rest.T, rank - 2, weights)
    return np.hstack([line, bends])


def process(
    covariance: np.ndarray, span: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A Gaussian process over time, seen through the functions ``span`` in the fitted years.

    Returns a basis for standard normal coefficients, whose later rows are the conditional mean
    of the future; and the factor of what the coefficients leave unknown in the future.
    """
    count = len(weights)
    project = np.linalg.solve(span.T * weights @ span, span.T * weights)
    root = np.linalg.cholesky(project @ covariance[:count, :count] @ project.T)
    ahead = np.linalg.solve(root, project @ covariance[:count, count:]).T
    unknown = covariance[count:, count:] - ahead @ ahead.T
    jitter = 1e-10 * covariance.diagonal().max() * np.eye(len(ahead))
    return np.vstack([span @ root, ahead]), np.linalg.cholesky(unknown + jitter)
