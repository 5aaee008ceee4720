"""Close one year's rates at the old ages, with their open group or with Kannisto's curve."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from frontier.data.counts import Counts
from frontier.life_tables.arithmetic import CLOSING_AGES, HMD_OPEN_AGE, alive_at_mid_year

# The HMD smooths from the first old age with few deaths, and from a fixed age at the latest.
KANNISTO_FROM = 80
_KANNISTO_LATEST = 95
_FEW_DEATHS = 100
_MIN_OLD_AGES = 3  # the curve needs this many ages to be fitted
_CERTAIN_DEATH = 2  # from this rate up the HMD's q is 1; only tiny exposures give such rates
_MIN_WEIGHT = 1e-6  # the weight of an age that almost nobody reaches


class Closed(NamedTuple):
    """Death rates from the first age, closed at the old ages.

    From age ``curve_from`` on, the rates follow Kannisto's curve. If ``curve_from`` is None, all
    the rates are as given, and the last is that of an open group.
    """

    rates: np.ndarray
    curve_from: int | None

    def up_to(self, count: int) -> np.ndarray:
        """Return the rates, with the last one repeated until there are at least ``count`` ages."""
        return np.pad(self.rates, (0, max(count - len(self.rates), 0)), "edge")


def kannisto(ages: np.ndarray, deaths: np.ndarray, exposure: np.ndarray) -> np.ndarray:
    """Return the intercept and slope of logit m on (age - 80), fitted by Poisson likelihood.

    The slope is never negative.
    """
    design = np.column_stack([np.ones(len(ages)), ages - KANNISTO_FROM])
    estimate = np.array([logit(np.clip(deaths.sum() / exposure.sum(), 0.01, 0.5)) - 0.4, 0.1])
    for _ in range(100):
        rate = expit(design @ estimate)
        information = design.T * (exposure * rate * (1 - rate) ** 2) @ design + 1e-9 * np.eye(2)
        step = np.linalg.solve(information, design.T @ ((deaths - exposure * rate) * (1 - rate)))
        # No step moves the curve by more than 1, in level or over 20 years of age.
        estimate += step / max(1, abs(step[0]), 20 * abs(step[1]))
        if np.abs(step).max() < 1e-8:
            break
    if estimate[1] < 0:
        return np.array([logit(min(deaths.sum() / exposure.sum(), 0.99)), 0.0])
    return estimate


def _with_curve(given: np.ndarray, first_age: int, curve: np.ndarray, last_age: int) -> Closed:
    start = first_age + len(given)
    later = np.arange(start, last_age + 1) - KANNISTO_FROM
    return Closed(np.append(given, expit(curve[0] + curve[1] * later)), start)


def period_rates(
    counts: Counts, usable: np.ndarray, cell: tuple[int, int, int], last_age: int
) -> Closed | None:
    """Return the closed rates of one (population, sex, year), or None if ages are missing.

    An open group that starts below the HMD's 110 is used as it is. Otherwise the old ages are
    smoothed by the HMD's method, and extended to ``last_age``. ``usable`` is ``counts.usable()``.
    """
    population, sex, year = cell
    deaths = counts.deaths[population, :, year]  # shape (sex, age)
    exposure, usable, ages = counts.exposure[cell], usable[cell], counts.ages
    open_age_by_year = counts.lower_open_ages.get(counts.populations[population], {})
    open_age = open_age_by_year.get(int(counts.years[year]), counts.open_ages[population])
    if open_age is not None and open_age in ages and open_age < HMD_OPEN_AGE:
        last = open_age - ages[0]
        survivable = usable & (deaths[sex] < _CERTAIN_DEATH * exposure)
        if survivable[:last].all() and deaths[sex, last] > 0 and exposure[last] > 0:
            return Closed(deaths[sex, : last + 1] / exposure[: last + 1], None)

    old = usable & (ages >= KANNISTO_FROM)
    if old.sum() < _MIN_OLD_AGES or not deaths[sex, old].sum():
        return None
    sparse = (ages >= KANNISTO_FROM) & ((deaths <= _FEW_DEATHS).any(axis=0) | ~usable)
    observed = ages < min([_KANNISTO_LATEST, ages[-1] + 1, *ages[sparse]])
    if not usable[observed].all():
        return None
    curve = kannisto(ages[old], deaths[sex, old], exposure[old])
    return _with_curve(deaths[sex, observed] / exposure[observed], ages[0], curve, last_age)


def given_rates(ages: np.ndarray, rates: np.ndarray, is_open: bool, last_age: int) -> Closed | None:
    """Close rates that come without counts: keep them, and extend them from where they stop.

    Return None if they stop at too young an age to be extended.
    """
    single_age_count = len(ages) - is_open
    count = min([single_age_count, *np.flatnonzero(~(rates[:single_age_count] < _CERTAIN_DEATH))])
    if is_open and count == single_age_count and rates[-1] > 0:
        return Closed(rates, None)
    if (ages[:count] >= KANNISTO_FROM).sum() < _MIN_OLD_AGES:
        return None
    ages, rates = ages[:count], rates[:count]
    # The table's own survivors stand in for the exposures that are not known.
    last_rates = rates[-CLOSING_AGES:]
    alive = np.maximum(alive_at_mid_year(last_rates), _MIN_WEIGHT)
    if not last_rates.any():
        return None
    curve = kannisto(ages[-CLOSING_AGES:], last_rates * alive, alive)
    return _with_curve(rates, ages[0], curve, max(last_age, ages[-1] + 1))
