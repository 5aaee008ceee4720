"""Graduate one population's rates over a run of years."""

import numpy as np
import xarray as xr

from frontier.data.counts import Counts
from frontier.data.populations import name_of
from frontier.data.spans import describe
from frontier.errors import FrontierError
from frontier.graduation.averaging import (
    SIMULATIONS,
    fit_candidates,
    joined_log_rates,
    probabilities,
    simulate,
    validation_scores,
)
from frontier.graduation.laws import LAWS
from frontier.graduation.result import Graduation
from frontier.graduation.spline import MIN_AGES
from frontier.lifetable import LAST_AGE, expectancies

_LIFE_DRAWS = 10_000
_MIN_LAST_AGE = 70


def _interval(draws: np.ndarray) -> np.ndarray:
    """The 5% and 95% points along the last axis, which is sorted in place."""
    draws.sort(axis=-1)
    return draws[..., [draws.shape[-1] // 20, ~(draws.shape[-1] // 20)]].T.astype(float)


def _one_sex(counts: Counts, splits: list[int], seed: int) -> xr.Dataset:
    sex, used = counts.sexes[0], counts.usable()[0, 0]
    deaths, exposure = (np.where(used, a[0, 0], 0.0) for a in (counts.deaths, counts.exposure))
    held = counts.ages[used.any(axis=0) & (counts.ages > 0) & (counts.ages <= LAST_AGE)]
    who = f"{name_of(counts.populations[0])}, {sex},"
    if len(held) < MIN_AGES + 5 or held[-1] < _MIN_LAST_AGE:
        raise FrontierError(
            f"{who} has rates at ages {describe(held) or 'none'}. A graduation needs deaths and "
            f"exposures at {MIN_AGES + 5} or more single ages, reaching {_MIN_LAST_AGE} at least."
        )
    ages = np.arange(held[0], held[-1] + 1)
    columns, thresholds = ages - counts.ages[0], ages[MIN_AGES:-4]
    died, exposed = deaths[:, columns], exposure[:, columns]
    fitted = fit_candidates(ages, died, exposed, thresholds)
    law_coefficients = np.array([law.coefficients for law in fitted.laws])
    spline = fitted.splines.log_rates
    curves = np.exp(joined_log_rates(fitted.all_ages, thresholds, spline[:-1], law_coefficients))
    infants = bool(counts.ages[0] == 0 and used[:, 0].any() and ages[0] == 1)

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
        random = np.random.default_rng(seed)
        rates = np.tensordot(weights[converged], curves[converged], 1)
        draws = simulate(fitted, weights, random)
        lives = np.exp(np.minimum(draws[:, :: SIMULATIONS // _LIFE_DRAWS].T, 20))
        band = np.exp(_interval(draws))
        if infants:
            infant = random.gamma(deaths[:, 0].sum() + 0.5, 1 / exposure[:, 0].sum(), SIMULATIONS)
            lives = np.column_stack([infant[:_LIFE_DRAWS].astype(np.float32), lives])
            rates = np.append(deaths[:, 0].sum() / exposure[:, 0].sum(), rates)
            band = np.column_stack([np.minimum(_interval(infant), [rates[0], np.inf]), band])
        ahead = _interval(expectancies(lives, sex if infants else None).T.copy())
        by_age = {
            "mx": rates,
            "q05": band[0],
            "q95": band[1],
            "ex_q05": ahead[0],
            "ex_q95": ahead[1],
        }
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
    splits = sorted({chosen, *((int(years[0]), middle, int(years[-1])) if other_splits else ())})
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
