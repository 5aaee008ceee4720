"""Time the exact fit against NUTS and plain Stan.

Usage: python -m benchmarks.sampling HMD_FOLDER NEWER_FOLDER
"""

import io
import os
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks import plain_stan
from benchmarks.fitting import PAPER, latest_options, paper_counts
from benchmarks.measure import frontier, row, seconds
from frontier.data.counts import Counts
from frontier.inference.compiled.posterior import WhitePosterior
from frontier.inference.engines import Stanli
from frontier.inference.mode import find_mode
from frontier.inference.stan_data import stan_data
from frontier.inference.whitening import whiten
from frontier.models.grid import build_grid
from frontier.models.variants import VARIANTS, Bayesian

SEEDS = (1, 2, 3)
BASELINE_SECONDS = 20
FIVE = ("--populations", "JPN,USA,FRATNP,DEUTW,GBRTENW", "--years", "1967-2006", "--ages", "1-100")
TINY = ("--populations", "NOR,SWE", "--years", "2000-2019", "--ages", "60-80")


def run(method: str, seed: int, *options: object) -> pd.DataFrame:
    """Run one fit as a command, and return its diagnostics.

    The column ``seconds`` is the fit's own time, without starting Python and reading the data.
    """
    elapsed, peak, output = frontier("fit", "--method", method, "--seed", seed, *options)
    return pd.read_csv(io.StringIO(output)).assign(command=elapsed, peak=peak)


def report(label: str, found: pd.DataFrame, target: str = "") -> None:
    times, draws = found["seconds"], found["draws"]
    row(
        label,
        f"{times.median():.1f} s ({times.min():.1f}-{times.max():.1f}); as a command "
        f"{found['command'].median():.1f} s, {found['peak'].max():,.0f} MB; "
        f"{found['converged'].sum()} of {len(found)} converged, "
        f"in {draws.min():,}-{draws.max():,} draws",
        target,
    )


def against_nuts(label: str, targets: tuple[str, str, str], *options: object) -> pd.DataFrame:
    """Time both methods and print three rows, with one of the ``targets`` in each.

    The methods alternate, because the machine's speed drifts.
    """
    runs = pd.concat(run(method, seed, *options) for seed in SEEDS for method in ("exact", "nuts"))
    runs = runs.reset_index()
    for (method, found), target in zip(runs.groupby("method"), targets, strict=False):
        report(f"{label}: `{method}`", found, target)
    medians = runs.groupby("method")[["seconds", "command"]].median()
    fit, command = medians.loc["nuts"] / medians.loc["exact"]
    row(
        f"{label}: `exact` against `nuts`",
        f"{fit:.1f} times; as commands {command:.1f}",
        targets[2],
    )
    return runs


def against_plain_stan(name: str, counts: Counts, runs: pd.DataFrame) -> None:
    variant = VARIANTS[name]
    assert isinstance(variant, Bayesian)
    model = variant.build(build_grid(counts))
    mode = find_mode(model, variant.start(model))
    whitening = whiten(model, mode)
    programs = (
        Stanli(variant.require_program(name), stan_data(model, variant, whitening)).model,
        plain_stan.compile_program(name, model, variant),
    )
    calls: list[Callable[[], object]] = [
        partial(WhitePosterior(model, whitening).gradient, np.full(whitening.size, 0.01)),
        *(partial(each.log_prob_grad, np.full(each.n_unconstrained, 0.01)) for each in programs),
    ]
    compiled, ours, plain = np.median(
        [[seconds(call) for call in calls] for _ in range(20)], axis=0
    )
    row(
        f"`{name}`: one chain's gradient, in `exact`",
        f"{compiled * 1e3:.2f} ms; "
        f"our Stan program {ours * 1e3:.1f} ms ({ours / compiled:.1f} times)",
        "5 times",
    )
    row(
        f"`{name}`: our Stan program's gradient",
        f"{ours * 1e3:.1f} ms; plain Stan {plain * 1e3:.1f} ms ({plain / ours:.1f} times)",
        "5 times",
    )
    done = plain_stan.iterations_in(programs[1], BASELINE_SECONDS)
    row(
        f"`{name}`: plain Stan, stopped after {BASELINE_SECONDS} s",
        f"{done} of its 1,000 warm-up iterations",
    )
    gradients, efficiency = plain_stan.efficiency_on_normal(model, variant, mode)
    # Two chains, each of which spends as long warming up as sampling.
    plain_rate = 2 * efficiency / (2 * gradients * plain)
    rates = (runs["min_ess"] / runs["command"]).groupby(runs["method"]).median()
    row(
        f"`{name}`: effective draws a second",
        f"`exact` {rates['exact']:.0f}, `nuts` {rates['nuts']:.1f}; plain Stan, extrapolated, "
        f"{plain_rate:.2g} ({rates['exact'] / plain_rate:,.0f} and "
        f"{rates['nuts'] / plain_rate:,.0f} times)",
        "500 times",
    )


def main(folder: str, newer: str) -> None:
    data = ("--data", folder)
    with tempfile.TemporaryDirectory() as empty, patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        first, second = (run("exact", 1, *data, *TINY)["command"][0] for _ in range(2))
    row("Compiling, at the first exact fit after installing", f"{first - second:.0f} s")
    run("exact", 1, *data, *TINY)

    for name, targets in {
        "anchored": ("about 5 s", "60 s, 1 GB", "20 times"),
        "quadratic": ("", "60 s, 1 GB", "5 times"),
    }.items():
        runs = against_nuts(f"`{name}`", targets, *data, *PAPER, "--variant", name)
        against_plain_stan(name, paper_counts(folder), runs)
    against_nuts("Five countries, 40 years", ("", "15 s", ""), *data, *FIVE)
    both = (*latest_options(folder, newer), "--sex", "both")
    report(
        "`latest`: `exact`", pd.concat(run("exact", seed, *both) for seed in SEEDS), "120 s, 2 GB"
    )


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
