"""The empirical frontier: the lowest observed death rate at each age and year."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from frontier.data.counts import Counts, span_slice
from frontier.data.populations import missing_years_notices, overlap_notices
from frontier.data.spans import Span, age_groups, describe, parse_list
from frontier.empirical.coverage import NO_CAVEAT, caveat, is_missing_leader, nearest_years
from frontier.life_tables.arithmetic import CLOSE_AT, years_lived
from frontier.life_tables.old_ages import period_rates
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.notices.stamps import add_notices, set_contents, stamp

GROUP_STARTS = (0, 20, 40, 60, 80)
LOESS_SPAN = 0.5
_LOESS_MIN_AGES = 6  # in each window
_MIN_AGES_TO_SMOOTH = 4
MIN_YEARS_FOR_SLOPE = 3
STEADY_YEARS = 7
"""A slope over fewer years reflects good and bad years more than it does the trend."""
TIE = "Tie"
# An absent population matters if it held this share of the frontier, or was this near the record.
_LEADING_SHARE = 0.2
_NEAR_RECORD = 0.5  # years


def _log_slopes(years: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """Return each age's least-squares slope of log rate on year, leaving out rates of zero.

    ``rates`` has shape (year, age).
    """
    log_rates = np.log(np.where(rates > 0, rates, np.nan))
    time = np.where(rates > 0, years[:, None], np.nan)
    time -= np.nanmean(time, axis=0)
    return np.asarray(np.nansum(time * log_rates, axis=0) / np.nansum(time**2, axis=0))


def _smoothed(slopes: np.ndarray, ages: np.ndarray) -> np.ndarray:
    from statsmodels.nonparametric.smoothers_lowess import lowess

    if len(ages) < _MIN_AGES_TO_SMOOTH:
        return slopes
    span = min(1, max(LOESS_SPAN, _LOESS_MIN_AGES / len(ages)))
    return np.asarray(lowess(slopes, ages, frac=span, it=0, return_sorted=False))


@dataclass(frozen=True, eq=False)
class Empirical:
    """The lowest observed death rates, and the populations that hold them.

    Attributes
    ----------
    rates
        Shape (year, age); NaN where no population has a rate.
    holders
        Shape (population, year, age). Every holder of a tie is marked.
    record, record_holder
        By year: the highest life expectancy at birth and its population's position. NaN and -1
        where none is known.
    present, missed_by_frontier, missed_by_record
        Shape (population, year). ``present`` marks the years in which a population has data. The
        other two mark the years in which it has none, although it was among the leaders in its
        nearest year with data.
    """

    populations: tuple[str, ...]
    sex: str
    years: np.ndarray
    ages: np.ndarray
    rates: np.ndarray
    holders: np.ndarray
    record: np.ndarray
    record_holder: np.ndarray
    present: np.ndarray
    missed_by_frontier: np.ndarray
    missed_by_record: np.ndarray
    source: str
    simulated: bool = False
    notices: tuple[Notice, ...] = ()

    def window(self, years: Span | None, ages: Span | None) -> "Empirical":
        """Return the frontier restricted to these years and ages."""
        has_rate = np.isfinite(self.rates)
        rows = span_slice(self.years, has_rate.any(axis=1), years, "years")
        columns = span_slice(self.ages, has_rate.any(axis=0), ages, "ages")
        return replace(
            self,
            years=self.years[rows],
            ages=self.ages[columns],
            rates=self.rates[rows, columns],
            holders=self.holders[:, rows, columns],
            record=self.record[rows],
            record_holder=self.record_holder[rows],
            present=self.present[:, rows],
            missed_by_frontier=self.missed_by_frontier[:, rows],
            missed_by_record=self.missed_by_record[:, rows],
        )

    @property
    def zero_cells(self) -> int:
        return int((self.rates == 0).sum())

    def _caveat(self, years: np.ndarray, absent: np.ndarray, *more: str) -> str:
        rows = np.flatnonzero(absent[:, years - self.years[0]].any(axis=1))
        return caveat(years.tolist(), [self.populations[row] for row in rows], *more)

    def _caveats_by_year(self, absent: np.ndarray) -> dict[int, str]:
        return {int(year): self._caveat(np.array([year]), absent) for year in self.years}

    def _stamp(self, table: pd.DataFrame, name: str, zeros: str = "") -> pd.DataFrame:
        """Add the source and notices. ``zeros`` says how the table treats lowest rates of zero."""
        notices = [
            *self.notices,
            *missing_years_notices(self.populations, self.years, self.present),
        ]
        if zeros and self.zero_cells:
            message = f"In {self.zero_cells:,} cells the best population had no deaths; {zeros}."
            notices.append(Notice(message, Kind.METHOD))
        table = stamp(table, source=self.source, simulated=self.simulated, notices=notices)
        return set_contents(
            table,
            f"empirical/{name}",
            sex=self.sex,
            populations=list(self.populations),
            years=[int(self.years[0]), int(self.years[-1])],
        )

    def _with_caveats(self, table: pd.DataFrame, absent: np.ndarray) -> pd.DataFrame:
        """Add the years that have a caveat to a table's ``attrs``, with a notice of each."""
        by_year = {
            year: text for year, text in self._caveats_by_year(absent).items() if text != NO_CAVEAT
        }
        table.attrs["caveats"] = by_year
        for text in dict.fromkeys(by_year.values()):
            years = [year for year in by_year if by_year[year] == text]
            message = f"Compare {describe(years)} with other years with care: {text}."
            add_notices(table, Notice(message, Kind.NOT_COMPARABLE, years=years))
        return table

    def surface(self) -> pd.DataFrame:
        """Return the lowest ``rate`` by ``year`` and ``age``, and its ``population`` (or Tie)."""
        rows, columns = np.nonzero(np.isfinite(self.rates))
        tie = len(self.populations)  # the position of TIE, after the populations' names
        holder = np.where(self.holders.sum(axis=0) > 1, tie, self.holders.argmax(axis=0))
        table = {
            "year": self.years[rows],
            "age": self.ages[columns],
            "rate": self.rates[rows, columns],
        }
        names = np.array([*self.populations, TIE], dtype=object)[holder[rows, columns]]
        stamped = self._stamp(
            pd.DataFrame(table | {"population": names}), "surface", "their rate is 0"
        )
        return self._with_caveats(stamped, self.missed_by_frontier)

    def contributions(self) -> pd.DataFrame:
        """Return the ``count`` of cells that each ``population`` holds in each ``age_group``.

        The column ``years`` gives the years in which the population has data.
        """
        starts, ends = age_groups(self.ages, GROUP_STARTS)
        groups = [f"{a}-{b}" for a, b in zip(self.ages[starts], self.ages[ends], strict=True)]
        counts = np.add.reduceat(self.holders.sum(axis=1), starts, axis=1)
        index = pd.MultiIndex.from_product(
            [self.populations, groups], names=["population", "age_group"]
        )
        table = pd.DataFrame({"count": counts.ravel()}, index).reset_index()
        data_years = [describe(self.years[years]) or "none" for years in self.present]
        table["years"] = np.repeat(data_years, len(groups))
        return self._stamp(table, "contributions", "they count for every population with none")

    def improvement(self) -> pd.DataFrame:
        """Return the yearly change in log rate by ``decade`` and ``age``.

        ``slope`` is the change, ``smoothed`` is its loess over age, and ``caveat`` says why a
        decade is not comparable with the others.
        """
        decades = self.years // 10
        tables = []
        for decade in np.unique(decades):
            years, rates = self.years[decades == decade], self.rates[decades == decade]
            enough = (rates > 0).sum(axis=0) >= MIN_YEARS_FOR_SLOPE
            if not enough.any():
                continue
            ages, slopes = self.ages[enough], _log_slopes(years, rates[:, enough])
            columns = {"age": ages, "slope": slopes, "smoothed": _smoothed(slopes, ages)}
            short = [f"only {len(years)} years"] if len(years) < STEADY_YEARS else []
            # A population that is absent for the whole decade does not distort its slopes.
            present_in_decade = self.present[:, decades == decade].any(axis=1, keepdims=True)
            reason = self._caveat(years, self.missed_by_frontier & present_in_decade, *short)
            tables.append(pd.DataFrame({"decade": describe(years), **columns, "caveat": reason}))
        if not tables:
            raise FrontierError(
                f"A slope needs {MIN_YEARS_FOR_SLOPE} years with deaths within one decade. Choose "
                "more years, or larger populations."
            )
        table = self._stamp(
            pd.concat(tables, ignore_index=True), "improvement", "they are left out of the slopes"
        )
        if missing_slopes := len(np.unique(decades)) * len(self.ages) - len(table):
            missing_message = (
                f"{missing_slopes:,} decade-age pairs have under {MIN_YEARS_FOR_SLOPE} usable "
                "years, and no slope."
            )
            add_notices(table, Notice(missing_message, Kind.UNUSED_CELLS))
        for decade, reason in table.groupby("decade")["caveat"].first().items():
            if reason != NO_CAVEAT:
                message = f"The slopes of {decade} are no trend: {reason}."
                span = parse_list(str(decade), "years")
                add_notices(table, Notice(message, Kind.NOT_COMPARABLE, years=span))
        return table

    def record_life_expectancy(self) -> pd.DataFrame:
        """Return each year's highest life expectancy at birth, with its population and caveat."""
        known = self.record_holder >= 0
        if not known.any():
            raise FrontierError("Life expectancy at birth needs rates from age 0 to at least 82.")
        names = np.array(self.populations, dtype=object)[self.record_holder[known]]
        table = {
            "year": self.years[known],
            "population": names,
            "life_expectancy": self.record[known],
            "caveat": np.array(list(self._caveats_by_year(self.missed_by_record).values()))[known],
        }
        return self._with_caveats(self._stamp(pd.DataFrame(table), "record"), self.missed_by_record)


