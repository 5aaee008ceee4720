"""What a sampler did, and the standard that it is held to."""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class Sampling(Mixing):
    """A whole run. ``restarts`` counts fresh starts with smaller steps."""

    divergences: int
    draws: int
    restarts: int
    converged: bool
