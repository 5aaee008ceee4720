"""Compare graduated with crude rates, for every population, sex and three-year window from 1990.

Usage: python -m benchmarks.graduation_sweep OUT.csv HMD_FOLDER...
"""

import sys

import loky
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import frontier
from frontier import Counts
from frontier.graduation.verdict import chosen_weights, verdict_of
from frontier.graduation.weighting import Experience

FIRST_YEAR = 1990
ENOUGH_DEATHS = 20_000
TARGET = 0.1


def years_to_100(rates: np.ndarray) -> float:
    """Return the years lived to age 100 by the trapezium rule, independently of our life tables."""
    alive = np.append(1, np.exp(-np.cumsum(rates[:100])))
    return float(np.trapezoid(alive))


def crude_rates(counts: Counts) -> np.ndarray:
    """Return the crude rates at ages 0-99 of one population and sex, pooled over the years."""
    deaths, exposure = counts.deaths[0, 0].sum(axis=0), counts.exposure[0, 0].sum(axis=0)
    return np.asarray(deaths[:100] / np.maximum(exposure[:100], 1e-9))


def one_window(counts: Counts) -> dict[str, object]:
    """Graduate one window and return its errors. Intervals are skipped, as they double the time."""
    crude, experience = crude_rates(counts), Experience(counts)
    paper = experience.by_validation(int(counts.years[1]))
    weights = chosen_weights("auto", paper.outcomes)
    used = paper if weights == "paper" else experience.by_pooling()
    errors = [
        years_to_100(np.append(crude[0], each.rates)) - years_to_100(crude)
        for each in (paper, used)
    ]
    return {
        "population": counts.populations[0],
        "sex": counts.sexes[0],
        "first_year": counts.years[0],
        "enough": counts.deaths.sum() >= ENOUGH_DEATHS,
        "paper_error": errors[0],
        "error": errors[1],
        "weights": weights,
        "verdict": verdict_of(used.outcomes),
        "paper_failed": "; ".join(dict.fromkeys(o.test for o in paper.outcomes if not o.passed)),
        "failed": "; ".join(dict.fromkeys(o.test for o in used.outcomes if not o.passed)),
    }


def one_population(counts: Counts) -> list[dict[str, object]]:
    first_years = range(max(FIRST_YEAR, counts.years[0]), counts.years[-1] - 1)
    with threadpool_limits(1):
        return [
            one_window(counts.select(sex=sex, years=(first, first + 2)))
            for first in first_years
            for sex in ("female", "male")
        ]


def main(out: str, folders: list[str]) -> None:
    counts = frontier.read(folders, newest=True)
    each = [counts.select([code]) for code in counts.populations]
    found = loky.get_reusable_executor().map(one_population, each)
    table = pd.DataFrame([row for rows in found for row in rows])
    table.to_csv(out, index=False)
    print(pd.crosstab([table["enough"], table["weights"]], table["verdict"], margins=True))
    large = table[table["enough"]]
    for column in ("paper_error", "error"):
        size = large[column].abs()
        print(f"\n{column}: {(size > TARGET).sum()} of {len(large)} are over {TARGET}. The worst:")
        print(large.loc[size.nlargest(8).index].round(3).to_string(index=False))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
