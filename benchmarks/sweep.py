"""Fit a seeded sweep of selections, and measure convergence and how far the quick fit is off.

Usage: python -m benchmarks.sweep HMD_FOLDER OUT.csv [MAX_CELLS]
It resumes from OUT.csv, smallest selection first.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from frontier.data.counts import Counts
from frontier.data.populations import PRESETS
from frontier.errors import FrontierError
from frontier.fits.fit import Fit
from frontier.fits.settings import FitSettings
from frontier.inference.fitting import fit_counts
from frontier.models.variants import VARIANTS
from frontier.readers.read import read

SELECTIONS = 60
EASTERN = ",".join(PRESETS["eastern"])
HARD = (
    ("ISL,LUX,EST", "female", "1960-2019", "0-100"),
    ("ISL,LUX,EST", "male", "2000-2014", "0-100"),
    ("ISL,LUX", "female", "1990-2004", "1-20"),
    ("ISL,LUX", "male", "1961-2019", "85-105"),
    ("JPN,USA,FRATNP,DEUTW,GBRTENW", "female", "1967-2006", "1-100"),
    ("USA,ISL", "male", "1950-2019", "0-100"),
    (EASTERN, "male", "1980-2005", "0-100"),
    ("RUS,UKR,BLR,LVA", "male", "1985-1999", "15-70"),
    ("BEL,FRATNP,GBRTENW,SWE", "male", "1900-1950", "0-90"),
    ("BEL,NLD,ITA", "female", "1880-1979", "0-100"),
    ("FIN,FRATNP", "male", "1930-1950", "15-50"),
    ("KOR,HRV,SVN,CHL,JPN", "female", "1985-2019", "40-100"),
)
AGE_RANGES = ("0-100", "0-100", "1-90", "40-100", "60-90", "0-40", "20-60", "65-79", "80-105")


def selections(counts: Counts) -> Iterator[Counts]:
    """The hard cases, one of 40 populations, and random ones."""
    yield from (counts.select(*case) for case in HARD)
    held = np.isfinite(counts.deaths[:, 0]).any(axis=2)
    random = np.random.default_rng(2026)
    for number in range(len(HARD), SELECTIONS):
        size = 40 if number == len(HARD) else round(np.exp(random.uniform(np.log(2), np.log(40))))
        length = round(np.exp(random.uniform(np.log(15), np.log(100))))
        last = int(random.integers(1990 if size > 8 else 1940, 2020))
        window = (counts.years > last - length) & (counts.years <= last)
        able = np.flatnonzero(held[:, window].sum(axis=1) >= 0.6 * length)
        chosen = random.choice(able, min(size, len(able)), replace=False)
        part = counts.select([counts.populations[index] for index in chosen])
        years = max(last - length + 1, int(part.years[0])), min(last, int(part.years[-1]))
        yield part.select(None, random.choice(["female", "male"]), years, random.choice(AGE_RANGES))


def distances(quick: Fit, exact: Fit) -> dict[str, float]:
    """The 95th percentile of the shift in means, in NUTS sds, and the range of sd ratios."""
    ages, count = np.arange(len(exact.ages)), len(exact.years)
    years = np.array([0, count // 2, count - 1])
    found = {}
    for name, curves in {
        "rates": lambda p: np.hstack(
            [p.log_rates(c, years, ages) for c in range(p.population_count)]
        ),
        "deviations": lambda p: p.central_deviations(ages),
        "forecast": lambda p: np.hstack(
            [p.log_rates(c, np.array([count + 19]), ages) for c in range(p.population_count)]
        ),
    }.items():
        near, true = curves(quick.posterior), curves(exact.posterior)
        shift = np.abs(near.mean(axis=0) - true.mean(axis=0)) / true.std(axis=0)
        found[f"{name}_shift"] = float(np.quantile(shift, 0.95))
        found[f"{name}_sd_ratio"] = float(np.median(near.std(axis=0) / true.std(axis=0)))
    return found


def measure(counts: Counts) -> dict[str, Any]:
    quick = fit_counts(counts, FitSettings())
    exact = fit_counts(counts, FitSettings(method="nuts"))
    assert exact.diagnostics.sampling
    row = {
        "selection": f"{exact.description}: {' '.join(counts.populations)}",
        "cells": counts.deaths.size,
        "deaths": round(np.nansum(counts.deaths)),
        "quick_seconds": quick.seconds,
        "quick_verdict": quick.diagnostics.verdict,
        "seconds": exact.seconds,
        "gap": exact.diagnostics.gap,
        "verdict": exact.diagnostics.verdict,
        **vars(exact.diagnostics.sampling),
        **distances(quick, exact),
    }
    for name in list(VARIANTS)[1:]:
        try:
            row[name] = fit_counts(counts, FitSettings(name)).diagnostics.verdict
        except FrontierError:
            row[name] = "refused"
    return row


def main(folder: str, out: Path, max_cells: float) -> None:
    rows = pd.read_csv(out).to_dict("records") if out.exists() else []
    chosen = sorted(selections(read([folder])), key=lambda counts: counts.deaths.size)
    for counts in chosen[len(rows) :]:
        if counts.deaths.size <= max_cells:
            rows.append(measure(counts))
            pd.DataFrame(rows).to_csv(out, index=False, float_format="%.4g")
    table = pd.DataFrame(rows)
    print(f"NUTS converged on {table['converged'].sum()} of {len(table)}")
    print(table.select_dtypes("number").describe(percentiles=[0.5, 0.9]).T.round(3).to_string())
    print(table[["quick_verdict", *list(VARIANTS)[1:]]].apply(pd.Series.value_counts).to_string())


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), float(sys.argv[3]) if len(sys.argv) > 3 else np.inf)
