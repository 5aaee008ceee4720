"""Deriving deaths and exposures from rates, or from the populations at a year's start and end."""

from dataclasses import replace

import numpy as np

from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers import advice
from frontier.readers.pairing.layers import Layer
from frontier.readers.publishers import eurostat

RATES_ARE_LOW_UNTIL = 90
HIGH_RATE = 2
_HIGH_RATES_BY_CHANCE = 3  # cells
_NEW_TERRITORY_RATIO = 1.1  # a population that grows by this factor in a year has gained territory


def mean_of_ends(opening: Layer, closing: Layer, years: np.ndarray, remarks: list[Notice]) -> Layer:
    """Return exposures as the mean of the opening and closing populations, where both exist."""
    values = (opening.values + closing.values) / 2
    first = opening.series[0]
    if first.credit == eurostat.CREDIT and first.alias in eurostat.NEW_BORDERS:
        year = years == eurostat.NEW_BORDERS[first.alias] - 1
        before, after = np.nansum(opening.values[:, year]), np.nansum(closing.values[:, year])
        if after > _NEW_TERRITORY_RATIO * before > 0:
            values[:, year] = np.nan
            message = f"the territory changed during {years[year][0]}, so it has no exposure."
            remarks.append(Notice(message, Kind.MISSING_YEARS))
    if not np.isfinite(values).any():
        raise FrontierError(
            f"{opening.origin} gives no year's population at both its start and its end, and an "
            "exposure needs both. Add the next or the previous year's.",
            advice.sentence("To use these as the exposures instead,", advice.SET_MID_YEAR),
        )
    return replace(opening, values=values, series=opening.series + closing.series)


def check_rates(rates: Layer, ages: np.ndarray) -> None:
    """Raise if the rates are for grouped ages, or are too high to be per person."""
    if rates.is_grouped:
        raise FrontierError(
            f"{rates.origin} holds rates for grouped ages, and only counts can be split. Give the "
            "deaths and the exposures."
        )
    high = (rates.values > HIGH_RATE) & (ages < RATES_ARE_LOW_UNTIL)
    if high.sum() > _HIGH_RATES_BY_CHANCE:
        raise FrontierError(f"{rates.where(high)}: rates must be per person, not per 1,000.")


def deaths_from_rates(rates: Layer, exposure: Layer) -> Layer:
    is_empty = (exposure.values == 0) & rates.has_year[:, None]
    return replace(rates, values=np.where(is_empty, 0, rates.values * exposure.values))


def exposure_from_rates(rates: Layer, deaths: Layer, remarks: list[Notice]) -> Layer:
    """Return exposures as deaths divided by rates.

    Where nobody died the ratio is undefined, so the exposure is interpolated from the nearest ages.
    """
    values = np.full(rates.values.shape, np.nan)
    died = (rates.values > 0) & (deaths.values > 0)
    np.divide(deaths.values, rates.values, out=values, where=died)
    remarks.append(Notice("exposures are recovered from the deaths and the rates.", Kind.READING))
    # Leaving out the cells with no deaths would bias the rates upwards.
    unknown = (deaths.values == 0) & (rates.values == 0) & died.any(axis=2, keepdims=True)
    for sex, year in np.argwhere(unknown.any(axis=2)):
        known, wanted = (np.flatnonzero(cells[sex, year]) for cells in (died, unknown))
        values[sex, year, wanted] = np.interp(wanted, known, values[sex, year, known], right=np.nan)
    if unknown.any():
        message = "where nobody died, the exposure is assumed to be that of the nearest ages."
        remarks.append(Notice(message, Kind.READING))
    open_from = np.minimum(rates.open_from, deaths.open_from)
    return replace(rates, values=values, open_from=open_from)
