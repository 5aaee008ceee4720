"""Observed life expectancy, to compare with a fit's in any year."""

import numpy as np
import pandas as pd

from frontier.data.counts import Counts
from frontier.fits.fit import Fit
from frontier.life_tables.arithmetic import CLOSE_AT, years_lived
from frontier.life_tables.old_ages import period_rates
from frontier.tables.lives import MIN_AGE_TO_CLOSE
from frontier.tables.rates import observed


def _expectancy_by_year(fit: Fit, counts: Counts, code: str, age: int) -> dict[int, float]:
    """Return observed period life expectancy by year, defined as it is for the fit.

    Years whose counts give no life expectancy are left out.
    """
    if code not in counts.populations or fit.sex not in counts.sexes or age not in counts.ages:
        return {}
    infant_sex = fit.sex if age == 0 else None
    if fit.ages[-1] < MIN_AGE_TO_CLOSE:
        cells = observed(fit, counts, counts.years, fit.ages[fit.ages >= age])
        deaths, exposure = (values[fit.populations.index(code)] for values in cells)
        is_complete = (exposure > 0).all(axis=1)
        lived = years_lived(deaths[is_complete] / exposure[is_complete], infant_sex)
        return dict(zip(counts.years[is_complete].tolist(), lived, strict=True))
    selected = counts.select([code])
    by_year, usable, start = {}, selected.usable(), age - selected.ages[0]
    for column, year in enumerate(selected.years.tolist()):
        cell = 0, selected.sexes.index(fit.sex), column
        if start >= 0 and (closed := period_rates(selected, usable, cell, CLOSE_AT)):
            rates = closed.up_to(CLOSE_AT + 1 - selected.ages[0])[start:]
            by_year[year] = float(years_lived(rates, infant_sex))
    return by_year


def life_expectancy(fit: Fit, counts: Counts, table: pd.DataFrame) -> list[float]:
    """Return the observed life expectancy for each row of one sex's table, or NaN if unknown."""
    pairs = table[["population", "age"]].drop_duplicates().to_numpy()
    expectancies = {(code, age): _expectancy_by_year(fit, counts, code, age) for code, age in pairs}
    rows = zip(table["population"], table["age"], table["year"], strict=True)
    return [expectancies[code, age].get(year, np.nan) for code, age, year in rows]
