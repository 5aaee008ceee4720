"""The empirical frontier: the lowest observed death rate at each age and year."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from frontier.data.counts import Counts, axis_part
from frontier.data.populations import counted_twice
from frontier.data.spans import Span, age_groups
from frontier.errors import FrontierError
from frontier.export import stamp
from frontier.lifetable import CLOSE_AT, years_lived
from frontier.old_ages import period_rates

GROUP_STARTS = (0, 20, 40, 60, 80)
LOESS_SPAN = 0.5
_LOESS_LEAST_AGES = 6  # in each window
_FEWEST_AGES_TO_SMOOTH = 4
MIN_YEARS_FOR_SLOPE = 3
TIE = "Tie"


def _log_slopes(years: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """Each age's least-squares slope of log rate on year, over the years with a rate above 0."""
    log_rates = np.log(np.where(rates > 0, rates, np.nan))
    time = np.where(rates > 0, years[:, None], np.nan)
    time -= np.nanmean(time, axis=0)
    return np.asarray(np.nansum(time * log_rates, axis=0) / np.nansum(time**2, axis=0))


def _smoothed(slopes: np.ndarray, ages: np.ndarray) -> np.ndarray:
    from statsmodels.nonparametric.smoothers_lowess import lowess

    if len(ages) < _FEWEST_AGES_TO_SMOOTH:
        return slopes
    span = min(1, max(LOESS_SPAN, _LOESS_LEAST_AGES / len(ages)))
    return np.asarray(lowess(slopes, ages, frac=span, it=0, return_sorted=False))


@dataclass(frozen=True, eq=False)
class Empirical:
    """Who holds the frontier, and at what rate.

    Attributes
    ----------
    rates
        Shape (year, age); NaN where no population has a rate.
    holders
        Shape (population, year, age). Every holder of a tie is marked.
    record, record_holder
        By year: the highest life expectancy at birth and its population's position. NaN and -1
        where none is known.
    """

    populations: tuple[str, ...]
    sex: str
    years: np.ndarray
    ages: np.ndarray
    rates: np.ndarray
    holders: np.ndarray
    record: np.ndarray
    record_holder: np.ndarray
    source: str
    simulated: bool = False
    notices: tuple[str, ...] = ()

    def window(self, years: Span | None, ages: Span | None) -> "Empirical":
        seen = np.isfinite(self.rates)
        rows = axis_part(self.years, seen.any(axis=1), years, "years")
        columns = axis_part(self.ages, seen.any(axis=0), ages, "ages")
        return replace(
            self,
            years=self.years[rows],
            ages=self.ages[columns],
            rates=self.rates[rows, columns],
            holders=self.holders[:, rows, columns],
            record=self.record[rows],
            record_holder=self.record_holder[rows],
        )

    @property
    def zero_cells(self) -> int:
        return int((self.rates == 0).sum())

    def _stamp(self, table: pd.DataFrame, zeros: str = "") -> pd.DataFrame:
        notices = list(self.notices)
        if zeros and self.zero_cells:
            notices.append(
                f"In {self.zero_cells:,} cells the best population had no deaths; {zeros}."
            )
        return stamp(table, source=self.source, simulated=self.simulated, notices=notices)

    def surface(self) -> pd.DataFrame:
        """year, age, rate, and the population that holds it (or Tie)."""
        rows, columns = np.nonzero(np.isfinite(self.rates))
        tie = len(self.populations)  # the place after theirs
        holder = np.where(self.holders.sum(axis=0) > 1, tie, self.holders.argmax(axis=0))
        table = {
            "year": self.years[rows],
            "age": self.ages[columns],
            "rate": self.rates[rows, columns],
        }
        names = np.array([*self.populations, TIE], dtype=object)[holder[rows, columns]]
        return self._stamp(pd.DataFrame(table | {"population": names}), "their rate is 0")

    def contributions(self) -> pd.DataFrame:
        """population, age_group, count: the cells that each holds."""
        starts, ends = age_groups(self.ages, GROUP_STARTS)
        groups = [f"{a}-{b}" for a, b in zip(self.ages[starts], self.ages[ends], strict=True)]
        counts = np.add.reduceat(self.holders.sum(axis=1), starts, axis=1)
        index = pd.MultiIndex.from_product(
            [self.populations, groups], names=["population", "age_group"]
        )
        table = pd.DataFrame({"count": counts.ravel()}, index).reset_index()
        return self._stamp(table, "they count for every population with none")

    def improvement(self) -> pd.DataFrame:
        """decade, age, slope, smoothed: the yearly change in log rate, and its loess over age."""
        decades = self.years // 10
        tables = []
        for decade in np.unique(decades):
            years, rates = self.years[decades == decade], self.rates[decades == decade]
            enough = (rates > 0).sum(axis=0) >= MIN_YEARS_FOR_SLOPE
            if not enough.any():
                continue
            ages, slopes = self.ages[enough], _log_slopes(years, rates[:, enough])
            columns = {"age": ages, "slope": slopes, "smoothed": _smoothed(slopes, ages)}
            tables.append(pd.DataFrame({"decade": f"{years[0]}-{years[-1]}", **columns}))
        if not tables:
            raise FrontierError(
                f"A slope needs {MIN_YEARS_FOR_SLOPE} years with deaths within one decade. Choose "
                "more years, or larger populations."
            )
        table = self._stamp(pd.concat(tables, ignore_index=True), "they are left out of the slopes")
        if lacking := len(np.unique(decades)) * len(self.ages) - len(table):
            notice = (
                f"{lacking:,} decade-age pairs have under {MIN_YEARS_FOR_SLOPE} usable years, "
                "and no slope."
            )
            table.attrs["notices"] = (*table.attrs["notices"], notice)
        return table

    def record_life_expectancy(self) -> pd.DataFrame:
        """year, population, life_expectancy: the highest at birth."""
        known = self.record_holder >= 0
        if not known.any():
            raise FrontierError("Life expectancy at birth needs rates from age 0 to at least 82.")
        names = np.array(self.populations, dtype=object)[self.record_holder[known]]
        table = {
            "year": self.years[known],
            "population": names,
            "life_expectancy": self.record[known],
        }
        return self._stamp(pd.DataFrame(table))


