"""Figures that are read off a graduation's tables, for its titles and lessons."""

import numpy as np
import pandas as pd

LATE_AGES = (110, 120)


def late_rise(rates: pd.DataFrame) -> dict[str, float]:
    """Return each sex's relative rise in the death rate per year of age, over the `LATE_AGES`."""
    ends = rates[rates["age"].isin(LATE_AGES)].pivot(index="sex", columns="age", values="mx")
    first, last = LATE_AGES
    return dict(np.expm1(np.log(ends[last] / ends[first]) / (last - first)).dropna())


def given_law(thresholds: pd.DataFrame, law: str) -> pd.DataFrame:
    """Return one law's thresholds, with probabilities rescaled to add up to 1 for each sex."""
    of_law = thresholds[thresholds["law"] == law]
    total = of_law.groupby("sex")["probability"].transform("sum")
    return of_law.assign(probability=(of_law["probability"] / total).fillna(0))


def middle_thresholds(given: pd.DataFrame) -> dict[str, int]:
    """Return each sex's median threshold, from a table that `given_law` returned."""
    past_half = given[given.groupby("sex")["probability"].cumsum() >= 0.5]
    return {str(sex): int(age) for sex, age in past_half.groupby("sex")["threshold"].min().items()}
