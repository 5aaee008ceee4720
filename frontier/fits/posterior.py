"""Posterior draws, and the rates, frontier and deviations that they give, now and in the future."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from frontier.fits.component import KEPT_YEARS, Component
from frontier.models.bases import HORIZON
from frontier.models.terms import FrontierKind, Role

ENVELOPE_SOFTNESS = 0.02
"""Populations within about this much of the lowest log rate share the lead."""
MAX_LOG_RATE = float(np.log(100.0))
"""A runaway forecast is held at 100 deaths a person-year, and tables say when it was."""

# These keep exponentials finite: in single precision for a change, and in double for the others.
_MAX_CHANGE = 10
_MAX_OWN = 13
_MAX_EXPONENT = 600
# Years of the frontier that are worked out together. Far ahead each block draws its noise anew.
_NEAR_BLOCK, _FAR_BLOCK = 4, 40


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws, chain after chain. Years and ages are rising positions, and results have shape
    (draw, year, age). A year's forecast is the same whichever other years are asked for.

    ``centre`` is the position of t = 0, the middle of the fitted years. ``entries`` are those of
    the populations' first years with data, if the leaders are to be sought only from then on:
    otherwise the early frontier would be the luckiest of the guesses at those who have none.
    """

    components: tuple[Component, ...]
    log_dispersion: np.ndarray
    scales: dict[str, np.ndarray]
    frontier_kind: FrontierKind
    population_count: int
    centre: int
    seed: int
    chains: int = 1
    entries: tuple[int, ...] = ()

    @property
    def draws(self) -> int:
        return len(self.log_dispersion)

    def thinned(self, draws: int) -> "Posterior":
        """At most this many draws, spread evenly over each chain."""
        if draws >= self.draws:
            return self
        length = self.draws // self.chains
        within_chain = np.linspace(0, length - 1, draws // self.chains).round().astype(int)
        chain_starts = np.arange(self.chains) * length
        keep = np.add.outer(chain_starts, within_chain).ravel()
        return replace(
            self,
            components=tuple(part.only(keep) for part in self.components),
            log_dispersion=self.log_dispersion[keep],
            scales={name: values[keep] for name, values in self.scales.items()},
        )

    def of_sex(self, sex: int, age_count: int) -> "Posterior":
        """One sex's part of the age axis, with the same draws of the past and the future."""
        ages = slice(sex * age_count, (sex + 1) * age_count)
        parts = [replace(part, age=part.age[:, ages]) for part in self.components]
        return replace(self, components=tuple(part for part in parts if part.age.any()))

    def sum_of_terms(
        self,
        roles: Collection[Role],
        population: int,
        years: np.ndarray,
        ages: np.ndarray,
        new_noise: bool = True,
    ) -> np.ndarray:
        """Return the sum of the components that have one of these roles."""
        parts = [part for part in self.components if part.role in roles]
        return self._add_up(parts, population, years, ages, new_noise)

    def _add_up(
        self,
        parts: list[Component],
        population: int,
        years: np.ndarray,
        ages: np.ndarray,
        new_noise: bool,
    ) -> np.ndarray:
        paths, bases, levels = [], [], []
        for part in parts:
            if part.is_constant:
                level = part.path(population, years[:1], self.draws, None)[:, 0]
                levels.append(level @ part.age_basis(population)[ages].T)
            else:
                path = part.path(population, years, self.draws, self.seed if new_noise else None)
                paths.append(np.broadcast_to(path, (self.draws, *path.shape[1:])))
                bases.append(part.age_basis(population)[ages])
        shape = self.draws, len(years), len(ages)
        if paths:
            # One product for all the components is much quicker than one each.
            basis = np.hstack(bases, dtype=np.float32)
            path = np.empty((*shape[:2], basis.shape[1]), np.float32)
            np.concatenate(paths, axis=2, out=path)
            total = (path.reshape(-1, path.shape[2]) @ basis.T).reshape(shape)
        else:
            total = np.zeros(shape, np.float32)
        if levels:
            total += np.asarray(sum(levels), np.float32)[:, None]
        return total

    def _grown_gap(
        self, population: int, years: np.ndarray, ages: np.ndarray, new_noise: bool = True
    ) -> np.ndarray:
        """gap * exp(change * (1 + pattern)). The gap and the pattern are the same in every year."""
        change = self.sum_of_terms(["change"], population, years, ages, new_noise)
        if any(part.role == "pattern" for part in self.components):
            change *= 1 + self.sum_of_terms(["pattern"], population, years[:1], ages)
        gap = self.sum_of_terms(["gap"], population, years[:1], ages)
        return gap * np.exp(np.minimum(change, _MAX_CHANGE))

    @cached_property
    def _best_by_year(self) -> dict[int, np.ndarray]:
        return {}

    def _best_own(self, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """`_soft_minimum` takes every population's draws, so whole years of it are kept. They
        come in fixed blocks, so that their rounding does not depend on what was asked before."""
        known, time, age = self._best_by_year, self.components[0].time, self.components[0].age
        is_whole = len(ages) == age.shape[1]
        lacking = [year for year in years.tolist() if year not in known]
        if lacking and not is_whole:
            return self._soft_minimum(years, ages)
        far = len(time) - HORIZON + KEPT_YEARS
        starts = np.r_[_NEAR_BLOCK:far:_NEAR_BLOCK, far : len(time) : _FAR_BLOCK]
        blocks = np.split(np.arange(len(time)), starts)
        for block in np.unique(np.searchsorted(starts, lacking, side="right")):
            found = self._soft_minimum(blocks[block], ages)
            known.update(zip(blocks[block].tolist(), found.swapaxes(0, 1), strict=True))
        columns = slice(None) if is_whole else ages
        return np.stack([known[year][:, columns] for year in years.tolist()], axis=1)

    def _trend_for_leading(
        self, population: int, years: np.ndarray, ages: np.ndarray
    ) -> np.ndarray:
        """Return the own trend that decides whether a population leads: the expected one."""
        return self.sum_of_terms(["own"], population, years, ages, new_noise=False)

    def _soft_minimum(self, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """The soft minimum of the populations' own trends: -s log(sum(exp(-own / s))).

        In a forecast the leaders are those that are expected to lead, and the frontier takes
        their new noise. The best of all the simulated paths would be a lead that no population
        is expected to hold, and would grow with the number of populations.
        """
        # These arrays are large, so the work is done in place.
        total = np.zeros((self.draws, len(years), len(ages)))
        weights = np.empty_like(total)
        noise = np.zeros_like(total)
        ahead = slice(np.searchsorted(years, len(self.components[0].time) - HORIZON), None)
        for population in range(self.population_count):
            own = self._trend_for_leading(population, years, ages)
            np.multiply(np.clip(own, -_MAX_OWN, _MAX_OWN), -1 / ENVELOPE_SOFTNESS, out=weights)
            np.exp(weights, out=weights)
            if self.entries:
                weights[:, years < self.entries[population]] = 0
            total += weights
            if years[ahead].size:
                weights[:, ahead] *= (
                    self.sum_of_terms(["own"], population, years[ahead], ages) - own[:, ahead]
                )
                noise[:, ahead] += weights[:, ahead]
        noise /= total
        noise -= ENVELOPE_SOFTNESS * np.log(total, out=total)
        return noise.astype(np.float32)

    def log_rates(
        self, population: int, years: np.ndarray, ages: np.ndarray, period: bool = True
    ) -> np.ndarray:
        """A population's log rates, with or without the short-lived period effects and shocks."""
        roles: list[Role] = ["common", "own", "period", "shock"] if period else ["common", "own"]
        total = self.sum_of_terms(roles, population, years, ages)
        if self.frontier_kind == "common":
            total += self._grown_gap(population, years, ages)
        return np.minimum(total, MAX_LOG_RATE, out=total)

    def expected_log_rates(
        self, population: int, years: np.ndarray, ages: np.ndarray
    ) -> np.ndarray:
        """`log_rates` as each draw expects them: with no new noise, and no upper limit."""
        total = self.sum_of_terms(
            ["common", "own", "period", "shock"], population, years, ages, False
        )
        if self.frontier_kind == "common":
            total += self._grown_gap(population, years, ages, new_noise=False)
        return total

    def frontier(self, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """The frontier's log rates."""
        common = self.sum_of_terms(["common"], 0, years, ages)
        return common if self.frontier_kind == "common" else common + self._best_own(years, ages)

    def frontier_without_joiners(self, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """The same, among the populations that had data in the year before. For ``entries``."""
        earlier = replace(self, entries=tuple(entry + 1 for entry in self.entries))
        return np.asarray(
            self.sum_of_terms(["common"], 0, years, ages) + earlier._soft_minimum(years, ages)
        )

    def deviations(
        self, populations: Iterable[int], years: np.ndarray, ages: np.ndarray
    ) -> Iterable[np.ndarray]:
        """Each population's distance above the frontier, in log rate. Where it is ahead of the
        leaders, in the future or before its data begin, it is at the frontier."""
        if self.frontier_kind == "common":
            return (self._grown_gap(population, years, ages) for population in populations)
        best = self._best_own(years, ages)
        return (
            np.maximum(self.sum_of_terms(["own"], population, years, ages) - best, 0)
            for population in populations
        )

    def central_deviations(self, ages: np.ndarray) -> np.ndarray:
        """Deviations at t = 0: shape (draw, population, age). A population whose data begin
        later can be below zero."""
        year, everyone = np.array([self.centre]), range(self.population_count)
        if self.frontier_kind == "common":
            return np.hstack([self.sum_of_terms(["gap"], each, year, ages) for each in everyone])
        # Measured from the leader, whose own deviation is tiny and must not be lost to rounding.
        own = np.hstack(
            [self.sum_of_terms(["own"], each, year, ages) for each in everyone], dtype=float
        )
        rivals = own[:, np.less_equal(self.entries, self.centre)] if self.entries else own
        best = rivals.min(axis=1, keepdims=True)
        weights = np.exp(-np.minimum((rivals - best) / ENVELOPE_SOFTNESS, _MAX_EXPONENT))
        followers = weights.sum(axis=1, keepdims=True, where=rivals > best)
        return own - best + ENVELOPE_SOFTNESS * np.log1p(followers)
