"""Figures that are read off a graduation's tables, for its titles and lessons."""

import numpy as np
import pandas as pd

LATE_AGES = (110, 120)


def late_rise(rates: pd.DataFrame) -> dict[str, float]:
    """By sex: the rise in the death rate with each year of age, over the `LATE_AGES`."""
    ends = rates[rates["age"].isin(LATE_AGES)].pivot(index="sex", columns="age", values="mx")
    first, last = LATE_AGES
    return dict(np.expm1(np.log(ends[last] / ends[first]) / (last - first)).dropna())


def given_law(thresholds: pd.DataFrame, law: str) -> pd.DataFrame:
    """One law's thresholds, with probabilities that add up to 1 for each sex."""
    own = thresholds[thresholds["law"] == law]
    total = own.groupby("sex")["probability"].transform("sum")
    return own.assign(probability=(own["probability"] / total).fillna(0))


def middle_thresholds(given: pd.DataFrame) -> dict[str, int]:
    """By sex: the median threshold of `given_law`."""
    past_half = given[given.groupby("sex")["probability"].cumsum() >= 0.5]
    return {str(sex): int(age) for sex, age in past_half.groupby("sex")["threshold"].min().items()}
