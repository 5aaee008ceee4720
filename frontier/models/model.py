"""A model on a grid, which turns parameters into log rates and a log posterior density."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit

from frontier.models.design import Design
from frontier.models.grid import Grid
from frontier.models.likelihood import Likelihood
from frontier.models.priors import Scale, ScalePrior
from frontier.models.terms import DEVIATION_ROLES, Term

SOFTNESS = 0.02
"""The s in s * softplus(u / s), which makes a positive coefficient from an unconstrained u.

A log transform would curve the ridge of the posterior along which the frontier trades off against
every deviation.
"""

_UNIT_SCALE = -1  # the index of an extra entry after the estimated scales, which is fixed at 1
_MAX_CHANGE = 50  # keeps exp(change) finite while a search is still far from the mode


@dataclass(frozen=True, eq=False)
class Point:
    """One value of all the model's parameters.

    ``free`` holds the unconstrained coefficients: the shared ones, then each population's own.
    """

    free: np.ndarray
    log_scales: np.ndarray
    log_dispersion: float


@dataclass(frozen=True, eq=False)
class PlacedPenalty:
    """A term's `Penalty`, with the position of its scale among the model's scales.

    ``scales`` holds one index for each population, or a single index if the term is shared.
    """

    term: Term
    rows: np.ndarray | None
    scales: np.ndarray

    @property
    def is_estimated(self) -> bool:
        return bool(self.scales[0] != _UNIT_SCALE)

    @property
    def rank(self) -> int:
        return self.term.size if self.rows is None else len(self.rows)

    def apply(self, values: np.ndarray) -> np.ndarray:
        """Return the penalised combinations of ``values``, shape (..., size) to (..., rank)."""
        return values if self.rows is None else values @ self.rows.T

    def pull(self, values: np.ndarray) -> np.ndarray:
        """Multiply ``values`` (..., size) by the penalty's precision matrix at a scale of 1."""
        return values if self.rows is None else self.apply(values) @ self.rows


def _lay_out(terms: list[Term]) -> tuple[dict[str, slice], int]:
    """Put the terms' coefficients end to end, and return each term's slice and the total size."""
    places, size = {}, 0
    for term in terms:
        places[term.name] = slice(size, size + term.size)
        size += term.size
    return places, size


def _place_penalties(
    terms: list[Term], population_count: int
) -> tuple[list[PlacedPenalty], list[Scale]]:
    """Return all the penalties and scales in the order of the terms, which Stan relies on."""
    placed: list[PlacedPenalty] = []
    scales: list[Scale] = []
    for term in terms:
        for penalty in term.penalties:
            places = np.full(1 if term.shared else population_count, _UNIT_SCALE)
            if penalty.scale:
                copies = len(places) if penalty.scale.per_population else 1
                places[:] = len(scales) + np.arange(copies)
                scales += [penalty.scale] * copies
            placed.append(PlacedPenalty(term, penalty.rows, places))
    return placed, scales


