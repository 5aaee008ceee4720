"""Chains of either sampler: the draws that they hold, and when they stop or start again."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from frontier.fits.posterior import Posterior
from frontier.fits.sampling import Sampler, Sampling
from frontier.inference import convergence
from frontier.inference.clock import Clock
from frontier.inference.diagnostics import compile_checks
from frontier.inference.draws import Draws, to_posterior
from frontier.models.model import Model, Point
from frontier.models.terms import FrontierKind

KEPT_DRAWS = 2000
BATCH = 50  # draws in each chain
MAX_RESTARTS = 3
_MAX_HELD = 50_000_000  # numbers; past this, every other draw is let go
_MOST_GROWTH = 1.4  # of the chains, between two checks

# Shares of the time limit, after which there is no time left to begin again.
LATEST_RECENTRING = 0.4
LATEST_RESTART = 0.5

# Places on the progress bar.
WARMING_UP = 0.08
CENTRING = 0.15
_SAMPLING = (0.2, 0.9)
_EXPECTED_OVERRUN = 1.3  # past the next check


class Chains(ABC):
    """Chains with one set of steps, under one change of variables.

    They are first checked at a length of ``first_check``. After a failed check they grow by at
    least ``least_growth``, which is more where a check costs as much as many draws.
    """

    sampler: Sampler
    first_check: int
    least_growth: float

    def __init__(self, model: Model, kind: FrontierKind, count: int) -> None:
        self.model, self.kind, self.count = model, kind, count
        self.length = 0
        self.divergences = 0
        self._held: list[np.ndarray] = []
        self._stride = 1

    @abstractmethod
    def advance(self) -> None:
        """`hold` one more batch, from where the last one ended."""

    def adapt(self) -> None:  # noqa: B027
        """Learn from the held draws after a failed check, and perhaps `forget` them."""

    def forget(self) -> None:
        """Take all the draws so far for warm-up."""
        self.length, self._held, self._stride = 0, [], 1

    def is_hopeless(self, found: Sampling | None) -> bool:
        """Whether to give up, after a failed check or with none."""
        return False

    def hold(self, draws: np.ndarray, divergences: int) -> None:
        """``draws`` has shape (chain, draw, free coefficient and then hyperparameter)."""
        first = -self.length % self._stride
        self._held.append(np.ascontiguousarray(draws[:, first :: self._stride], np.float32))
        self.length += draws.shape[1]
        self.divergences += divergences
        if sum(part.size for part in self._held) > _MAX_HELD:
            self._held = [np.hstack(self._held)[:, ::2].copy()]
            self._stride *= 2

    def draws(self) -> Draws:
        self._held = [np.hstack(self._held)]
        values = self._held[0].reshape(-1, self._held[0].shape[2])
        return Draws(values[:, : self.model.size], values[:, self.model.size : -1], values[:, -1])

    def mean(self) -> Point:
        return Point(*(values.mean(axis=0, dtype=float) for values in self.draws()))

    def check(self, seed: int, restarts: int) -> tuple[Posterior, Sampling]:
        posterior = to_posterior(self.model, self.draws(), self.kind, seed, self.count)
        _, year_count, age_count = self.model.grid.deaths.shape
        curves = convergence.of_curves(posterior, year_count, age_count)
        scales = convergence.of_scales(posterior)
        found = Sampling(
            max_rhat=curves.max_rhat,
            min_ess=curves.min_ess,
            divergences=self.divergences,
            draws=self.count * self.length,
            restarts=restarts,
            converged=False,
            scale_rhat=scales.max_rhat,
            scale_ess=scales.min_ess,
            sampler=self.sampler,
        )
        converged = found.enough and not found.divergences
        return posterior.thinned(KEPT_DRAWS), replace(found, converged=converged)


def converge(
    chains: Chains, again: Callable[[Chains, int], Chains], clock: Clock, seed: int
) -> tuple[Posterior, Sampling]:
    """Sample until converged. The same seed gives the same draws, unless time runs out.

    More draws cannot undo a divergence, so after one the chains start afresh with smaller steps,
    while there is time for that. ``again`` takes the old chains and the number of the restart.
    """
    clock.compile(compile_checks, "Compiling the checks, this once")
    restarts, check_at = 0, chains.first_check
    while clock.spent() < 1:
        has_time = clock.spent() < LATEST_RESTART
        if has_time and chains.is_hopeless(None):
            break
        if chains.divergences and restarts < MAX_RESTARTS and has_time:
            clock.report("Starting again with smaller steps")
            restarts += 1
            chains, check_at = again(chains, restarts), chains.first_check
            continue
        if chains.length >= check_at:
            posterior, found = chains.check(seed, restarts)
            has_time = clock.spent() < LATEST_RESTART
            if found.enough or (has_time and chains.is_hopeless(found)):
                return posterior, found
            del posterior  # it is as large as all the held draws
            if has_time:
                chains.adapt()
            growth = np.clip(np.sqrt(found.shortfall), chains.least_growth, _MOST_GROWTH)
            check_at = max(int(chains.length * growth), chains.first_check)
        first, last = _SAMPLING
        done = first + (last - first) * chains.length / (check_at * _EXPECTED_OVERRUN)
        clock.report(f"Sampling: {chains.count * chains.length:,} draws", max(done, clock.spent()))
        chains.advance()
    return chains.check(seed, restarts)
