"""Making one population's Counts from its series, and checking that they belong together."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from frontier.data.combine import covering_range, in_usual_order, slice_within
from frontier.data.counts import Counts, describe_missing_quantity
from frontier.data.populations import name_of
from frontier.data.releases import newest
from frontier.data.spans import describe
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind, Severity
from frontier.notices.marks import UNGROUPED, with_mark
from frontier.notices.notice import Notice, replace_notice
from frontier.readers import advice
from frontier.readers.pairing import stand_ins
from frontier.readers.pairing.layers import Layer, layer_of
from frontier.readers.pairing.open_groups import open_ages, pool
from frontier.readers.pairing.ungrouping import ungroup
from frontier.readers.tables.population_dates import CLOSING, OPENING
from frontier.readers.tables.series import Series

# Real counts can look odd at the oldest ages, so each check stops at an age.
_DEATHS_BELOW_EXPOSURE_UNTIL = 95
_DEATHS_NEED_EXPOSURE_UNTIL = 85
_MAX_EQUAL_BY_CHANCE = 10  # cells
_RATE_TOLERANCE_FACTOR = 1.1

_EXPOSURE_SOURCES = (("exposure",), ("population",), (OPENING, CLOSING))  # the best first


class _Axes(NamedTuple):
    sexes: tuple[str, ...]
    years: np.ndarray
    ages: np.ndarray


def _needed_series(
    series: list[Series], remarks: list[Notice]
) -> tuple[list[Series], tuple[str, ...]]:
    """Return the series to use, and the quantities among them that give the exposure."""
    held = {each.quantity for each in series}
    exposure_quantities = next((kinds for kinds in _EXPOSURE_SOURCES if set(kinds) <= held), ())
    needed = {"deaths", *exposure_quantities} | (
        set() if "deaths" in held and exposure_quantities else {"rate"}
    )
    for each in series:
        if each.quantity not in needed:
            what = "rates" if each.quantity == "rate" else "populations"
            message = f"the {what} in {each.origin} are not needed, and are not used."
            remarks.append(Notice(message, Kind.READING))
        elif each.remark:
            remarks.append(each.remark)
    return [each for each in series if each.quantity in needed] or series, exposure_quantities


def _keep_common_years(
    deaths: Layer, exposure: Layer, years: np.ndarray, remarks: list[Notice]
) -> None:
    """Blank out the years that lack either deaths or exposures, in place."""
    has_deaths, has_exposure = deaths.has_year, exposure.has_year
    if not (has_deaths & has_exposure).any():
        raise FrontierError(
            f"{name_of(deaths.series[0].population)}: the deaths ({describe(years[has_deaths])}) "
            f"and the exposures ({describe(years[has_exposure])}) have no year in common."
        )
    dropped = has_deaths != has_exposure
    if not dropped.any():
        return
    deaths.values[:, dropped] = exposure.values[:, dropped] = np.nan
    message = f"the years {describe(years[dropped])} lack deaths or exposures and are dropped."
    one, other = deaths.series[0].release, exposure.series[0].release
    if one and other and one != other:
        message += f" The files are of two vintages: {one} and {other}."
    remarks.append(Notice(message, Kind.MISSING_YEARS))


def _unused_cells_notice(message: str, cells: np.ndarray, axes: _Axes) -> Notice:
    """Return a notice that concerns the sex and the years of some cells, by (sex, year, age)."""
    sexes = [sex for sex, own in zip(axes.sexes, cells, strict=True) if own.any()]
    # A total that the file does not give is later summed from the sexes, and shares their gaps.
    sex = sexes[0] if len(sexes) == 1 and "total" in axes.sexes else None
    return Notice(message, Kind.UNUSED_CELLS, sex=sex, years=axes.years[cells.any(axis=(0, 2))])


def _check_pair(deaths: Layer, exposure: Layer, axes: _Axes, notices: list[Notice]) -> None:
    """Raise if the deaths and exposures cannot belong together, and note cells that lack one."""
    died, exposed, ages = deaths.values, exposure.values, axes.ages
    comparable = (ages < _DEATHS_BELOW_EXPOSURE_UNTIL) & (died > 0) & (exposed > 0)
    above = comparable & (died > exposed)
    if above.sum() > comparable.sum() / 2:
        raise FrontierError(
            f"{deaths.where(above)}: deaths exceed the exposure ({exposure.where(above)}) here and "
            "in most cells. Deaths and exposures look swapped. If the exposures are in thousands, "
            "put that word in their header."
        )
    if comparable.sum() > _MAX_EQUAL_BY_CHANCE and (died == exposed)[comparable].all():
        raise FrontierError(
            f"{deaths.where(comparable)}: the deaths and the exposures are the same numbers."
        )
    impossible = (died > 0) & (exposed == 0) & (ages < _DEATHS_NEED_EXPOSURE_UNTIL)
    # A publisher's smallest countries can have a death at an age that nobody had on 1 January.
    if impossible.any() and not deaths.series[0].is_published:
        raise FrontierError(f"{deaths.where(impossible)}: deaths without exposure (it is zero).")
    unmatched = (died > 0) & ((exposed == 0) | np.isnan(exposed))
    if unmatched.any():
        message = (
            f"{deaths.where(unmatched)}: deaths without exposure, here and in "
            f"{unmatched.sum() - 1:,} more cells. They are kept, but no rate is made of them."
        )
        notices.append(_unused_cells_notice(message, unmatched, axes))
    blank = np.isnan(died) & (exposed > 0)
    if blank.any():
        message = (
            f"{exposure.where(blank)}: exposure with the deaths missing, here and in "
            f"{blank.sum() - 1:,} more cells. No rate is made of them."
        )
        notices.append(_unused_cells_notice(message, blank, axes))


def _compare_with_given_rates(
    rates: list[Series], deaths: Layer, exposure: Layer, axes: _Axes
) -> Iterator[Notice]:
    """Yield a warning if the counts disagree with rates that were given beside them.

    The rates may be per person or per any power of ten.
    """
    for each in rates:
        _, *years = np.intersect1d(axes.years, each.grid.years, return_indices=True)
        _, *ages = np.intersect1d(axes.ages, each.grid.ages, return_indices=True)
        if each.sex not in axes.sexes:
            continue
        here, sex = np.ix_(years[0], ages[0]), axes.sexes.index(each.sex)
        died, exposed = deaths.values[sex][here], exposure.values[sex][here]
        implied = exposed * each.grid.values[np.ix_(years[1], ages[1])]
        if (both := (died > 0) & (implied > 0)).any():
            power = np.log10(np.median(died[both] / implied[both]))
            if abs(power - round(power)) > np.log10(_RATE_TOLERANCE_FACTOR):
                yield Notice(
                    f"Warning: the deaths and exposures give {10**power:.2g} times the rates in "
                    f"{each.origin}. Check that they are counts, and of the same people.",
                    Kind.IMPLAUSIBLE_COUNTS,
                    Severity.CAUTION,
                )
                return


def _deaths_and_exposure(
    layers: dict[str, Layer],
    exposure_quantities: tuple[str, ...],
    axes: _Axes,
    remarks: list[Notice],
) -> tuple[Layer | None, Layer | None, np.ndarray]:
    """Return the deaths and the exposures at single ages, and each year's open age."""
    sexes, years, ages = axes
    if "rate" in layers:
        stand_ins.check_rates(layers["rate"], ages)
        if "deaths" in layers:
            rates = layers.pop("rate")
            layers["exposure"] = stand_ins.exposure_from_rates(rates, layers["deaths"], remarks)
            exposure_quantities = ("exposure",)
        elif not exposure_quantities:
            raise FrontierError(
                f"{layers['rate'].origin} seems to be a life table or a table of rates, with no "
                "counts.",
                advice.sentence("Add the exposures too, or", advice.READ_LIFE_TABLE),
            )
    open_from = open_ages(list(layers.values()), ages, remarks)
    for quantity, layer in layers.items():
        pool(layer, open_from, ages, remarks, adds_up=quantity != "rate")

    exposure = None
    for quantity in exposure_quantities:
        ungroup(exposure := layers[quantity], sexes, ages, open_from, remarks)
    if OPENING in exposure_quantities:
        exposure = stand_ins.mean_of_ends(layers[OPENING], layers[CLOSING], years, remarks)
    if deaths := layers.get("deaths"):
        ungroup(deaths, sexes, ages, open_from, remarks, exposure.values if exposure else None)
    elif exposure and "rate" in layers:
        deaths = stand_ins.deaths_from_rates(layers["rate"], exposure)
        remarks.append(
            Notice("deaths are recovered from the rates and the exposures.", Kind.READING)
        )
    return deaths, exposure, open_from


