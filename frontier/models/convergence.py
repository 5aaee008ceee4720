"""R-hat and effective sample sizes of the curves that users read."""

from dataclasses import dataclass

import numpy as np

from frontier.models.posterior import Posterior

MAX_RHAT = 1.01
MIN_ESS = 400


@dataclass(frozen=True)
class Mixing:
    """The worst rank-normalised R-hat, and the smallest bulk or tail ESS."""

    max_rhat: float
    min_ess: float

    @property
    def enough(self) -> bool:
        return self.max_rhat <= MAX_RHAT and self.min_ess >= MIN_ESS


def watched(posterior: Posterior, year_count: int, ages: np.ndarray) -> np.ndarray:
    """Shape (chain, draw, quantity): the dispersion, the frontier in the first, middle and last
    year, and each deviation at t = 0. Without a frontier, each population's last rates."""
    if posterior.frontier_kind == "none":
        last = np.array([year_count - 1])
        curves = [posterior.log_rates(c, last, ages) for c in range(posterior.population_count)]
    else:
        years = np.array([0, posterior.centre, year_count - 1])
        curves = [posterior.frontier(years, ages), posterior.central_deviations(ages)]
    columns = [values.reshape(posterior.draws, -1) for values in (posterior.log_dispersion, *curves)]
    return np.hstack(columns).reshape(posterior.chains, posterior.draws // posterior.chains, -1)


def mixing(values: np.ndarray) -> Mixing:
    """Of draws with shape (chain, draw, quantity)."""
    from arviz_stats.base import array_stats

    values = np.ascontiguousarray(values.transpose(2, 0, 1), dtype=float)
    axes = {"chain_axis": -2, "draw_axis": -1}
    with np.errstate(all="ignore"):
        rhat = array_stats.rhat(values, method="rank", **axes)
        bulk = array_stats.ess(values, method="bulk", **axes)
        tail = array_stats.ess(values, method="tail", prob=(0.05, 0.95), **axes)
    # A chain that never moved has no R-hat; that is the worst case, not a missing one.
    worst = np.nan_to_num(rhat, nan=99.0, posinf=99.0).max()
    return Mixing(float(min(worst, 99.0)), float(np.nan_to_num(np.minimum(bulk, tail)).min()))
