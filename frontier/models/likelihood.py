"""The negative binomial likelihood, for whole or fractional deaths."""

import numpy as np
from scipy.special import digamma, gammaln, polygamma

from frontier.models.grid import Grid

LOG_DISPERSION_PRIOR = (6.5, 2.0)
"""Mean and sd. Weak, but it stops a small data set from running off to Poisson."""

_NODES = 64
_SHIFT = 0.05


def _quadrature(deaths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights with ``weights @ f(nodes) == f(deaths).sum()`` for log-gamma terms.

    They are analytic in log(deaths + shift), so Chebyshev interpolation is exact to rounding.
    """
    values, copies = np.unique(deaths, return_counts=True)
    if len(values) <= _NODES:
        return values, copies.astype(float)
    logs = np.log(values + _SHIFT)
    middle, half = (logs[-1] + logs[0]) / 2, (logs[-1] - logs[0]) / 2
    position = (logs - middle) / half
    moments = np.empty(_NODES)
    previous, current = position, np.ones_like(position)
    for order in range(_NODES):
        moments[order] = current @ copies
        previous, current = current, 2 * position * current - previous
    moments[0] /= 2
    angles = np.pi * (np.arange(_NODES) + 0.5) / _NODES
    weights = np.cos(np.outer(angles, np.arange(_NODES))) @ moments * 2 / _NODES
    return np.exp(middle + half * np.cos(angles)) - _SHIFT, weights


class Likelihood:
    """Deaths ~ NegBin(exposure x rate, dispersion), with the dispersion's prior."""

    def __init__(self, grid: Grid) -> None:
        self.deaths, self.exposure = grid.deaths, grid.exposure
        self.nodes, self.weights = _quadrature(grid.deaths[grid.deaths > 0])

    def _expected(self, log_rates: np.ndarray) -> np.ndarray:
        """Capped, since a model can run away in the cells that have no exposure."""
        return np.asarray(self.exposure * np.exp(np.minimum(log_rates, 100)))

    def log_density(self, log_rates: np.ndarray, log_dispersion: float) -> float:
        """Up to a constant."""
        size = np.exp(log_dispersion)
        log_odds = log_rates - log_dispersion
        tail = np.log1p(self._expected(log_odds))
        mean, sd = LOG_DISPERSION_PRIOR
        return float(
            self.weights @ (gammaln(self.nodes + size) - gammaln(size))
            + np.vdot(self.deaths, np.minimum(log_odds, 100) - tail)
            - size * tail.sum()
            - 0.5 * ((log_dispersion - mean) / sd) ** 2
        )

    def derivatives(
        self, log_rates: np.ndarray, log_dispersion: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The slope and the (positive) curvature in each cell's log rate."""
        size = np.exp(log_dispersion)
        expected = self._expected(log_rates)
        damping = size / (size + expected)
        slope = (self.deaths - expected) * damping
        return slope, (self.deaths + size) * damping * (1 - damping)

    def best_dispersion(
        self, log_rates: np.ndarray, start: float, variance: np.ndarray | None = None
    ) -> tuple[float, float]:
        """The log dispersion at its mode, and its sd there.

        ``variance`` is the uncertainty of the log rates. Without it, whatever the fit absorbed
        would be missing from the noise.
        """
        expected = self._expected(log_rates)
        mean, sd = LOG_DISPERSION_PRIOR
        value, curvature = start, 1.0
        for _ in range(30):
            size = np.exp(value)
            share = expected / (size + expected)
            excess = (expected - self.deaths) / (size + expected)
            slope = size * (
                self.weights @ (digamma(self.nodes + size) - digamma(size))
                + (excess - np.log1p(expected / size)).sum()
            )
            bend = self.weights @ (polygamma(1, self.nodes + size) - polygamma(1, size))
            bend = size**2 * bend + size * (share.sum() - np.vdot(excess, 1 - share))
            curvature = abs(slope + bend) + sd**-2
            if variance is not None:
                slope -= 0.5 * size * np.vdot(variance, share * share)
            step = float(np.clip((slope - (value - mean) / sd**2) / curvature, -1, 1))
            value = float(np.clip(value + step, -2, 14))
            if abs(step) < 0.05:
                break
        return value, float(curvature**-0.5)
