"""The exact fit: NUTS in batches, until it has converged or its time is spent."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from frontier.models.convergence import Mixing, Sampling, mixing, watched
from frontier.models.engines import ENGINE_CLASSES, Batch, Engine, Run
from frontier.models.laplace import to_posterior
from frontier.models.mode import Mode
from frontier.models.model import Model
from frontier.models.posterior import Posterior
from frontier.models.settings import FitSettings
from frontier.models.stan_data import common_data
from frontier.models.variants import Bayesian
from frontier.models.whitening import Whitening, recentre, whiten

Progress = Callable[[float, str], None]

CHAINS = 2
KEPT_DRAWS = 2000
_WARMUP = 25
_BATCH = 50
_FIRST_CHECK = 500
_MAX_HELD = 30_000_000  # numbers; past this, every other draw is let go
_ACCEPT = (0.7, 0.88, 0.96, 0.99)


@dataclass
class _Attempt:
    """Chains at one step size, under one change of variables."""

    model: Model
    variant: Bayesian
    whitening: Whitening
    engine: Engine
    run: Run
    kept: list[np.ndarray] = field(default_factory=list)
    stride: int = 1
    length: int = 0
    divergences: int = 0

    def advance(self, seed: int) -> None:
        batch: Batch = self.engine.sample(replace(self.run, seed=seed))
        self.run = replace(
            self.run,
            inits=batch.white[:, -1],
            warmup=0,
            **_path(batch.step_size),
        )
        free, hyper, _ = self.whitening.apply(batch.white.reshape(-1, self.whitening.size))
        draws = np.hstack([free, hyper], dtype=np.float32).reshape(batch.white.shape)
        self.kept.append(draws[:, :: self.stride].copy())
        if sum(part.size for part in self.kept) > _MAX_HELD:
            self.kept, self.stride = [np.hstack(self.kept)[:, ::2].copy()], 2 * self.stride
        self.length += batch.white.shape[1]
        self.divergences += int(batch.divergent.sum())

    def draws(self) -> tuple[np.ndarray, np.ndarray]:
        """Free coefficients and hyperparameters, chain after chain."""
        values = np.hstack(self.kept).reshape(-1, self.whitening.size)
        return values[:, : self.model.size], values[:, self.model.size :]

    def posterior(self, seed: int) -> Posterior:
        free, hyper = self.draws()
        draws = free, hyper[:, :-1], hyper[:, -1]
        return to_posterior(self.model, draws, self.variant.frontier, seed, CHAINS)

    def check(self, thorough: bool) -> Mixing:
        """Every eighth age first: that is enough to learn that more draws are needed."""
        posterior, (_, years, ages) = self.posterior(0), self.model.grid.deaths.shape
        if not thorough:
            found = mixing(watched(posterior, years, np.arange(0, ages, 8)))
            if not found.enough:
                return found
        return mixing(watched(posterior, years, np.arange(ages)))


def _path(step_size: float) -> dict[str, Any]:
    """A step size and tree depth whose longest path is about half an orbit of a standard normal.

    Longer paths swing draws to the far side, which does nothing for their tails.
    """
    depth = int(np.clip(np.ceil(np.log2(2.4 / step_size)), 3, 8))
    return {"step_size": min(step_size, 3.3 / 2**depth), "max_depth": depth}


def _begin(
    model: Model, variant: Bayesian, whitening: Whitening, engine: str, accept: float, seed: int
) -> _Attempt:
    data = common_data(model, whitening) | variant.stan_data(model)
    inits = np.random.default_rng(seed).standard_normal((CHAINS, whitening.size))
    step_size = 1.3 * whitening.size**-0.25 * np.sqrt((1 - accept) / 0.25)
    run = Run(inits, _BATCH, seed, warmup=_WARMUP, accept=accept, **_path(step_size))
    return _Attempt(model, variant, whitening, ENGINE_CLASSES[engine](variant.program, data), run)


def sample(
    model: Model, variant: Bayesian, mode: Mode, settings: FitSettings, progress: Progress
) -> tuple[Posterior, Sampling]:
    """Sample until converged. The same seed gives the same draws, unless time runs out.

    More draws cannot undo a divergence, so after one the chains start afresh with smaller
    steps, while there is time for that.
    """
    started = time.monotonic()
    random = np.random.default_rng(settings.seed)

    def seed() -> int:
        return int(random.integers(2**31 - 1))

    def spent() -> float:
        return (time.monotonic() - started) / settings.max_seconds

    def begin(whitening: Whitening, restarts: int) -> _Attempt:
        attempt = _begin(model, variant, whitening, settings.engine, _ACCEPT[restarts], seed())
        attempt.advance(seed())
        return attempt

    def recentred(attempt: _Attempt) -> Whitening:
        free, hyper = attempt.draws()
        return recentre(model, mode, free.astype(float), hyper.astype(float))

    progress(0.08, "Warming up")
    attempt, restarts = begin(whiten(model, mode), 0), 0
    if model.positive.any() and spent() < 0.4:
        progress(0.15, "Centring on the first draws")
        attempt = begin(recentred(attempt), 0)

    check_at, found, done = _FIRST_CHECK, None, 0.2
    while spent() < 1:
        if attempt.divergences and restarts + 1 < len(_ACCEPT) and spent() < 0.5:
            progress(done, "Starting again with smaller steps")
            restarts, check_at = restarts + 1, _FIRST_CHECK
            attempt = begin(recentred(attempt), restarts)
            continue
        if attempt.length >= check_at:
            found = attempt.check(thorough=False)
            if found.enough:
                break
            check_at, found = int(attempt.length * 1.04), None
        done = max(done, spent(), 0.2 + 0.7 * attempt.length / (check_at + 6 * _BATCH))
        progress(done, f"Sampling: {CHAINS * attempt.length:,} draws")
        attempt.advance(seed())

    found = found or attempt.check(thorough=True)
    sampling = Sampling(
        found.max_rhat,
        found.min_ess,
        attempt.divergences,
        CHAINS * attempt.length,
        restarts,
        converged=found.enough and not attempt.divergences,
    )
    return attempt.posterior(settings.seed).thinned(KEPT_DRAWS), sampling
