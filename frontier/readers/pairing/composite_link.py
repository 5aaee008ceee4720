"""The penalised composite link model (Rizzi, Gampe and Eilers 2015), which splits grouped counts.

The count at each age is ``offset * exp(basis @ coefficients)``, each group's total is Poisson about
the sum of its ages, and the coefficients' second differences are penalised.
"""

from functools import cache

import numpy as np
from scipy.interpolate import BSpline
from scipy.special import xlogy

_KNOT_GAP = 2.5  # years, so that a five-year group has two knots
_PENALTIES = 10.0 ** np.arange(4, -3, -1)  # strongest first; each fit starts from the previous one
_MAX_STEPS = 100
_MAX_STEP_SIZE = 2.0  # in log count
_TOLERANCE = 1e-4
_RIDGE = 1e-8  # keeps the equations solvable where groups are few or empty


@cache
def _basis_and_penalty(positions: tuple[float, ...]) -> tuple[np.ndarray, np.ndarray]:
    intervals = int((positions[-1] - positions[0]) / _KNOT_GAP) + 1
    knots = positions[0] + _KNOT_GAP * np.arange(-3, intervals + 4)
    basis = BSpline.design_matrix(positions, knots, 3).toarray()
    differences = np.diff(np.eye(basis.shape[1]), 2, axis=0)
    return basis, differences.T @ differences


def _expected_counts(
    totals: np.ndarray, starts: np.ndarray, offset: np.ndarray, positions: np.ndarray
) -> np.ndarray:
    """Return the expected count at each age, under the penalty that has the best AIC."""
    basis, roughness = _basis_and_penalty(tuple(positions))
    ridge = _RIDGE * np.eye(len(roughness))
    # The starting curve is a smooth fit to each group's average level.
    widths = np.diff(starts, append=len(offset))
    levels = np.repeat(np.log((totals + 0.5) / np.add.reduceat(offset, starts)), widths)
    coefficients = np.linalg.solve(basis.T @ basis + roughness + ridge, basis.T @ levels)

    best, best_aic = offset, np.inf
    for penalty in _PENALTIES:
        for _ in range(_MAX_STEPS):
            expected = offset * np.exp(np.maximum(basis @ coefficients, levels.min() - 50))
            means = np.add.reduceat(expected, starts)
            slopes = np.add.reduceat(expected[:, None] * basis, starts) / means[:, None]
            information = slopes.T * means @ slopes
            score = slopes.T @ (totals - means) - penalty * roughness @ coefficients
            precision = information + penalty * roughness + ridge
            step = np.linalg.solve(precision, score)
            coefficients = coefficients + step / max(1, np.abs(step).max() / _MAX_STEP_SIZE)
            if step @ score < _TOLERANCE:
                break
        deviance = 2 * (xlogy(totals, totals / means) - totals + means).sum()
        aic = deviance + 2 * np.trace(np.linalg.solve(precision, information))
        if aic < best_aic:
            best, best_aic = expected, aic
    return best


def split_in_proportion(totals: np.ndarray, widths: np.ndarray, shape: np.ndarray) -> np.ndarray:
    """Share each group's total among its ages in proportion to ``shape``.

    A group in which ``shape`` is zero throughout is shared evenly.
    """
    starts = np.cumsum(widths) - widths
    shape = np.where(np.repeat(np.add.reduceat(shape, starts), widths) > 0, shape, 1.0)
    return shape * np.repeat(totals / np.add.reduceat(shape, starts), widths)


def split_groups(
    totals: np.ndarray, widths: np.ndarray, offset: np.ndarray, positions: np.ndarray
) -> np.ndarray:
    """Return counts at single ages that add up to the ``totals`` of consecutive groups.

    ``offset`` has a value for each age. If it holds exposures, the rates are smoothed instead of
    the counts. ``positions`` are the ages, on the scale on which the curve should be smooth.
    """
    starts = np.cumsum(widths) - widths
    if len(totals) < 2 or not totals.any() or not offset.any():
        return split_in_proportion(totals, widths, offset)
    least = offset[offset > 0].min() * _RIDGE
    shape = _expected_counts(totals, starts, np.maximum(offset, least), positions)
    return split_in_proportion(totals, widths, np.where(offset > 0, shape, 0))