def _life_expectancies(counts: Counts, present: np.ndarray, years: Span | None) -> np.ndarray:
    """Return life expectancy at birth, of shape (population, year), or zero where unknown.

    It is slow to compute, so it is found only for these years and, where a population has no data
    in one of them, for its nearest year with data.
    """
    expectancies, usable = np.zeros(present.shape), counts.usable()
    if counts.ages[0] > 0:
        return expectancies
    positions = np.arange(len(counts.years))
    wanted = positions[span_slice(counts.years, np.asarray(present.any(axis=0)), years, "years")]
    needed = np.isin(positions, [wanted, *nearest_years(present)[:, wanted]])
    for row, column in np.argwhere(usable[:, 0, :, 0] & needed):
        if closed := period_rates(counts, usable, (row, 0, column), CLOSE_AT):
            expectancies[row, column] = years_lived(closed.up_to(CLOSE_AT + 1), counts.sexes[0])
    return expectancies


def empirical(counts: Counts, with_record: bool = True, years: Span | None = None) -> Empirical:
    """Return the empirical frontier of one sex's counts, in these years.

    Pass the counts of all years, because the other years show which leaders are missing. The record
    life expectancy also needs all ages, so select ages afterwards with `Empirical.window`.
    """
    if len(counts.sexes) > 1:
        raise FrontierError("An empirical frontier is of one sex. Choose female, male or total.")
    usable = counts.usable()[:, 0]
    rates = np.divide(
        counts.deaths[:, 0], counts.exposure[:, 0], out=np.full(usable.shape, np.inf), where=usable
    )
    lowest, present = rates.min(axis=0), np.asarray(usable.any(axis=2))
    holders = usable & (rates == lowest)
    sole_holdings = (holders & (holders.sum(axis=0) == 1)).sum(axis=2)
    expectancies = (
        _life_expectancies(counts, present, years) if with_record else np.zeros(present.shape)
    )
    known, record = expectancies.any(axis=0), expectancies.max(axis=0)
    all_years = Empirical(
        populations=counts.populations,
        sex=counts.sexes[0],
        years=counts.years,
        ages=counts.ages,
        rates=np.where(np.isfinite(lowest), lowest, np.nan),
        holders=holders,
        record=np.where(known, record, np.nan),
        record_holder=np.where(known, expectancies.argmax(axis=0), -1),
        present=present,
        missed_by_frontier=is_missing_leader(
            present, sole_holdings > _LEADING_SHARE * sole_holdings.sum(axis=0)
        ),
        missed_by_record=is_missing_leader(
            present, (expectancies > 0) & (expectancies > record - _NEAR_RECORD)
        ),
        source=counts.source,
        simulated=counts.simulated,
        notices=counts.notices + overlap_notices(counts.populations),
    )
    return all_years.window(years, None)
