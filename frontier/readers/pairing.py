"""From series to Counts: pairing deaths with exposures, and checking that they belong together."""

from dataclasses import dataclass, replace

import numpy as np

from frontier.data.combine import covering, in_usual_order, stack, within
from frontier.data.counts import Counts, lone_quantity
from frontier.data.populations import NAMES, name_of
from frontier.data.releases import newest
from frontier.data.spans import describe
from frontier.errors import FrontierError
from frontier.readers.releases import refuse_two_releases
from frontier.readers.series import Series

_ROUNDING = 0.011  # the HMD prints two decimals

# Real counts can look odd at the oldest ages, so each check stops at an age.
_DEATHS_BELOW_EXPOSURE_UNTIL = 95
_DEATHS_NEED_EXPOSURE_UNTIL = 85
RATES_ARE_LOW_UNTIL = 90
HIGH_RATE = 2
_HIGH_RATES_BY_CHANCE = 3  # cells
_EQUAL_BY_CHANCE = 10  # cells

# An unlabelled last age is open if it is the HMD's, or if it is old and holds far more than the
# age before: this many times as much, and this many more.
USUAL_OPEN_AGE = 110
_YOUNGEST_OPEN_AGE = 85
_OPEN_RATIO = 1.2
_OPEN_MARGIN = 20


@dataclass(frozen=True, eq=False)
class _Layer:
    """One quantity on a population's (sex, year, age) grid, and where each value came from."""

    values: np.ndarray
    lines: np.ndarray
    owners: np.ndarray
    series: list[Series]

    def where(self, cells: np.ndarray) -> str:
        """The file and line of the first of these cells."""
        cell = tuple(np.argwhere(cells)[0])
        return f"{self.series[self.owners[cell]].origin}, line {self.lines[cell]}"


def _layer(
    series: list[Series], sexes: tuple[str, ...], years: np.ndarray, ages: np.ndarray
) -> _Layer:
    shape = len(sexes), len(years), len(ages)
    layer = _Layer(
        values=np.full(shape, np.nan),
        lines=np.zeros(shape, np.int32),
        owners=np.zeros(shape, np.int32),
        series=series,
    )
    for number, each in enumerate(series):
        place = sexes.index(each.sex), within(each.years, years), within(each.ages, ages)
        clash = np.abs(layer.values[place] - each.values) > _ROUNDING
        if clash.any():
            cells = np.zeros(shape, bool)
            cells[place] = clash
            refuse_two_releases(each, series[layer.owners[cells][0]])
            raise FrontierError(
                f"{each.origin}, line {each.lines[clash][0]}: a duplicate of a cell of "
                f"{name_of(each.population)} in {layer.where(cells)}, with another value. "
                "Read one of them, or give them different names."
            )
        given = np.isfinite(each.values)
        layer.values[place][given] = each.values[given]
        layer.lines[place][given] = each.lines[given]
        layer.owners[place][given] = number
    return layer


def _keep_common_years(
    deaths: _Layer, exposure: _Layer, years: np.ndarray, notices: list[str]
) -> None:
    has_deaths = np.isfinite(deaths.values).any(axis=(0, 2))
    has_exposure = np.isfinite(exposure.values).any(axis=(0, 2))
    name = name_of(deaths.series[0].population)
    if not (has_deaths & has_exposure).any():
        raise FrontierError(
            f"{name}: the deaths ({describe(years[has_deaths])}) and the exposures "
            f"({describe(years[has_exposure])}) have no year in common."
        )
    dropped = has_deaths != has_exposure
    if not dropped.any():
        return
    deaths.values[:, dropped] = exposure.values[:, dropped] = np.nan
    notice = (
        f"{name}: the years {describe(years[dropped])} lack deaths or exposures and are dropped."
    )
    one, other = deaths.series[0].vintage, exposure.series[0].vintage
    if one and other and one != other:
        notice += f" The files are of two vintages: {one} and {other}."
    notices.append(notice)


def _rates_to_deaths(rates: _Layer, exposure: _Layer | None, ages: np.ndarray) -> None:
    """In place."""
    if not exposure:
        raise FrontierError(
            f"{rates.series[0].origin} holds rates. Add the exposures too. Rates alone give only "
            "a life table."
        )
    high = (rates.values > HIGH_RATE) & (ages < RATES_ARE_LOW_UNTIL)
    if high.sum() > _HIGH_RATES_BY_CHANCE:
        raise FrontierError(f"{rates.where(high)}: rates must be per person, not per 1,000.")
    rates.values[...] = np.where(exposure.values == 0, 0, rates.values * exposure.values)


