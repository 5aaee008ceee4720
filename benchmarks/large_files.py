"""Simulated files of the sizes that the readers must handle."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from string import ascii_uppercase

import numpy as np
import pandas as pd

AGES = np.arange(101)
_RATES = 2e-4 + 3e-5 * np.exp(0.095 * AGES)


def _counts(years: np.ndarray, random: np.random.Generator) -> pd.DataFrame:
    year, age = np.repeat(years, len(AGES)), np.tile(AGES, len(years))
    exposure = 5e4 * np.exp(-np.cumsum(_RATES))[age] * random.uniform(0.95, 1.05, len(age))
    deaths = random.poisson(exposure * _RATES[age])
    return pd.DataFrame({"year": year, "age": age, "deaths": deaths, "exposure": exposure.round(2)})


def _write(path: Path, parts: Iterator[pd.DataFrame]) -> Path:
    with path.open("w") as file:
        for number, part in enumerate(parts):
            part.to_csv(file, index=False, header=not number)
    return path


def long_csv(path: Path, rows: int) -> Path:
    """Write a CSV with the columns population, sex, year, age, deaths and exposure."""
    random, years = np.random.default_rng(1), np.arange(1950, 2020)
    parts = (
        _counts(years, random)
        .assign(population=f"Area {number}", sex=sex)
        .loc[:, ["population", "sex", "year", "age", "deaths", "exposure"]]
        for number in range(rows // (2 * len(years) * len(AGES)))
        for sex in ("female", "male")
    )
    return _write(path, parts)


def largest_csv(path: Path) -> Path:
    """Write a CSV near the limits on bytes, rows and numbers, in which the counts all differ."""
    random, years = np.random.default_rng(3), np.arange(1950, 2020)

    def population(number: int) -> pd.DataFrame:
        own = _counts(years, random)
        exposure = 5e4 * random.uniform(0.95, 1.05, len(own))
        columns = {
            f"{quantity} {sex}": (share * values).round(9)
            for quantity, values in (
                ("deaths", exposure * _RATES[own["age"]]),
                ("exposure", exposure),
            )
            for sex, share in (("female", 1), ("male", 1), ("total", 2))
        }
        return own[["year", "age"]].assign(population=f"A{number}", **columns)

    return _write(path, map(population, range(1340)))


def un_csv(path: Path, quantity: str, countries: int, regions: int) -> Path:
    """Write deaths or exposures for 1950-2023 in the layout of the World Population Prospects."""
    random, years = np.random.default_rng(2), np.arange(1950, 2024)
    codes = ["".join(letters) for letters in product(ascii_uppercase, repeat=3)]
    prefix = "Death" if quantity == "deaths" else "Pop"

    def place(number: int) -> pd.DataFrame:
        own, is_country = _counts(years, random), number >= regions
        thousands = (own[quantity] / 1000).round(3)
        return pd.DataFrame(
            {
                "SortOrder": number,
                "LocID": number,
                "Notes": "",
                "ISO3_code": codes[number] if is_country else "",
                "ISO2_code": codes[number][1:] if is_country else "",
                "SDMX_code": number,
                "LocTypeID": 4,
                "LocTypeName": "Country/Area" if is_country else "Special other",
                "ParentID": 900,
                "Location": f"Simulated {'country' if is_country else 'region, large'} {number}",
                "VarID": 2,
                "Variant": "Medium",
                "Time": own["year"],
                "MidPeriod": own["year"] + 0.5,
                "AgeGrp": own["age"].astype(str).replace("100", "100+"),
                "AgeGrpStart": own["age"],
                "AgeGrpSpan": 1,
                f"{prefix}Male": thousands,
                f"{prefix}Female": thousands,
                f"{prefix}Total": 2 * thousands,
            }
        )

    return _write(path, map(place, range(regions + countries)))
