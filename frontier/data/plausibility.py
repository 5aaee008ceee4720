"""Whether counts look like human mortality. This catches misreads that no reader foresaw.

The bounds are wide: every population and year of the HMD lies within them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from frontier.data.counts import SEXES, TWO_SEXES, Counts
from frontier.data.populations import HMD, in_prose, join_some, merge_remarks
from frontier.data.spans import describe
from frontier.notices.kinds import Kind, Severity
from frontier.notices.notice import Notice, changed


class _Band(NamedTuple):
    first: int
    last: int
    lowest: float
    highest: float


_BANDS = (
    _Band(0, 0, 0.00002, 1.2),
    _Band(1, 14, 0.00002, 0.25),
    _Band(15, 39, 0.0001, 0.15),
    _Band(40, 59, 0.0005, 0.15),
    _Band(60, 69, 0.002, 0.25),
    _Band(70, 79, 0.006, 0.4),
    _Band(80, 89, 0.025, 0.7),
    _Band(90, 99, 0.08, 1.5),
)
_MOST_NAMED = 3
_CHANCE = 5  # standard deviations of a count of deaths

_RISING_AGES = (50, 89)
_LEAST_RISING_AGES = 15
_USUAL_RISE = (0.035, 0.17)  # of the log rate, for each year of age
_ENOUGH_DEATHS = 500
_ENOUGH_EXPOSURE = 1000

_YEARLY_STEP = 1.2
_AGE_STEP = 1.9  # between neighbouring ages; births fall by less in a war
_STEADY_UNTIL = 80  # the age from which cohorts thin fast
_SHORT_YEAR = 0.55  # of the crude rate of the year before
_SEX_GAP = 1.15
_TOTAL_GAP = 0.02


class _Own(NamedTuple):
    """One population's counts by (year, age), zero where there is no single-age rate."""

    years: np.ndarray
    ages: np.ndarray
    deaths: np.ndarray
    exposure: np.ndarray


def _level(own: _Own) -> Iterator[str]:
    first, last, lowest, highest = np.array(_BANDS).T
    inside = (own.ages[:, None] >= first) & (own.ages[:, None] <= last)
    died, exposed = own.deaths @ inside, own.exposure @ inside  # by (year, band)
    least, most = lowest * exposed, highest * exposed
    too_many = died > most + _CHANCE * (np.sqrt(most) + 1)
    too_few = died < least - _CHANCE * np.sqrt(least)
    if not too_few.any():  # small populations show it only when their years are added up
        in_all = least.sum(axis=0)
        too_few = (died.sum(axis=0) < in_all - _CHANCE * np.sqrt(in_all)) & (exposed > 0)
    for odd, word in ((too_few, "low"), (too_many, "high")):
        if odd.any():
            band = odd.sum(axis=0).argmax()
            years, ages = odd[:, band], own.ages[inside[:, band] & own.exposure.any(axis=0)]
            rate = died[years, band].sum() / exposed[years, band].sum()
            yield (
                f"the death rate at ages {describe(ages)} is {rate:.2g} in "
                f"{describe(own.years[years])}, too {word} for human mortality ({lowest[band]:g} "
                f"to {highest[band]:g}). Check the units and the columns."
            )


def _slope(own: _Own) -> Iterator[str]:
    died, exposed = own.deaths.sum(axis=0), own.exposure.sum(axis=0)
    used = (own.ages >= _RISING_AGES[0]) & (own.ages <= _RISING_AGES[1]) & (died > 0)
    if used.sum() < _LEAST_RISING_AGES or died[used].sum() < _ENOUGH_DEATHS:
        return
    ages, died = own.ages[used], died[used]
    centred = ages - died @ ages / died.sum()
    information = died @ centred**2
    rise = (died * centred) @ np.log(died / exposed[used]) / information
    error = information**-0.5
    if not _USUAL_RISE[0] - _CHANCE * error < rise < _USUAL_RISE[1] + _CHANCE * error:
        yield (
            f"from age {ages[0]} to {ages[-1]} the death rate changes by {np.expm1(rise):+.0%} "
            "for each year of age, and human mortality rises by about 10%. Check the ages and the "
            "columns."
        )


