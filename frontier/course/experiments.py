"""Small experiments for the lessons, built on a fit's rates."""

from functools import lru_cache

import numpy as np
import pandas as pd

from frontier.fits.fit import Fit
from frontier.life_tables.arithmetic import alive_at_mid_year
from frontier.notices.stamps import stamp

FIT = "anchored-male"
"""The shipped fit whose rates are taken as the truth."""
SMALL_BIRTHS = 4000
RIVALS = 5
RIVAL_BIRTHS = 400_000
_REPEATS = 400
_LEAST_SHRINKAGE = 0.01  # without it, an age with no deaths would have no finite estimate


def against_the_average(rates: pd.DataFrame) -> pd.DataFrame:
    """Add ``above``: the percentage by which each rate exceeds the geometric mean at its age."""
    logs = np.log(rates["median"])
    return rates.assign(above=100 * np.expm1(logs - logs.groupby(rates["age"]).transform("mean")))


@lru_cache(8)
def _latest(fit: Fit, rows: tuple[int, ...]) -> np.ndarray:
    """Return the geometric mean of these populations' rates in the last fitted year."""
    year, ages = fit.year_rows([fit.last_year]), fit.age_rows(None)
    return np.exp(np.mean([fit.sample.log_rates(row, year, ages) for row in rows], axis=(0, 1, 2)))


def _simulated(fit: Fit, columns: dict[str, np.ndarray | float]) -> pd.DataFrame:
    table = pd.DataFrame({"age": fit.ages, **columns})
    return stamp(table, source=f"SIMULATED, from a model of the {fit.source}", simulated=True)


def chance_wins(fit: Fit, births: int, seed: int = 1) -> pd.DataFrame:
    """Simulate how often a population of this size has the lowest observed rate at each age.

    It and `RIVALS` large populations share the same true rates. The table has the ``age``, the
    ``share`` of simulated years that it wins, and the ``fair`` share.
    """
    rates, random = _latest(fit, tuple(fit.population_rows(None))), np.random.default_rng(seed)
    alive = alive_at_mid_year(rates)
    exposure = np.vstack([births * alive, np.tile(RIVAL_BIRTHS * alive, (RIVALS, 1))])
    observed = random.poisson(exposure * rates, (_REPEATS, *exposure.shape)) / exposure
    wins = observed[:, 0] <= observed[:, 1:].min(axis=1)
    return _simulated(fit, {"share": wins.mean(axis=0), "fair": 1 / (RIVALS + 1)})


def smooth_and_shrink(
    fit: Fit, population: str, smoothing: float, shrinkage: float, births: int, seed: int
) -> pd.DataFrame:
    """Estimate a small population's rates from one simulated year, with each age's relative error.

    The Poisson likelihood is penalised by ``smoothing`` times the squared second differences of
    the log rates, and ``shrinkage`` times their squared distance from the other populations'.
    """
    (target,) = fit.population_rows([population])
    others = [row for row in fit.population_rows(None) if row != target]
    truth, standard = _latest(fit, (target,)), _latest(fit, tuple(others))
    exposure = births * alive_at_mid_year(truth)
    deaths = np.random.default_rng(seed).poisson(exposure * truth)
    # Infant mortality is far above that of the next ages, so the penalty starts at the second age.
    second_differences = np.diff(np.eye(len(truth)), 2, axis=0)[1:]
    roughness = smoothing * second_differences.T @ second_differences
    pull = shrinkage + _LEAST_SHRINKAGE
    estimate = np.log(standard)
    for _ in range(50):
        expected = exposure * np.exp(estimate)
        gradient = deaths - expected - roughness @ estimate - pull * (estimate - np.log(standard))
        step = np.linalg.solve(np.diag(expected + pull) + roughness, gradient)
        estimate += step / max(1, np.abs(step).max())
        if np.abs(step).max() < 1e-6:
            break
    columns = {
        "crude": deaths / exposure,
        "estimate": np.exp(estimate),
        "truth": truth,
        "standard": standard,
    }
    return _simulated(fit, {**columns, "error": np.abs(np.exp(estimate) / truth - 1)})


def run(
    fit: Fit,
    name: str,
    births: int = SMALL_BIRTHS,
    smoothing: float = 0,
    shrinkage: float = 0,
    seed: int = 1,
) -> pd.DataFrame:
    """Run the experiment called ``name``, which is "chance" or "smoothing"."""
    if name == "chance":
        return chance_wins(fit, births, seed)
    return smooth_and_shrink(fit, "GBR_SCO", smoothing, shrinkage, births, seed)