class Model:
    """The posterior distribution that a list of terms defines on a grid.

    ``offset`` is a known part of the log rates. It has shape (year + HORIZON, age) and is linear in
    time. ``gap_pull`` is the rate of an exponential prior on every positive coefficient.
    """

    def __init__(
        self, grid: Grid, terms: list[Term], offset: np.ndarray | None = None, gap_pull: float = 0.0
    ) -> None:
        self.grid, self.offset, self.gap_pull = grid, offset, gap_pull
        self.population_count = len(grid.populations)
        self.likelihood = Likelihood(grid)

        own = [term for term in terms if not term.shared]
        shared = [term for term in terms if term.shared]
        self.terms = own + shared
        self.named = {term.name: term for term in self.terms}
        self.designs = [Design(term, len(grid.years)) for term in self.terms]

        own_places, self.own_size = _lay_out(own)
        shared_places, self.shared_size = _lay_out(shared)
        self.places = own_places | shared_places
        self.size = self.shared_size + self.population_count * self.own_size
        self.positive = np.zeros(self.size, dtype=bool)
        for term in self.terms:
            self.part(self.positive, term)[...] = term.positive

        self.penalties, scales = _place_penalties(terms, self.population_count)
        self.scale_names = [scale.name for scale in scales]
        self.scale_prior = ScalePrior(scales)
        self.ranks = self.by_scale(
            [np.full(len(penalty.scales), penalty.rank) for penalty in self.penalties]
        )

    def part(self, vector: np.ndarray, term: Term) -> np.ndarray:
        """Return a view of one term's coefficients, shape (..., population or 1, size)."""
        place = self.places[term.name]
        if term.shared:
            return vector[..., None, place]
        own = vector[..., self.shared_size :]
        by_population = own.reshape(*own.shape[:-1], self.population_count, -1)
        return by_population[..., place]

    def by_scale(self, values: list[np.ndarray]) -> np.ndarray:
        """Sum values that are given by penalty and population into one total for each scale."""
        totals = np.zeros(len(self.scale_names) + 1)
        for penalty, value in zip(self.penalties, values, strict=True):
            np.add.at(totals, penalty.scales, value)
        return totals[:_UNIT_SCALE]

    def precisions(self, log_scales: np.ndarray) -> Iterator[tuple[PlacedPenalty, np.ndarray]]:
        """Yield each penalty with its precision, shape (population or 1,)."""
        values = np.append(np.exp(-2 * log_scales), 1.0)
        return ((penalty, values[penalty.scales]) for penalty in self.penalties)

    def constrain(self, free: np.ndarray) -> np.ndarray:
        """Return the coefficients, with the softplus applied to those that must be positive."""
        values = free.copy()
        values[..., self.positive] = SOFTNESS * np.logaddexp(0, free[..., self.positive] / SOFTNESS)
        return values

    def unconstrain(self, coefficients: np.ndarray) -> np.ndarray:
        """Apply the inverse of `constrain`."""
        free, values = coefficients.copy(), coefficients[self.positive]
        free[self.positive] = values + SOFTNESS * np.log(-np.expm1(-values / SOFTNESS))
        return free

    def stretch(self, free: np.ndarray) -> np.ndarray:
        """Return the derivative of `constrain` for each coefficient."""
        return np.where(self.positive, expit(free / SOFTNESS), 1.0)

    def predict(self, coefficients: np.ndarray) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """Return the log rates, and their derivative with respect to each deviation role.

        All the arrays have shape (population, year, age).
        """
        log_rates = np.zeros(self.grid.deaths.shape)
        if self.offset is not None:
            log_rates += self.offset[: len(self.grid.years)]
        by_role: dict[str, np.ndarray] = {}
        for design in self.designs:
            role = design.term.role
            values = design.values(self.part(coefficients, design.term))
            if role in DEVIATION_ROLES:
                by_role[role] = by_role.get(role, 0) + values
            else:
                log_rates += values
        if not by_role:
            return log_rates, {}

        pattern = 1 + by_role.get("pattern", 0)
        growth = np.exp(np.minimum(by_role["change"] * pattern, _MAX_CHANGE))
        deviation = by_role["gap"] * growth
        role_slopes = {"gap": growth, "change": deviation * pattern}
        if "pattern" in by_role:
            role_slopes["pattern"] = deviation * by_role["change"]
        return log_rates + deviation, role_slopes

    def log_rates(self, free: np.ndarray) -> np.ndarray:
        """Return the log rates (population, year, age) for unconstrained coefficients."""
        return self.predict(self.constrain(free))[0]

    def squares(self, coefficients: np.ndarray) -> list[np.ndarray]:
        """Return each penalty's sum of squares, shape (population or 1,)."""
        return [
            (penalty.apply(self.part(coefficients, penalty.term)) ** 2).sum(axis=1)
            for penalty in self.penalties
        ]

    def log_density(self, point: Point) -> float:
        """Return the log posterior density of the unconstrained parameters, up to a constant."""
        coefficients = self.constrain(point.free)
        log_rates, _ = self.predict(coefficients)
        pairs = zip(self.precisions(point.log_scales), self.squares(coefficients), strict=True)
        weighted_squares = sum(precision @ squares for (_, precision), squares in pairs)
        log_jacobian = log_expit(point.free[self.positive] / SOFTNESS).sum()
        return float(
            self.likelihood.log_density(log_rates, point.log_dispersion)
            - weighted_squares / 2
            - self.gap_pull * coefficients[self.positive].sum()
            - self.ranks @ point.log_scales
            + self.scale_prior.at(point.log_scales).log_density.sum()
            + log_jacobian
        )
