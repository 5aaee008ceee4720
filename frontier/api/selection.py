"""Choosing the populations, sexes, years and ages that an analysis uses."""

from dataclasses import replace

import numpy as np

from frontier.api.data import Data, load_data
from frontier.data.counts import Counts, span_slice
from frontier.data.populations import PAPER, Populations, asked_by_name, join_with_and, name_of
from frontier.data.spans import Span, describe
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice

USUAL_FIRST_YEAR = 1961

# Thresholds for choosing the years and ages when the user gives none.
_ENOUGH_SHARED_YEARS = 15
_ENOUGH_RECENT_YEARS = 30
_ENOUGH_AGES = 15
_MOST_POPULATIONS = 0.8


def sexes_held(counts: Counts, sex: str | None) -> tuple[str, ...]:
    """Return the sexes to analyse.

    If ``sex`` is None, these are whichever of females and males have deaths, or else the total.
    """
    if sex is not None:
        return counts.select(sex=sex).sexes
    has_deaths = np.isfinite(counts.deaths).any(axis=(0, 2, 3))
    available = [name for name, present in zip(counts.sexes, has_deaths, strict=True) if present]
    single_sexes = [name for name in available if name != "total"]
    return tuple(single_sexes or available)


def usual_years(counts: Counts, all_populations: bool = True) -> tuple[int, int]:
    """Return the default first and last year: those for which all populations have data.

    If fewer than 15 years are shared, or ``all_populations`` is false, most of the populations are
    enough. The span starts no earlier than 1961, provided that this leaves 30 years.
    """
    share_with_data = np.isfinite(counts.deaths).any(axis=(1, 3)).mean(axis=0)
    years = counts.years[share_with_data == 1]
    if not all_populations or len(years) < _ENOUGH_SHARED_YEARS:
        years = counts.years[share_with_data >= min(_MOST_POPULATIONS, share_with_data.max())]
    first, last = int(years[0]), int(years[-1])
    if last - USUAL_FIRST_YEAR + 1 >= _ENOUGH_RECENT_YEARS:
        first = max(first, USUAL_FIRST_YEAR)
    return first, last


def usual_ages(counts: Counts, wanted: tuple[int, int]) -> tuple[int, int]:
    """Return the default first and last age: the part of ``wanted`` that has single-age counts.

    If that is fewer than 15 ages, return the whole range of single ages in the counts.
    """
    available = counts.ages[counts.usable().any(axis=(0, 1, 2))]
    available = available if available.size else counts.ages
    within = available[(available >= wanted[0]) & (available <= wanted[1])]
    ages = within if len(within) >= _ENOUGH_AGES else available
    return int(ages[0]), int(ages[-1])


def choose_counts(
    data: Data,
    populations: Populations,
    sex: str,
    years: Span | None,
    ages: Span | None,
    usual: tuple[int, int],
    all_populations: bool = True,
) -> tuple[Counts, Span]:
    """Return the selected counts for all their years, and the span of years to use.

    ``usual`` is the default span of ages. A notice lists the populations, years and ages that were
    chosen by default.
    """
    counts, defaults = load_data(data, populations), []
    if populations is None and set(PAPER) < set(counts.populations):
        populations = PAPER
        defaults.append("the paper's 19 populations")
    counts = counts.select(populations, sex)
    if years is None:
        years = usual_years(counts, all_populations)
        defaults.append(f"the years {years[0]}-{years[1]}")
    if ages is None:
        ages = usual_ages(counts, usual)
        defaults.append(f"ages {ages[0]}-{ages[1]}")
    counts = counts.select(ages=ages)
    if defaults:
        notice = Notice(f"Using {', '.join(defaults)}.", Kind.SELECTION)
        counts = replace(counts, notices=(*counts.notices, notice))
    return counts, years


def select(
    data: Data,
    populations: Populations,
    sex: str,
    years: Span | None,
    ages: Span | None,
    usual: tuple[int, int],
    all_populations: bool = True,
) -> Counts:
    """Return the counts of `choose_counts`, cut to the chosen years.

    A population with no data in those years is an error if it was asked for by name. Otherwise it
    is left out with a notice.
    """
    counts, years = choose_counts(data, populations, sex, years, ages, usual, all_populations)
    has_data = (np.isfinite(counts.deaths) | np.isfinite(counts.exposure)).any(axis=(1, 3))
    part = span_slice(counts.years, has_data.any(axis=0), years, "years")
    included = set(asked_by_name(populations or (), counts.populations))
    included |= {
        code
        for code, by_year in zip(counts.populations, has_data, strict=True)
        if by_year[part].any()
    }
    if included and (
        left_out := [name_of(code) for code in counts.populations if code not in included]
    ):
        span = describe(counts.years[part])
        message = f"Left out, with no data for {span}: {join_with_and(left_out)}."
        notice = Notice(message, Kind.SELECTION)
        counts = counts.select([code for code in counts.populations if code in included])
        counts = replace(counts, notices=(*counts.notices, notice))
    return counts.select(years=years)
