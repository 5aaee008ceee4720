"""Compare `anchored` with the literature's benchmark and with the UN's projections."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import frontier
from benchmarks.forecasts import SEXES, lives, observed_lives, un_projections
from frontier import Counts, Fit

# Richman and Wüthrich's (2021) populations.
LITERATURE = (
    "AUS,AUT,BEL,BGR,BLR,CAN,CHE,CZE,DNK,ESP,EST,FIN,FRATNP,GBRTENW,GBR_NIR,GBR_SCO,GRC,HUN,IRL,"
    "ISL,ISR,ITA,JPN,LTU,LUX,LVA,NLD,NOR,NZL_NM,POL,PRT,RUS,SVK,SVN,SWE,TWN,UKR,USA"
)
LAST_YEAR_OF_REVISION = {2010: 2008, 2012: 2010, 2015: 2013}
_COMPARED_YEARS = range(2016, 2020)  # the whole years within the UN's July 2015 to July 2020


def _fits(counts: Counts, joint: bool, **selection: Any) -> dict[str, Fit]:
    """Return a fit for each sex, fitted separately or, if ``joint``, taken from one fit of both."""
    if joint:
        both = frontier.fit(counts, sex="both", cache=False, **selection)
        return {sex: both.of_sex(sex) for sex in SEXES}
    return {sex: frontier.fit(counts, sex=sex, cache=False, **selection) for sex in SEXES}


def literature(counts: Counts, joint: bool = False) -> pd.Series:
    """Return each population and sex's mean squared error of rates in 2000-2016, times 10,000."""
    errors = {}
    fits = _fits(counts, joint, populations=LITERATURE, years="1950-1999", ages="0-99")
    for sex, fit in fits.items():
        later = counts.select(LITERATURE, sex, "2000-2016", "0-99")
        deaths, exposure = later.deaths[:, 0], later.exposure[:, 0]
        rates = np.divide(deaths, exposure, out=np.full_like(deaths, np.nan), where=deaths > 0)
        # Their protocol fills a zero or missing rate with the other countries' mean.
        filled = np.where(np.isnan(rates), np.nanmean(rates, axis=0), rates)
        forecast = frontier.table(fit, "rates", years="2000-2016")["median"].to_numpy()
        squares = (forecast.reshape(filled.shape) - filled) ** 2
        has_year = np.isfinite(deaths).any(axis=2)
        for code, own, years in zip(fit.populations, squares, has_year, strict=True):
            errors[sex, code] = 10_000 * own[years].mean()
    return pd.Series(errors).rename_axis(["sex", "population"])


def against_the_un(
    counts: Counts, reference: Path, revision: int, joint: bool = False
) -> pd.DataFrame:
    """Return the UN's and our mean absolute error in life expectancy at birth in 2015-2020."""
    projections = un_projections(reference)
    codes = sorted(set(projections["population"]))
    chosen = projections[
        (projections["revision"] == revision) & (projections["first_year"] == 2015)
    ]
    fits = _fits(counts, joint, populations=codes, years=(1961, LAST_YEAR_OF_REVISION[revision]))
    rows = {}
    for sex in SEXES:
        fit = fits[sex]
        by_year = observed_lives(counts, codes, sex, _COMPARED_YEARS).unstack()
        observed = by_year.dropna().mean(axis=1)
        theirs = chosen[chosen["sex"] == sex].set_index("population")["median"]
        ours = lives(fit, list(_COMPARED_YEARS)).mean(axis=1)
        rows[sex] = {
            "populations": len(observed),
            "un": (theirs - observed).abs().mean(),
            "anchored": (ours - observed).abs().mean(),
        }
    return pd.DataFrame(rows).T
