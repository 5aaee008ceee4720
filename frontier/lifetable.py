"""Life tables and life expectancy from central death rates. Age is always the last axis."""

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from frontier.checks import require_choice
from frontier.data.counts import Counts
from frontier.data.populations import name_of
from frontier.data.spans import describe
from frontier.errors import FrontierError
from frontier.export import stamp

RADIX = 100_000
LAST_AGE = 125
CONVENTIONS = ("hmd", "elt")
HMD_OPEN_AGE = 110
_LEAST_SURVIVORS = 0.5  # of the radix: where the English Life Tables end
_TINY_RATE = 1e-12  # stands in for zero, which is divided by

# Closing rates at old ages: to which age, from how many ages, and within which bounds.
CLOSE_AT = 120
CLOSING_AGES = 15
_CLOSING_RATES = (1e-9, 0.95)  # the logit of 0 or 1 is infinite
_CLOSING_SLOPES = (0.05, 0.2)  # human mortality rises by about 0.1 a year of age

# The HMD smooths from the first old age with few deaths, and from a fixed age at the latest.
_KANNISTO_FROM = 80
_KANNISTO_LATEST = 95
_FEW_DEATHS = 100

# Andreev and Kingkade: (upper limit of m0, intercept, slope).
_INFANT_RULE = {
    "female": ((0.01724, 0.14903, -2.05527), (0.06891, 0.04667, 3.88089), (np.inf, 0.31411, 0.0)),
    "male": ((0.0230, 0.14929, -1.99545), (0.08307, 0.02832, 3.26021), (np.inf, 0.29915, 0.0)),
}


def infant_fraction(rate: np.ndarray, sex: str) -> np.ndarray:
    """a0: the part of a year that infants who die have lived."""
    if sex not in _INFANT_RULE:
        return (infant_fraction(rate, "female") + infant_fraction(rate, "male")) / 2
    rule = _INFANT_RULE[sex]
    applies = [rate < limit for limit, _, _ in rule]
    return np.select(applies, [intercept + slope * rate for _, intercept, slope in rule])


def _survival(rates: np.ndarray, infant_sex: str | None) -> tuple[np.ndarray, ...]:
    """q, l and L for a radix of one, with a constant force within each year of age.

    With ``infant_sex`` the first age is 0, and follows Andreev and Kingkade instead.
    """
    rates = np.maximum(rates, _TINY_RATE)
    dying = -np.expm1(-rates)
    if infant_sex:
        first = rates[..., 0]
        dying[..., 0] = np.minimum(
            first / (1 + (1 - infant_fraction(first, infant_sex)) * first), 1
        )
    alive = np.ones_like(rates)
    np.cumprod(1 - dying[..., :-1], axis=-1, out=alive[..., 1:])
    return dying, alive, alive * dying / rates


def _from_each_age_on(lived: np.ndarray) -> np.ndarray:
    """T from L."""
    return np.flip(np.flip(lived, axis=-1).cumsum(axis=-1), axis=-1)


def years_lived(rates: np.ndarray, infant_sex: str | None = None) -> np.ndarray:
    """Years lived from the first age to the end of the last."""
    return np.asarray(_survival(rates, infant_sex)[2].sum(axis=-1))


def alive_at_mid_year(rates: np.ndarray) -> np.ndarray:
    """The share of births alive halfway through each age: a stationary population's exposure."""
    return np.asarray(np.exp(rates / 2 - rates.cumsum(axis=-1)))


def expectancies(rates: np.ndarray, infant_sex: str | None = None) -> np.ndarray:
    """The years still to be lived at each age, up to the end of the last.

    Worked backwards, so that it holds at ages which almost no one reaches.
    """
    dying = _survival(rates, infant_sex)[0]
    ahead = dying / np.maximum(rates, _TINY_RATE)
    for age in range(rates.shape[-1] - 2, -1, -1):
        ahead[..., age] += (1 - dying[..., age]) * ahead[..., age + 1]
    return np.asarray(ahead)


def close_rates(rates: np.ndarray, extra: int) -> np.ndarray:
    """``extra`` more ages on a logistic curve: from the last rate, at the slope of the last few."""
    recent = logit(np.clip(rates[..., -CLOSING_AGES:], *_CLOSING_RATES))
    position = np.arange(recent.shape[-1], dtype=rates.dtype) - (recent.shape[-1] - 1) / 2
    slope = np.clip(recent @ position / (position @ position), *_CLOSING_SLOPES)
    odds = np.exp(recent[..., -1:] + slope[..., None] * np.arange(1, extra + 1, dtype=rates.dtype))
    return np.concatenate([rates, np.maximum(odds / (1 + odds), rates[..., -1:])], axis=-1)


def lag_costs(rates: np.ndarray, better: np.ndarray, infant_sex: str | None) -> np.ndarray:
    """Arriaga's decomposition: the years of life that each age's excess over ``better`` costs.

    The costs add up to the difference in `years_lived`.
    """
    _, alive, lived = _survival(rates, infant_sex)
    _, best_alive, best_lived = _survival(better, infant_sex)
    remaining = _from_each_age_on(best_lived) / np.maximum(best_alive, 1e-30)
    # Years lived on `rates` below each age and on `better` from it on.
    switched = np.cumsum(lived, axis=-1) - lived + alive * remaining
    return -np.diff(switched, axis=-1, append=lived.sum(axis=-1, keepdims=True))


