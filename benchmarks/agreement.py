"""How far apart two samplers' answers are, in Monte Carlo standard errors."""

from collections.abc import Iterator

import numpy as np
from arviz_stats.base import array_stats

from frontier.fits.fit import Fit
from frontier.inference.convergence import watched

_AGES = 6
_AXES = {"chain_axis": 0, "draw_axis": 1}


def _quantities(fit: Fit) -> dict[str, np.ndarray]:
    """Return the draws of the checked curves and of the scales, each (chain, draw, quantity)."""
    posterior = fit.posterior
    ages = np.linspace(0, len(fit.sexes) * len(fit.ages) - 1, _AGES).round().astype(int)
    parts = {
        "curves": [get() for get in watched(posterior, len(fit.years), ages)],
        "scales": list(posterior.scales.values()),
    }
    shape = posterior.chains, posterior.draws // posterior.chains, -1
    return {
        name: np.concatenate([each.reshape(shape) for each in values], axis=2, dtype=float)
        for name, values in parts.items()
    }


def _estimates(draws: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the means, the 5% points and the 95% points, each with ArviZ's standard errors."""
    yield draws.mean(axis=(0, 1)), array_stats.mcse(draws, **_AXES)
    for share in (0.05, 0.95):
        error = array_stats.mcse(draws, **_AXES, method="quantile", prob=share)
        yield np.quantile(draws, share, axis=(0, 1)), error


def z_scores(one: Fit, other: Fit) -> dict[str, np.ndarray]:
    """Return the standardised differences between two fits, for the curves and for the scales.

    They are roughly standard normal if both fits are exact.
    """
    ours, theirs = _quantities(one), _quantities(other)
    scores = {}
    for name in ours:
        pairs = zip(_estimates(ours[name]), _estimates(theirs[name]), strict=True)
        scores[name] = np.concatenate([(a - b) / np.hypot(u, v) for (a, u), (b, v) in pairs])
    return scores


def agree(scores: dict[str, np.ndarray]) -> bool:
    """Return whether the `z_scores` are consistent with Monte Carlo error.

    The limits allow for heavy tails, because the standard errors are themselves estimates.
    """
    return all(abs(z).max() < 6 and np.sqrt(np.mean(z**2)) < 1.6 for z in scores.values())
