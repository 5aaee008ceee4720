"""The reference fit: Stan's NUTS on the whitened posterior, in batches."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from frontier.fits.posterior import Posterior
from frontier.fits.sampling import Sampling
from frontier.fits.settings import FitSettings
from frontier.inference.chains import (
    BATCH,
    CENTRING,
    LATEST_RECENTRING,
    WARMING_UP,
    Chains,
    converge,
)
from frontier.inference.clock import Clock
from frontier.inference.engines import Engine, Run, start_engine
from frontier.inference.mode import Mode
from frontier.inference.stan_data import stan_data
from frontier.inference.whitening import Whitening, recentre, whiten
from frontier.models.model import Model
from frontier.models.variants import Bayesian
from frontier.options.checks import MAX_SEED

CHAINS = 2
_WARMUP = 25  # draws in each chain

_ACCEPT_RATES = (0.7, 0.88, 0.96, 0.99)  # the targets for the first run and for each restart
# Warm-up starts from a step of 1.3 / d^(1/4) in d dimensions, if a quarter of the steps may be
# rejected. Other shares scale it by their square root.
_REFERENCE_STEP = 1.3
_REFERENCE_REJECTION = 0.25
# The maximum path length lies between these, near half an orbit (pi) of a standard normal. Longer
# paths only carry draws to the opposite side, which does not improve the estimates of the tails.
_SHORTEST_PATH = 2.4
_LONGEST_PATH = 3.3
_TREE_DEPTHS = (3, 8)


def _step_and_depth(step_size: float) -> tuple[float, int]:
    """Return a step size no larger than ``step_size``, and a maximum tree depth to match."""
    depth = int(np.clip(np.ceil(np.log2(_SHORTEST_PATH / step_size)), *_TREE_DEPTHS))
    return min(step_size, _LONGEST_PATH / 2**depth), depth


def _first_run(size: int, accept: float, seed: int) -> Run:
    rejection = (1 - accept) / _REFERENCE_REJECTION
    step_size, depth = _step_and_depth(_REFERENCE_STEP * size**-0.25 * np.sqrt(rejection))
    return Run(
        inits=np.random.default_rng(seed).standard_normal((CHAINS, size)),
        draws=BATCH,
        seed=seed,
        step_size=step_size,
        max_depth=depth,
        warmup=_WARMUP,
        accept=accept,
    )


class _NutsChains(Chains):
    sampler = "nuts"
    first_check = 500
    min_growth = 1.04

    def __init__(
        self,
        model: Model,
        variant: Bayesian,
        whitening: Whitening,
        engine: Engine,
        run: Run,
        next_seed: Callable[[], int],
    ) -> None:
        super().__init__(model, variant.frontier, CHAINS)
        self.whitening, self.engine, self.run, self.next_seed = whitening, engine, run, next_seed

    def advance(self) -> None:
        batch = self.engine.sample(replace(self.run, seed=self.next_seed()))
        step_size, depth = _step_and_depth(batch.step_size)
        self.run = replace(
            self.run, inits=batch.white[:, -1], warmup=0, step_size=step_size, max_depth=depth
        )
        free, hyper, _ = self.whitening.apply(batch.white.reshape(-1, self.whitening.size))
        self.hold(np.hstack([free, hyper]).reshape(batch.white.shape), int(batch.divergent.sum()))


def sample(
    model: Model, variant: Bayesian, mode: Mode, settings: FitSettings, clock: Clock
) -> tuple[Posterior, Sampling]:
    """Sample the posterior by NUTS, and return it with its convergence diagnostics."""
    program = variant.require_program(settings.variant)
    random = np.random.default_rng(settings.seed)

    def next_seed() -> int:
        return int(random.integers(MAX_SEED))

    def begin(whitening: Whitening, restarts: int) -> Chains:
        data = stan_data(model, variant, whitening)
        engine = start_engine(settings.engine, program, data, clock)
        run = _first_run(whitening.size, _ACCEPT_RATES[restarts], next_seed())
        chains = _NutsChains(model, variant, whitening, engine, run, next_seed)
        clock.report("Warming up", WARMING_UP)
        chains.advance()
        return chains

    def restart(chains: Chains, restarts: int) -> Chains:
        return begin(recentre(model, mode, chains.mean()), restarts)

    chains = begin(whiten(model, mode), restarts=0)
    if model.positive.any() and clock.spent() < LATEST_RECENTRING:
        clock.report("Centring on the first draws", CENTRING)
        chains = restart(chains, restarts=0)
    return converge(chains, restart, clock, settings.seed)
