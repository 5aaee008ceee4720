"""Fit a seeded sweep of selections by each method, and compare their times and their answers.

Usage: python -m benchmarks.sweep HMD_FOLDER OUT.csv [MAX_CELLS]
It resumes from OUT.csv, smallest selection first.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.agreement import agree, z_scores
from frontier.data.counts import BOTH, Counts
from frontier.data.populations import PRESETS
from frontier.fits.fit import Fit
from frontier.fits.settings import FitSettings, parse_shock_years
from frontier.inference.fitting import fit_counts
from frontier.models.variants import VARIANTS
from frontier.notices.errors import FrontierError
from frontier.readers.read import read

SELECTIONS = 60
WITH_SEXES_OR_SHOCKS = 20
LARGE_CELLS = 40_000  # past this, NUTS runs only long enough to show which method is the faster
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
HARD_WITH_SHOCKS = (
    ("FIN,FRATNP", "male", "1930-1950", "15-50", "1939-1945"),
    ("BEL,FRATNP,GBRTENW,SWE", "male", "1900-1950", "0-90", "1914-1919,1939-1945"),
    ("DNK,NLD,NOR,SWE,CHE", BOTH, "1890-1920", "0-90", "1918-1920"),
    ("RUS,UKR,BLR,LVA", BOTH, "1985-1999", "15-70", "1993-1995"),
    ("ISL,LUX", BOTH, "1990-2022", "0-100", "2020-2022"),
    ("USA,JPN", BOTH, "1961-2022", "0-100", "2020-2022"),
)
AGE_RANGES = ("0-100", "0-100", "1-90", "40-100", "60-90", "0-40", "20-60", "65-79", "80-105")


def _random_selection(
    counts: Counts, random: np.random.Generator, size: int, length: int, last: int, sexes: list[str]
) -> Counts:
    """Select up to ``size`` populations with data for most of ``length`` years up to ``last``."""
    has_data = np.isfinite(counts.deaths[:, 0]).any(axis=2)
    window = (counts.years > last - length) & (counts.years <= last)
    eligible = np.flatnonzero(has_data[:, window].sum(axis=1) >= 0.6 * length)
    chosen = random.choice(eligible, min(size, len(eligible)), replace=False)
    part = counts.select([counts.populations[index] for index in chosen])
    years = max(last - length + 1, int(part.years[0])), min(last, int(part.years[-1]))
    return part.select(None, random.choice(sexes), years, random.choice(AGE_RANGES))


def selections(counts: Counts) -> Iterator[tuple[Counts, str | None]]:
    """Yield each selection with its shock years: hard cases, one of 40 populations, random ones."""
    random = np.random.default_rng(2026)

    def between(least: int, most: int) -> int:
        return round(np.exp(random.uniform(np.log(least), np.log(most))))

    yield from ((counts.select(*case), None) for case in HARD)
    for number in range(len(HARD), SELECTIONS):
        size, length = 40 if number == len(HARD) else between(2, 40), between(15, 100)
        last = int(random.integers(1990 if size > 8 else 1940, 2020))
        yield _random_selection(counts, random, size, length, last, ["female", "male"]), None

    yield from ((counts.select(*case[:4]), case[4]) for case in HARD_WITH_SHOCKS)
    for _ in range(len(HARD_WITH_SHOCKS), WITH_SEXES_OR_SHOCKS):
        # Selections that reach the pandemic treat its years as shock years by default.
        size, length, last = between(2, 20), between(15, 60), int(random.integers(2017, 2024))
        yield _random_selection(counts, random, size, length, last, [BOTH]), None


def distances(quick: Fit, exact: Fit) -> dict[str, float]:
    """Measure how far the quick fit is from the exact fit, for rates, deviations and forecasts.

    The measures are the 95th percentile of the shift in means, in exact sds, and the median ratio
    of sds.
    """
    ages, count = np.arange(len(exact.sexes) * len(exact.ages)), len(exact.years)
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
        approximate, true = curves(quick.posterior), curves(exact.posterior)
        shift = np.abs(approximate.mean(axis=0) - true.mean(axis=0)) / true.std(axis=0)
        found[f"{name}_shift"] = float(np.quantile(shift, 0.95))
        found[f"{name}_sd_ratio"] = float(np.median(approximate.std(axis=0) / true.std(axis=0)))
    return found


def measure(counts: Counts, shock_years: str | None) -> dict[str, Any]:
    settings = FitSettings(method="exact", shock_years=parse_shock_years(shock_years))
    quick = fit_counts(counts, replace(settings, method="laplace"))
    exact = fit_counts(counts, settings)
    limit = exact.seconds if counts.deaths.size > LARGE_CELLS else settings.max_seconds
    nuts = fit_counts(counts, replace(settings, method="nuts", max_seconds=limit))
    assert exact.diagnostics.sampling and nuts.diagnostics.sampling
    scores = z_scores(exact, nuts)
    row = {
        "selection": f"{exact.description}: {' '.join(counts.populations)}",
        "cells": counts.deaths.size,
        "deaths": round(np.nansum(counts.deaths)),
        "sexes": len(counts.sexes),
        "shock_years": len(exact.settings.shock_years or ()),
        "quick_seconds": quick.seconds,
        "quick_verdict": quick.diagnostics.verdict,
        "seconds": exact.seconds,
        "gap": exact.diagnostics.gap,
        "verdict": exact.diagnostics.verdict,
        **vars(exact.diagnostics.sampling),
        "nuts_seconds": nuts.seconds,
        "nuts_converged": nuts.diagnostics.sampling.converged,
        "speedup": nuts.seconds / exact.seconds,
        "agree": agree(scores),
        **{f"{name}_z_rms": np.sqrt(np.mean(z**2)) for name, z in scores.items()},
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
    chosen = sorted(selections(read([folder])), key=lambda each: each[0].deaths.size)
    fit_counts(chosen[0][0], FitSettings(method="exact"))  # so that compiling is not timed
    for counts, shock_years in chosen[len(rows) :]:
        if counts.deaths.size <= max_cells:
            rows.append(measure(counts, shock_years))
            pd.DataFrame(rows).to_csv(out, index=False, float_format="%.4g")
    table = pd.DataFrame(rows)
    # An unconverged run of NUTS gives neither a reference answer nor the time that NUTS needs.
    table["agree"] &= table["nuts_converged"]
    table.loc[~table["nuts_converged"], ["speedup", "curves_z_rms", "scales_z_rms"]] = np.nan
    print(f"Of {len(table)}:\n{table.select_dtypes(bool).sum().to_string()}")
    print(table["sampler"].value_counts().to_string())
    slower = table.query("seconds > nuts_seconds + 1 and seconds > 1.2 * nuts_seconds")
    print(f"Slower than NUTS by over a second and a fifth: {slower['selection'].tolist()}")
    print(table.select_dtypes("number").describe(percentiles=[0.5, 0.9]).T.round(3).to_string())
    print(
        table[["verdict", "quick_verdict", *list(VARIANTS)[1:]]]
        .apply(pd.Series.value_counts)
        .to_string()
    )


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), float(sys.argv[3]) if len(sys.argv) > 3 else np.inf)
