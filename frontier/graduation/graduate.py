"""Graduate one population's rates over a run of years."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from frontier.data.counts import Counts
from frontier.data.spans import describe
from frontier.graduation.averaging import SIMULATIONS, simulate
from frontier.graduation.laws import LAWS, MAX_LOG_RATE
from frontier.graduation.results import Outcomes
from frontier.graduation.tables import Graduation
from frontier.graduation.verdict import chosen_weights
from frontier.graduation.weighting import Experience, Weighted
from frontier.life_tables.arithmetic import LAST_AGE, expectancies
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice

_LIFE_DRAWS = 10_000


class _Infants(NamedTuple):
    """The counts at age 0, summed over the years. Infant mortality is estimated separately."""

    sex: str
    deaths: float
    exposure: float


def _interval(draws: np.ndarray) -> np.ndarray:
    """Return the 5% and 95% quantiles along the last axis, which is sorted in place."""
    draws.sort(axis=-1)
    tail = draws.shape[-1] // 20
    return draws[..., [tail, -1 - tail]].T.astype(float)


def _averaged(weighted: Weighted, infants: _Infants | None, seed: int) -> dict[str, np.ndarray]:
    """Return by age the model-averaged rates, their interval and that of life expectancy."""
    random, rates = np.random.default_rng(seed), weighted.rates
    draws = simulate(weighted.fitted, weighted.weights, random)
    thinned_draws = draws[:, :: SIMULATIONS // _LIFE_DRAWS].T
    life_rates = np.exp(np.minimum(thinned_draws, MAX_LOG_RATE))
    band = np.exp(_interval(draws))
    if infants:
        crude = infants.deaths / infants.exposure
        infant_draws = random.gamma(infants.deaths + 0.5, 1 / infants.exposure, SIMULATIONS)
        life_rates = np.column_stack([infant_draws[:_LIFE_DRAWS].astype(np.float32), life_rates])
        rates = np.append(crude, rates)
        low, high = _interval(infant_draws)
        # With no infant deaths, the crude rate of zero lies under every draw.
        band = np.column_stack([[min(low, crude), high], band])
    ex_draws = expectancies(life_rates, infants.sex if infants else None)
    ex_q05, ex_q95 = _interval(ex_draws.T.copy())
    return {"mx": rates, "q05": band[0], "q95": band[1], "ex_q05": ex_q05, "ex_q95": ex_q95}


def _infants(counts: Counts, next_age: int) -> _Infants | None:
    used = counts.usable()[0, 0, :, 0]
    if counts.ages[0] > 0 or next_age > 1 or not used.any():
        return None
    deaths, exposure = counts.deaths[0, 0, used, 0], counts.exposure[0, 0, used, 0]
    return _Infants(counts.sexes[0], deaths.sum(), exposure.sum())


def _average_arrays(weighted: Weighted, counts: Counts, seed: int) -> xr.Dataset:
    first_age = int(weighted.fitted.ages[0])
    infants = _infants(counts, first_age)
    by_age = _averaged(weighted, infants, seed)
    by_candidate = {
        "probability": weighted.weights,
        "converged": weighted.converged,
        "score": weighted.scores,
    }
    return xr.Dataset(
        {name: ("age", values) for name, values in by_age.items()}
        | {name: (("law", "threshold"), values) for name, values in by_candidate.items()},
        coords={
            "age": np.arange(0 if infants else first_age, LAST_AGE + 1),
            "law": list(LAWS),
            "threshold": weighted.fitted.thresholds,
        },
    )


def _with_candidates(arrays: xr.Dataset, weighted: Weighted) -> xr.Dataset:
    fitted = weighted.fitted
    spline, on_ages = fitted.splines.log_rates, {"age": fitted.ages}
    plain = np.where(fitted.splines.converged[-1], spline[-1], np.nan)
    return arrays.assign(
        spline=xr.DataArray(spline[:-1], on_ages, ("threshold", "age")),
        plain_spline=xr.DataArray(plain, on_ages, "age"),
        law_coefficients=(("law", "threshold", "coefficient"), fitted.law_coefficients),
        log_dispersion=fitted.splines.log_dispersion[-1],
    )


def _by_sex(parts: dict[str, xr.Dataset]) -> xr.Dataset:
    combined = xr.concat(list(parts.values()), "sex", join="outer", fill_value={"converged": False})
    return combined.assign_coords(sex=list(parts))


def graduate(
    counts: Counts,
    sexes: tuple[str, ...],
    validation_year: int | None = None,
    other_splits: bool = False,
    seed: int = 1,
    weights: str = "auto",
) -> Graduation:
    """Graduate the counts of one population, following sections 3 to 5 of Dodd et al.

    The validation year is the middle year by default. With ``other_splits``, the first, middle and
    last years are also held out in turn, and the pooled weights are computed even if not needed.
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
    by_year, pooled = {}, {}
    outcomes: Outcomes = {}
    for sex in sexes:
        sex_counts = counts.select(sex=sex)
        experience = Experience(sex_counts)
        by_split = {year: experience.by_validation(year) for year in splits}
        outcomes |= {(sex, year): weighted.outcomes for year, weighted in by_split.items()}
        parts = [_average_arrays(weighted, sex_counts, seed) for weighted in by_split.values()]
        arrays = xr.concat(parts, "validation_year").assign_coords(validation_year=splits)
        by_year[sex] = _with_candidates(arrays, by_split[chosen])
        if other_splits or chosen_weights(weights, by_split[chosen].outcomes) == "pooled":
            weighted = experience.by_pooling()
            outcomes[sex, None] = weighted.outcomes
            arrays = _with_candidates(_average_arrays(weighted, sex_counts, seed), weighted)
            # Residuals are for single years, which scatter more than their sums do.
            pooled[sex] = arrays.assign(log_dispersion=by_year[sex]["log_dispersion"])

    notices = [notice for notice in counts.notices if notice.concerns(sexes=sexes)]
    for open_age in np.intersect1d(counts.open_from(), counts.ages):
        message = f"The open group {open_age:.0f}+ is not a single age, and is left out."
        notices.append(Notice(message, Kind.UNUSED_CELLS))
    return Graduation(
        population=counts.populations[0],
        years=tuple(years.tolist()),
        validation_year=chosen,
        arrays=_by_sex(by_year),
        source=counts.source,
        simulated=counts.simulated,
        notices=tuple(notices),
        weights=weights,
        pooled=_by_sex(pooled) if pooled else None,
        outcomes=outcomes,
    )
