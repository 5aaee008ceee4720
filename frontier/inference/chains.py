"""The Markov chains of either sampler: their stored draws, and when they stop or restart."""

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
_MAX_HELD = 50_000_000  # when more numbers than this are stored, every other draw is dropped
_MAX_GROWTH = 1.4  # the largest factor by which the chains grow between two checks

# After these shares of the time limit, too little time is left to start again.
LATEST_RECENTRING = 0.4
LATEST_RESTART = 0.5

# Positions on the progress bar.
WARMING_UP = 0.08
CENTRING = 0.15
_SAMPLING = (0.2, 0.9)
_EXPECTED_OVERRUN = 1.3  # the progress bar expects a run this many times as long as the next check


class Chains(ABC):
    """A set of chains that share their step settings and their change of variables.

    Convergence is first checked when each chain has ``first_check`` draws. After a failed check the
    chains grow by a factor of at least ``min_growth``, which is larger for a sampler whose draws
    are cheap compared with a check.
    """

    sampler: Sampler
    first_check: int
    min_growth: float

    def __init__(self, model: Model, kind: FrontierKind, count: int) -> None:
        self.model, self.kind, self.count = model, kind, count
        self.length = 0
        self.divergences = 0
        self._held: list[np.ndarray] = []
        self._stride = 1

    @abstractmethod
    def advance(self) -> None:
        """Sample one more batch from where the last one ended, and pass it to `hold`."""

    def adapt(self) -> None:  # noqa: B027
        """Tune the sampler on the stored draws after a failed check. This may discard them."""

    def discard_draws(self) -> None:
        """Discard all the draws so far as warm-up."""
        self.length, self._held, self._stride = 0, [], 1

    def is_hopeless(self, sampling: Sampling | None) -> bool:
        """Return whether to give up. ``sampling`` is a failed check, or None between checks."""
        return False

    def hold(self, draws: np.ndarray, divergences: int) -> None:
        """Store a batch of draws, shape (chain, draw, parameter), thinning them to save memory.

        The parameters are the unconstrained coefficients followed by the hyperparameters.
        """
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
        """Return the thinned posterior and the convergence diagnostics of the draws so far."""
        posterior = to_posterior(self.model, self.draws(), self.kind, seed, self.count)
        _, year_count, age_count = self.model.grid.deaths.shape
        curves = convergence.of_curves(posterior, year_count, age_count)
        scales = convergence.of_scales(posterior)
        sampling = Sampling(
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
        converged = sampling.has_mixed and not sampling.divergences
        return posterior.thinned(KEPT_DRAWS), replace(sampling, converged=converged)


def converge(
    chains: Chains, restart: Callable[[Chains, int], Chains], clock: Clock, seed: int
) -> tuple[Posterior, Sampling]:
    """Sample until the chains converge, prove hopeless or run out of time.

    The same seed gives the same draws, unless time runs out. More draws cannot undo a divergence,
    so after one the chains restart with smaller steps if there is time. ``restart`` takes the old
    chains and the number of the restart, and returns new chains.
    """
    clock.compile(compile_checks, "Compiling the convergence checks for their first use")
    restarts, check_at = 0, chains.first_check
    while clock.spent() < 1:
        has_time = clock.spent() < LATEST_RESTART
        if has_time and chains.is_hopeless(None):
            break
        if chains.divergences and restarts < MAX_RESTARTS and has_time:
            clock.report("Starting again with smaller steps")
            restarts += 1
            chains, check_at = restart(chains, restarts), chains.first_check
            continue
        if chains.length >= check_at:
            posterior, sampling = chains.check(seed, restarts)
            has_time = clock.spent() < LATEST_RESTART
            if sampling.has_mixed or (has_time and chains.is_hopeless(sampling)):
                return posterior, sampling
            del posterior  # it is as large as all the held draws
            if has_time:
                chains.adapt()
            growth = np.clip(np.sqrt(sampling.shortfall), chains.min_growth, _MAX_GROWTH)
            check_at = max(int(chains.length * growth), chains.first_check)
        first, last = _SAMPLING
        done = first + (last - first) * chains.length / (check_at * _EXPECTED_OVERRUN)
        clock.report(f"Sampling: {chains.count * chains.length:,} draws", max(done, clock.spent()))
        chains.advance()
    return chains.check(seed, restarts)
