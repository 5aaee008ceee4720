"""The model variants. docs/architecture.md lists what a new one needs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from frontier.models.grid import Grid
from frontier.models.model import Model
from frontier.models.terms import FrontierKind
from frontier.models.variants import anchored, paper
from frontier.notices.errors import FrontierError


@dataclass(frozen=True, kw_only=True)
class Bayesian:
    """A variant that has a posterior, unlike a `Baseline`.

    Attributes
    ----------
    summary
        One line that describes the variant in the app's menu.
    build
        Returns the variant's model for a grid.
    start
        Returns the unconstrained coefficients from which the search for the mode begins.
    frontier
        What the variant's frontier is made of.
    program
        The name of its Stan program in ``stan/``, or None if it has none. Only NUTS needs one.
    stan_data
        Returns the data that its program declares beyond those that all programs share.
    ages
        The first and last age that are fitted by default.
    nearly_normal
        Whether the posterior is so near to normal that a large quick fit is close to the exact one.
    joins_sexes, has_shocks
        Whether ``build`` accepts a grid of both sexes, and whether it uses the grid's shock years.
    """

    summary: str
    build: Callable[[Grid], Model]
    start: Callable[[Model], np.ndarray] = paper.start
    frontier: FrontierKind = "common"
    program: str | None = None
    stan_data: Callable[[Model], dict[str, Any]] = paper.stan_data
    ages: tuple[int, int] = (1, 100)
    nearly_normal: bool = False
    joins_sexes: bool = False
    has_shocks: bool = False

    def require_program(self, name: str) -> str:
        """Return the Stan program's name, or raise an error that calls the variant ``name``."""
        if self.program is None:
            raise FrontierError(
                f"The {name} variant has no Stan program, which the nuts method needs. "
                "Use the exact or laplace method."
            )
        return self.program


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """A classical variant, fitted by least squares. A ``coherent`` one has a common trend."""

    summary: str
    coherent: bool
    frontier: FrontierKind = "none"
    ages: tuple[int, int] = (0, 100)
    joins_sexes: bool = True
    has_shocks: bool = False


VARIANTS: dict[str, Bayesian | Baseline] = {
    "anchored": Bayesian(
        summary=(
            "The frontier rests on the best populations, and deviations level off. Use it to "
            "forecast."
        ),
        build=anchored.anchored,
        start=anchored.start,
        frontier="leaders",
        program="anchored",
        stan_data=anchored.stan_data,
        ages=(0, 100),
        nearly_normal=True,
        joins_sexes=True,
        has_shocks=True,
    ),
    "linear": Bayesian(
        summary="The paper's: deviations grow or shrink at a steady rate.",
        build=paper.linear,
        program="frontier",
    ),
    "quadratic": Bayesian(
        summary="The paper's main model: deviations may turn once.",
        build=paper.quadratic,
        program="frontier",
    ),
    "independent": Bayesian(
        summary="The paper's comparator: a trend for each population, and no frontier.",
        build=paper.independent,
        frontier="none",
        program="independent",
        nearly_normal=True,
    ),
    "lee-carter-gap": Bayesian(
        summary="Deviations follow an age pattern times a yearly index.",
        build=paper.lee_carter_gap,
        program="lee_carter_gap",
    ),
    "surface": Bayesian(
        summary="Deviations follow a spline in age and time.",
        build=paper.surface,
        program="frontier",
    ),
    "lee-carter": Baseline(
        summary="Baseline: Lee-Carter, one population at a time.",
        coherent=False,
    ),
    "li-lee": Baseline(
        summary="Baseline: Li-Lee, with a common trend.",
        coherent=True,
    ),
}


def variant_named(name: str) -> Bayesian | Baseline:
    if name not in VARIANTS:
        raise FrontierError(f"There is no variant {name!r}. Choose {', '.join(VARIANTS)}.")
    return VARIANTS[name]
