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
    """A variant with a posterior: fitted by every method.

    Attributes
    ----------
    summary
        One line, for the app's choice of a variant.
    start
        The free coefficients from which the search for the mode begins.
    program, stan_data
        The name of its file in ``stan/``, and the data that only that program declares.
    ages
        Those that it is fitted to by default.
    nearly_normal
        Whether the posterior is so near to normal that a large quick fit is close to the exact one.
    joins_sexes, has_shocks
        Whether ``build`` takes a grid of both sexes, and whether it heeds its shock years.
    """

    summary: str
    build: Callable[[Grid], Model]
    start: Callable[[Model], np.ndarray] = paper.start
    frontier: FrontierKind = "common"
    program: str = "frontier"
    stan_data: Callable[[Model], dict[str, Any]] = paper.stan_data
    ages: tuple[int, int] = (1, 100)
    nearly_normal: bool = False
    joins_sexes: bool = False
    has_shocks: bool = False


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
    ),
    "quadratic": Bayesian(
        summary="The paper's main model: deviations may turn once.",
        build=paper.quadratic,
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
