"""The baseline of the fitting benchmark: plain Stan programs under default NUTS."""

import contextlib
import io
import os
import signal
import threading
from pathlib import Path
from typing import Any

import numpy as np
import stanli

from frontier.inference.convergence import of_curves
from frontier.inference.draws import Draws, to_posterior
from frontier.inference.mode import Mode
from frontier.models.model import Model
from frontier.models.variants import Bayesian

_NORMAL_PROGRAM = """
data { int n; vector[n] sd; }
transformed data { vector[n] inverse = inv(sd); }
parameters { vector[n] x; }
model { target += -0.5 * dot_self(x .* inverse); }
"""
_DRAWS = 600


def compile_program(name: str, model: Model, variant: Bayesian) -> Any:
    populations, years, ages = model.grid.deaths.shape
    data = variant.stan_data(model) | {
        "n_populations": populations,
        "n_years": years,
        "n_ages": ages,
        "deaths": model.grid.deaths.round().astype(int),
        "exposure": model.grid.exposure,
    }
    return stanli.Model(
        stan_file=Path(__file__).with_name(f"plain_{name}.stan"), data=data, fast_math=True
    )


def iterations_in(plain: Any, limit: float) -> int:
    """Return how many of 1,000 warm-up iterations the faster of two chains does in ``limit`` s."""
    timer = threading.Timer(limit, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with contextlib.redirect_stdout(io.StringIO()) as log, contextlib.suppress(KeyboardInterrupt):
        plain.sample(chains=2, refresh=1)
    timer.cancel()
    return max(log.getvalue().count(f"Chain [{chain}] Iteration") for chain in (1, 2))


def efficiency_on_normal(model: Model, variant: Bayesian, mode: Mode) -> tuple[float, float]:
    """Return the gradients and effective draws per draw of default NUTS after an ideal warm-up.

    The real run would take hours, so this samples the posterior's normal approximation, scaled
    to unit variances as a perfect diagonal metric would, and rotated so that a gradient is
    cheap. It has no funnels and no curved ridges, which flatters the baseline.
    """
    root = mode.factor.colour(np.eye(model.size))
    spread = np.linalg.norm(root, axis=0)
    variances, axes = np.linalg.eigh((root / spread).T @ (root / spread))
    sd = np.sqrt(variances)
    inits = sd * np.random.default_rng(1).standard_normal((2, model.size))
    normal = stanli.Model(
        stan_code=_NORMAL_PROGRAM, data={"n": model.size, "sd": sd}, fast_math=True
    )
    fit = normal.sample(
        chains=2, warmup=100, samples=_DRAWS, inits=inits, metric="unit_e", refresh=0
    )
    free = mode.point.free + fit["x"] @ axes.T * spread
    noise = np.random.default_rng(2).standard_normal(2 * _DRAWS)  # a dispersion that mixes well
    draws = Draws(free, np.tile(mode.point.log_scales, (2 * _DRAWS, 1)), noise)
    posterior = to_posterior(model, draws, variant.frontier, 1, chains=2)
    mixing = of_curves(posterior, len(model.grid.years), len(model.grid.ages))
    return float(fit["n_leapfrog__"].mean()), mixing.min_ess / (2 * _DRAWS)
