"""Checks that counts look like human mortality, to catch files that were misread.

The bounds are wide: every population and year of the HMD lies within them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from frontier.data.counts import SEXES, TWO_SEXES, Counts
from frontier.data.populations import HMD, in_prose, join_some, merge_remarks
from frontier.data.spans import describe
from frontier.notices.kinds import Kind, Severity
from frontier.notices.notice import Notice, replace_notice


class _Band(NamedTuple):
    """An age group, with the lowest and highest death rates that are plausible in it."""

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
_TOLERANCE = 5  # standard deviations that are allowed for chance

_RISING_AGES = (50, 89)
_LEAST_RISING_AGES = 15
_USUAL_RISE = (0.035, 0.17)  # increase in the log rate for each year of age
_ENOUGH_DEATHS = 500
_ENOUGH_EXPOSURE = 1000

_MAX_YEARLY_STEP = 1.2  # ratio of the exposures in consecutive years
_MAX_AGE_STEP = 1.9  # ratio of exposures at adjacent ages; births fall less, even in a war
_STEADY_UNTIL = 80  # from this age, deaths shrink a cohort too fast to check steps over age
_MIN_RATE_RATIO = 0.55  # a crude rate below this share of last year's suggests missing deaths
_MAX_FEMALE_RATIO = 1.15  # female deaths over those expected at male rates
_MAX_TOTAL_MISMATCH = 0.02  # relative difference between the total and the sum of the sexes


class _SingleAgeCounts(NamedTuple):
    """One population and sex's counts by (year, age), zero where there is no single-age rate."""

    years: np.ndarray
    ages: np.ndarray
    deaths: np.ndarray
    exposure: np.ndarray


def _check_level(counts: _SingleAgeCounts) -> Iterator[str]:
    first, last, lowest, highest = np.array(_BANDS).T
    inside = (counts.ages[:, None] >= first) & (counts.ages[:, None] <= last)
    died, exposed = counts.deaths @ inside, counts.exposure @ inside  # by (year, band)
    least, most = lowest * exposed, highest * exposed
    too_many = died > most + _TOLERANCE * (np.sqrt(most) + 1)
    too_few = died < least - _TOLERANCE * np.sqrt(least)
    if not too_few.any():  # in a small population, a shortfall shows only in the sum over years
        least_total = least.sum(axis=0)
        is_too_low = died.sum(axis=0) < least_total - _TOLERANCE * np.sqrt(least_total)
        too_few = is_too_low & (exposed > 0)
    for implausible, direction in ((too_few, "low"), (too_many, "high")):
        if implausible.any():
            band = implausible.sum(axis=0).argmax()
            years = implausible[:, band]
            ages = counts.ages[inside[:, band] & counts.exposure.any(axis=0)]
            rate = died[years, band].sum() / exposed[years, band].sum()
            yield (
                f"the death rate at ages {describe(ages)} is {rate:.2g} in "
                f"{describe(counts.years[years])}, too {direction} for human mortality "
                f"({lowest[band]:g} to {highest[band]:g}). Check the units and the columns."
            )


def _check_slope(counts: _SingleAgeCounts) -> Iterator[str]:
    died, exposed = counts.deaths.sum(axis=0), counts.exposure.sum(axis=0)
    used = (counts.ages >= _RISING_AGES[0]) & (counts.ages <= _RISING_AGES[1]) & (died > 0)
    if used.sum() < _LEAST_RISING_AGES or died[used].sum() < _ENOUGH_DEATHS:
        return
    ages, died = counts.ages[used], died[used]
    centred = ages - died @ ages / died.sum()
    information = died @ centred**2
    rise = (died * centred) @ np.log(died / exposed[used]) / information
    standard_error = information**-0.5
    margin = _TOLERANCE * standard_error
    if not _USUAL_RISE[0] - margin < rise < _USUAL_RISE[1] + margin:
        yield (
            f"from age {ages[0]} to {ages[-1]} the death rate changes by {np.expm1(rise):+.0%} "
            "for each year of age, and human mortality rises by about 10%. Check the ages and the "
            "columns."
        )


