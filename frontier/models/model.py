"""A model on a grid: its log posterior, gradient and Gauss-Newton precision."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy.special import expit, log_expit

from frontier.models.grid import Grid
from frontier.models.likelihood import Likelihood
from frontier.models.priors import Scale, ScalePrior
from frontier.models.terms import Design, Term

SOFTNESS = 0.02
"""Positive coefficients are s * softplus(u / s). A log transform would bend the ridge along
which the frontier trades off against every deviation."""


@dataclass(frozen=True, eq=False)
class Point:
    """Unconstrained coefficients (shared, then each population's), and the log scales."""

    free: np.ndarray
    log_scales: np.ndarray
    log_dispersion: float


@dataclass(frozen=True, eq=False)
class Group:
    """A penalty in its place: ``scales`` indexes the log scale of each set of coefficients."""

    term: Term
    rows: np.ndarray | None
    scales: np.ndarray

    def apply(self, values: np.ndarray) -> np.ndarray:
        """The penalised combinations of ``values``, whose last axis is the term's."""
        return values if self.rows is None else values @ self.rows.T

    def pull(self, values: np.ndarray) -> np.ndarray:
        """The unit precision times ``values``."""
        return values if self.rows is None else self.apply(values) @ self.rows


class Model:
    """The posterior of a list of terms.

    ``offset`` is a known part of the log rates, by (year, age). ``hold`` is the rate of an
    exponential prior on every positive coefficient.
    """

    def __init__(
        self, grid: Grid, terms: list[Term], offset: np.ndarray | None = None, hold: float = 0.0
    ) -> None:
        self.grid, self.offset, self.hold = grid, offset, hold
        self.terms = sorted(terms, key=lambda term: term.shared)
        self.likelihood = Likelihood(grid)
        self.designs = [Design(term, len(grid.years)) for term in self.terms]
        self.populations = len(grid.populations)
        self.parts: dict[str, slice] = {}
        sizes = {True: 0, False: 0}
        for term in self.terms:
            self.parts[term.name] = slice(sizes[term.shared], sizes[term.shared] + term.size)
            sizes[term.shared] += term.size
        self.shared_size, self.own_size = sizes[True], sizes[False]
        self.size = self.shared_size + self.populations * self.own_size
        self.positive = np.zeros(self.size, dtype=bool)
        for term in self.terms:
            self.part(self.positive, term)[...] = term.positive

        scales: list[Scale] = []
        self.groups: list[Group] = []
        for term in terms:
            for penalty in term.penalties:
                # Index -1 is a constant scale of 1, appended by `precisions`.
                index = np.full(1 if term.shared else self.populations, -1)
                if penalty.scale:
                    copies = len(index) if penalty.scale.each else 1
                    index[:] = len(scales) + np.arange(copies)
                    scales += [penalty.scale] * copies
                self.groups.append(Group(term, penalty.rows, index))
        self.scale_names = [scale.name for scale in scales]
        self.scale_prior = ScalePrior(scales)
        self.ranks = self.by_scale(
            [np.full(len(g.scales), g.term.size if g.rows is None else len(g.rows))
             for g in self.groups]
        )  # fmt: skip

    def part(self, vector: np.ndarray, term: Term) -> np.ndarray:
        """A view of one term's coefficients: shape (..., population or 1, size)."""
        if term.shared:
            return vector[..., None, self.parts[term.name]]
        own = vector[..., self.shared_size :]
        return own.reshape(*own.shape[:-1], self.populations, -1)[..., self.parts[term.name]]

    def by_scale(self, values: list[np.ndarray]) -> np.ndarray:
        """Add up a value for each group and population into a value for each scale."""
        totals = np.zeros(len(self.scale_names) + 1)
        for group, value in zip(self.groups, values, strict=True):
            np.add.at(totals, group.scales, value)
        return totals[:-1]

    def precisions(self, log_scales: np.ndarray) -> Iterator[tuple[Group, np.ndarray]]:
        """Each group with its precision, one for each population."""
        values = np.append(np.exp(-2 * log_scales), 1.0)
        return ((group, values[group.scales]) for group in self.groups)

    def constrain(self, free: np.ndarray) -> np.ndarray:
        values = free.copy()
        values[..., self.positive] = SOFTNESS * np.logaddexp(0, free[..., self.positive] / SOFTNESS)
        return values

    def unconstrain(self, coefficients: np.ndarray) -> np.ndarray:
        free, values = coefficients.copy(), coefficients[self.positive]
        free[self.positive] = values + SOFTNESS * np.log(-np.expm1(-values / SOFTNESS))
        return free

    def stretch(self, free: np.ndarray) -> np.ndarray:
        """The derivative of `constrain`."""
        return np.where(self.positive, expit(free / SOFTNESS), 1.0)

    def predict(self, coefficients: np.ndarray) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """Log rates, and their derivative in each role that does not enter linearly."""
        log_rates = np.zeros(self.grid.deaths.shape)
        if self.offset is not None:
            log_rates += self.offset[: len(self.grid.years)]
        inner: dict[str, np.ndarray] = {}
        for design in self.designs:
            values = design.values(self.part(coefficients, design.term))
            if design.term.role in ("gap", "change", "pattern"):
                inner[design.term.role] = inner.get(design.term.role, 0) + values
            else:
                log_rates += values
        if not inner:
            return log_rates, {}
        pattern = 1 + inner.get("pattern", 0)
        growth = np.exp(np.minimum(inner["change"] * pattern, 50))
        deviation = inner["gap"] * growth
        slopes = {"gap": growth, "change": deviation * pattern}
        if "pattern" in inner:
            slopes["pattern"] = deviation * inner["change"]
        return log_rates + deviation, slopes

    def squares(self, coefficients: np.ndarray) -> list[np.ndarray]:
        """Each group's penalised sum of squares, by population."""
        return [(g.apply(self.part(coefficients, g.term)) ** 2).sum(axis=1) for g in self.groups]

    def log_density(self, point: Point) -> float:
        """The log posterior of the unconstrained parameters, up to a constant."""
        coefficients = self.constrain(point.free)
        log_rates = self.predict(coefficients)[0]
        weighted = zip(self.precisions(point.log_scales), self.squares(coefficients), strict=True)
        return float(
            self.likelihood.log_density(log_rates, point.log_dispersion)
            - sum(precision @ square for (_, precision), square in weighted) / 2
            - self.hold * coefficients[self.positive].sum()
            - self.ranks @ point.log_scales
            + self.scale_prior.terms(point.log_scales)[0].sum()
            + log_expit(point.free[self.positive] / SOFTNESS).sum()
        )

    def linearise(
        self, point: Point, lift: float = 0.0
    ) -> tuple[np.ndarray, tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """The gradient in the free coefficients, and the blocks of their precision.

        ``lift`` is an added penalty on every positive coefficient.
        """
        log_rates, slopes = self.predict(self.constrain(point.free))
        slope, weights = self.likelihood.derivatives(log_rates, point.log_dispersion)
        stretch = self.stretch(point.free)
        pull = (self._gradient(point, slope, slopes) - (self.hold + lift) * self.positive) * stretch
        barrier = (1 - stretch) / SOFTNESS
        bend = barrier * np.maximum(1 / SOFTNESS, -pull)
        return pull + barrier, self._precision(point, weights, slopes, bend)

    def _gradient(
        self, point: Point, slope: np.ndarray, slopes: dict[str, np.ndarray]
    ) -> np.ndarray:
        """In the constrained coefficients, from the likelihood's ``slope`` in each cell."""
        coefficients = self.constrain(point.free)
        gradient = np.zeros(self.size)
        pooled = slope.sum(axis=0, keepdims=True)
        for design in self.designs:
            role = design.term.role
            cells = slope * slopes[role] if role in slopes else slope
            self.part(gradient, design.term)[...] = design.project(
                pooled if design.term.shared else cells
            )
        for group, precision in self.precisions(point.log_scales):
            pull = group.pull(self.part(coefficients, group.term))
            self.part(gradient, group.term)[...] -= precision[:, None] * pull
        return gradient

    def _precision(
        self, point: Point, weights: np.ndarray, slopes: dict[str, np.ndarray], extra: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The Gauss-Newton precision of the free coefficients, plus a diagonal ``extra``: the
        blocks of an `Arrow`."""
        m, n = self.shared_size, self.own_size
        shared = np.zeros((1, m, m))
        cross, own = np.zeros((self.populations, n, m)), np.zeros((self.populations, n, n))
        pooled = weights.sum(axis=0, keepdims=True)
        weighted: dict[tuple[str, ...], np.ndarray] = {(): weights}
        # Own terms come first, so these pairs fill the upper halves and the cross blocks.
        for left, right in combinations_with_replacement(self.designs, 2):
            roles = tuple(d.term.role for d in (left, right) if d.term.role in slopes)
            if roles not in weighted:
                weighted[roles] = weights * slopes[roles[0]]
                if len(roles) == 2:
                    weighted[roles] *= slopes[roles[1]]
            block = shared if left.term.shared else cross if right.term.shared else own
            block[:, self.parts[left.term.name], self.parts[right.term.name]] = left.cross(
                right, pooled if left.term.shared else weighted[roles]
            )
        for group, precision in self.precisions(point.log_scales):
            part, block = self.parts[group.term.name], shared if group.term.shared else own
            block[:, part, part] += precision[:, None, None] * group.pull(np.eye(group.term.size))
        if self.positive.any():
            stretch = self.stretch(point.free)[m:].reshape(-1, n, 1)
            own *= stretch * stretch.transpose(0, 2, 1)
            cross *= stretch
            own[:, range(n), range(n)] += extra[m:].reshape(-1, n)
        return shared[0], cross, own
