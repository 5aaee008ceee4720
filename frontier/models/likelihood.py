"""The negative binomial likelihood, for whole or fractional deaths."""

import numpy as np
from scipy.special import digamma, gammaln, polygamma

from frontier.models.grid import Grid

# The log dispersion has a normal prior. It is weak, but it stops the estimate from drifting to
# the Poisson limit on a small data set.
LOG_DISPERSION_MEAN = 6.5
LOG_DISPERSION_SD = 2.0

LOG_DISPERSION_START = 5.0  # searches begin with rates that vary by 8% beyond Poisson noise
_LOG_DISPERSION_RANGE = (-2, 14)  # at the upper end the model is effectively Poisson
_MAX_NEWTON_STEPS = 30
_CONVERGED_STEP = 0.05

_MAX_EXPONENT = 100  # log rates can grow without bound in cells that have no exposure
_NODES = 64
_SHIFT = 0.05  # keeps the log of a small fraction of a death from stretching the range


def _quadrature(deaths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return nodes and weights such that ``weights @ f(nodes) == f(deaths).sum()``.

    This holds when f is one of the likelihood's log-gamma terms. They are analytic in log(deaths +
    shift), so Chebyshev interpolation is exact up to rounding error.
    """
    values, copies = np.unique(deaths, return_counts=True)
    if len(values) <= _NODES:
        return values, copies.astype(float)
    logs = np.log(values + _SHIFT)
    middle = (logs[-1] + logs[0]) / 2
    half_width = (logs[-1] - logs[0]) / 2
    position = (logs - middle) / half_width

    # Sum each Chebyshev polynomial over the cells.
    moments = np.empty(_NODES)
    previous, current = position, np.ones_like(position)
    for order in range(_NODES):
        moments[order] = current @ copies
        previous, current = current, 2 * position * current - previous
    moments[0] /= 2

    angles = np.pi * (np.arange(_NODES) + 0.5) / _NODES
    weights = np.cos(np.outer(angles, np.arange(_NODES))) @ moments * 2 / _NODES
    return np.exp(middle + half_width * np.cos(angles)) - _SHIFT, weights


class Likelihood:
    """Deaths ~ NegBin(exposure x rate, dispersion), with the dispersion's prior."""

    def __init__(self, grid: Grid) -> None:
        self.deaths, self.exposure = grid.deaths, grid.exposure
        self.nodes, self.weights = _quadrature(grid.deaths[grid.deaths > 0])

    def _expected(self, log_rates: np.ndarray) -> np.ndarray:
        return np.asarray(self.exposure * np.exp(np.minimum(log_rates, _MAX_EXPONENT)))

    def log_density(self, log_rates: np.ndarray, log_dispersion: float) -> float:
        """Return the log likelihood plus the dispersion's log prior, up to a constant.

        ``log_rates`` has shape (population, year, age).
        """
        dispersion = np.exp(log_dispersion)
        log_odds = log_rates - log_dispersion
        tail = np.log1p(self._expected(log_odds))
        return float(
            self.weights @ (gammaln(self.nodes + dispersion) - gammaln(dispersion))
            + np.vdot(self.deaths, np.minimum(log_odds, _MAX_EXPONENT) - tail)
            - dispersion * tail.sum()
            - 0.5 * ((log_dispersion - LOG_DISPERSION_MEAN) / LOG_DISPERSION_SD) ** 2
        )

    def derivatives(
        self, log_rates: np.ndarray, log_dispersion: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the log likelihood's first and negated second derivative in each log rate.

        Both have shape (population, year, age).
        """
        dispersion = np.exp(log_dispersion)
        expected = self._expected(log_rates)
        damping = dispersion / (dispersion + expected)
        slope = (self.deaths - expected) * damping
        curvature = (self.deaths + dispersion) * damping * (1 - damping)
        return slope, curvature

    def best_dispersion(
        self, log_rates: np.ndarray, start: float, variance: np.ndarray | None = None
    ) -> tuple[float, float]:
        """Return the mode of the log dispersion, by Newton's method, and its posterior sd.

        ``variance`` is the posterior variance of each log rate. Without it, the noise would be
        underestimated by whatever the fitted rates have absorbed.
        """
        expected = self._expected(log_rates)
        log_dispersion, curvature = start, 1.0
        for _ in range(_MAX_NEWTON_STEPS):
            dispersion = np.exp(log_dispersion)
            share = expected / (dispersion + expected)
            excess = (expected - self.deaths) / (dispersion + expected)
            slope = dispersion * (
                self.weights @ (digamma(self.nodes + dispersion) - digamma(dispersion))
                + (excess - np.log1p(expected / dispersion)).sum()
            )
            trigammas = polygamma(1, self.nodes + dispersion) - polygamma(1, dispersion)
            bend = dispersion**2 * (self.weights @ trigammas)
            bend += dispersion * (share.sum() - np.vdot(excess, 1 - share))
            curvature = abs(slope + bend) + LOG_DISPERSION_SD**-2
            if variance is not None:
                slope -= 0.5 * dispersion * np.vdot(variance, share * share)
            slope -= (log_dispersion - LOG_DISPERSION_MEAN) / LOG_DISPERSION_SD**2
            step = float(np.clip(slope / curvature, -1, 1))
            log_dispersion = float(np.clip(log_dispersion + step, *_LOG_DISPERSION_RANGE))
            if abs(step) < _CONVERGED_STEP:
                break
        return log_dispersion, float(curvature**-0.5)
