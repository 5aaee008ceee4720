"""Quick fits and forecasts. Usage: python -m benchmarks.fitting HMD_FOLDER NEWER_FOLDER"""

import sys
import tempfile
import tracemalloc
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import frontier, row, seconds
from frontier.api import fits
from frontier.api.rebuild import FITS
from frontier.charts import lags as charts
from frontier.data.counts import Counts
from frontier.fits.settings import FitSettings
from frontier.inference.fitting import fit_counts
from frontier.readers.read import read

PAPER = ("--populations", "paper", "--years", "1961-2006", "--ages", "1-100")


def tenfold(counts: Counts) -> Counts:
    """Simulate counts around the real rates, for five times the populations and twice the years."""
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


def measure_quick_fit(counts: Counts, name: str, repeats: int) -> tuple[float, float]:
    """Return a quick fit's seconds and peak megabytes of arrays, measured in this process."""
    call = partial(fit_counts, counts, FitSettings(name))
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return seconds(call, repeats), peak


def paper_counts(folder: str) -> Counts:
    return read([folder], populations="paper").select(None, "female", "1961-2006", "1-100")


def latest_options(folder: str, newer: str) -> tuple[str, ...]:
    """Return the command's options for the selection of the shipped `latest`, except its sex."""
    data = ("--data", folder, "--data", newer, "--newest")
    return (*data, "--populations", "latest", "--years", FITS["latest"].years)


def report_latest(folder: str, newer: str) -> None:
    """Print the time and memory of the quick fit of `latest`, for both sexes and for females."""
    both, females = (
        frontier("fit", *latest_options(folder, newer), "--sex", sex, repeats=3)
        for sex in ("both", "female")
    )
    row(
        "`latest`: quick fit, as a command",
        f"{both[0]:.1f} s, {both[1]:.0f} MB; females alone {females[0]:.1f} s, {females[1]:.0f} MB",
        "10 s, 1.5 GB",
    )


def main(folder: str, newer: str) -> None:
    counts = paper_counts(folder)
    row("`frontier --help`", f"{frontier('--help', repeats=5)[0]:.2f} s", "0.3 s")
    for name in ("anchored", "quadratic"):
        elapsed, peak = measure_quick_fit(counts, name, 5)
        whole = frontier("fit", "--data", folder, *PAPER, "--variant", name, repeats=5)
        row(
            f"`{name}`: quick fit",
            f"{elapsed:.2f} s in process; {whole[0]:.2f} s and {whole[1]:.0f} MB as a command",
            "1 s; 2.5 s",
        )
        if name == "anchored":
            longer, larger = measure_quick_fit(tenfold(counts), name, 3)
            row(
                "`anchored`: ten times the cells",
                f"{longer / elapsed:.1f} times the time, {larger / peak:.1f} times the memory",
                "12 times",
            )
    report_latest(folder, newer)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "anchored.nc"
        frontier("fit", "--data", folder, *PAPER, "--method", "exact", "--out", path)
        drawn = seconds(
            lambda: charts.standings(fits.table(path, "lag", years=2006), "JPN", [], "")
        )
        row("Loading a saved sampled fit, and its first chart", f"{drawn:.2f} s", "0.5 s")
        for table in ("rates", "frontier", "life-expectancy"):
            elapsed, peak, _ = frontier("table", path, table, "--until", 2056)
            row(f"50-year forecast of {table}", f"{elapsed:.1f} s, {peak:.0f} MB", "1 GB")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
