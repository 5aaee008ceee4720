"""Life tables and life expectancy from central death rates. Age is always the last axis."""

import numpy as np
import pandas as pd
from scipy.special import logit

RADIX = 100_000
LAST_AGE = 125
CONVENTIONS = ("hmd", "elt")
HMD_OPEN_AGE = 110
_MIN_SURVIVORS = 0.5  # the English Life Tables end where fewer than this survive of the radix
_TINY_RATE = 1e-12  # replaces a rate of zero, to avoid dividing by it
_TINY_SHARE = 1e-30  # replaces a surviving share of zero, for the same reason

# Rates are extended to CLOSE_AT by a curve through the last CLOSING_AGES, within these bounds.
CLOSE_AT = 120
CLOSING_AGES = 15
_CLOSING_RATES = (1e-9, 0.95)  # the logit of 0 or 1 is infinite
_CLOSING_SLOPES = (0.05, 0.2)  # human mortality rises by about 0.1 a year of age

_INFANT_ITERATIONS = 8  # a0 hardly depends on m0, so this many iterations reach rounding error
# Andreev and Kingkade: (upper limit of m0, intercept, slope).
_INFANT_RULE = {
    "female": ((0.01724, 0.14903, -2.05527), (0.06891, 0.04667, 3.88089), (np.inf, 0.31411, 0.0)),
    "male": ((0.0230, 0.14929, -1.99545), (0.08307, 0.02832, 3.26021), (np.inf, 0.29915, 0.0)),
}


def infant_fraction(rate: np.ndarray, sex: str) -> np.ndarray:
    """Return a0, the mean fraction of a year that is lived by infants who die."""
    if sex not in _INFANT_RULE:
        return (infant_fraction(rate, "female") + infant_fraction(rate, "male")) / 2
    rule = _INFANT_RULE[sex]
    applies = [rate < limit for limit, _, _ in rule]
    return np.select(applies, [intercept + slope * rate for _, intercept, slope in rule])


def dying_within_a_year(rates: np.ndarray, infant_sex: str | None) -> np.ndarray:
    """Return qx, assuming a constant force of mortality within each year of age.

    If ``infant_sex`` is given, the first age is 0 and follows Andreev and Kingkade's rule instead.
    """
    dying = -np.expm1(-rates)
    if infant_sex:
        infant_rate = rates[..., 0]
        dying[..., 0] = np.minimum(
            infant_rate / (1 + (1 - infant_fraction(infant_rate, infant_sex)) * infant_rate), 1
        )
    return np.asarray(dying)


def _survival(rates: np.ndarray, infant_sex: str | None) -> tuple[np.ndarray, ...]:
    """Return qx, lx and Lx for a radix of one, each with the shape of ``rates``."""
    rates = np.maximum(rates, _TINY_RATE)
    dying = dying_within_a_year(rates, infant_sex)
    alive = np.ones_like(rates)
    np.cumprod(1 - dying[..., :-1], axis=-1, out=alive[..., 1:])
    return dying, alive, alive * dying / rates


def _from_each_age_on(lived: np.ndarray) -> np.ndarray:
    """Return Tx, the sum of Lx from each age on."""
    return np.flip(np.flip(lived, axis=-1).cumsum(axis=-1), axis=-1)


def years_lived(rates: np.ndarray, infant_sex: str | None = None) -> np.ndarray:
    """Return the years lived from the first age to the end of the last. The age axis is dropped."""
    return np.asarray(_survival(rates, infant_sex)[2].sum(axis=-1))


def alive_at_mid_year(rates: np.ndarray) -> np.ndarray:
    """Return the share alive halfway through each age: a stationary population's exposure."""
    return np.asarray(np.exp(rates / 2 - rates.cumsum(axis=-1)))


def expectancies(rates: np.ndarray, infant_sex: str | None = None) -> np.ndarray:
    """Return the remaining life expectancy at each age, up to the end of the last.

    The recursion runs backwards, so it stays accurate at ages that almost no one reaches.
    """
    rates = np.maximum(rates, _TINY_RATE)
    dying = dying_within_a_year(rates, infant_sex)
    remaining = dying / rates
    for age in range(rates.shape[-1] - 2, -1, -1):
        remaining[..., age] += (1 - dying[..., age]) * remaining[..., age + 1]
    return np.asarray(remaining)


