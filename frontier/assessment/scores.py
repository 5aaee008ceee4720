"""How well a posterior predicts observed counts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from frontier.fits.posterior import Posterior
from frontier.life_tables.arithmetic import years_lived
from frontier.models.noise import simulate_deaths

SCORED_AGES = (40, 90)
BREAKDOWNS = ("population", "age", "horizon")
_DEATHS_FOR_ZERO = 0.5
_TAIL = 0.05  # on each side of a 90% interval


@dataclass(frozen=True, eq=False)
class Errors:
    """Each cell's errors, shape (population, year, age), NaN where nothing was observed.

    ``lived`` has no age axis.
    """

    squared: np.ndarray
    log: np.ndarray
    covered: np.ndarray
    crps: np.ndarray
    lived: np.ndarray


def crps(ordered: np.ndarray, observed: np.ndarray) -> np.ndarray:
    """The continuous ranked probability score of draws sorted along the last axis."""
    count = ordered.shape[-1]
    spread = ordered @ (2 * np.arange(count) - count + 1.0) / count**2
    return np.asarray(np.abs(ordered - observed[..., None]).mean(axis=-1) - spread)


def cell_errors(
    posterior: Posterior, years: np.ndarray, deaths: np.ndarray, exposure: np.ndarray
) -> Errors:
    """Compare with counts of shape (population, year, age); unused cells have no exposure.

    ``years`` are positions on the fit's time axis. On the log scale, no deaths count as half one.
    """
    errors = Errors(
        squared=np.full(deaths.shape, np.nan),
        log=np.full(deaths.shape, np.nan),
        covered=np.full(deaths.shape, np.nan),
        crps=np.full(deaths.shape, np.nan),
        lived=np.full(deaths.shape[:2], np.nan),
    )
    random = np.random.default_rng(posterior.seed)
    for index, (died, exposed) in enumerate(zip(deaths, exposure, strict=True)):
        seen = exposed > 0
        if not seen.any():
            continue
        log_rates = posterior.log_rates(index, years, np.arange(died.shape[1]))
        median = np.median(log_rates, axis=0).astype(float)
        observed = np.divide(died, exposed, out=np.exp(median), where=seen)
        mean = np.exp(log_rates).mean(axis=0, dtype=float)
        log_died = np.log(np.maximum(died[seen], _DEATHS_FOR_ZERO))
        errors.squared[index, seen] = ((mean - observed) ** 2)[seen]
        errors.log[index, seen] = np.abs(log_died - np.log(exposed[seen]) - median[seen])

        simulated = simulate_deaths(
            log_rates[:, seen], exposed[seen], posterior.log_dispersion, random
        )
        simulated = np.sort(simulated.T, axis=1)
        tail = round(_TAIL * posterior.draws)
        whole = np.round(died[seen])
        low, high = simulated[:, tail], simulated[:, -1 - tail]
        errors.covered[index, seen] = (low <= whole) & (whole <= high)
        errors.crps[index, seen] = crps(np.log(np.maximum(simulated, _DEATHS_FOR_ZERO)), log_died)
        miss = np.abs(years_lived(observed) - years_lived(np.exp(median)))
        errors.lived[index] = np.where(seen.any(axis=1), miss, np.nan)
    return errors


def _mean(values: np.ndarray, axis: int) -> np.ndarray:
    """The mean of the finite values over every axis but one."""
    flat = np.moveaxis(values, axis, 0).reshape(values.shape[axis], -1)
    count = np.isfinite(flat).sum(axis=1)
    return np.nansum(flat, axis=1) / np.where(count, count, np.nan)


def scored_ages(ages: np.ndarray) -> np.ndarray:
    """Where log_mae and crps are taken: ages 40-90, or all ages if the fit has none of them."""
    band = (ages >= SCORED_AGES[0]) & (ages <= SCORED_AGES[1])
    return band if band.any() else np.ones_like(band)


def summarise(errors: Errors, ages: np.ndarray, by: str, labels: np.ndarray) -> pd.DataFrame:
    """Scores by one of `BREAKDOWNS`. Labels with no observation get no row."""
    axis = {"population": 0, "horizon": 1, "age": 2}[by]
    band = slice(None) if by == "age" else scored_ages(ages)
    columns = {
        by: labels,
        "rmse": np.sqrt(_mean(errors.squared, axis)),
        "log_mae": _mean(errors.log[..., band], axis),
    }
    if by != "age":
        columns["e_mae"] = _mean(errors.lived, axis)
    columns |= {
        "coverage90": _mean(errors.covered, axis),
        "crps": _mean(errors.crps[..., band], axis),
    }
    return pd.DataFrame(columns).dropna(subset="rmse").reset_index(drop=True)
