"""Fits beside plain Stan. Usage: python -m benchmarks.fitting HMD_FOLDER NEWER_FOLDER"""

import io
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import plain_stan
from benchmarks.measure import frontier, row, seconds
from frontier.api import fits
from frontier.api.rebuild import FITS
from frontier.charts import lives as charts
from frontier.data.counts import Counts
from frontier.fits.settings import FitSettings
from frontier.inference.engines import Stanli
from frontier.inference.fitting import fit_counts
from frontier.inference.mode import find_mode
from frontier.inference.stan_data import stan_data
from frontier.inference.whitening import whiten
from frontier.models.grid import build_grid
from frontier.models.variants import VARIANTS, Bayesian
from frontier.readers.read import read

BASELINE_SECONDS = 20
PAPER = ("--populations", "paper", "--years", "1961-2006", "--ages", "1-100")
FIVE = ("--populations", "JPN,USA,FRATNP,DEUTW,GBRTENW", "--years", "1967-2006", "--ages", "1-100")


def nuts(label: str, target: str, *options: object) -> float:
    """The median effective draws a second over three seeds, as whole commands."""
    runs = [frontier("fit", "--method", "nuts", "--seed", seed, *options) for seed in (1, 2, 3)]
    times, peaks, outputs = zip(*runs, strict=True)
    found = pd.concat(pd.read_csv(io.StringIO(output)) for output in outputs)
    row(
        label,
        f"{np.median(times):.0f} s ({min(times):.0f}-{max(times):.0f}), {max(peaks):.0f} MB; "
        f"{found['converged'].sum()} of 3 converged, "
        f"in {found['draws'].min():,}-{found['draws'].max():,} draws",
        target,
    )
    return float(np.median(found["min_ess"].to_numpy() / times))


def against_plain_stan(name: str, counts: Counts, ours_per_second: float) -> None:
    variant = VARIANTS[name]
    assert isinstance(variant, Bayesian)
    model = variant.build(build_grid(counts))
    mode = find_mode(model, variant.start(model))
    ours = Stanli(variant.program, stan_data(model, variant, whiten(model, mode))).model
    plain, cells = plain_stan.compiled(name, model, variant), np.full(counts.deaths.size, -1.0)
    calls: list[Callable[[], object]] = [
        partial(m.log_prob_grad, np.full(m.n_unconstrained, 0.01)) for m in (ours, plain)
    ]
    rounds = [
        [seconds(call, 5) for call in (*calls, lambda: np.log1p(np.exp(cells)))] for _ in range(20)
    ]
    fast, slow, floor = np.median(rounds, axis=0)
    row(
        f"`{name}`: one gradient",
        (
            f"{fast * 1e3:.1f} ms; plain Stan {slow * 1e3:.1f} ms ({slow / fast:.1f} times); "
            f"NumPy's exp and log1p {floor * 1e3:.2f} ms"
        ),
        "5 times",
    )
    done = plain_stan.iterations_in(plain, BASELINE_SECONDS)
    row(
        f"`{name}`: plain Stan, stopped after {BASELINE_SECONDS} s",
        f"{done} of its 1,000 warm-up iterations",
    )
    gradients, efficiency = plain_stan.stand_in(model, variant, mode)
    # Two chains, each of which spends as long warming up as sampling.
    rate = 2 * efficiency / (2 * gradients * slow)
    row(
        f"`{name}`: effective draws a second",
        f"{ours_per_second:.1f}; plain Stan, extrapolated, {rate:.2g} "
        f"({ours_per_second / rate:,.0f} times), "
        f"from {gradients:.0f} gradients and {efficiency:.3f} effective draws a draw",
        "500 times",
    )


def tenfold(counts: Counts) -> Counts:
    """Five times the populations and twice the years, simulated around the real rates."""
    random, ages = np.random.default_rng(1), counts.ages
    fall = np.exp(-0.02 * len(counts.years) * np.clip((105 - ages) / 40, 0, 1))
    expected = np.tile(np.concatenate([counts.deaths, counts.deaths * fall], axis=2), (5, 1, 1, 1))
    count = len(expected)
    return replace(
        counts,
        populations=tuple(map(str, range(count))),
        years=counts.years[0] + np.arange(2 * len(counts.years)),
        deaths=random.poisson(expected).astype(float),
        exposure=np.tile(counts.exposure, (5, 1, 2, 1)),
        open_ages=(None,) * count,
        sources=("simulated",) * count,
        simulated=True,
    )


def quick(counts: Counts, name: str, repeats: int) -> tuple[float, float]:
    """Seconds and peak megabytes of arrays, in process."""
    call = partial(fit_counts, counts, FitSettings(name))
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return seconds(call, repeats), peak


def latest(folder: str, newer: str) -> None:
    """The quick fit of the shipped `latest`, beside that of its females alone."""
    recipe = FITS["latest"]
    selection = ("--data", folder, "--data", newer, "--newest", "--populations", "latest")
    both, females = (
        frontier("fit", *selection, "--years", recipe.years, "--sex", sex, repeats=3)
        for sex in (recipe.sex, "female")
    )
    row(
        "`latest`: quick fit, as a command",
        f"{both[0]:.1f} s, {both[1]:.0f} MB; females alone {females[0]:.1f} s, {females[1]:.0f} MB",
        "10 s, 1.5 GB",
    )


def main(folder: str, newer: str) -> None:
    counts = read([folder], populations="paper").select(None, "female", "1961-2006", "1-100")
    row("`frontier --help`", f"{frontier('--help', repeats=5)[0]:.2f} s", "0.3 s")
    for name in ("anchored", "quadratic"):
        elapsed, peak = quick(counts, name, 5)
        whole = frontier("fit", "--data", folder, *PAPER, "--variant", name, repeats=5)
        row(
            f"`{name}`: quick fit",
            f"{elapsed:.2f} s in process; {whole[0]:.2f} s and {whole[1]:.0f} MB as a command",
            "1 s; 2.5 s",
        )
        if name == "anchored":
            longer, larger = quick(tenfold(counts), name, 3)
            row(
                "`anchored`: ten times the cells",
                f"{longer / elapsed:.1f} times the time, {larger / peak:.1f} times the memory",
                "12 times",
            )
    latest(folder, newer)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "anchored.nc"
        for name in ("quadratic", "anchored"):
            rate = nuts(
                f"`{name}`: NUTS",
                "60 s, 1 GB",
                "--data",
                folder,
                *PAPER,
                "--variant",
                name,
                "--out",
                path,
            )
            against_plain_stan(name, counts, rate)
        nuts("`anchored`: NUTS, five countries, 40 years", "15 s", "--data", folder, *FIVE)
        drawn = seconds(lambda: charts.standings(fits.table(path, "benchmark"), [], ""))
        row("Loading a saved NUTS fit, and its first chart", f"{drawn:.2f} s", "0.5 s")
        for table in ("rates", "frontier", "life-expectancy"):
            elapsed, peak, _ = frontier("table", path, table, "--until", 2056)
            row(f"50-year forecast of {table}", f"{elapsed:.1f} s, {peak:.0f} MB", "1 GB")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
