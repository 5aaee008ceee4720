"""Choose the constants of `anchored` on data up to 1996. Nothing later is read.

A coordinate search lowers the geometric mean of four scores over back-tests that all end by 1996.
A change is kept only if it gains 0.5%. The shocks' memory is chosen on the two world wars, and the
sex gap's constant on joint fits.

Usage: python -m benchmarks.tune_anchored HMD_FOLDER
"""

import sys
from dataclasses import replace
from functools import partial
from multiprocessing.pool import Pool
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from frontier.assessment.scores import cell_errors, summarise
from frontier.data.counts import Counts
from frontier.inference.draws import to_posterior
from frontier.inference.laplace import laplace_draws
from frontier.inference.mode import find_mode
from frontier.models.grid import build_grid
from frontier.models.variants.anchored import anchored, start
from frontier.models.variants.anchored_constants import CONSTANTS, Constants
from frontier.readers.read import read

LAST_YEAR = 1996
MIN_GAIN = 0.005
SCORES = ["log_mae", "e_mae", "crps", "rmse"]
OTHERS = "BGR,CAN,CZE,DEUTE,GBR_NIR,HUN,ISL,ITA,LUX,NZL_NP,POL,SVK"
EVERYONE = f"paper18,{OTHERS},BLR,EST,LTU,LVA,RUS,UKR"
LONG_SERIES = "CHE,DNK,ESP,FIN,FRATNP,GBRTENW,ITA,NLD,NOR,SWE"


class Window(NamedTuple):
    populations: str
    first: int
    origin: int
    last: int = LAST_YEAR
    shock_years: tuple[int, ...] = ()


PEACE = (
    Window(EVERYONE, 1950, 1982),
    Window(EVERYONE, 1950, 1988),
    Window("paper18", 1950, 1976),
    Window("paper18", 1951, 1981),
    Window("paper18", 1956, 1986),
    Window(OTHERS, 1956, 1984),
)
WARS = (
    Window(LONG_SERIES, 1890, 1920, 1930, tuple(range(1914, 1921))),
    Window(LONG_SERIES, 1920, 1946, 1956, tuple(range(1939, 1947))),
)
# The search starts from the first value of each. It leaves out departure_reversion, because no
# back-test is long enough to estimate it.
CANDIDATES = {
    "age_reach": (15.0, 10.0, 25.0),
    "old_size": (0.7, 0.4, 1.0),
    "young_size": (1.5, 1.0, 2.2),
    "ages_together": (0.4, 0.2, 0.6),
    "drift": (0.02, 0.015, 0.025),
    "drift_sd": (0.004, 0.002, 0.007),
    "trend_memory": (6.0, 3.0, 10.0),
    "departure_memory": (12.0, 8.0, 18.0),
    "period_memory": (0.7, 0.4, 1.5),
    "future_noise": (0.7, 0.55, 0.85),
    "shock_memory": (0.1, 1.0, 3.0, 6.0, 12.0),
    "sex_gap_ends": (0.5, 0.25, 1.0),
}


def scores(counts: Counts, constants: Constants, sex: str, window: Window) -> np.ndarray:
    """Return the mean `SCORES` and coverage of one back-test, scored on every other year."""
    populations, first, origin, last, shock_years = window
    grid = build_grid(counts.select(populations, sex, (first, origin), (0, 100)), (), shock_years)
    model = anchored(grid, constants)
    draws = laplace_draws(model, find_mode(model, start(model)), 1)
    posterior = to_posterior(model, draws, "leaders", 1)
    later = counts.select(populations, sex, (origin + 1, last), (0, 100))
    rows = []
    for index in range(len(grid.sexes)):
        every = np.s_[:, index, 1::2]
        errors = cell_errors(
            posterior.of_sex(index, len(grid.ages)),
            later.years[1::2] - first,
            later.deaths[every],
            later.exposure[every],
        )
        table = summarise(errors, grid.ages, "population", np.array(grid.populations))
        rows.append(table[[*SCORES, "coverage90"]].mean())
    return np.mean(rows, axis=0)


def search(counts: Counts, pool: Pool) -> Constants:
    def loss(constants: Constants, name: str) -> float:
        sexes = ["both"] if name == "sex_gap_ends" else ["female", "male"]
        windows = WARS if name == "shock_memory" else PEACE
        tests = [(sex, window) for sex in sexes for window in windows]
        table = np.array(pool.starmap(partial(scores, counts, constants), tests))
        value = float(np.log(table[:, : len(SCORES)]).mean())
        label = f"{name} = {getattr(constants, name)}"
        print(f"{label:28} loss {value:.4f}  means {table.mean(axis=0).round(4)}", flush=True)
        return value

    best = replace(CONSTANTS, **{name: values[0] for name, values in CANDIDATES.items()})
    for name, values in CANDIDATES.items():
        lowest = loss(best, name)
        for value in values[1:]:
            trial = replace(best, **{name: value})
            if (found := loss(trial, name)) < lowest - MIN_GAIN:
                best, lowest = trial, found
    return best


if __name__ == "__main__":
    early = read([sys.argv[1]], populations=EVERYONE).select(years=(1890, LAST_YEAR))
    with Pool(initializer=threadpool_limits, initargs=(1,)) as workers:
        print(search(early, workers))