def annuity_due(rates: np.ndarray, interest: float, infant_sex: str | None = None) -> np.ndarray:
    """Return the value at the first age of 1 paid at the start of each age to the survivors."""
    alive = _survival(rates, infant_sex)[1]
    return np.asarray(alive @ (1.0 + interest) ** -np.arange(rates.shape[-1]))


def life_disparity(rates: np.ndarray, infant_sex: str | None = None) -> np.ndarray:
    """Return e-dagger, the integral of -l log l. It is exact under a constant force in each age."""
    dying, alive, lived = _survival(rates, infant_sex)
    hazard_so_far = -np.log(np.maximum(alive, _TINY_SHARE))
    return np.asarray((lived * (1 + hazard_so_far) - alive * (1 - dying)).sum(axis=-1))


def close_rates(rates: np.ndarray, extra: int) -> np.ndarray:
    """Return the rates with ``extra`` more ages, which follow a logistic curve.

    The curve starts from the last rate, with the slope of the last `CLOSING_AGES` ages.
    """
    recent = logit(np.clip(rates[..., -CLOSING_AGES:], *_CLOSING_RATES))
    position = np.arange(recent.shape[-1], dtype=rates.dtype) - (recent.shape[-1] - 1) / 2
    slope = np.clip(recent @ position / (position @ position), *_CLOSING_SLOPES)
    odds = np.exp(recent[..., -1:] + slope[..., None] * np.arange(1, extra + 1, dtype=rates.dtype))
    return np.concatenate([rates, np.maximum(odds / (1 + odds), rates[..., -1:])], axis=-1)


def lag_costs(rates: np.ndarray, better: np.ndarray, infant_sex: str | None) -> np.ndarray:
    """Return the years of life that each age's excess over the ``better`` rates costs.

    This is Arriaga's decomposition. The costs add up to the difference in `years_lived`.
    """
    _, alive, lived = _survival(rates, infant_sex)
    _, best_alive, best_lived = _survival(better, infant_sex)
    remaining = _from_each_age_on(best_lived) / np.maximum(best_alive, _TINY_SHARE)
    # Years lived on `rates` below each age and on `better` from it on.
    switched = np.cumsum(lived, axis=-1) - lived + alive * remaining
    return -np.diff(switched, axis=-1, append=lived.sum(axis=-1, keepdims=True))


def _columns(
    rates: np.ndarray, dying: np.ndarray, alive: np.ndarray, lived: np.ndarray
) -> dict[str, np.ndarray]:
    total_lived = _from_each_age_on(lived)
    return {
        "mx": rates,
        "qx": dying,
        "lx": alive * RADIX,
        "dx": alive * dying * RADIX,
        "Lx": lived * RADIX,
        "Tx": total_lived * RADIX,
        "ex": np.divide(total_lived, alive, where=alive > 0, out=np.zeros_like(total_lived)),
    }


def closed_columns(
    rates: np.ndarray, infant_sex: str | None, ends_life: bool
) -> dict[str, np.ndarray]:
    """Return the life table's columns, each with the shape of ``rates``.

    With ``ends_life``, nobody outlives the last age.
    """
    dying, alive, lived = _survival(rates, infant_sex)
    if ends_life:
        dying[..., -1] = 1
    return _columns(rates, dying, alive, lived)


def elt_table(
    ages: np.ndarray, rates: np.ndarray, sex: str, whole: bool = False, is_open: bool = False
) -> pd.DataFrame:
    """Return a life table by the English Life Tables' convention, q = 1 - exp(-m).

    Rows stop where lx falls below 0.5, unless ``whole`` is set. With ``is_open``, the last age is
    an open group.
    """
    dying, alive, lived = _survival(rates, sex if ages[0] == 0 else None)
    if is_open:
        dying[-1], lived[-1] = 1, alive[-1] / rates[-1]
    table = pd.DataFrame({"age": ages} | _columns(rates, dying, alive, lived))
    return table if whole else table[table["lx"] >= _MIN_SURVIVORS]


def hmd_table(ages: np.ndarray, rates: np.ndarray, sex: str) -> pd.DataFrame:
    """Return a life table by the HMD's Methods Protocol v6. The last age is an open group."""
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
    """Return the mx that give these qx under this convention. A qx of 1 gives NaN."""
    dying = np.where(dying < 1, dying, np.nan)
    rates = dying / (1 - dying / 2) if convention == "hmd" else -np.log1p(-dying)
    if ages[0] == 0:
        for _ in range(_INFANT_ITERATIONS):
            rates[0] = dying[0] / (1 - (1 - infant_fraction(rates[0], sex)) * dying[0])
    return np.asarray(rates)
