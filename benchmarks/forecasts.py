"""Checks of `anchored`'s forecasts: in back-tests, in the far future, and after a pandemic.

Each function gives one table of docs/validation.md, from quick fits.
"""

from pathlib import Path
from typing import Any

import pandas as pd

import frontier
from frontier import Counts, Fit
from frontier.options.choices import Sex

SEXES: tuple[Sex, ...] = ("female", "male")
_FIFTEEN_MORE = "CAN,ITA,CZE,HUN,POL,SVK,BGR,EST,LTU,LVA,RUS,UKR,BLR,NZL_NP,TWN"
# The populations, the fitted years and the scored years.
SETTINGS = {
    "A": ("paper18", "1961-2006", "2007-2016"),
    "B": ("paper18", "1961-1996", "1997-2016"),
    "C": ("paper18", "1950-1979", "2010-2019"),
    "D": (f"paper18,{_FIFTEEN_MORE}", "1960-1989", "2010-2019"),
}
COMPANIONS = ("CAN", "JPN", "RUS", "JPN,RUS,UKR,BLR", "paper18")
NEUTRALS = "CHE,DNK,NLD,NOR,SWE"  # in 1918 they had the influenza without the war


def un_projections(reference: Path) -> pd.DataFrame:
    return pd.read_csv(reference / "un_life_expectancy.csv")


def lives(fit: Fit, years: list[int], **options: Any) -> pd.DataFrame:
    """Return median life expectancy, with a row for each population and a column for each year."""
    table = frontier.table(fit, "life-expectancy", years=years, **options)
    return table.pivot(index="population", columns="year", values="median")


def observed_lives(counts: Counts, codes: list[str], sex: Sex, years: range) -> pd.Series:
    """Return life expectancy at birth by the HMD's method, in the years that have data."""
    tables = []
    for code in codes:
        own = counts.select([code])
        if own.years[-1] >= years[0]:
            span = years[0], min(years[-1], int(own.years[-1]))
            tables.append(frontier.life_table(own, populations=[code], sex=sex, years=span))
    return pd.concat(tables).query("age == 0").set_index(["population", "year"])["ex"]


def skill(counts: Counts, setting: str, sex: Sex, **options: Any) -> pd.Series:
    """Return a back-test's scores, averaged over populations. ``options`` go to `frontier.fit`."""
    populations, fitted, scored = SETTINGS[setting]
    fit = frontier.fit(
        counts, populations=populations, sex=sex, years=fitted, ages="1-100", cache=False, **options
    )
    return frontier.assess(fit, counts, years=scored)[["log_mae", "e_mae", "coverage90"]].mean()


def best_baseline(counts: Counts, setting: str, sex: Sex) -> pd.Series:
    """Return the lowest value of each error among Lee-Carter and Li-Lee, from either jump-off."""
    scores = [
        skill(counts, setting, sex, variant=variant, jump_off=jump_off)
        for variant in ("lee-carter", "li-lee")
        for jump_off in ("fitted", "observed")
    ]
    return pd.DataFrame(scores)[["log_mae", "e_mae"]].min()


def far_future(counts: Counts, reference: Path, sex: Sex) -> pd.Series:
    """Compare the UN populations' ranking and spread of life expectancy in 2013 and 2069."""
    codes = sorted(set(un_projections(reference)["population"]))
    fit = frontier.fit(counts, populations=codes, sex=sex, years="1961-2019", cache=False)
    table = lives(fit, [2013, 2069])
    return pd.Series(
        {
            "rank_correlation": table[2013].corr(table[2069], method="spearman"),
            "sd_2013": table[2013].std(),
            "sd_2069": table[2069].std(),
            "leader": table[2069].idxmax(),
        }
    )


def united_states(counts: Counts, sex: Sex) -> tuple[pd.Series, pd.Series]:
    """Return two sets of forecasts of US life expectancy in 2063.

    The first is at birth, for each set of populations fitted with the US. The second is at age 65,
    for two ranges of fitted ages.
    """

    def in_2063(companions: str, ages: str, age: int) -> float:
        selection: dict[str, Any] = {
            "populations": f"USA,{companions}",
            "sex": sex,
            "years": "1961-2013",
        }
        fit = frontier.fit(counts, **selection, ages=ages, cache=False)
        return float(lives(fit, [2063], populations="USA", ages=[age]).iloc[0, 0])

    at_birth = {companions: in_2063(companions, "0-100", 0) for companions in COMPANIONS}
    at_65 = {ages: in_2063("JPN,RUS,UKR,BLR", ages, 65) for ages in ("0-100", "50-100")}
    return pd.Series(at_birth), pd.Series(at_65)


def deviation_growth(fit: Fit) -> pd.Series:
    """Return the mean deviation from the frontier at ages 40-90, now and in 50 years."""
    table = frontier.table(
        fit, "deviations", years=[fit.last_year, fit.last_year + 50], ages="40-90"
    )
    now, then = table.groupby("year")["median"].mean()
    return pd.Series({"now": now, "in_50_years": then})


def after_the_pandemic(newer: Counts, origin: int, **options: Any) -> pd.Series:
    """Score forecasts of life expectancy at birth in 2023 and 2024, where the data reach 2023."""
    codes = [code for code in newer.populations if newer.select([code]).years[-1] >= 2023]
    tables = []
    for sex in SEXES:
        selection: dict[str, Any] = {"populations": codes, "sex": sex, "years": (1961, origin)}
        fit = frontier.fit(newer, **selection, cache=False, **options)
        table = frontier.table(fit, "life-expectancy", years=[2023, 2024])
        observed = observed_lives(newer, codes, sex, range(2023, 2025))
        tables.append(table.join(observed, on=["population", "year"], how="inner"))
    both = pd.concat(tables)
    return pd.Series(
        {
            "values": len(both),
            "error": (both["median"] - both["ex"]).abs().mean(),
            "bias": (both["median"] - both["ex"]).mean(),
            "coverage90": both["ex"].between(both["q05"], both["q95"]).mean(),
        }
    )


def after_1918(counts: Counts, sex: Sex, **options: Any) -> pd.Series:
    """Return the errors in life expectancy at birth in 1918 and 1921-1925, fitting 1890-1920."""
    selection: dict[str, Any] = {"populations": NEUTRALS, "sex": sex, "years": "1890-1920"}
    fit = frontier.fit(counts, **selection, cache=False, **options)
    observed = observed_lives(counts, list(fit.populations), sex, range(1918, 1926)).unstack()
    errors = (lives(fit, list(observed)) - observed).abs().mean()
    return pd.Series({"error_in_1918": errors[1918], "error": errors.loc[1921:].mean()})
