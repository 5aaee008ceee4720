"""From pieces to Counts: pairing deaths with exposures, and checking that they belong together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from frontier.data import limits
from frontier.data.counts import SEXES, Counts
from frontier.data.pieces import Piece
from frontier.data.populations import NAMES, name_of
from frontier.data.spans import describe
from frontier.errors import FrontierError

_ROUNDING = 0.011  # the HMD prints two decimals


@dataclass(frozen=True, eq=False)
class _Layer:
    """One quantity on a population's (sex, year, age) grid, and where each value came from."""

    values: np.ndarray
    lines: np.ndarray
    owners: np.ndarray
    pieces: list[Piece]

    def where(self, cells: np.ndarray) -> str:
        """The file and line of the first of these cells."""
        cell = tuple(np.argwhere(cells)[0])
        return f"{self.pieces[self.owners[cell]].origin}, line {self.lines[cell]}"


def _span(axes: Sequence[np.ndarray]) -> np.ndarray:
    return np.arange(min(axis[0] for axis in axes), max(axis[-1] for axis in axes) + 1)


def _within(part: np.ndarray, whole: np.ndarray) -> slice:
    return slice(part[0] - whole[0], part[-1] - whole[0] + 1)


def _layer(pieces: list[Piece], sexes: list[str], years: np.ndarray, ages: np.ndarray) -> _Layer:
    shape = len(sexes), len(years), len(ages)
    layer = _Layer(
        np.full(shape, np.nan), np.zeros(shape, np.int32), np.zeros(shape, np.int32), pieces
    )
    for number, piece in enumerate(pieces):
        place = sexes.index(piece.sex), _within(piece.years, years), _within(piece.ages, ages)
        clash = np.abs(layer.values[place] - piece.values) > _ROUNDING
        if clash.any():
            cells = np.zeros(shape, bool)
            cells[place] = clash
            raise FrontierError(
                f"{piece.origin}, line {piece.lines[clash][0]}: a duplicate of a cell of "
                f"{name_of(piece.population)} in {layer.where(cells)}, with another value. Read "
                "one "
                "of them, or give them different names."
            )
        given = np.isfinite(piece.values)
        layer.values[place][given] = piece.values[given]
        layer.lines[place][given], layer.owners[place][given] = piece.lines[given], number
    return layer


def _check_pair(deaths: _Layer, exposure: _Layer, ages: np.ndarray, notices: list[str]) -> None:
    died, exposed = deaths.values, exposure.values
    young = (ages < 95) & (died > 0) & (exposed > 0)
    if (young & (died > exposed)).sum() > young.sum() / 2:
        above = young & (died > exposed)
        raise FrontierError(
            f"{deaths.where(above)}: deaths exceed the exposure ({exposure.where(above)}) here and "
            "in most cells. Deaths and exposures look swapped."
        )
    if young.sum() > 10 and (died == exposed)[young].all():
        raise FrontierError(
            f"{deaths.where(young)}: the deaths and the exposures are the same numbers."
        )
    if (impossible := (died > 0) & (exposed == 0) & (ages < 85)).any():
        raise FrontierError(f"{deaths.where(impossible)}: deaths without exposure (it is zero).")
    if (unmatched := (died > 0) & ~(exposed > 0)).any():
        notices.append(
            f"{deaths.where(unmatched)}: deaths without exposure, here and in "
            f"{unmatched.sum() - 1:,} more cells. They are kept, but no rate is made of them."
        )
    if (blank := np.isnan(died) & (exposed > 0)).any():
        notices.append(
            f"{exposure.where(blank)}: exposure with the deaths missing, here and in "
            f"{blank.sum() - 1:,} more cells. No rate is made of them."
        )