def _check_steps_over_years(counts: _SingleAgeCounts) -> Iterator[str]:
    # Compare only the ages that both years have, so that a change in coverage is not a step.
    shared = (counts.exposure[1:] > 0) & (counts.exposure[:-1] > 0)
    before, after = (
        (part * shared).sum(axis=1) for part in (counts.exposure[:-1], counts.exposure[1:])
    )
    larger, smaller = np.maximum(before, after), np.minimum(before, after)
    steps = (larger > _MAX_YEARLY_STEP * smaller) & (larger > _ENOUGH_EXPOSURE)
    if steps.any():
        first = steps.argmax()
        yield (
            f"the exposure steps in {describe(counts.years[1:][steps])}, first by "
            f"{after[first] / before[first] - 1:+.0%} in one year. Check for a change of territory "
            "or of units."
        )
    died_before, died = (
        (part * shared).sum(axis=1) for part in (counts.deaths[:-1], counts.deaths[1:])
    )
    has_halved = died * before < _MIN_RATE_RATIO * died_before * after
    if (incomplete := has_halved & (died_before > _ENOUGH_DEATHS)).any():
        yield (
            "the death rate falls by about half or more in "
            f"{describe(counts.years[1:][incomplete])}. Unless a disaster came just before, check "
            "that the year's deaths are complete."
        )


def _check_steps_over_ages(counts: _SingleAgeCounts) -> Iterator[str]:
    shared = (counts.exposure[:, 1:] > 0) & (counts.exposure[:, :-1] > 0)
    younger, older = (
        (part * shared).sum(axis=0) for part in (counts.exposure[:, :-1], counts.exposure[:, 1:])
    )
    larger, smaller = np.maximum(younger, older), np.minimum(younger, older)
    steps = (larger > _MAX_AGE_STEP * smaller) & (smaller > _ENOUGH_EXPOSURE)
    if (steps := steps & (counts.ages[1:] < _STEADY_UNTIL)).any():
        first = steps.argmax()
        yield (
            f"the exposure steps by {older[first] / younger[first] - 1:+.0%} from age "
            f"{counts.ages[first]} to {counts.ages[first + 1]}. Check that every age is one whole "
            "year of age."
        )


def _check_sexes(by_sex: dict[str, _SingleAgeCounts]) -> Iterator[str]:
    if not set(TWO_SEXES) <= set(by_sex):
        return
    female, male = (by_sex[sex] for sex in TWO_SEXES)
    both = (female.exposure > 0) & (male.exposure > 0)
    adult = both & (female.ages >= _RISING_AGES[0]) & (female.ages <= _RISING_AGES[1])
    at_male_rates = (female.exposure[adult] * male.deaths[adult] / male.exposure[adult]).sum()
    excess = female.deaths[adult].sum() - _TOLERANCE * np.sqrt(2 * at_male_rates)
    if at_male_rates > _ENOUGH_DEATHS and excess > _MAX_FEMALE_RATIO * at_male_rates:
        yield "older women die at higher rates than men. Check that the sexes are not swapped."
    if set(SEXES) <= set(by_sex):
        cells = both & (by_sex["total"].exposure > 0)
        for name in ("deaths", "exposure"):
            *parts, total = (getattr(by_sex[sex], name)[cells].sum() for sex in SEXES)
            if total > _ENOUGH_DEATHS and abs(sum(parts) - total) > _MAX_TOTAL_MISMATCH * total:
                yield f"females and males add up to {sum(parts) / total:.0%} of the total {name}."
                return


def _doubts(counts: Counts, row: int, usable: np.ndarray) -> Iterator[tuple[str, str | None]]:
    """Yield each doubt about one population, with its sex if only one sex shows it."""
    deaths, exposure = (np.where(usable, part[row], 0) for part in (counts.deaths, counts.exposure))
    by_sex = {
        sex: _SingleAgeCounts(counts.years, counts.ages, deaths[column], exposure[column])
        for column, sex in enumerate(counts.sexes)
    }
    checks = [_check_level, _check_slope]
    if counts.sources[row] != HMD:  # the HMD's steps are documented wars and changes of border
        checks += [_check_steps_over_years, _check_steps_over_ages]
    for check in checks:
        # Report each problem once, for the first sex that has it.
        doubts = {sex: doubt for sex, own in by_sex.items() if (doubt := next(check(own), None))}
        if doubts:
            sexes = [sex for sex in doubts if sex in TWO_SEXES]
            yield next(iter(doubts.values())), sexes[0] if len(sexes) == 1 else None
    yield from ((doubt, None) for doubt in _check_sexes(by_sex))


def doubts_about(counts: Counts) -> tuple[Notice, ...]:
    """Return a notice for each way in which a population's counts do not look right."""
    if counts.simulated:
        return ()
    usable = counts.usable()
    remarks = [
        (code, Notice(doubt, Kind.IMPLAUSIBLE_COUNTS, Severity.CAUTION, sex=sex))
        for row, code in enumerate(counts.populations)
        for doubt, sex in _doubts(counts, row, usable[row])
    ]
    doubts = []
    for notice in merge_remarks(remarks):
        names = join_some([in_prose(code) for code in notice.populations], _MOST_NAMED)
        summary = f"The counts for {names} do not look like human mortality."
        doubts.append(replace_notice(notice, message=f"Warning: {notice.message}", summary=summary))
    return tuple(doubts)
