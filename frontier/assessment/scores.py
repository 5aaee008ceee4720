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
    """The errors in each cell, of shape (population, year, age). Unobserved cells are NaN.

    ``lived`` is the error in the years lived, and has shape (population, year).
    """

    squared: np.ndarray
    log: np.ndarray
    covered: np.ndarray
    crps: np.ndarray
    lived: np.ndarray


def crps(ordered: np.ndarray, observed: np.ndarray) -> np.ndarray:
    """Return the continuous ranked probability score of draws sorted along the last axis."""
    count = ordered.shape[-1]
    spread = ordered @ (2 * np.arange(count) - count + 1.0) / count**2
    return np.asarray(np.abs(ordered - observed[..., None]).mean(axis=-1) - spread)


def cell_errors(
    posterior: Posterior, years: np.ndarray, deaths: np.ndarray, exposure: np.ndarray
) -> Errors:
    """Return a posterior's errors against counts of shape (population, year, age).

    Unused cells have zero exposure. ``years`` are positions on the fit's time axis. On the log
    scale, a cell with no deaths counts as half a death.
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
        has_data = exposed > 0
        if not has_data.any():
            continue
        log_rates = posterior.log_rates(index, years, np.arange(died.shape[1]))
        median = np.median(log_rates, axis=0).astype(float)
        observed = np.divide(died, exposed, out=np.exp(median), where=has_data)
        mean = np.exp(log_rates).mean(axis=0, dtype=float)
        log_died = np.log(np.maximum(died[has_data], _DEATHS_FOR_ZERO))
        errors.squared[index, has_data] = ((mean - observed) ** 2)[has_data]
        errors.log[index, has_data] = np.abs(
            log_died - np.log(exposed[has_data]) - median[has_data]
        )

        simulated = simulate_deaths(
            log_rates[:, has_data], exposed[has_data], posterior.log_dispersion, random
        )
        simulated = np.sort(simulated.T, axis=1)
        tail = round(_TAIL * posterior.draws)
        rounded_deaths = np.round(died[has_data])
        low, high = simulated[:, tail], simulated[:, -1 - tail]
        errors.covered[index, has_data] = (low <= rounded_deaths) & (rounded_deaths <= high)
        errors.crps[index, has_data] = crps(
            np.log(np.maximum(simulated, _DEATHS_FOR_ZERO)), log_died
        )
        error = np.abs(years_lived(observed) - years_lived(np.exp(median)))
        errors.lived[index] = np.where(has_data.any(axis=1), error, np.nan)
    return errors


def _mean(values: np.ndarray, axis: int) -> np.ndarray:
    """Return the mean of the finite values over every axis except ``axis``."""
    flat = np.moveaxis(values, axis, 0).reshape(values.shape[axis], -1)
    count = np.isfinite(flat).sum(axis=1)
    return np.nansum(flat, axis=1) / np.where(count, count, np.nan)


def scored_ages(ages: np.ndarray) -> np.ndarray:
    """Return a mask of the ages for log_mae and crps: 40-90, or all if none of those is fitted."""
    band = (ages >= SCORED_AGES[0]) & (ages <= SCORED_AGES[1])
    return band if band.any() else np.ones_like(band)


def summarise(errors: Errors, ages: np.ndarray, by: str, labels: np.ndarray) -> pd.DataFrame:
    """Return the scores by one of `BREAKDOWNS`. Labels with no observation get no row."""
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