def _check_pair(deaths: _Layer, exposure: _Layer, ages: np.ndarray, notices: list[str]) -> None:
    died, exposed = deaths.values, exposure.values
    comparable = (ages < _DEATHS_BELOW_EXPOSURE_UNTIL) & (died > 0) & (exposed > 0)
    above = comparable & (died > exposed)
    if above.sum() > comparable.sum() / 2:
        raise FrontierError(
            f"{deaths.where(above)}: deaths exceed the exposure ({exposure.where(above)}) here and "
            "in most cells. Deaths and exposures look swapped."
        )
    if comparable.sum() > _EQUAL_BY_CHANCE and (died == exposed)[comparable].all():
        raise FrontierError(
            f"{deaths.where(comparable)}: the deaths and the exposures are the same numbers."
        )
    impossible = (died > 0) & (exposed == 0) & (ages < _DEATHS_NEED_EXPOSURE_UNTIL)
    if impossible.any():
        raise FrontierError(f"{deaths.where(impossible)}: deaths without exposure (it is zero).")
    unmatched = (died > 0) & ((exposed == 0) | np.isnan(exposed))
    if unmatched.any():
        notices.append(
            f"{deaths.where(unmatched)}: deaths without exposure, here and in "
            f"{unmatched.sum() - 1:,} more cells. They are kept, but no rate is made of them."
        )
    blank = np.isnan(died) & (exposed > 0)
    if blank.any():
        notices.append(
            f"{exposure.where(blank)}: exposure with the deaths missing, here and in "
            f"{blank.sum() - 1:,} more cells. No rate is made of them."
        )


def _open_age(
    series: list[Series], values: np.ndarray, ages: np.ndarray, notices: list[str]
) -> int | None:
    """The labelled open age, or a last age that is evidently open."""
    if labelled := [each.open_age for each in series if each.open_age is not None]:
        return min(labelled)
    last, totals = int(ages[-1]), np.nansum(values, axis=(0, 1))
    jumps = len(ages) > 1 and totals[-1] > _OPEN_RATIO * totals[-2] + _OPEN_MARGIN
    if last == USUAL_OPEN_AGE or (last >= _YOUNGEST_OPEN_AGE and jumps):
        name = name_of(series[0].population)
        notices.append(f"{name}: the last age, {last}, is taken as open ({last} and over).")
        return last
    return None


def _pooled_from(values: np.ndarray, place: int) -> np.ndarray:
    """With the ages from this place on added into one."""
    older = values[..., place:]
    pooled = np.where(np.isnan(older).all(axis=2), np.nan, np.nansum(older, axis=2))
    return np.dstack([values[..., :place], pooled])


def _one_population(series: list[Series]) -> Counts:
    code = series[0].population
    name, notices = name_of(code), list[str]()
    sexes = in_usual_order(each.sex for each in series)
    years = covering([each.years for each in series])
    ages = covering([each.ages for each in series])
    layers = {
        quantity: _layer([each for each in series if each.quantity == quantity], sexes, years, ages)
        for quantity in dict.fromkeys(each.quantity for each in series)
    }

    deaths = layers.get("deaths") or layers.get("rate")
    exposure = layers.get("exposure") or layers.get("population")
    if exposure and "exposure" not in layers:
        notices.append(f"{name}: the mid-year population stands in for the exposure.")
    if deaths and exposure:
        _keep_common_years(deaths, exposure, years, notices)
    if deaths and "deaths" not in layers:
        _rates_to_deaths(deaths, exposure, ages)
        notices.append(f"{name}: deaths are recovered from the rates and the exposures.")
    if deaths and exposure:
        _check_pair(deaths, exposure, ages, notices)
    else:
        notices.append(f"{series[0].origin}: {name} has {lone_quantity(deaths is not None)}.")

    blank = np.full((len(sexes), len(years), len(ages)), np.nan)
    died = deaths.values if deaths else blank
    exposed = exposure.values if exposure else blank
    open_age = _open_age(series, died if deaths else exposed, ages, notices)
    if open_age is not None and open_age < ages[-1]:
        notices.append(f"{name}: ages from {open_age} are pooled, since some counts stop there.")
        place = open_age - ages[0]
        died, exposed = _pooled_from(died, place), _pooled_from(exposed, place)
        ages = ages[: place + 1]

    has_counts = (np.isfinite(died) | np.isfinite(exposed)).any(axis=(0, 2))
    if not has_counts.any():
        raise FrontierError(f"{series[0].origin}: every count of {name} is missing.")
    release = newest({each.vintage for each in series})
    held_years = within(years[has_counts], years)
    return Counts(
        populations=(code,),
        sexes=sexes,
        years=years[held_years],
        ages=ages,
        deaths=died[None, :, held_years],
        exposure=exposed[None, :, held_years],
        open_ages=(open_age,),
        sources=(", ".join(dict.fromkeys(each.credit for each in series)),),
        simulated=any(each.simulated for each in series),
        notices=tuple(notices),
        releases={code: release} if release else {},
    )


def _are_two_halves(groups: list[list[Series]]) -> bool:
    """Whether there are just two, one with only deaths and the other with only exposures."""
    sides = [{each.quantity in ("deaths", "rate") for each in group} for group in groups]
    return len(sides) == 2 and {True} in sides and {False} in sides


def to_counts(series: list[Series], notices: list[str]) -> Counts:
    groups: dict[str, list[Series]] = {}
    for each in series:
        groups.setdefault(each.population, []).append(each)
    named = [code for code, group in groups.items() if code in NAMES or not group[0].name_guessed]
    if _are_two_halves(list(groups.values())) and len(named) < 2:
        # One file of deaths and one of exposures, whose names do not say otherwise.
        code = named[0] if named else next(iter(groups))
        notices = [*notices, f"{' and '.join(groups)} are read as one population, {code}."]
        groups = {code: [replace(each, population=code) for each in series]}
    counts = stack([_one_population(group) for group in groups.values()])
    return replace(counts, notices=tuple(dict.fromkeys([*notices, *counts.notices])))
