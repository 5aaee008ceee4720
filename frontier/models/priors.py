"""Gaussian priors on coefficients, and the priors of their standard deviations."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Scale:
    """An unknown standard deviation, shared by all populations unless ``each``.

    Its log density, as a function of s = log sd, is
    ``power * s - rate * exp(s) - half_precision * exp(2s) / 2 - log_precision * s**2 / 2``,
    which covers the three families below.
    """

    name: str
    start: float
    each: bool = False
    power: float = 1.0
    rate: float = 0.0
    half_precision: float = 0.0
    log_precision: float = 0.0


def half_normal(name: str, sd: float, start: float, each: bool = False) -> Scale:
    return Scale(name, start, each, half_precision=sd**-2)


def exponential(name: str, rate: float, start: float) -> Scale:
    return Scale(name, start, rate=rate)


def log_normal(name: str, median: float, sd: float, each: bool = False) -> Scale:
    return Scale(name, median, each, power=float(np.log(median)) / sd**2, log_precision=sd**-2)


@dataclass(frozen=True, eq=False)
class Penalty:
    """``rows @ coefficients ~ Normal(0, scale)``, with its own normalising constant.

    No rows means the coefficients themselves, and no scale means 1.
    """

    scale: Scale | None = None
    rows: np.ndarray | None = None


def smoothness(
    name: str, size: int, sd: float, start: tuple[float, float], each: bool = False, curves: int = 1
) -> tuple[Penalty, ...]:
    """First differences along each of ``curves`` runs of coefficients, and their null space."""
    steps = np.kron(np.eye(curves), np.diff(np.eye(size), axis=0))
    level = np.kron(np.eye(curves), np.full((1, size), size**-0.5))
    return (
        Penalty(half_normal(f"{name}_roughness", sd, start[0], each), steps),
        Penalty(half_normal(f"{name}_size", sd, start[1], each), level),
    )


def shrinkage(name: str, size: int, start: float) -> tuple[Penalty, ...]:
    """Pull each coefficient towards zero, with one scale across the populations."""
    return tuple(
        Penalty(exponential(f"{name}_spread_{index + 1}", 0.2, start), row[None])
        for index, row in enumerate(np.eye(size))
    )


class ScalePrior:
    """The priors of all a model's log scales, as vectors."""

    def __init__(self, scales: list[Scale]) -> None:
        self.start = np.log([scale.start for scale in scales])
        self.power = np.array([scale.power for scale in scales])
        self.rate = np.array([scale.rate for scale in scales])
        self.half_precision = np.array([scale.half_precision for scale in scales])
        self.log_precision = np.array([scale.log_precision for scale in scales])

    def terms(self, log_scales: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each log scale's log density, slope and (positive) curvature."""
        linear = self.rate * np.exp(log_scales)
        square = self.half_precision * np.exp(2 * log_scales)
        pull = self.log_precision * log_scales
        return (
            (self.power - pull / 2) * log_scales - linear - square / 2,
            self.power - linear - square - pull,
            linear + 2 * square + self.log_precision,
        )
