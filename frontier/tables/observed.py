"""What was observed, to set beside a fit's rates or life expectancy, in any year."""

import numpy as np
import pandas as pd

from frontier.data.counts import Counts
from frontier.fits.fit import Fit
from frontier.life_tables.arithmetic import CLOSE_AT, years_lived
from frontier.life_tables.old_ages import period_rates
from frontier.tables.lives import MIN_AGE_TO_CLOSE
from frontier.tables.rates import observed


def _lives(fit: Fit, counts: Counts, code: str, age: int) -> dict[int, float]:
    """By year: period life expectancy as the fit measures it, where the counts give one."""
    if code not in counts.populations or fit.sex not in counts.sexes or age not in counts.ages:
        return {}
    infants = fit.sex if age == 0 else None
    if fit.ages[-1] < MIN_AGE_TO_CLOSE:
        cells = observed(fit, counts, counts.years, fit.ages[fit.ages >= age])
        deaths, exposure = (values[fit.populations.index(code)] for values in cells)
        whole = (exposure > 0).all(axis=1)
        lived = years_lived(deaths[whole] / exposure[whole], infants)
        return dict(zip(counts.years[whole].tolist(), lived, strict=True))
    own = counts.select([code])
    found, usable, start = {}, own.usable(), age - own.ages[0]
    for column, year in enumerate(own.years.tolist()):
        cell = 0, own.sexes.index(fit.sex), column
        if start >= 0 and (closed := period_rates(own, usable, cell, CLOSE_AT)):
            rates = closed.up_to(CLOSE_AT + 1 - own.ages[0])[start:]
            found[year] = float(years_lived(rates, infants))
    return found


def life_expectancy(fit: Fit, counts: Counts, table: pd.DataFrame) -> list[float]:
    """For each row of one sex's table. It is NaN where nothing was observed."""
    whose = table[["population", "age"]].drop_duplicates().to_numpy()
    lives = {(code, age): _lives(fit, counts, code, age) for code, age in whose}
    rows = zip(table["population"], table["age"], table["year"], strict=True)
    return [lives[code, age].get(year, np.nan) for code, age, year in rows]
