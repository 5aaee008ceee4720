"""Posterior draws with all that is needed to turn them into rates, now and in the future."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from frontier.models.bases import HORIZON
from frontier.models.terms import Role, cohort_index, fitted_cohorts

ENVELOPE_SOFTNESS = 0.02
MAX_LOG_RATE = float(np.log(100.0))
"""A runaway forecast is held at 100 deaths a person-year, and tables say when it was."""

FrontierKind = Literal["common", "envelope", "none"]


@dataclass(frozen=True, eq=False)
class Component:
    """Draws of one `Term`. It carries its bases, so a saved fit needs no model code.

    Attributes
    ----------
    age
        Shape (population or 1, age, age function).
    coefficients
        Shape (draw or 1, population or 1, time function, age function).
    scale
        Shape (draw or 1, population or 1): the size of the future ``shock``.
    """

    name: str
    role: Role
    age: np.ndarray
    time: np.ndarray
    coefficients: np.ndarray
    shock: np.ndarray | None = None
    scale: np.ndarray | None = None
    smoother: np.ndarray | None = None


def _of(values: np.ndarray, index: int, axis: int) -> np.ndarray:
    return values.take(index if values.shape[axis] > 1 else 0, axis=axis)


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws, chain after chain. Years and ages are rising positions, and results have shape
    (draw, year, age). A year's forecast is the same whichever other years are asked for."""

    components: tuple[Component, ...]
    log_dispersion: np.ndarray
    scales: dict[str, np.ndarray]
    frontier_kind: FrontierKind
    population_count: int
    centre: int
    seed: int
    chains: int = 1

    @property
    def draws(self) -> int:
        return len(self.log_dispersion)

    def thinned(self, draws: int) -> "Posterior":
        """At most this many draws, spread evenly over each chain."""
        if draws >= self.draws:
            return self
        length = self.draws // self.chains
        within = np.linspace(0, length - 1, draws // self.chains).round().astype(int)
        keep = (np.arange(self.chains)[:, None] * length + within).ravel()

        def thin(values: np.ndarray) -> np.ndarray:
            return values[keep] if len(values) > 1 else values

        components = tuple(
            replace(
                part,
                coefficients=thin(part.coefficients),
                scale=None if part.scale is None else thin(part.scale),
            )
            for part in self.components
        )
        return replace(
            self,
            components=components,
            log_dispersion=self.log_dispersion[keep],
            scales={name: values[keep] for name, values in self.scales.items()},
        )

    def _path(self, part: Component, population: int, rows: np.ndarray) -> np.ndarray:
        """A component's age coefficients in some years: (draw, year, age function)."""
        coefficients = _of(part.coefficients, population, 1)
        path = np.tensordot(part.time[rows], coefficients, (1, 1))
        ahead = rows - (len(part.time) - HORIZON)
        if part.shock is not None and part.scale is not None and ahead.max() >= 0:
            owner = population if part.coefficients.shape[1] > 1 else 0
            random = np.random.default_rng([self.seed, zlib.crc32(part.name.encode()), owner])
            steps, width = ahead.max() + 1, path.shape[2]
            noise = random.standard_normal((steps, (self.draws + 1) // 2 * width), np.float32)
            half = part.shock[np.maximum(ahead, 0), :steps] * (ahead >= 0)[:, None] @ noise
            # Opposite noise in each pair of draws steadies medians and means.
            half = half.reshape(len(rows), -1, 1, width)
            paired = np.concatenate([half, -half], axis=2).reshape(len(rows), -1, width)
            path = path + paired[:, : self.draws] * _of(part.scale, population, 1)[:, None]
        return path.transpose(1, 0, 2)

    def _sum(
        self, roles: Iterable[Role], population: int, years: np.ndarray, ages: np.ndarray
    ) -> np.ndarray:
        parts = [part for part in self.components if part.role in roles]
        paths, bases = [], []
        for part in parts:
            if part.smoother is None:
                path = self._path(part, population, years)
                paths.append(np.broadcast_to(path, (self.draws, *path.shape[1:])))
                bases.append(_of(part.age, population, 0)[ages])
        if not paths:
            return np.zeros((self.draws, len(years), len(ages)), np.float32)
        path = np.concatenate(paths, axis=2, dtype=np.float32)
        total = path.reshape(-1, path.shape[2]) @ np.hstack(bases, dtype=np.float32).T
        total = total.reshape(self.draws, len(years), len(ages))
        for part in parts:
            if part.smoother is not None:
                self._add_cohorts(total, part, population, years, ages)
        return total

    def _add_cohorts(
        self,
        total: np.ndarray,
        part: Component,
        population: int,
        years: np.ndarray,
        ages: np.ndarray,
    ) -> None:
        assert part.smoother is not None
        count, strength = part.age.shape[1], part.age[0, ages]
        past = int(np.searchsorted(years, len(part.smoother)))
        basis = fitted_cohorts(part.time, part.smoother, count)[years[:past]][:, ages] * strength
        total[:, :past] += np.tensordot(
            _of(part.coefficients, population, 1)[..., 0], basis, (1, 2)
        )
        if past < len(years):
            index = cohort_index(years[past:], ages, count)
            path = self._path(part, population, np.arange(index.max() + 1))[..., 0]
            effect = np.ascontiguousarray(path, np.float32).take(index, axis=1)
            effect *= strength[:, 0]
            total[:, past:] += effect

    def _gap(self, population: int, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
        change = self._sum(["change"], population, years, ages)
        if any(part.role == "pattern" for part in self.components):
            change *= 1 + self._sum(["pattern"], population, years[:1], ages)
        gap = self._sum(["gap"], population, years[:1], ages)
        return gap * np.exp(np.minimum(change, 10))

    def _envelope(self, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """The soft minimum of the populations' own trends."""
        total = np.zeros((self.draws, len(years), len(ages)))
        work = np.empty_like(total)
        for population in range(self.population_count):
            own = self._sum(["own"], population, years, ages)
            np.multiply(np.clip(own, -13, 13, out=own), -1 / ENVELOPE_SOFTNESS, out=work)
            total += np.exp(work, out=work)
        return (np.log(total, out=total) * -ENVELOPE_SOFTNESS).astype(np.float32)

    def log_rates(
        self, population: int, years: np.ndarray, ages: np.ndarray, period: bool = True
    ) -> np.ndarray:
        """A population's log rates, with or without the short-lived period effects."""
        roles: list[Role] = ["common", "own", "period"] if period else ["common", "own"]
        total = self._sum(roles, population, years, ages)
        if self.frontier_kind == "common":
            total += self._gap(population, years, ages)
        return np.minimum(total, MAX_LOG_RATE, out=total)

    def frontier(self, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """The frontier's log rates."""
        common = self._sum(["common"], 0, years, ages)
        return common + self._envelope(years, ages) if self.frontier_kind == "envelope" else common

    def deviations(
        self, populations: Iterable[int], years: np.ndarray, ages: np.ndarray
    ) -> Iterable[np.ndarray]:
        """Each population's distance above the frontier, in log rate."""
        if self.frontier_kind == "common":
            return (self._gap(population, years, ages) for population in populations)
        envelope = self._envelope(years, ages)
        return (np.maximum(self._sum(["own"], c, years, ages) - envelope, 0) for c in populations)

    def central_deviations(self, ages: np.ndarray) -> np.ndarray:
        """Deviations at t = 0, the middle of the fitted years: (draw, population, age)."""
        year, everyone = np.array([self.centre]), range(self.population_count)
        if self.frontier_kind == "common":
            return np.hstack([self._sum(["gap"], index, year, ages) for index in everyone])
        # The leader's deviation is tiny, and must not be lost to rounding.
        own = np.hstack([self._sum(["own"], index, year, ages) for index in everyone], dtype=float)
        above = own - own.min(axis=1, keepdims=True)
        others = np.exp(-np.minimum(above / ENVELOPE_SOFTNESS, 600)).sum(
            axis=1, keepdims=True, where=above > 0
        )
        return above + ENVELOPE_SOFTNESS * np.log1p(others)