def _keep_common_years(deaths: _Layer, exposure: _Layer, years: np.ndarray) -> list[str]:
    held = [np.isfinite(layer.values).any(axis=(0, 2)) for layer in (deaths, exposure)]
    first, second = deaths.pieces[0], exposure.pieces[0]
    name = name_of(first.population)
    if not (held[0] & held[1]).any():
        raise FrontierError(
            f"{name}: the deaths ({describe(years[held[0]])}) and the exposures "
            f"({describe(years[held[1]])}) have no year in common."
        )
    if not (dropped := held[0] != held[1]).any():
        return []
    deaths.values[:, dropped] = exposure.values[:, dropped] = np.nan
    notice = (
        f"{name}: the years {describe(years[dropped])} lack deaths or exposures and are dropped."
    )
    if first.vintage and second.vintage and first.vintage != second.vintage:
        notice += f" The files are of two vintages: {first.vintage} and {second.vintage}."
    return [notice]


def _open_age(
    pieces: list[Piece], held: np.ndarray, ages: np.ndarray, notices: list[str]
) -> int | None:
    """The labelled open age, or a last age that is evidently open."""
    if labelled := [piece.open_age for piece in pieces if piece.open_age is not None]:
        return min(labelled)
    totals = np.nansum(held, axis=(0, 1))
    if ages[-1] == 110 or (ages[-1] >= 85 and len(ages) > 1 and totals[-1] > 1.2 * totals[-2] + 20):
        name = name_of(pieces[0].population)
        notices.append(f"{name}: the last age, {ages[-1]}, is taken as open ({ages[-1]} and over).")
        return int(ages[-1])
    return None


def _population(pieces: list[Piece]) -> Counts:
    name, notices = name_of(pieces[0].population), list[str]()
    sexes = [sex for sex in SEXES if any(piece.sex == sex for piece in pieces)]
    years, ages = _span([p.years for p in pieces]), _span([p.ages for p in pieces])
    layers = {
        quantity: _layer([p for p in pieces if p.quantity == quantity], sexes, years, ages)
        for quantity in {piece.quantity for piece in pieces}
    }
    deaths = layers.get("deaths") or layers.get("rate")
    exposure = layers.get("exposure") or layers.get("population")
    if exposure and "exposure" not in layers:
        notices.append(f"{name}: the mid-year population stands in for the exposure.")
    if deaths and exposure:
        notices += _keep_common_years(deaths, exposure, years)
    if deaths and "deaths" not in layers:
        if not exposure:
            raise FrontierError(f"{deaths.pieces[0].origin} holds rates. Add the exposures too.")
        if (high := (deaths.values > 2) & (ages < 90)).sum() > 3:
            raise FrontierError(f"{deaths.where(high)}: rates must be per person, not per 1,000.")
        deaths.values[...] = np.where(exposure.values == 0, 0, deaths.values * exposure.values)
        notices.append(f"{name}: deaths are recovered from the rates and the exposures.")
    if deaths and exposure:
        _check_pair(deaths, exposure, ages, notices)
    else:
        has, lacks = ("deaths", "exposures") if deaths else ("exposures", "deaths")
        notices.append(f"{pieces[0].origin}: {name} has {has} without {lacks}.")

    blank = np.full((len(sexes), len(years), len(ages)), np.nan)
    arrays = [layer.values if layer else blank for layer in (deaths, exposure)]
    open_age = _open_age(pieces, arrays[0] if deaths else arrays[1], ages, notices)
    if open_age is not None and open_age < ages[-1]:
        notices.append(f"{name}: ages from {open_age} are pooled, since some counts stop there.")
        top = open_age - ages[0]
        for array in arrays:
            older = array[..., top:]
            array[..., top] = np.where(
                np.isnan(older).all(axis=2), np.nan, np.nansum(older, axis=2)
            )
        ages, arrays = ages[: top + 1], [array[..., : top + 1] for array in arrays]
    held = np.isfinite(arrays).any(axis=(0, 1, 3))
    if not held.any():
        raise FrontierError(f"{pieces[0].origin}: every count of {name} is missing.")
    part = _within(years[held], years)
    return Counts(
        populations=(pieces[0].population,),
        sexes=tuple(sexes),
        years=years[part],
        ages=ages,
        deaths=arrays[0][None, :, part],
        exposure=arrays[1][None, :, part],
        open_ages=(open_age,),
        sources=(", ".join(dict.fromkeys(piece.credit for piece in pieces)),),
        simulated=any(piece.simulated for piece in pieces),
        notices=tuple(notices),
    )


