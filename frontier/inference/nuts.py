"""The exact fit: NUTS in batches, until it has converged or its time is spent."""

import time
from dataclasses import replace

import numpy as np

from frontier.checks import MAX_SEED
from frontier.fits.posterior import Posterior
from frontier.fits.sampling import Mixing, Sampling
from frontier.fits.settings import FitSettings
from frontier.inference.convergence import mixing, watched
from frontier.inference.draws import Draws, to_posterior
from frontier.inference.engines import ENGINE_CLASSES, Run
from frontier.inference.mode import Mode
from frontier.inference.stan_data import stan_data
from frontier.inference.whitening import Whitening, recentre, whiten
from frontier.models.model import Model
from frontier.models.variants import Bayesian
from frontier.progress import Progress

CHAINS = 2
KEPT_DRAWS = 2000
_MAX_HELD = 30_000_000  # numbers; past this, every other draw is let go

# Lengths are draws in each chain.
_WARMUP = 25
_BATCH = 50
_FIRST_CHECK = 500
_CHECK_GROWTH = 1.04  # after a failed check, the chains grow by this factor before the next
_FIRST_LOOK_AGE_STEP = 8

_ACCEPT_RATES = (0.7, 0.88, 0.96, 0.99)  # at the first start, and at each fresh one
# Warm-up starts from a step of 1.3 / d^(1/4) in d dimensions, if a quarter of the steps may be
# rejected. Other shares scale it by their square root.
_REFERENCE_STEP = 1.3
_REFERENCE_REJECTION = 0.25
# The longest path lies between these, about half an orbit (pi) of a standard normal. Longer
# ones swing draws to the far side, which does nothing for their tails.
_SHORTEST_PATH = 2.4
_LONGEST_PATH = 3.3
_TREE_DEPTHS = (3, 8)

# Shares of the time limit, after which there is no time left to begin again.
_LATEST_RECENTRING = 0.4
_LATEST_RESTART = 0.5

# Places on the progress bar.
_WARMING_UP = 0.08
_CENTRING = 0.15
_SAMPLING = (0.2, 0.9)
_EXPECTED_OVERRUN = 6 * _BATCH  # past the next check


def _path(step_size: float) -> tuple[float, int]:
    """A step size no larger than this, and the tree depth to go with it."""
    depth = int(np.clip(np.ceil(np.log2(_SHORTEST_PATH / step_size)), *_TREE_DEPTHS))
    return min(step_size, _LONGEST_PATH / 2**depth), depth


def _first_run(size: int, accept: float, seed: int) -> Run:
    rejection = (1 - accept) / _REFERENCE_REJECTION
    step_size, depth = _path(_REFERENCE_STEP * size**-0.25 * np.sqrt(rejection))
    return Run(
        inits=np.random.default_rng(seed).standard_normal((CHAINS, size)),
        draws=_BATCH,
        seed=seed,
        step_size=step_size,
        max_depth=depth,
        warmup=_WARMUP,
        accept=accept,
    )


