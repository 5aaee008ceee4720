"""A sampler's diagnostics, and the limits that it must meet to count as converged."""

from dataclasses import dataclass
from typing import Literal

MAX_RHAT = 1.01
MIN_ESS = 400
# Users see the scales only through the fitted curves, so the scales need not be as precise.
MAX_SCALE_RHAT = 1.05
MIN_SCALE_ESS = 100

Sampler = Literal["nuts", "split hmc"]


@dataclass(frozen=True)
class Mixing:
    """The worst rank-normalised R-hat, and the smallest bulk or tail ESS."""

    max_rhat: float
    min_ess: float

    def shortfall_against(self, rhat: float, ess: float) -> float:
        """Return roughly the factor by which the draws must grow to meet these limits."""
        return max((self.max_rhat - 1) / (rhat - 1), ess / max(self.min_ess, 1))

    @property
    def has_mixed(self) -> bool:
        return self.shortfall_against(MAX_RHAT, MIN_ESS) <= 1


@dataclass(frozen=True)
class Sampling(Mixing):
    """The diagnostics of a whole run: the mixing of the fitted curves, and that of the scales.

    ``restarts`` counts the fresh starts with smaller steps. The other figures cover only the draws
    after the last restart. A fit saved before format 3 has no figures for its scales.
    """

    divergences: int
    draws: int
    restarts: int
    converged: bool
    scale_rhat: float | None = None
    scale_ess: float | None = None
    sampler: Sampler = "nuts"

    @property
    def scales(self) -> Mixing | None:
        if self.scale_rhat is None or self.scale_ess is None:
            return None
        return Mixing(self.scale_rhat, self.scale_ess)

    @property
    def shortfall(self) -> float:
        """The factor by which the draws must grow for both the curves and the scales to pass."""
        scale_shortfall = (
            self.scales.shortfall_against(MAX_SCALE_RHAT, MIN_SCALE_ESS) if self.scales else 0
        )
        return max(self.shortfall_against(MAX_RHAT, MIN_ESS), scale_shortfall)

    @property
    def has_mixed(self) -> bool:
        return self.shortfall <= 1
