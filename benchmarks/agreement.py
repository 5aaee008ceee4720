"""How far apart two samplers' answers are, in Monte Carlo standard errors."""

from collections.abc import Iterator

import numpy as np
from arviz_stats.base import array_stats

from frontier.fits.fit import Fit
from frontier.inference.convergence import watched

_AGES = 6
_AXES = {"chain_axis": 0, "draw_axis": 1}


def _quantities(fit: Fit) -> dict[str, np.ndarray]:
    """Each has shape (chain, draw, quantity)."""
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
    """The means, the 5% points and the 95% points, with ArviZ's standard errors."""
    yield draws.mean(axis=(0, 1)), array_stats.mcse(draws, **_AXES)
    for share in (0.05, 0.95):
        error = array_stats.mcse(draws, **_AXES, method="quantile", prob=share)
        yield np.quantile(draws, share, axis=(0, 1)), error


def z_scores(one: Fit, other: Fit) -> dict[str, np.ndarray]:
    """For the watched curves and the scales. They are about standard normal if both are exact."""
    ours, theirs = _quantities(one), _quantities(other)
    found = {}
    for name in ours:
        pairs = zip(_estimates(ours[name]), _estimates(theirs[name]), strict=True)
        found[name] = np.concatenate([(a - b) / np.hypot(u, v) for (a, u), (b, v) in pairs])
    return found


def agree(found: dict[str, np.ndarray]) -> bool:
    """Whether `z_scores` look like chance. Their tails are heavy, as the errors are estimates."""
    return all(abs(z).max() < 6 and np.sqrt(np.mean(z**2)) < 1.6 for z in found.values())
