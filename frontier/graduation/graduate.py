"""Graduate one population's rates over a run of years."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from frontier.data.counts import Counts
from frontier.data.populations import name_of
from frontier.data.spans import describe
from frontier.errors import FrontierError
from frontier.graduation.averaging import (
    SIMULATIONS,
    Candidates,
    fit_candidates,
    joined_log_rates,
    probabilities,
    simulate,
    validation_scores,
)
from frontier.graduation.laws import LAWS, MAX_LOG_RATE
from frontier.graduation.result import Graduation
from frontier.graduation.spline import MIN_AGES
from frontier.lifetable import LAST_AGE, expectancies

_LIFE_DRAWS = 10_000
_MIN_LAST_AGE = 70
_MIN_LAW_AGES = 5  # from the highest threshold to the last age


class _Infants(NamedTuple):
    """Age 0 over all the years, which is estimated apart."""

    sex: str
    deaths: float
    exposure: float


def _interval(draws: np.ndarray) -> np.ndarray:
    """The 5% and 95% points along the last axis, which is sorted in place."""
    draws.sort(axis=-1)
    tail = draws.shape[-1] // 20
    return draws[..., [tail, -1 - tail]].T.astype(float)


def _averaged(
    fitted: Candidates,
    rates: np.ndarray,
    weights: np.ndarray,
    infants: _Infants | None,
    seed: int,
) -> dict[str, np.ndarray]:
    """By age: the averaged ``rates``, with their interval and that of life expectancy."""
    random = np.random.default_rng(seed)
    draws = simulate(fitted, weights, random)
    some_draws = draws[:, :: SIMULATIONS // _LIFE_DRAWS].T
    life_rates = np.exp(np.minimum(some_draws, MAX_LOG_RATE))
    band = np.exp(_interval(draws))
    if infants:
        crude = infants.deaths / infants.exposure
        infant_draws = random.gamma(infants.deaths + 0.5, 1 / infants.exposure, SIMULATIONS)
        life_rates = np.column_stack([infant_draws[:_LIFE_DRAWS].astype(np.float32), life_rates])
        rates = np.append(crude, rates)
        low, high = _interval(infant_draws)
        # With no infant deaths, the crude rate of zero lies under every draw.
        band = np.column_stack([[min(low, crude), high], band])
    lives = expectancies(life_rates, infants.sex if infants else None)
    ex_q05, ex_q95 = _interval(lives.T.copy())
    return {"mx": rates, "q05": band[0], "q95": band[1], "ex_q05": ex_q05, "ex_q95": ex_q95}


def _one_sex(counts: Counts, splits: list[int], seed: int) -> xr.Dataset:
    sex, used = counts.sexes[0], counts.usable()[0, 0]
    deaths = np.where(used, counts.deaths[0, 0], 0.0)
    exposure = np.where(used, counts.exposure[0, 0], 0.0)
    held = counts.ages[used.any(axis=0) & (counts.ages > 0) & (counts.ages <= LAST_AGE)]
    who = f"{name_of(counts.populations[0])}, {sex},"
    if len(held) < MIN_AGES + _MIN_LAW_AGES or held[-1] < _MIN_LAST_AGE:
        raise FrontierError(
            f"{who} has rates at ages {describe(held) or 'none'}. A graduation needs deaths and "
            f"exposures at {MIN_AGES + _MIN_LAW_AGES} or more single ages, reaching "
            f"{_MIN_LAST_AGE} at least."
        )
    ages = np.arange(held[0], held[-1] + 1)
    columns = ages - counts.ages[0]
    thresholds = np.arange(ages[MIN_AGES], ages[-_MIN_LAW_AGES] + 1)
    died, exposed = deaths[:, columns], exposure[:, columns]
    fitted = fit_candidates(ages, died, exposed, thresholds)
    law_coefficients = np.array([law.coefficients for law in fitted.laws])
    spline = fitted.splines.log_rates
    curves = np.exp(joined_log_rates(fitted.all_ages, thresholds, spline[:-1], law_coefficients))
    infants = None
    if counts.ages[0] == 0 and used[:, 0].any() and ages[0] == 1:
        infants = _Infants(sex, deaths[:, 0].sum(), exposure[:, 0].sum())

    results = []
    for year in splits:
        out = counts.years == year
        trained = fit_candidates(ages, died[~out], exposed[~out], thresholds)
        converged = fitted.converged & trained.converged
        if not converged.any() or not exposed[out].any():
            raise FrontierError(
                f"{who} has too few deaths to graduate with {year} held out: no candidate model "
                "can be fitted and checked. Choose more years, or another validation year."
            )
        scores = validation_scores(trained, died[out], exposed[out])
        weights = probabilities(scores, converged)
        rates = np.tensordot(weights[converged], curves[converged], 1)
        by_age = _averaged(fitted, rates, weights, infants, seed)
        by_candidate = {"probability": weights, "converged": converged, "score": scores}
        results.append(
            xr.Dataset(
                {name: ("age", values) for name, values in by_age.items()}
                | {name: (("law", "threshold"), values) for name, values in by_candidate.items()},
                coords={"age": np.arange(0 if infants else ages[0], LAST_AGE + 1)},
            )
        )
    result = xr.concat(results, "validation_year").assign_coords(
        validation_year=splits, law=list(LAWS), threshold=thresholds
    )
    on_ages = {"age": ages}
    result["spline"] = xr.DataArray(spline[:-1], on_ages, ("threshold", "age"))
    plain = np.where(fitted.splines.converged[-1], spline[-1], np.nan)
    result["plain_spline"] = xr.DataArray(plain, on_ages, "age")
    result["law_coefficients"] = ("law", "threshold", "coefficient"), law_coefficients
    result["log_dispersion"] = fitted.splines.log_dispersion[-1]
    return result


def graduate(
    counts: Counts,
    sexes: tuple[str, ...],
    validation_year: int | None = None,
    other_splits: bool = False,
    seed: int = 1,
) -> Graduation:
    """Dodd et al.'s sections 3 to 5, for counts of one population.

    The middle year validates by default. With ``other_splits`` the first, middle and last years
    each take a turn too.
    """
    years = counts.years[counts.usable().any(axis=(0, 1, 3))]
    if len(years) < 2:
        raise FrontierError(
            "A graduation needs at least two years of deaths and exposures: the models are trained "
            "on some years and weighted by how well they predict another, so the data must be "
            "split. Choose a run such as 2010-2012, or make a life table of the single year."
        )
    middle = int(years[len(years) // 2])
    chosen = middle if validation_year is None else validation_year
    if chosen not in years:
        raise FrontierError(
            f"The validation year {chosen} is not in the data. Choose one of {describe(years)}."
        )
    splits = sorted({chosen, int(years[0]), middle, int(years[-1])}) if other_splits else [chosen]
    parts = [_one_sex(counts.select(sex=sex), splits, seed) for sex in sexes]
    arrays = xr.concat(parts, "sex", join="outer", fill_value={"converged": False})
    notices = list(counts.notices)
    if counts.open_ages[0] in counts.ages:
        notices.append(
            f"The open group {counts.open_ages[0]}+ is not a single age, and is left out."
        )
    return Graduation(
        population=counts.populations[0],
        years=tuple(years.tolist()),
        validation_year=chosen,
        arrays=arrays.assign_coords(sex=list(sexes)),
        source=counts.source,
        simulated=counts.simulated,
        notices=tuple(notices),
    )
