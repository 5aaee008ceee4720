"""The settings of a fit."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import get_args

from frontier.data.spans import YearList, parse_list
from frontier.models.variants import Baseline, variant_named
from frontier.notices.errors import FrontierError
from frontier.options import choices
from frontier.options.checks import require_choice, require_seed

METHODS = get_args(choices.Method)
ENGINES = get_args(choices.Engine)
JUMP_OFFS = get_args(choices.JumpOff)
MAX_SECONDS = 300.0
PANDEMIC = (2020, 2021, 2022)


def _sorted_years(years: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted({int(year) for year in years}))


def parse_shock_years(years: YearList | None) -> tuple[int, ...] | None:
    """Parse the shock years that a user wrote. The word ``none`` means no shock years.

    None or an empty string gives None, which stands for the variant's default.
    """
    word = years.strip().lower() if isinstance(years, str) else None
    if years is None or word == "":
        return None
    return () if word == "none" else parse_list(years, "years")


@dataclass(frozen=True)
class FitSettings:
    """Everything that determines a fit, apart from the counts.

    A sampler runs until it has converged or ``max_seconds`` have passed. If ``shock_years`` is
    None, the variant's default is used. The settings of a `Fit` hold the years that were used.
    """

    variant: str = "anchored"
    method: str = "laplace"
    engine: str = "stanli"
    seed: int = 1
    exclude_years: tuple[int, ...] = ()
    max_seconds: float = MAX_SECONDS
    shock_years: tuple[int, ...] | None = None
    jump_off: str = "fitted"

    def __post_init__(self) -> None:
        variant = variant_named(self.variant)
        require_choice("method", self.method, METHODS)
        require_choice("engine", self.engine, ENGINES)
        require_choice("jump-off", self.jump_off, JUMP_OFFS)
        require_seed(self.seed)
        if not 0 < self.max_seconds < float("inf"):
            raise FrontierError("The time limit must be a number of seconds above zero.")
        # Reset the settings that have no effect, so that equivalent fits share a cache entry.
        sampled = self.is_sampled and not isinstance(variant, Baseline)
        normalised = {
            "method": self.method if sampled else "laplace",
            "engine": self.engine if sampled else "stanli",
            "max_seconds": float(self.max_seconds) if sampled else MAX_SECONDS,
            "seed": int(self.seed),
            "exclude_years": _sorted_years(self.exclude_years),
            "shock_years": None if self.shock_years is None else _sorted_years(self.shock_years),
        }
        for name, setting in normalised.items():
            object.__setattr__(self, name, setting)

    def check_variant(self) -> None:
        """Raise if the variant cannot follow these settings.

        This is not checked on construction, because a back-test shares its settings among variants.
        """
        variant = variant_named(self.variant)
        if self.shock_years and not variant.has_shocks:
            raise FrontierError(
                f"The {self.variant} variant has no shocks. Exclude those years, or use anchored."
            )
        if self.jump_off != "fitted" and not isinstance(variant, Baseline):
            raise FrontierError(
                f"The {self.variant} variant forecasts from its fitted rates. Only lee-carter and "
                "li-lee can jump off from the observed ones."
            )

    @property
    def is_sampled(self) -> bool:
        return self.method != "laplace"

    @property
    def wanted_shock_years(self) -> tuple[int, ...]:
        """The requested or default shock years. A fit uses those among its fitted years."""
        if self.shock_years is not None:
            return self.shock_years
        return PANDEMIC if variant_named(self.variant).has_shocks else ()

    @property
    def label(self) -> str:
        if self.jump_off == "observed":
            return f"{self.variant} (observed jump-off)"
        return self.variant + {"laplace": "", "exact": " (exact)", "nuts": " (NUTS)"}[self.method]
