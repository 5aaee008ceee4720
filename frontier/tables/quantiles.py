"""From draws to tidy tables of medians and 90% intervals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

COLUMNS = ("q05", "median", "q95")
_PROBABILITIES = np.array([0.05, 0.5, 0.95])


def quantiles(draws: np.ndarray) -> np.ndarray:
    """Return the 5%, 50% and 95% quantiles over the first axis, of shape (3, ...).

    One contiguous sort is faster than np.quantile.
    """
    ordered = np.array(np.moveaxis(draws, 0, -1), order="C")
    ordered.sort(axis=-1)
    ranks = _PROBABILITIES * (len(draws) - 1)
    low = ordered[..., np.floor(ranks).astype(int)]
    high = ordered[..., np.ceil(ranks).astype(int)]
    return np.moveaxis(low + (high - low) * (ranks % 1), -1, 0)


def medians(draws: np.ndarray) -> np.ndarray:
    return np.asarray(quantiles(draws)[1])


def summarised(values: np.ndarray, draws: int | None) -> np.ndarray:
    """Reduce the first axis to the three `quantiles`, or to ``draws`` evenly spaced draws."""
    if draws is None:
        return quantiles(values)
    return np.asarray(values[np.linspace(0, len(values) - 1, draws).round().astype(int)], float)


def tidy(keys: Mapping[str, Any], **columns: np.ndarray) -> pd.DataFrame:
    """Return a table with a row for each combination of keys. Arrays have an axis for each key."""
    index = pd.MultiIndex.from_product(list(keys.values()), names=list(keys))
    return pd.DataFrame(
        {name: values.ravel() for name, values in columns.items()}, index
    ).reset_index()


def intervals(keys: Mapping[str, Any], points: np.ndarray, **more: np.ndarray) -> pd.DataFrame:
    """Return a `tidy` table from ``points``, whose first axis holds the three `quantiles`."""
    return tidy(keys, **dict(zip(COLUMNS, points, strict=True)), **more)


def summary_table(keys: Mapping[str, Any], points: np.ndarray, draws: int | None) -> pd.DataFrame:
    """Return a table of `summarised` values: their `intervals`, or ``draw`` and ``value``."""
    if draws is None:
        return intervals(keys, points)
    return tidy({**keys, "draw": 1 + np.arange(draws)}, value=np.moveaxis(points, 0, -1))


def from_draws(table: pd.DataFrame) -> pd.DataFrame:
    """Summarise a table of draws as medians and 90% intervals.

    In a life table every column gets its median, and life expectancy also gets an interval.
    """
    values = [name for name in table.select_dtypes("float") if name != "interest"]
    groups = table.groupby(list(table.columns.drop([*values, "draw"])), sort=False)
    summary = groups[values].median().rename(columns={"value": "median"})
    for column, prefix in (("value", ""), ("ex", "ex_")):
        if column in table:
            summary[f"{prefix}q05"] = groups[column].quantile(_PROBABILITIES[0])
            summary[f"{prefix}q95"] = groups[column].quantile(_PROBABILITIES[-1])
    summary = summary.reset_index()
    summary.attrs = table.attrs
    return summary
