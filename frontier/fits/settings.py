"""How to fit."""

from dataclasses import dataclass
from numbers import Integral

from frontier.errors import FrontierError
from frontier.models.variants import Baseline, variant_named

METHODS = ("laplace", "nuts")
ENGINES = ("stanli", "cmdstan")
MAX_SECONDS = 300.0
MAX_SEED = 2**31 - 1


def check_seed(seed: int) -> None:
    if not isinstance(seed, Integral) or not 0 <= seed <= MAX_SEED:
        raise FrontierError(f"The seed must be a whole number from 0 to {MAX_SEED}.")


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
        for what, value, choices in (
            ("method", self.method, METHODS),
            ("engine", self.engine, ENGINES),
        ):
            if value not in choices:
                raise FrontierError(f"There is no {what} {value!r}. Choose {' or '.join(choices)}.")
        check_seed(self.seed)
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