def one_population(code: str, series: list[Series], remarks: list[Notice]) -> Counts:
    """Return one population's counts.

    Notices that read on from the population's name, as in "Sweden: ...", are added to ``remarks``.
    """
    all_rates = [each for each in series if each.quantity == "rate"]
    series, exposure_quantities = _needed_series(series, remarks)
    axes = sexes, years, ages = _Axes(
        in_usual_order(each.sex for each in series),
        covering_range([each.grid.years for each in series]),
        covering_range([each.grid.ages for each in series]),
    )
    layers = {
        quantity: layer_of([each for each in series if each.quantity == quantity], *axes)
        for quantity in dict.fromkeys(each.quantity for each in series)
    }
    if empty := [layer for layer in layers.values() if not layer.has_year.any()]:
        raise FrontierError(f"{empty[0].origin}: every count of {name_of(code)} is missing.")
    was_grouped = any(layer.is_grouped for layer in layers.values())
    deaths, exposure, open_from = _deaths_and_exposure(layers, exposure_quantities, axes, remarks)

    notices: list[Notice] = []
    if deaths and exposure:
        _keep_common_years(deaths, exposure, years, remarks)
        _check_pair(deaths, exposure, axes, notices)
        if "rate" not in layers and "deaths" in layers:
            notices += _compare_with_given_rates(all_rates, deaths, exposure, axes)
    else:
        message = f"{series[0].origin} gives {describe_missing_quantity(deaths is not None)}."
        remarks.append(Notice(message, Kind.READING))
    blank = np.full((len(sexes), len(years), len(ages)), np.nan)
    died, exposed = (layer.values if layer else blank for layer in (deaths, exposure))
    has_counts = (np.isfinite(died) | np.isfinite(exposed)).any(axis=(0, 2))
    if not has_counts.any():
        raise FrontierError(f"{series[0].origin}: every count of {name_of(code)} is missing.")

    open_age = open_from[has_counts].max()
    is_lower = has_counts & (open_from < open_age)
    lower = dict(
        zip(years[is_lower].tolist(), open_from[is_lower].astype(int).tolist(), strict=True)
    )
    if lower:
        message = (
            f"the open age group starts below {open_age:.0f} in {describe(lower)}, at the lowest "
            f"from {min(lower.values())}. Those years have no single ages beyond it."
        )
        remarks.append(Notice(message, Kind.READING, years=lower))
    held = np.s_[None, :, slice_within(years[has_counts], years), : (ages <= open_age).sum()]
    source = ", ".join(dict.fromkeys(each.credit for each in series))
    release = newest({each.release for each in series})
    return Counts(
        populations=(code,),
        sexes=sexes,
        years=years[held[2]],
        ages=ages[held[3]],
        deaths=died[held],
        exposure=exposed[held],
        open_ages=(int(open_age) if np.isfinite(open_age) else None,),
        sources=(with_mark(source, UNGROUPED) if was_grouped else source,),
        simulated=any(each.simulated for each in series),
        notices=tuple(replace_notice(notice, populations=[code]) for notice in notices),
        releases={code: release} if release else {},
        lower_open_ages={code: lower} if lower else {},
    )
