"""Grouping all the series by population, and making Counts of the wanted populations."""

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
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice, replace_notice, without_repeats
from frontier.readers import advice
from frontier.readers.language.spelling import tidy
from frontier.readers.options import ReadOptions
from frontier.readers.pairing.one_population import one_population
from frontier.readers.tables.series import Series

Groups = dict[str, list[Series]]


def _rename_in_notices(notices: list[Notice], old_names: list[str], code: str) -> None:
    """Make the notices that concern any of the old names concern this code instead, in place."""
    for index, notice in enumerate(notices):
        codes = [code if name in old_names else name for name in notice.populations]
        notices[index] = replace_notice(notice, populations=codes)


def _group_by_name(series: list[Series], notices: list[Notice]) -> Groups:
    """Return the series of each population.

    Names that differ only in case are one population. It takes the spelling that is an HMD code, or
    else the first.
    """
    by_lower_case: Groups = {}
    for each in series:
        by_lower_case.setdefault(tidy(each.population), []).append(each)
    groups = {}
    for group in by_lower_case.values():
        spellings = list(dict.fromkeys(each.population for each in group))
        name = next((code for code in spellings if code in NAMES), spellings[0])
        if len(spellings) > 1:
            _rename_in_notices(notices, spellings, name)
            message = (
                f"{join_with_and(spellings)} differ only in case, and are read as one, {name}."
            )
            notices.append(Notice(message, Kind.READING, populations=[name]))
        groups[name] = group
    return groups


def _join_deaths_and_exposures(groups: Groups, notices: list[Notice]) -> Groups:
    """Join two populations of which one has only deaths and the other only exposures.

    They stay apart if both names are certain, and not guessed from a file's name.
    """
    sides = [{each.quantity in ("deaths", "rate") for each in group} for group in groups.values()]
    named = [
        code for code, group in groups.items() if code in NAMES or not group[0].is_name_guessed
    ]
    if len(sides) != 2 or {True} not in sides or {False} not in sides or len(named) == 2:
        return groups
    code = named[0] if named else next(iter(groups))
    _rename_in_notices(notices, list(groups), code)
    message = f"{' and '.join(groups)} are read as one population, {code}."
    notices.append(Notice(message, Kind.READING, populations=[code]))
    return {code: [replace(each, population=code) for group in groups.values() for each in group]}


def _is_paired(counts: Counts) -> bool:
    return bool((np.isfinite(counts.deaths) & np.isfinite(counts.exposure)).any())


def _pair_populations(groups: Groups, is_chosen: bool, notices: list[Notice]) -> list[Counts]:
    """Return the counts of each population, and add the remarks on them to ``notices``.

    A country in a publisher's file that cannot be used is left out with a notice, unless the user
    chose the populations.
    """
    found: dict[str, tuple[Counts, list[Notice]]] = {}
    optional = {code for code, group in groups.items() if group[0].is_published and not is_chosen}
    refusals = {}
    for code in list(groups):
        remarks: list[Notice] = []
        try:
            found[code] = one_population(code, groups.pop(code), remarks), remarks
        except FrontierError as error:
            if code not in optional:
                raise
            refusals[code] = error
    if not found:
        raise next(iter(refusals.values()))
    unpaired = [code for code in found if code in optional and not _is_paired(found[code][0])]
    if len(unpaired) < len(found):
        found = {code: found[code] for code in found if code not in unpaired}
        left_out = Notice("left out, for lack of deaths or of populations.", Kind.SELECTION)
        notices += merge_remarks((code, left_out) for code in unpaired)
    notices += merge_remarks((code, remark) for code, (_, own) in found.items() for remark in own)
    for code, refusal in refusals.items():
        message = f"{name_of(code)} is left out. {refusal.message}"
        notices.append(Notice(message, Kind.SELECTION, populations=[code], advice=refusal.advice))
    return [counts for counts, _ in found.values()]


def _limited_to(notices: list[Notice], codes: list[str], known: list[str]) -> list[Notice]:
    """Return the notices that concern the chosen codes, without the other populations.

    A notice that names none of the ``known`` populations comes from a sheet that gave no counts.
    It is kept, and concerns all.
    """
    chosen = set(codes)
    return [
        replace_notice(notice, populations=[code for code in notice.populations if code in chosen])
        for notice in notices
        if notice.concerns(chosen) or not notice.concerns(known)
    ]


def _with_years_checked(notice: Notice, counts: Counts) -> Notice:
    """Return the notice without its years, unless its populations have counts in all of them.

    No selection could include such a year, so `Counts.select` would drop the notice.
    """
    if not notice.years:
        return notice
    has_year = np.zeros(len(counts.years), bool)
    for code, deaths, exposure in zip(
        counts.populations, counts.deaths, counts.exposure, strict=True
    ):
        if notice.concerns([code]):
            has_year |= (np.isfinite(deaths) | np.isfinite(exposure)).any(axis=(0, 2))
    are_held = np.isin(notice.years, counts.years[has_year]).all()
    return notice if are_held else replace_notice(notice, years=())


def to_counts(series: list[Series], notices: list[Notice], options: ReadOptions) -> Counts:
    """Return the counts of the wanted populations, with the notices that concern them.

    ``series`` is emptied, so that each population's memory is freed as soon as it is paired.
    """
    groups = _join_deaths_and_exposures(_group_by_name(series, notices), notices)
    series.clear()
    if not groups:
        message = " ".join(["The files hold no counts by age.", *(n.message for n in notices)])
        raise FrontierError(message, advice.combine(*(notice.advice for notice in notices)))
    known = list(groups)
    is_chosen = options.wanted is not None and not options.asks_for("all")
    if options.wanted is not None:
        aliases = {group[0].alias: code for code, group in groups.items() if group[0].alias}
        groups = {code: groups[code] for code in resolve(options.wanted, known, aliases)}
        notices += preset_notices(options.wanted, list(groups))
    notices = _limited_to(notices, list(groups), known)
    counts = stack(_pair_populations(groups, is_chosen, notices))
    notices = [_with_years_checked(notice, counts) for notice in (*notices, *counts.notices)]
    return replace(counts, notices=without_repeats([*notices, *doubts_about(counts)]))