def _columns(
    ages: np.ndarray, rates: np.ndarray, dying: np.ndarray, alive: np.ndarray, lived: np.ndarray
) -> pd.DataFrame:
    ahead = _from_each_age_on(lived)
    return pd.DataFrame(
        {
            "age": ages,
            "mx": rates,
            "qx": dying,
            "lx": alive * RADIX,
            "dx": alive * dying * RADIX,
            "Lx": lived * RADIX,
            "Tx": ahead * RADIX,
            "ex": np.divide(ahead, alive, where=alive > 0, out=np.zeros_like(ahead)),
        }
    )


def elt_table(ages: np.ndarray, rates: np.ndarray, sex: str, whole: bool = False) -> pd.DataFrame:
    """The English Life Tables' convention: q = 1 - exp(-m), and rows while l >= 0.5."""
    dying, alive, lived = _survival(rates, sex if ages[0] == 0 else None)
    table = _columns(ages, rates, dying, alive, lived)
    return table if whole else table[table["lx"] >= _LEAST_SURVIVORS]


def hmd_table(ages: np.ndarray, rates: np.ndarray, sex: str) -> pd.DataFrame:
    """The HMD's convention (Methods Protocol v6). The last age is open."""
    fraction = np.full(len(rates), 0.5)
    if ages[0] == 0:
        fraction[0] = infant_fraction(rates[0], sex)
    fraction[-1] = 1 / rates[-1]
    dying = np.minimum(rates / (1 + (1 - fraction) * rates), 1)
    alive = np.append(1, np.cumprod(1 - dying[:-1]))
    return _columns(ages, rates, dying, alive, alive * (1 - (1 - fraction) * dying))


def kannisto(ages: np.ndarray, deaths: np.ndarray, exposure: np.ndarray) -> np.ndarray:
    """Intercept and slope of logit m on (age - 80), by Poisson likelihood. The slope is >= 0."""
    design = np.column_stack([np.ones(len(ages)), ages - _KANNISTO_FROM])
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


def period_rates(
    counts: Counts, usable: np.ndarray, cell: tuple[int, int, int], last_age: int
) -> np.ndarray | None:
    """One (population, sex, year)'s rates to ``last_age``, with the HMD's smoothing at old ages.

    None if ages are missing. ``usable`` is ``counts.usable()``.
    """
    population, sex, year = cell
    deaths = counts.deaths[population, :, year]  # of every sex
    exposure, usable, ages = counts.exposure[cell], usable[cell], counts.ages
    old = usable & (ages >= _KANNISTO_FROM)
    if old.sum() < 3 or not deaths[sex, old].sum():
        return None
    sparse = (ages >= _KANNISTO_FROM) & ((deaths <= _FEW_DEATHS).any(axis=0) | ~usable)
    start = min([_KANNISTO_LATEST, ages[-1] + 1, *ages[sparse]])
    observed = ages < start
    if not usable[observed].all():
        return None
    intercept, slope = kannisto(ages[old], deaths[sex, old], exposure[old])
    later = np.arange(max(start, ages[0]), last_age + 1) - _KANNISTO_FROM
    return np.append(deaths[sex, observed] / exposure[observed], expit(intercept + slope * later))


def period_tables(counts: Counts, sexes: tuple[str, ...], convention: str) -> pd.DataFrame:
    """A life table for every population, year and chosen sex.

    ``counts`` keeps all its sexes: the HMD's smoothing starts where either runs short of deaths.
    """
    require_choice("convention", convention, CONVENTIONS)
    build, last_age = (hmd_table, HMD_OPEN_AGE) if convention == "hmd" else (elt_table, LAST_AGE)
    ages = np.arange(counts.ages[0], last_age + 1)
    tables, keys, notices = [], [], list(counts.notices)
    usable = counts.usable()
    for row, code in enumerate(counts.populations):
        skipped = set()
        for column in np.flatnonzero(np.isfinite(counts.deaths[row]).any(axis=(0, 2))):
            year = counts.years[column]
            for sex in sexes:
                cell = row, counts.sexes.index(sex), int(column)
                rates = period_rates(counts, usable, cell, last_age)
                if rates is None:
                    skipped.add(year)
                else:
                    tables.append(build(ages, rates, sex))
                    keys.append((code, sex, year))
        if skipped:
            notices.append(
                f"{name_of(code)} has no life table for {describe(skipped)}: it needs deaths and "
                "exposure at every age, and three single ages from 80."
            )
    if not tables:
        raise FrontierError(notices[-1])
    labels = ["population", "sex", "year"]
    table = pd.concat(tables, keys=keys, names=[*labels, None])
    table = table.reset_index(labels).reset_index(drop=True)
    return stamp(table, source=counts.source, simulated=counts.simulated, notices=notices)