def _life_expectancies(counts: Counts, sex: int) -> np.ndarray:
    """Shape (population, year); zero where there is none."""
    found, usable = np.zeros((len(counts.populations), len(counts.years))), counts.usable()
    if counts.ages[0] > 0:
        return found
    for row, column in np.argwhere(usable[:, sex, :, 0]):
        if closed := period_rates(counts, usable, (row, sex, column), CLOSE_AT):
            found[row, column] = years_lived(closed.up_to(CLOSE_AT + 1), counts.sexes[sex])
    return found


def empirical(counts: Counts, with_record: bool = True) -> Empirical:
    """The frontier of counts of one sex. The record needs all ages, so narrow them afterwards."""
    if len(counts.sexes) > 1:
        raise FrontierError("An empirical frontier is of one sex. Choose female, male or total.")
    usable = counts.usable()[:, 0]
    rates = np.divide(
        counts.deaths[:, 0], counts.exposure[:, 0], out=np.full(usable.shape, np.inf), where=usable
    )
    lowest = rates.min(axis=0)
    lives = _life_expectancies(counts, sex=0) if with_record else np.zeros(usable.shape[:2])
    known = lives.any(axis=0)
    return Empirical(
        populations=counts.populations,
        sex=counts.sexes[0],
        years=counts.years,
        ages=counts.ages,
        rates=np.where(np.isfinite(lowest), lowest, np.nan),
        holders=usable & (rates == lowest),
        record=np.where(known, lives.max(axis=0), np.nan),
        record_holder=np.where(known, lives.argmax(axis=0), -1),
        source=counts.source,
        simulated=counts.simulated,
        notices=counts.notices + counted_twice(counts.populations),
    )
