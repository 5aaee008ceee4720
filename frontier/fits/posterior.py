"""Posterior draws, and the fitted and forecast rates, frontier and deviations that they give."""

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
"""A runaway forecast is capped at 100 deaths a person-year, and its tables warn of it."""

# These keep exponentials finite: in single precision for a change, and in double for the others.
_MAX_CHANGE = 10
_MAX_OWN = 13
_MAX_EXPONENT = 600
# The frontier is computed in blocks of this many years. Blocks are longer in the far future,
# where the noise is not cached and each block has to draw it again.
_NEAR_BLOCK, _FAR_BLOCK = 4, 40


@dataclass(frozen=True, eq=False)
class Posterior:
    """The posterior draws of a model, stored one chain after another.

    Methods take years and ages as positions in increasing order, and return arrays of shape (draw,
    year, age). A year's forecast is the same whichever other years are requested.

    ``centre`` is the position of t = 0, the middle of the fitted years. ``entries``, if given,
    holds the position of each population's first year with data. A population can lead only from
    that year on. Otherwise the early frontier would be set by the luckiest estimate for a
    population that has no data yet.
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
        """Return a posterior with at most this many draws, spread evenly over each chain."""
        if draws >= self.draws:
            return self
        chain_length = self.draws // self.chains
        within_chain = np.linspace(0, chain_length - 1, draws // self.chains).round().astype(int)
        chain_starts = np.arange(self.chains) * chain_length
        keep = np.add.outer(chain_starts, within_chain).ravel()
        return replace(
            self,
            components=tuple(part.only(keep) for part in self.components),
            log_dispersion=self.log_dispersion[keep],
            scales={name: values[keep] for name, values in self.scales.items()},
        )

    def of_sex(self, sex: int, age_count: int) -> "Posterior":
        """Return one sex's part of the age axis, with the same draws of the past and future."""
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
        """Return the deviation in the paper's models: gap * exp(change * (1 + pattern)).

        The gap and the pattern are the same in every year.
        """
        change = self.sum_of_terms(["change"], population, years, ages, new_noise)
        if any(part.role == "pattern" for part in self.components):
            change *= 1 + self.sum_of_terms(["pattern"], population, years[:1], ages)
        gap = self.sum_of_terms(["gap"], population, years[:1], ages)
        return gap * np.exp(np.minimum(change, _MAX_CHANGE))

    @cached_property
    def _best_by_year(self) -> dict[int, np.ndarray]:
        return {}

    def _best_own(self, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """Return `_soft_minimum`, from a cache where possible.

        It needs every population's draws, so years are cached when all ages are requested. They are
        computed in fixed blocks, so that rounding does not depend on earlier requests.
        """
        cache, time, age = self._best_by_year, self.components[0].time, self.components[0].age
        has_all_ages = len(ages) == age.shape[1]
        uncached = [year for year in years.tolist() if year not in cache]
        if uncached and not has_all_ages:
            return self._soft_minimum(years, ages)
        far_start = len(time) - HORIZON + KEPT_YEARS
        starts = np.r_[_NEAR_BLOCK:far_start:_NEAR_BLOCK, far_start : len(time) : _FAR_BLOCK]
        blocks = np.split(np.arange(len(time)), starts)
        for block in np.unique(np.searchsorted(starts, uncached, side="right")):
            minimum = self._soft_minimum(blocks[block], ages)
            cache.update(zip(blocks[block].tolist(), minimum.swapaxes(0, 1), strict=True))
        columns = slice(None) if has_all_ages else ages
        return np.stack([cache[year][:, columns] for year in years.tolist()], axis=1)

    def _trend_for_leading(
        self, population: int, years: np.ndarray, ages: np.ndarray
    ) -> np.ndarray:
        """Return a population's expected own trend, which decides whether it leads."""
        return self.sum_of_terms(["own"], population, years, ages, new_noise=False)

    def _soft_minimum(self, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """Return the soft minimum of the populations' own trends: -s log(sum(exp(-own / s))).

        In a forecast, the leaders are chosen by their expected trends, and the frontier then takes
        their new noise. The minimum over the simulated paths would instead be a lead that no
        population is expected to hold, and would grow with the number of populations.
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
        """Return a population's log rates. ``period`` includes period effects and shocks."""
        roles: list[Role] = ["common", "own", "period", "shock"] if period else ["common", "own"]
        total = self.sum_of_terms(roles, population, years, ages)
        if self.frontier_kind == "common":
            total += self._grown_gap(population, years, ages)
        return np.minimum(total, MAX_LOG_RATE, out=total)

    def expected_log_rates(
        self, population: int, years: np.ndarray, ages: np.ndarray
    ) -> np.ndarray:
        """Return each draw's expected `log_rates`, with no new noise and no upper limit."""
        total = self.sum_of_terms(
            ["common", "own", "period", "shock"], population, years, ages, False
        )
        if self.frontier_kind == "common":
            total += self._grown_gap(population, years, ages, new_noise=False)
        return total

    def frontier(self, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """Return the frontier's log rates."""
        common = self.sum_of_terms(["common"], 0, years, ages)
        return common if self.frontier_kind == "common" else common + self._best_own(years, ages)

    def frontier_without_joiners(self, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """Return the frontier of the populations whose data began before each year.

        The posterior must have ``entries``.
        """
        earlier = replace(self, entries=tuple(entry + 1 for entry in self.entries))
        return np.asarray(
            self.sum_of_terms(["common"], 0, years, ages) + earlier._soft_minimum(years, ages)
        )

    def deviations(
        self, populations: Iterable[int], years: np.ndarray, ages: np.ndarray
    ) -> Iterable[np.ndarray]:
        """Return each population's distance above the frontier, in log rate.

        The distance is zero where a population is ahead of the leaders, which can happen in a
        forecast or before its data begin.
        """
        if self.frontier_kind == "common":
            return (self._grown_gap(population, years, ages) for population in populations)
        best = self._best_own(years, ages)
        return (
            np.maximum(self.sum_of_terms(["own"], population, years, ages) - best, 0)
            for population in populations
        )

    def central_deviations(self, ages: np.ndarray) -> np.ndarray:
        """Return the deviations at t = 0, of shape (draw, population, age).

        A population whose data begin after t = 0 can have a negative deviation.
        """
        year, everyone = np.array([self.centre]), range(self.population_count)
        if self.frontier_kind == "common":
            return np.hstack([self.sum_of_terms(["gap"], each, year, ages) for each in everyone])
        # Work relative to the leader, so that its tiny deviation is not lost to rounding.
        own = np.hstack(
            [self.sum_of_terms(["own"], each, year, ages) for each in everyone], dtype=float
        )
        rivals = own[:, np.less_equal(self.entries, self.centre)] if self.entries else own
        best = rivals.min(axis=1, keepdims=True)
        weights = np.exp(-np.minimum((rivals - best) / ENVELOPE_SOFTNESS, _MAX_EXPONENT))
        followers = weights.sum(axis=1, keepdims=True, where=rivals > best)
        return own - best + ENVELOPE_SOFTNESS * np.log1p(followers)
