"""Life tables and life expectancy from central death rates. Age is always the last axis."""

import numpy as np
import pandas as pd
from scipy.special import logit

RADIX = 100_000
LAST_AGE = 125
CONVENTIONS = ("hmd", "elt")
HMD_OPEN_AGE = 110
_LEAST_SURVIVORS = 0.5  # of the radix: where the English Life Tables end
_TINY_RATE = 1e-12  # stands in for zero, which is divided by
_NOBODY = 1e-30  # the same, for the share who are alive

# Closing rates at old ages: to which age, from how many ages, and within which bounds.
CLOSE_AT = 120
CLOSING_AGES = 15
_CLOSING_RATES = (1e-9, 0.95)  # the logit of 0 or 1 is infinite
_CLOSING_SLOPES = (0.05, 0.2)  # human mortality rises by about 0.1 a year of age

_INFANT_ROUNDS = 8  # a0 hardly depends on m0, so these settle it to rounding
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


def dying_within_a_year(rates: np.ndarray, infant_sex: str | None) -> np.ndarray:
    """q, with a constant force within each year of age.

    With ``infant_sex`` the first age is 0, and follows Andreev and Kingkade instead.
    """
    dying = -np.expm1(-rates)
    if infant_sex:
        first = rates[..., 0]
        dying[..., 0] = np.minimum(
            first / (1 + (1 - infant_fraction(first, infant_sex)) * first), 1
        )
    return np.asarray(dying)


def _survival(rates: np.ndarray, infant_sex: str | None) -> tuple[np.ndarray, ...]:
    """q, l and L for a radix of one."""
    rates = np.maximum(rates, _TINY_RATE)
    dying = dying_within_a_year(rates, infant_sex)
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
    rates = np.maximum(rates, _TINY_RATE)
    dying = dying_within_a_year(rates, infant_sex)
    ahead = dying / rates
    for age in range(rates.shape[-1] - 2, -1, -1):
        ahead[..., age] += (1 - dying[..., age]) * ahead[..., age + 1]
    return np.asarray(ahead)


def annuity_due(rates: np.ndarray, interest: float, infant_sex: str | None = None) -> np.ndarray:
    """The value at the first age of 1 paid at the start of each age, to those then alive."""
    alive = _survival(rates, infant_sex)[1]
    return np.asarray(alive @ (1.0 + interest) ** -np.arange(rates.shape[-1]))


def life_disparity(rates: np.ndarray, infant_sex: str | None = None) -> np.ndarray:
    """e-dagger, the integral of -l log l. Under a constant force each age's part is exact."""
    dying, alive, lived = _survival(rates, infant_sex)
    hazard_so_far = -np.log(np.maximum(alive, _NOBODY))
    return np.asarray((lived * (1 + hazard_so_far) - alive * (1 - dying)).sum(axis=-1))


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
    remaining = _from_each_age_on(best_lived) / np.maximum(best_alive, _NOBODY)
    # Years lived on `rates` below each age and on `better` from it on.
    switched = np.cumsum(lived, axis=-1) - lived + alive * remaining
    return -np.diff(switched, axis=-1, append=lived.sum(axis=-1, keepdims=True))


def _columns(
    rates: np.ndarray, dying: np.ndarray, alive: np.ndarray, lived: np.ndarray
) -> dict[str, np.ndarray]:
    ahead = _from_each_age_on(lived)
    return {
        "mx": rates,
        "qx": dying,
        "lx": alive * RADIX,
        "dx": alive * dying * RADIX,
        "Lx": lived * RADIX,
        "Tx": ahead * RADIX,
        "ex": np.divide(ahead, alive, where=alive > 0, out=np.zeros_like(ahead)),
    }


def closed_columns(
    rates: np.ndarray, infant_sex: str | None, ends_life: bool
) -> dict[str, np.ndarray]:
    """The columns of many tables at once. If the last age ``ends_life``, nobody outlives it."""
    dying, alive, lived = _survival(rates, infant_sex)
    if ends_life:
        dying[..., -1] = 1
    return _columns(rates, dying, alive, lived)


def elt_table(
    ages: np.ndarray, rates: np.ndarray, sex: str, whole: bool = False, is_open: bool = False
) -> pd.DataFrame:
    """The English Life Tables' convention: q = 1 - exp(-m), and rows while l >= 0.5."""
    dying, alive, lived = _survival(rates, sex if ages[0] == 0 else None)
    if is_open:
        dying[-1], lived[-1] = 1, alive[-1] / rates[-1]
    table = pd.DataFrame({"age": ages} | _columns(rates, dying, alive, lived))
    return table if whole else table[table["lx"] >= _LEAST_SURVIVORS]


def hmd_table(ages: np.ndarray, rates: np.ndarray, sex: str) -> pd.DataFrame:
    """The HMD's convention (Methods Protocol v6). The last age is open."""
    fraction = np.full(len(rates), 0.5)
    if ages[0] == 0:
        fraction[0] = infant_fraction(rates[0], sex)
    fraction[-1] = 1 / rates[-1]
    dying = np.minimum(rates / (1 + (1 - fraction) * rates), 1)
    alive = np.append(1, np.cumprod(1 - dying[:-1]))
    lived = alive * (1 - (1 - fraction) * dying)
    return pd.DataFrame({"age": ages} | _columns(rates, dying, alive, lived))


def rates_from_probabilities(
    ages: np.ndarray, dying: np.ndarray, sex: str, convention: str
) -> np.ndarray:
    """The m that give these q in a table of this convention. A q of 1 gives none."""
    dying = np.where(dying < 1, dying, np.nan)
    rates = dying / (1 - dying / 2) if convention == "hmd" else -np.log1p(-dying)
    if ages[0] == 0:
        for _ in range(_INFANT_ROUNDS):
            rates[0] = dying[0] / (1 - (1 - infant_fraction(rates[0], sex)) * dying[0])
    return np.asarray(rates)
