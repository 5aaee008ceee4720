"""What a sampler did, and the standard that it is held to."""

from dataclasses import dataclass
from typing import Literal

MAX_RHAT = 1.01
MIN_ESS = 400
# Users read the scales only through the curves, so they need not be as precise.
MAX_SCALE_RHAT = 1.05
MIN_SCALE_ESS = 100

Sampler = Literal["nuts", "split hmc"]


@dataclass(frozen=True)
class Mixing:
    """The worst rank-normalised R-hat, and the smallest bulk or tail ESS."""

    max_rhat: float
    min_ess: float

    def short_of(self, rhat: float, ess: float) -> float:
        """About how many times as many draws these limits would take."""
        return max((self.max_rhat - 1) / (rhat - 1), ess / max(self.min_ess, 1))

    @property
    def enough(self) -> bool:
        return self.short_of(MAX_RHAT, MIN_ESS) <= 1


@dataclass(frozen=True)
class Sampling(Mixing):
    """A whole run, with the mixing of its curves and then of its scales.

    ``restarts`` counts fresh starts with smaller steps, and the other figures are from after the
    last. A fit saved before format 3 has none for its scales.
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
        """`short_of` the limits for both the curves and the scales."""
        of_scales = self.scales.short_of(MAX_SCALE_RHAT, MIN_SCALE_ESS) if self.scales else 0
        return max(self.short_of(MAX_RHAT, MIN_ESS), of_scales)

    @property
    def enough(self) -> bool:
        return self.shortfall <= 1
