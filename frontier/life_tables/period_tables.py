"""Period life tables from counts or from rates alone, with notices on how each was closed."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from frontier.data.counts import Counts
from frontier.data.limits import MAX_AGE
from frontier.data.populations import name_of
from frontier.data.rates import Rates
from frontier.data.spans import describe
from frontier.life_tables.arithmetic import (
    CONVENTIONS,
    HMD_OPEN_AGE,
    LAST_AGE,
    elt_table,
    hmd_table,
    rates_from_probabilities,
)
from frontier.life_tables.old_ages import KANNISTO_FROM, Closed, given_rates, period_rates
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.notices.stamps import set_contents, stamp
from frontier.options.checks import require_choice

_LABELS = ["population", "sex", "year"]
_REQUIRED_AGES = f"every age, and then an open group or three single ages from {KANNISTO_FROM}"


class _Year(NamedTuple):
    """The rates of one population, sex and year.

    ``given`` lists the single ages that have a rate. ``closed`` is None if no table can be made.
    """

    population: str
    sex: str
    year: int | None
    first_age: int
    given: np.ndarray
    closed: Closed | None

    @property
    def first_missing_age(self) -> int:
        return int(np.setdiff1d(np.arange(self.first_age, MAX_AGE + 2), self.given)[0])


def _last_age(convention: str) -> int:
    require_choice("convention", convention, CONVENTIONS)
    return HMD_OPEN_AGE if convention == "hmd" else LAST_AGE


def _span(values: Iterable[int]) -> str:
    ordered = sorted(values)
    return describe(range(ordered[0], ordered[-1] + 1))


def _old_age_messages(name: str, years: list[_Year]) -> Iterator[str]:
    open_ages, smoothed, extended = set(), set(), set()
    for each in years:
        if each.closed is None:
            continue
        if (start := each.closed.curve_from) is None:
            open_ages.add(each.first_age + len(each.closed.rates) - 1)
        elif start <= each.given.max(initial=0):
            smoothed.add(start)
        else:
            extended.add(start)
    if open_ages:
        yield f"{name}: the open group {_span(open_ages)}+ is used as it is given."
    if smoothed:
        yield (
            f"{name}: from age {_span(smoothed)} the rates are smoothed, and extended past the "
            "data, by Kannisto's curve."
        )
    if extended:
        yield f"{name}: from age {_span(extended)} the rates are extended by Kannisto's curve."


def _tables(
    years: list[_Year], convention: str, origin: Counts | Rates, requirement: str
) -> pd.DataFrame:
    sexes = {each.sex for each in years}
    tables, notices, refusal = (
        {},
        [each for each in origin.notices if each.concerns(sexes=sexes)],
        "The data hold no rates.",
    )
    by_population: dict[str, list[_Year]] = {}
    for each in years:
        by_population.setdefault(each.population, []).append(each)
        if each.closed is None:
            continue
        rates, is_open = each.closed.rates, each.closed.curve_from is None
        ages = each.first_age + np.arange(len(rates))
        tables[each.population, each.sex, each.year or 0] = (
            hmd_table(ages, rates, each.sex)
            if convention == "hmd"
            else elt_table(ages, rates, each.sex, is_open=is_open)
        )
    for code, schedules in by_population.items():
        notices += [
            Notice(message, Kind.OLD_AGES, populations=[code])
            for message in _old_age_messages(name_of(code), schedules)
        ]
        if skipped := [each for each in schedules if each.closed is None]:
            skipped_years = describe(each.year for each in skipped if each.year)
            for_years = f" for {skipped_years}" if skipped_years else ""
            refusal = (
                f"{name_of(code)} has no life table{for_years}: it needs {requirement}. The first "
                f"single age that it lacks is {min(each.first_missing_age for each in skipped)}."
            )
            notices.append(Notice(refusal, Kind.MISSING_YEARS, populations=[code]))
    if not tables:
        raise FrontierError(refusal)
    table = pd.concat(tables, names=[*_LABELS, None]).reset_index(_LABELS).reset_index(drop=True)
    if not table["year"].any():
        table = table.drop(columns="year")
    table = stamp(table, source=origin.source, simulated=origin.simulated, notices=notices)
    return set_contents(table, "life-table")


def from_counts(counts: Counts, sexes: tuple[str, ...], convention: str) -> pd.DataFrame:
    """Return a life table for every population, year and chosen sex.

    ``counts`` must keep all its sexes, because the HMD's smoothing starts at the age where either
    sex has few deaths.
    """
    last_age, usable, years = _last_age(convention), counts.usable(), []
    for row, code in enumerate(counts.populations):
        for column in np.flatnonzero(np.isfinite(counts.deaths[row]).any(axis=(0, 2))):
            for sex in sexes:
                cell = row, counts.sexes.index(sex), int(column)
                closed = period_rates(counts, usable, cell, last_age)
                year, first_age = int(counts.years[column]), int(counts.ages[0])
                years.append(_Year(code, sex, year, first_age, counts.ages[usable[cell]], closed))
    return _tables(years, convention, counts, f"deaths and exposure at {_REQUIRED_AGES}")


def from_rates(rates: Rates, convention: str) -> pd.DataFrame:
    """Return a life table for each schedule. Any given qx appear in the table unchanged."""
    last_age, years = _last_age(convention), []
    for each in rates.schedules:
        values = each.values
        if each.are_probabilities:
            values = rates_from_probabilities(each.ages, values, each.sex, convention)
        closed = given_rates(each.ages, values, each.is_open, last_age)
        single = np.isfinite(values[: len(values) - each.is_open])
        given = each.ages[: len(single)][single]
        years.append(_Year(each.population, each.sex, each.year, int(each.ages[0]), given, closed))
    return _tables(years, convention, rates, f"a rate at {_REQUIRED_AGES}")
