"""Combining counts: several sets onto one grid, and the two sexes into a total."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from frontier.data import limits
from frontier.data.counts import SEXES, TWO_SEXES, Counts
from frontier.notices.errors import FrontierError
from frontier.notices.notice import without_repeats


def covering_range(axes: Sequence[np.ndarray]) -> np.ndarray:
    """Return the shortest run of consecutive years or ages that covers all of these runs."""
    return np.arange(min(axis[0] for axis in axes), max(axis[-1] for axis in axes) + 1)


def slice_within(part: np.ndarray, whole: np.ndarray) -> slice:
    """Return the slice of ``whole`` that holds ``part``. Both are runs of years or ages."""
    return slice(part[0] - whole[0], part[-1] - whole[0] + 1)


def in_usual_order(sexes: Iterable[str]) -> tuple[str, ...]:
    present = set(sexes)
    return tuple(sex for sex in SEXES if sex in present)


def stack(parts: Sequence[Counts]) -> Counts:
    """Combine several sets of counts on one grid. Where two have a cell, the later one wins."""
    if len({part.simulated for part in parts}) > 1:
        raise FrontierError("Simulated and observed counts cannot be mixed. Read them separately.")
    codes = tuple(dict.fromkeys(code for part in parts for code in part.populations))
    rows = {code: row for row, code in enumerate(codes)}
    sexes = in_usual_order(sex for part in parts for sex in part.sexes)
    years = covering_range([part.years for part in parts])
    ages = covering_range([part.ages for part in parts])
    shape = len(codes), len(sexes), len(years), len(ages)
    limits.check(int(np.prod(shape)), limits.MAX_CELLS, "Together the data span {} cells")

    deaths, exposure = np.full(shape, np.nan), np.full(shape, np.nan)
    open_ages: dict[str, int | None] = {}
    sources: dict[str, str] = {}
    lower_open_ages: dict[str, dict[int, int]] = {}
    for part in parts:
        window = slice_within(part.years, years), slice_within(part.ages, ages)
        for row, code in enumerate(part.populations):
            open_ages[code] = part.open_ages[row]
            if code in part.lower_open_ages:
                lower_open_ages.setdefault(code, {}).update(part.lower_open_ages[code])
            source = part.sources[row]
            if source not in sources.setdefault(code, source):
                sources[code] += f", {source}"
            for column, sex in enumerate(part.sexes):
                for combined, values in ((deaths, part.deaths), (exposure, part.exposure)):
                    given = values[row, column]
                    target = combined[rows[code], sexes.index(sex)][window]
                    np.copyto(target, given, where=np.isfinite(given))
    return Counts(
        populations=codes,
        sexes=sexes,
        years=years,
        ages=ages,
        deaths=deaths,
        exposure=exposure,
        open_ages=tuple(open_ages.values()),
        sources=tuple(sources.values()),
        simulated=parts[0].simulated,
        notices=without_repeats(notice for part in parts for notice in part.notices),
        releases={code: date for part in parts for code, date in part.releases.items()},
        lower_open_ages=lower_open_ages,
    )


def with_totals(counts: Counts) -> Counts:
    """Return the counts with the sum of females and males wherever no total was given."""
    if counts.sexes[:2] != TWO_SEXES:
        return counts

    def with_total(values: np.ndarray) -> np.ndarray:
        female, male = values[:, 0], values[:, 1]
        total = female + male
        if "total" in counts.sexes:
            given = values[:, counts.sexes.index("total")]
            total = np.where(np.isnan(given), total, given)
        return np.stack([female, male, total], axis=1)

    return replace(
        counts, sexes=SEXES, deaths=with_total(counts.deaths), exposure=with_total(counts.exposure)
    )