class _Chains:
    """Chains at one step size, under one change of variables."""

    def __init__(
        self, model: Model, variant: Bayesian, whitening: Whitening, engine: str, run: Run
    ) -> None:
        self.model, self.variant, self.whitening = model, variant, whitening
        self.engine = ENGINE_CLASSES[engine](variant.program, stan_data(model, variant, whitening))
        self.run = run
        self.kept: list[np.ndarray] = []
        self.stride = 1
        self.length = 0
        self.divergences = 0

    def advance(self, seed: int) -> None:
        """One more batch, from where the last one ended."""
        batch = self.engine.sample(replace(self.run, seed=seed))
        step_size, depth = _path(batch.step_size)
        self.run = replace(
            self.run, inits=batch.white[:, -1], warmup=0, step_size=step_size, max_depth=depth
        )
        free, hyper, _ = self.whitening.apply(batch.white.reshape(-1, self.whitening.size))
        draws = np.hstack([free, hyper], dtype=np.float32).reshape(batch.white.shape)
        self.kept.append(draws[:, :: self.stride].copy())
        if sum(part.size for part in self.kept) > _MAX_HELD:
            self.kept = [np.hstack(self.kept)[:, ::2].copy()]
            self.stride *= 2
        self.length += batch.white.shape[1]
        self.divergences += int(batch.divergent.sum())

    def draws(self) -> tuple[np.ndarray, np.ndarray]:
        """Free coefficients and hyperparameters, chain after chain."""
        values = np.hstack(self.kept).reshape(-1, self.whitening.size)
        return values[:, : self.model.size], values[:, self.model.size :]

    def posterior(self, seed: int) -> Posterior:
        free, hyper = self.draws()
        draws = Draws(free, log_scales=hyper[:, :-1], log_dispersion=hyper[:, -1])
        return to_posterior(self.model, draws, self.variant.frontier, seed, CHAINS)

    def check(self, thorough: bool) -> Mixing:
        """A few ages first, unless ``thorough``: they can show that more draws are needed."""
        posterior = self.posterior(seed=0)
        _, year_count, age_count = self.model.grid.deaths.shape
        ages = np.arange(age_count)
        if not thorough:
            found = mixing(watched(posterior, year_count, ages[::_FIRST_LOOK_AGE_STEP]))
            if not found.enough:
                return found
        return mixing(watched(posterior, year_count, ages))


def _share_done(length: int, check_at: int) -> float:
    first, last = _SAMPLING
    return first + (last - first) * length / (check_at + _EXPECTED_OVERRUN)


def sample(
    model: Model, variant: Bayesian, mode: Mode, settings: FitSettings, progress: Progress
) -> tuple[Posterior, Sampling]:
    """Sample until converged. The same seed gives the same draws, unless time runs out.

    More draws cannot undo a divergence, so after one the chains start afresh with smaller
    steps, while there is time for that.
    """
    started = time.monotonic()
    random = np.random.default_rng(settings.seed)

    def next_seed() -> int:
        return int(random.integers(MAX_SEED))

    def time_spent() -> float:
        return (time.monotonic() - started) / settings.max_seconds

    def begin(whitening: Whitening, restarts: int) -> _Chains:
        run = _first_run(whitening.size, _ACCEPT_RATES[restarts], next_seed())
        chains = _Chains(model, variant, whitening, settings.engine, run)
        chains.advance(next_seed())
        return chains

    def recentred(chains: _Chains) -> Whitening:
        free, hyper = chains.draws()
        return recentre(model, mode, free.astype(float), hyper.astype(float))

    progress(_WARMING_UP, "Warming up")
    restarts = 0
    chains = begin(whiten(model, mode), restarts)
    if model.positive.any() and time_spent() < _LATEST_RECENTRING:
        progress(_CENTRING, "Centring on the first draws")
        chains = begin(recentred(chains), restarts)

    check_at, done = _FIRST_CHECK, _SAMPLING[0]
    while time_spent() < 1:
        can_restart = restarts + 1 < len(_ACCEPT_RATES) and time_spent() < _LATEST_RESTART
        if chains.divergences and can_restart:
            progress(done, "Starting again with smaller steps")
            restarts += 1
            chains, check_at = begin(recentred(chains), restarts), _FIRST_CHECK
            continue
        if chains.length >= check_at:
            found = chains.check(thorough=False)
            if found.enough:
                break
            check_at = int(chains.length * _CHECK_GROWTH)
        done = max(done, time_spent(), _share_done(chains.length, check_at))
        progress(done, f"Sampling: {CHAINS * chains.length:,} draws")
        chains.advance(next_seed())
    else:  # the time ran out
        found = chains.check(thorough=True)

    sampling = Sampling(
        max_rhat=found.max_rhat,
        min_ess=found.min_ess,
        divergences=chains.divergences,
        draws=CHAINS * chains.length,
        restarts=restarts,
        converged=found.enough and not chains.divergences,
    )
    return chains.posterior(settings.seed).thinned(KEPT_DRAWS), sampling
