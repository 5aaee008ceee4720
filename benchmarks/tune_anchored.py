"""Settle the constants of `anchored` on data up to 1996. Nothing later is read.

A coordinate search lowers the geometric mean of log_mae, e_mae and CRPS over eight back-tests
that all end in 1996. A change must gain 0.5% to be kept.

Usage: python -m benchmarks.tune_anchored HMD_FOLDER
"""

import sys
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from frontier.assessment.scores import cell_errors, summarise
from frontier.data.counts import Counts
from frontier.inference.draws import to_posterior
from frontier.inference.laplace import laplace_draws
from frontier.inference.mode import find_mode
from frontier.models.grid import build_grid
from frontier.models.variants.anchored import anchored, start
from frontier.models.variants.anchored_constants import Constants

LAST_YEAR = 1996
OTHERS = "BGR,CAN,CZE,DEUTE,GBR_NIR,HUN,ISL,ITA,LUX,NZL_NP,POL,SVK"
WINDOWS = (
    ("paper18", 1950, 1976),
    ("paper18", 1951, 1981),
    ("paper18", 1956, 1986),
    (OTHERS, 1956, 1984),
)
# The search starts from the first value of each.
CANDIDATES = {
    "old_size": (0.7, 0.4, 1.0),
    "young_size": (1.5, 1.0, 2.2),
    "age_reach": (15.0, 10.0, 25.0),
    "ages_together": (0.4, 0.2, 0.6),
    "drift": (0.02, 0.015, 0.025),
    "drift_sd": (0.007, 0.004, 0.011),
    "trend_memory": (10.0, 6.0, 20.0),
    "departure_memory": (8.0, 5.0, 12.0),
    "departure_reversion": (50.0, 25.0, 120.0),
    "period_memory": (1.5, 0.7, 3.0),
    "cohort_reach": (10.0, 5.0, 25.0),
    "cohort_onset": (20.0, 35.0),
    "future_noise": (1.0, 0.85, 0.7, 0.55),
}


def scores(counts: Counts, constants: Constants) -> np.ndarray:
    """log_mae, e_mae, CRPS and coverage in each back-test."""
    rows = []
    for sex in ("female", "male"):
        for group, first, origin in WINDOWS:
            grid = build_grid(counts.select(group, sex, (first, origin), (0, 100)))
            model = anchored(grid, constants)
            draws = laplace_draws(model, find_mode(model, start(model)), 1)
            posterior = to_posterior(model, draws, "envelope", 1)
            later = counts.select(group, sex, (origin + 1, LAST_YEAR), (0, 100))
            every = np.s_[:, 0, 1::2]
            years = later.years[1::2] - first
            errors = cell_errors(posterior, years, later.deaths[every], later.exposure[every])
            table = summarise(errors, grid.ages, "population", np.array(grid.populations))
            rows.append(table[["log_mae", "e_mae", "crps", "coverage90"]].mean().to_numpy())
    return np.array(rows)


def search(counts: Counts) -> Constants:
    def loss(constants: Constants, label: str) -> float:
        table = scores(counts, constants)
        value = float(np.log(table[:, :3]).mean())
        print(f"{label:28} loss {value:.4f}  means {table.mean(axis=0).round(4)}", flush=True)
        return value

    best = Constants(**{name: values[0] for name, values in CANDIDATES.items()})
    lowest = loss(best, "start")
    for name, values in CANDIDATES.items():
        for value in values[1:]:
            trial = replace(best, **{name: value})
            if (found := loss(trial, f"{name} = {value}")) < lowest - 0.005:
                best, lowest = trial, found
    return best


if __name__ == "__main__":
    from frontier.readers.read import read

    with threadpool_limits(1):
        print(
            search(
                read([sys.argv[1]], populations=f"paper18,{OTHERS}").select(years=(1950, LAST_YEAR))
            )
        )
