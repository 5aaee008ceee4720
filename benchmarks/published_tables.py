"""Compare our graduations of England and Wales with the published life tables."""

from pathlib import Path

import numpy as np
import pandas as pd

import frontier
from benchmarks.graduation_sweep import crude_rates, years_to_100
from frontier import Counts

YEARS = {"ELT15": "1990-1992", "ELT16": "2000-2002", "ONS": "2010-2012"}
AGE_BANDS = ((1, 29), (30, 89), (90, 100))


def _years_to_100(qx: np.ndarray) -> float:
    return years_to_100(-np.log1p(-qx[:100]))


def against_published(counts: Counts, reference: Path, name: str) -> pd.DataFrame:
    """Compare our graduation with one published table, in a row for each sex.

    The columns give the mean absolute log ratio of qx in each age band, and our years lived to 100
    minus theirs. The same difference for the crude rates shows how much comes from the counts
    rather than the method.
    """
    if name == "ONS":
        published = pd.read_csv(reference / "ons_life_table_2010_2012.csv")
    else:
        published = pd.read_csv(reference / "elt15_elt16_qx.csv").query("table == @name")
    counts = counts.select("GBRTENW", years=YEARS[name])
    result = frontier.graduate(counts)
    both = result.life_table().merge(published, on=["sex", "age"], suffixes=("", "_published"))
    rows = {}
    for sex, table in both.groupby("sex"):
        ours, theirs = table["qx"].to_numpy(), table["qx_published"].to_numpy()
        crude = -np.expm1(-crude_rates(counts.select(sex=str(sex))))
        log_ratios = np.abs(np.log(ours / theirs))
        rows[sex] = {
            **{f"{low}-{high}": log_ratios[low : high + 1].mean() for low, high in AGE_BANDS},
            "years": _years_to_100(ours) - _years_to_100(theirs),
            "crude_years": _years_to_100(crude) - _years_to_100(theirs),
        }
    diagnostics = result.diagnostics().set_index("sex")[["verdict", "weights"]]
    return pd.DataFrame.from_dict(rows, orient="index").join(diagnostics)
