"""Our graduations of England and Wales beside the published life tables."""

from pathlib import Path

import numpy as np
import pandas as pd

import frontier
from frontier import Counts

YEARS = {"ELT15": "1990-1992", "ELT16": "2000-2002", "ONS": "2010-2012"}
AGE_BANDS = ((1, 29), (30, 89), (90, 100))


def _expectancy(dying: np.ndarray, age: int) -> float:
    """Years lived to 101, by the trapezium rule. The ONS's table ends there."""
    return float(np.trapezoid(np.append(1, np.cumprod(1 - dying[age:101]))))


def against_published(counts: Counts, reference: Path, name: str) -> pd.DataFrame:
    """By sex: the mean absolute log ratio of qx in each band, and our years lived less theirs."""
    if name == "ONS":
        published = pd.read_csv(reference / "ons_life_table_2010_2012.csv")
    else:
        published = pd.read_csv(reference / "elt15_elt16_qx.csv").query("table == @name")
    result = frontier.graduate(counts, populations="GBRTENW", years=YEARS[name])
    both = result.life_table().merge(published, on=["sex", "age"], suffixes=("", "_published"))
    rows = {}
    for sex, table in both.groupby("sex"):
        ours, theirs = table["qx"].to_numpy(), table["qx_published"].to_numpy()
        apart = np.abs(np.log(ours / theirs))
        rows[sex] = {f"{low}-{high}": apart[low : high + 1].mean() for low, high in AGE_BANDS} | {
            f"from {age}": _expectancy(ours, age) - _expectancy(theirs, age) for age in (0, 65)
        }
    diagnostics = result.diagnostics().set_index("sex")[["verdict", "weights"]]
    return pd.DataFrame.from_dict(rows, orient="index").join(diagnostics)