def _steps_over_years(own: _Own) -> Iterator[str]:
    # Only ages that both years have, so that a change in coverage is no step.
    shared = (own.exposure[1:] > 0) & (own.exposure[:-1] > 0)
    before, after = ((part * shared).sum(axis=1) for part in (own.exposure[:-1], own.exposure[1:]))
    larger, smaller = np.maximum(before, after), np.minimum(before, after)
    steps = (larger > _YEARLY_STEP * smaller) & (larger > _ENOUGH_EXPOSURE)
    if steps.any():
        first = steps.argmax()
        yield (
            f"the exposure steps in {describe(own.years[1:][steps])}, first by "
            f"{after[first] / before[first] - 1:+.0%} in one year. Check for a change of territory "
            "or of units."
        )
    died_before, died = ((part * shared).sum(axis=1) for part in (own.deaths[:-1], own.deaths[1:]))
    is_short = died * before < _SHORT_YEAR * died_before * after
    if (short := is_short & (died_before > _ENOUGH_DEATHS)).any():
        yield (
            f"the death rate falls by about half or more in {describe(own.years[1:][short])}. "
            "Unless a disaster came just before, check that the year's deaths are complete."
        )


def _steps_over_ages(own: _Own) -> Iterator[str]:
    shared = (own.exposure[:, 1:] > 0) & (own.exposure[:, :-1] > 0)
    younger, older = (
        (part * shared).sum(axis=0) for part in (own.exposure[:, :-1], own.exposure[:, 1:])
    )
    larger, smaller = np.maximum(younger, older), np.minimum(younger, older)
    steps = (larger > _AGE_STEP * smaller) & (smaller > _ENOUGH_EXPOSURE)
    if (steps := steps & (own.ages[1:] < _STEADY_UNTIL)).any():
        first = steps.argmax()
        yield (
            f"the exposure steps by {older[first] / younger[first] - 1:+.0%} from age "
            f"{own.ages[first]} to {own.ages[first + 1]}. Check that every age is one whole year "
            "of age."
        )


def _sexes(by_sex: dict[str, _Own]) -> Iterator[str]:
    if not set(TWO_SEXES) <= set(by_sex):
        return
    female, male = (by_sex[sex] for sex in TWO_SEXES)
    both = (female.exposure > 0) & (male.exposure > 0)
    adult = both & (female.ages >= _RISING_AGES[0]) & (female.ages <= _RISING_AGES[1])
    at_male_rates = (female.exposure[adult] * male.deaths[adult] / male.exposure[adult]).sum()
    excess = female.deaths[adult].sum() - _CHANCE * np.sqrt(2 * at_male_rates)
    if at_male_rates > _ENOUGH_DEATHS and excess > _SEX_GAP * at_male_rates:
        yield "older women die at higher rates than men. Check that the sexes are not swapped."
    if set(SEXES) <= set(by_sex):
        cells = both & (by_sex["total"].exposure > 0)
        for name in ("deaths", "exposure"):
            *parts, total = (getattr(by_sex[sex], name)[cells].sum() for sex in SEXES)
            if total > _ENOUGH_DEATHS and abs(sum(parts) - total) > _TOTAL_GAP * total:
                yield f"females and males add up to {sum(parts) / total:.0%} of the total {name}."
                return


def _doubts(counts: Counts, row: int, usable: np.ndarray) -> Iterator[str]:
    deaths, exposure = (np.where(usable, part[row], 0) for part in (counts.deaths, counts.exposure))
    by_sex = {
        sex: _Own(counts.years, counts.ages, deaths[column], exposure[column])
        for column, sex in enumerate(counts.sexes)
    }
    checks = [_level, _slope]
    if counts.sources[row] != HMD:  # its steps are wars and new borders, which it documents
        checks += [_steps_over_years, _steps_over_ages]
    for check in checks:
        # The first sex that shows it speaks for all.
        if found := next((doubt for own in by_sex.values() for doubt in check(own)), None):
            yield found
    yield from _sexes(by_sex)


def doubts_about(counts: Counts) -> tuple[Notice, ...]:
    """Return a notice for each way in which a population's counts do not look right."""
    if counts.simulated:
        return ()
    usable = counts.usable()
    remarks = [
        (code, Notice(doubt, Kind.IMPLAUSIBLE_COUNTS, Severity.CAUTION))
        for row, code in enumerate(counts.populations)
        for doubt in _doubts(counts, row, usable[row])
    ]
    doubts = []
    for notice in merge_remarks(remarks):
        names = join_some([in_prose(code) for code in notice.populations], _MOST_NAMED)
        summary = f"The counts for {names} do not look like human mortality."
        doubts.append(changed(notice, message=f"Warning: {notice.message}", summary=summary))
    return tuple(doubts)
