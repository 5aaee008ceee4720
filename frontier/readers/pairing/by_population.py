"""From all the series that were read to Counts: whose each one is, and which are wanted."""

from dataclasses import replace

import numpy as np

from frontier.data.combine import stack
from frontier.data.counts import Counts
from frontier.data.plausibility import doubts_about
from frontier.data.populations import (
    NAMES,
    join_with_and,
    merge_remarks,
    name_of,
    preset_notices,
    resolve,
)
from frontier.notices.errors import FrontierError
from frontier.notices.notice import Notice
from frontier.readers.language.spelling import tidy
from frontier.readers.options import ReadOptions
from frontier.readers.pairing.one_population import one_population
from frontier.readers.tables.series import Series

Groups = dict[str, list[Series]]


def _by_name(series: list[Series], notices: list[str]) -> Groups:
    """Names that differ only in case are one population, under the first or the HMD's."""
    by_letters: Groups = {}
    for each in series:
        by_letters.setdefault(tidy(each.population), []).append(each)
    groups = {}
    for group in by_letters.values():
        spellings = list(dict.fromkeys(each.population for each in group))
        name = next((code for code in spellings if code in NAMES), spellings[0])
        if len(spellings) > 1:
            notices.append(
                f"{join_with_and(spellings)} differ only in case, and are read as one, {name}."
            )
        groups[name] = group
    return groups


def _with_halves_joined(groups: Groups, notices: list[str]) -> Groups:
    """One file of deaths and one of exposures belong together, unless their names say otherwise."""
    sides = [{each.quantity in ("deaths", "rate") for each in group} for group in groups.values()]
    named = [code for code, group in groups.items() if code in NAMES or not group[0].name_guessed]
    if len(sides) != 2 or {True} not in sides or {False} not in sides or len(named) == 2:
        return groups
    code = named[0] if named else next(iter(groups))
    notices.append(f"{' and '.join(groups)} are read as one population, {code}.")
    return {code: [replace(each, population=code) for group in groups.values() for each in group]}


def _is_paired(counts: Counts) -> bool:
    return bool((np.isfinite(counts.deaths) & np.isfinite(counts.exposure)).any())


def _paired(groups: Groups, is_chosen: bool, notices: list[str]) -> list[Counts]:
    """Of a publisher's many countries, one that cannot be used does not stop the others."""
    found: dict[str, tuple[Counts, list[str]]] = {}
    optional = {code for code, group in groups.items() if group[0].is_published and not is_chosen}
    refusals = {}
    for code in list(groups):
        remarks: list[str] = []
        try:
            found[code] = one_population(code, groups.pop(code), remarks), remarks
        except FrontierError as error:
            if code not in optional:
                raise
            refusals[code] = error
    if not found:
        raise next(iter(refusals.values()))
    lone = [code for code in found if code in optional and not _is_paired(found[code][0])]
    said = []
    if len(lone) < len(found):
        found = {code: found[code] for code in found if code not in lone}
        said = [(name_of(code), "left out, for lack of deaths or of populations.") for code in lone]
    said += [(name_of(code), remark) for code, (_, own) in found.items() for remark in own]
    notices += merge_remarks((code, Notice(remark)) for code, remark in said)
    notices += [f"{name_of(code)} is left out. {error}" for code, error in refusals.items()]
    return [counts for counts, _ in found.values()]


def to_counts(series: list[Series], notices: list[str], options: ReadOptions) -> Counts:
    """``series`` is emptied, so that each population's memory is freed as it is done."""
    groups = _with_halves_joined(_by_name(series, notices), notices)
    series.clear()
    if not groups:
        raise FrontierError(" ".join(["The files hold no counts by age.", *notices]))
    is_chosen = options.wanted is not None and not options.asks_for("all")
    if options.wanted is not None:
        aliases = {own[0].alias: code for code, own in groups.items() if own[0].alias}
        groups = {code: groups[code] for code in resolve(options.wanted, list(groups), aliases)}
        notices += preset_notices(options.wanted, list(groups))
    counts = stack(_paired(groups, is_chosen, notices))
    said = [*notices, *counts.notices, *doubts_about(counts)]
    return replace(counts, notices=tuple(dict.fromkeys(said)))
