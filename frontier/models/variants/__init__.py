"""The model variants. A new one is one new entry in `VARIANTS`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from frontier.errors import FrontierError
from frontier.models.grid import Grid
from frontier.models.model import Model
from frontier.models.posterior import FrontierKind, Posterior
from frontier.models.stan_data import StanData, anchored_data, paper_data
from frontier.models.variants import anchored, baselines, paper


@dataclass(frozen=True)
class Bayesian:
    """A variant with a posterior: fitted by either method."""

    summary: str
    build: Callable[[Grid], Model]
    program: str = "frontier"
    frontier: FrontierKind = "common"
    start: Callable[[Model], np.ndarray] = paper.start
    stan_data: Callable[[Model], StanData] = paper_data
    ages: tuple[int, int] = (1, 100)


@dataclass(frozen=True)
class Baseline:
    """A classical variant, fitted by least squares."""

    summary: str
    fit: Callable[[Grid, int], Posterior]
    frontier: FrontierKind = "none"
    ages: tuple[int, int] = (0, 100)


VARIANTS: dict[str, Bayesian | Baseline] = {
    "anchored": Bayesian(
        "The frontier rests on the best populations, and deviations level off. Use it to forecast.",
        anchored.anchored,
        "anchored",
        "envelope",
        anchored.start,
        anchored_data,
        (0, 100),
    ),
    "linear": Bayesian("The paper's: deviations grow or shrink at a steady rate.", paper.linear),
    "quadratic": Bayesian("The paper's main model: deviations may turn once.", paper.quadratic),
    "independent": Bayesian(
        "The paper's comparator: a trend for each population, and no frontier.",
        paper.independent,
        "independent",
        "none",
    ),
    "lee-carter-gap": Bayesian(
        "Deviations follow an age pattern times a yearly index.",
        paper.lee_carter_gap,
        "lee_carter_gap",
    ),
    "surface": Bayesian("Deviations follow a spline in age and time.", paper.surface),
    "lee-carter": Baseline("Baseline: Lee-Carter, one population at a time.", baselines.lee_carter),
    "li-lee": Baseline("Baseline: Li-Lee, with a common trend.", baselines.li_lee),
}


def variant_named(name: str) -> Bayesian | Baseline:
    if name not in VARIANTS:
        raise FrontierError(f"There is no variant {name!r}. Choose {', '.join(VARIANTS)}.")
    return VARIANTS[name]