def stack(parts: Sequence[Counts]) -> Counts:
    """Counts on one grid. Where two hold the same cell, the later one's value stands."""
    if len({part.simulated for part in parts}) > 1:
        raise FrontierError("Simulated and observed counts cannot be mixed. Read them separately.")
    rows = {
        code: i for i, code in enumerate(dict.fromkeys(c for p in parts for c in p.populations))
    }
    sexes = [sex for sex in SEXES if any(sex in part.sexes for part in parts)]
    years, ages = _span([p.years for p in parts]), _span([p.ages for p in parts])
    shape = len(rows), len(sexes), len(years), len(ages)
    limits.check(int(np.prod(shape)), limits.MAX_CELLS, "Together the data span {} cells")
    deaths, exposure = np.full((2, *shape), np.nan)
    open_ages, sources = {}, dict[str, str]()
    for part in parts:
        window = _within(part.years, years), _within(part.ages, ages)
        for row, code in enumerate(part.populations):
            open_ages[code] = part.open_ages[row]
            known = sources.setdefault(code, part.sources[row])
            sources[code] = known if part.sources[row] in known else f"{known}, {part.sources[row]}"
            for column, sex in enumerate(part.sexes):
                for whole, values in ((deaths, part.deaths), (exposure, part.exposure)):
                    given = values[row, column]
                    target = whole[rows[code], sexes.index(sex)][window]
                    np.copyto(target, given, where=np.isfinite(given))
    return Counts(
        tuple(rows), tuple(sexes), years, ages, deaths, exposure,
        open_ages=tuple(open_ages.values()),
        sources=tuple(sources.values()),
        simulated=parts[0].simulated,
        notices=tuple(dict.fromkeys(notice for part in parts for notice in part.notices)),
    )  # fmt: skip


def assemble(pieces: list[Piece], notices: list[str]) -> Counts:
    groups: dict[str, list[Piece]] = {}
    for piece in pieces:
        groups.setdefault(piece.population, []).append(piece)
    counted = [{p.quantity in ("deaths", "rate") for p in group} for group in groups.values()]
    named = [code for code, group in groups.items() if code in NAMES or not group[0].name_guessed]
    if counted in ([{True}, {False}], [{False}, {True}]) and len(named) < 2:
        # One file of deaths and one of exposures, whose names do not say otherwise.
        code = (named or list(groups))[0]
        notices = [*notices, f"{' and '.join(groups)} are read as one population, {code}."]
        groups = {code: [replace(piece, population=code) for piece in pieces]}
    counts = stack([_population(group) for group in groups.values()])
    return replace(counts, notices=tuple(dict.fromkeys([*notices, *counts.notices])))


def with_totals(counts: Counts) -> Counts:
    """Add both sexes together wherever no total was given."""
    if counts.sexes[:2] != SEXES[:2]:
        return counts

    def filled(values: np.ndarray) -> np.ndarray:
        total = values[:, :1] + values[:, 1:2]
        if "total" in counts.sexes:
            total = np.where(np.isnan(values[:, 2:]), total, values[:, 2:])
        return np.concatenate([values[:, :2], total], axis=1)

    return replace(
        counts, sexes=SEXES, deaths=filled(counts.deaths), exposure=filled(counts.exposure)
    )


def require_both(counts: Counts) -> Counts:
    """Refuse counts in which a population has only deaths, or only exposures."""
    for code, deaths, exposure in zip(
        counts.populations, counts.deaths, counts.exposure, strict=True
    ):
        if not (np.isfinite(deaths) & np.isfinite(exposure)).any():
            has, lacks = (
                ("deaths", "exposures") if np.isfinite(deaths).any() else ("exposures", "deaths")
            )
            raise FrontierError(
                f"{name_of(code)} has {has} without {lacks}. Give both together: from the HMD, "
                "Deaths_1x1.txt and Exposures_1x1.txt."
            )
    return counts
