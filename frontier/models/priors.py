"""Gaussian priors on coefficients, and the priors of their standard deviations."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


@dataclass(frozen=True)
class Scale:
    """An unknown standard deviation. The search for the mode begins at ``start``.

    Its log density, as a function of s = log sd, is
    ``power * s - rate * exp(s) - half_precision * exp(2s) / 2 - log_precision * s**2 / 2``,
    which covers the half-normal, exponential and log-normal priors below.
    """

    name: str
    start: float
    per_population: bool = False
    power: float = 1.0
    rate: float = 0.0
    half_precision: float = 0.0
    log_precision: float = 0.0


def half_normal(name: str, *, sd: float, start: float, per_population: bool = False) -> Scale:
    return Scale(name, start, per_population, half_precision=sd**-2)


def exponential(name: str, *, rate: float, start: float) -> Scale:
    return Scale(name, start, rate=rate)


def log_normal(name: str, *, median: float, sd: float, per_population: bool = False) -> Scale:
    power = float(np.log(median)) / sd**2
    return Scale(name, median, per_population, power=power, log_precision=sd**-2)


@dataclass(frozen=True, eq=False)
class Penalty:
    """The prior ``rows @ coefficients ~ Normal(0, scale)``, with its own normalising constant.

    If ``rows`` is None, the prior is on the coefficients themselves. If ``scale`` is None, the
    standard deviation is 1.
    """

    scale: Scale | None = None
    rows: np.ndarray | None = None


def smoothness(roughness: Scale, size: Scale, functions: int) -> tuple[Penalty, ...]:
    """Return penalties on the differences of neighbouring coefficients and on their level."""
    steps = np.diff(np.eye(functions), axis=0)
    level = np.full((1, functions), functions**-0.5)
    return Penalty(roughness, steps), Penalty(size, level)


def shrinkage(spreads: list[Scale]) -> tuple[Penalty, ...]:
    """Return a penalty that shrinks each coefficient to zero, with one sd for all populations."""
    rows = np.eye(len(spreads))
    return tuple(Penalty(spread, row[None]) for spread, row in zip(spreads, rows, strict=True))


class PriorTerms(NamedTuple):
    """Each log scale's log prior density, and its first and negated second derivative."""

    log_density: np.ndarray
    slope: np.ndarray
    curvature: np.ndarray


class ScalePrior:
    """The priors of all a model's log scales, as vectors."""

    def __init__(self, scales: list[Scale]) -> None:
        self.start = np.log([scale.start for scale in scales])
        self.power = np.array([scale.power for scale in scales])
        self.rate = np.array([scale.rate for scale in scales])
        self.half_precision = np.array([scale.half_precision for scale in scales])
        self.log_precision = np.array([scale.log_precision for scale in scales])

    def at(self, log_scales: np.ndarray) -> PriorTerms:
        linear = self.rate * np.exp(log_scales)
        square = self.half_precision * np.exp(2 * log_scales)
        pull = self.log_precision * log_scales
        return PriorTerms(
            log_density=(self.power - pull / 2) * log_scales - linear - square / 2,
            slope=self.power - linear - square - pull,
            curvature=linear + 2 * square + self.log_precision,
        )
