"""How to fit."""

from dataclasses import dataclass

from frontier.checks import require_choice, require_seed
from frontier.errors import FrontierError
from frontier.models.variants import Baseline, variant_named

METHODS = ("laplace", "nuts")
ENGINES = ("stanli", "cmdstan")
MAX_SECONDS = 300.0


@dataclass(frozen=True)
class FitSettings:
    """Everything but the counts that decides a fit.

    NUTS goes on until it has converged or ``max_seconds`` are spent.
    """

    variant: str = "anchored"
    method: str = "laplace"
    engine: str = "stanli"
    seed: int = 1
    exclude_years: tuple[int, ...] = ()
    max_seconds: float = MAX_SECONDS

    def __post_init__(self) -> None:
        variant = variant_named(self.variant)
        require_choice("method", self.method, METHODS)
        require_choice("engine", self.engine, ENGINES)
        require_seed(self.seed)
        if not 0 < self.max_seconds < float("inf"):
            raise FrontierError("The time limit must be a number of seconds above zero.")
        # Settings that have no effect must not split the cache.
        exact = self.method == "nuts" and not isinstance(variant, Baseline)
        tidy = {
            "method": self.method if exact else "laplace",
            "engine": self.engine if exact else "stanli",
            "max_seconds": float(self.max_seconds) if exact else MAX_SECONDS,
            "seed": int(self.seed),
            "exclude_years": tuple(sorted({int(year) for year in self.exclude_years})),
        }
        for name, setting in tidy.items():
            object.__setattr__(self, name, setting)

    @property
    def label(self) -> str:
        return f"{self.variant} (NUTS)" if self.method == "nuts" else self.variant
