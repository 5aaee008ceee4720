"""Names of the HMD's populations, and preset groups of them."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

import numpy as np

from frontier.data.spans import describe
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice, replace_notice, without_repeats

Populations = str | Iterable[str] | None
"""Codes, names or presets. None stands for all the populations."""

NAMES = {
    "AUS": "Australia",
    "AUT": "Austria",
    "BEL": "Belgium",
    "BGR": "Bulgaria",
    "BLR": "Belarus",
    "CAN": "Canada",
    "CHE": "Switzerland",
    "CHL": "Chile",
    "CZE": "Czechia",
    "DEUTE": "East Germany",
    "DEUTNP": "Germany",
    "DEUTW": "West Germany",
    "DNK": "Denmark",
    "ESP": "Spain",
    "EST": "Estonia",
    "FIN": "Finland",
    "FRACNP": "France (civilian)",
    "FRATNP": "France",
    "GBRCENW": "England and Wales (civilian)",
    "GBRTENW": "England and Wales",
    "GBR_NIR": "Northern Ireland",
    "GBR_NP": "United Kingdom",
    "GBR_SCO": "Scotland",
    "GRC": "Greece",
    "HKG": "Hong Kong",
    "HRV": "Croatia",
    "HUN": "Hungary",
    "IRL": "Ireland",
    "ISL": "Iceland",
    "ISR": "Israel",
    "ITA": "Italy",
    "JPN": "Japan",
    "KOR": "South Korea",
    "LTU": "Lithuania",
    "LUX": "Luxembourg",
    "LVA": "Latvia",
    "NLD": "Netherlands",
    "NOR": "Norway",
    "NZL_MA": "New Zealand (Maori)",
    "NZL_NM": "New Zealand (non-Maori)",
    "NZL_NP": "New Zealand",
    "POL": "Poland",
    "PRT": "Portugal",
    "RUS": "Russia",
    "SVK": "Slovakia",
    "SVN": "Slovenia",
    "SWE": "Sweden",
    "TWN": "Taiwan",
    "UKR": "Ukraine",
    "USA": "United States",
}

PAPER = (
    "AUS",
    "AUT",
    "BEL",
    "CHE",
    "DEUTW",
    "DNK",
    "ESP",
    "FIN",
    "FRATNP",
    "GBRTENW",
    "GBR_SCO",
    "IRL",
    "JPN",
    "NLD",
    "NOR",
    "NZL_NM",
    "PRT",
    "SWE",
    "USA",
)

# The national populations whose data reach 2019, with two parts of the UK in place of the whole.
_PARTS_AND_THE_UK = ("DEUTE", "DEUTW", "FRACNP", "GBRCENW", "GBR_NIR", "GBR_NP", "NZL_MA", "NZL_NM")
_END_BEFORE_2019 = ("BLR", "ISR", "RUS", "UKR")
LATEST = tuple(code for code in NAMES if code not in _PARTS_AND_THE_UK + _END_BEFORE_2019)

PRESETS = {
    "paper": PAPER,
    # NZL_NM ends in 2008; the other 18 all reach 2019.
    "paper18": tuple(code for code in PAPER if code != "NZL_NM"),
    "latest": LATEST,
    "nordic": ("DNK", "FIN", "ISL", "NOR", "SWE"),
    "eastern": ("BGR", "BLR", "CZE", "EST", "HUN", "LTU", "LVA", "POL", "RUS", "SVK", "UKR"),
}

# The HMD's populations that contain others, each with its parts.
_PARTS = {
    "DEUTNP": ("DEUTE", "DEUTW"),
    "FRATNP": ("FRACNP",),
    "GBRTENW": ("GBRCENW",),
    "GBR_NP": ("GBRCENW", "GBRTENW", "GBR_NIR", "GBR_SCO"),
    "NZL_NP": ("NZL_MA", "NZL_NM"),
}

# The UN's names, where they differ from those in NAMES.
_UN_NAMES = {
    "HKG": "China, Hong Kong SAR",
    "KOR": "Republic of Korea",
    "RUS": "Russian Federation",
    "TWN": "China, Taiwan Province of China",
    "USA": "United States of America",
}
_MOST_NAMED = 3
_MOST_IN_BRIEF = 5
_MOST_CHOICES_LISTED = 60

HMD = "Human Mortality Database"
HMD_CREDIT = (
    "HMD. Human Mortality Database. Max Planck Institute for Demographic Research (Germany), "
    "University of California, Berkeley (USA), and French Institute for Demographic Studies "
    "(France). Available at www.mortality.org"
)


class UnknownPopulation(FrontierError):
    """The data were read without trouble, but the choice of populations is not valid for them."""


def name_of(code: str) -> str:
    """Return a population's display name. A code that is not the HMD's is returned as it is."""
    return NAMES.get(code, code)


def in_prose(code: str) -> str:
    """Return a population's name for use in a sentence, with "the" if it needs one."""
    name = name_of(code)
    takes_article = ("Netherlands", "United ", "Republic of", "Russian Federation", "Philippines")
    return f"the {name}" if name.startswith(takes_article) else name


def join_with_and(items: Sequence[str]) -> str:
    """Join items as ``A, B and C``."""
    *earlier, last = items
    return f"{', '.join(earlier)} and {last}" if earlier else last


def join_some(items: Sequence[str], most: int) -> str:
    """Join the first ``most`` items and count the rest, as in ``A, B and 5 more``."""
    if len(items) <= most + 1:
        return join_with_and(items)
    return join_with_and([*items[:most], f"{len(items) - most:,} more"])


def names_in_brief(codes: Sequence[str]) -> str:
    """Return the names of the first few of these populations, and how many more there are."""
    return join_some([name_of(code) for code in codes], _MOST_IN_BRIEF)


def merge_remarks(remarks: Iterable[tuple[str, Notice]]) -> list[Notice]:
    """Return a notice for each distinct remark, starting with the populations that it concerns.

    ``remarks`` are pairs of a population's code and a remark about it. A remark that applies to
    several populations gives only one notice.
    """
    scoped = (replace_notice(remark, populations=[code]) for code, remark in remarks)
    notices = []
    for remark in without_repeats(scoped):
        names = join_some([name_of(code) for code in remark.populations], _MOST_NAMED)
        notices.append(replace_notice(remark, message=f"{names}: {remark.message}"))
    return notices


def missing_years_notices(
    codes: Sequence[str], years: np.ndarray, has_data: np.ndarray
) -> list[Notice]:
    """Return a notice for each population that lacks years. ``has_data`` is by population
    and year.
    """
    notices = []
    for code, has_year in zip(codes, has_data, strict=True):
        if (missing := years[~has_year]).size:
            message = f"{name_of(code)} has no data for {describe(missing)}."
            notices.append(Notice(message, Kind.MISSING_YEARS, populations=[code], years=missing))
    return notices


def describe_data_end(last_years: Mapping[str, int], last: int) -> str:
    """Return a sentence naming the populations whose data end before ``last``, or "" if none do."""
    by_year: dict[int, list[str]] = {}
    for code, year in last_years.items():
        if year < last:
            by_year.setdefault(year, []).append(name_of(code))
    ends = [
        f"in {year} for {join_with_and(sorted(names))}" for year, names in sorted(by_year.items())
    ]
    return f"The data end {'; '.join(ends)}." if ends else ""


def overlap_notices(codes: Sequence[str]) -> tuple[Notice, ...]:
    """Return a notice for each of these populations that contains or repeats another of them."""
    notices = []
    for whole in codes:
        if parts := [code for code in _PARTS.get(whole, ()) if code in codes]:
            names = join_with_and([f"{name_of(code)} ({code})" for code in parts])
            message = (
                f"{name_of(whole)} ({whole}) includes {names}, so the same people are counted "
                "twice. Leave out the whole or its parts."
            )
            notices.append(Notice(message, Kind.OVERLAP, populations=[whole, *parts]))
        if duplicates := [name for name in _names_of(whole) if name != whole and name in codes]:
            message = (
                f"{whole} and {duplicates[0]} are one population from two sources, so the same "
                "people are counted twice. Leave one out."
            )
            notices.append(Notice(message, Kind.OVERLAP, populations=[whole, duplicates[0]]))
    return tuple(notices)


def _names_of(code: str) -> list[str]:
    return [name_of(code), *([_UN_NAMES[code]] if code in _UN_NAMES else [])]


def _lookup(available: Sequence[str], aliases: Mapping[str, str]) -> dict[str, str]:
    """Map each lower-case code, name and alias to its population.

    If they clash, a code wins over a name, and a name over an alias.
    """
    lookup = {alias.casefold(): code for alias, code in aliases.items() if code in available}
    for code in NAMES:  # so that the HMD's codes and the presets serve for other sources too
        for name in set(_names_of(code)) & set(available):
            lookup |= {code.casefold(): name, name_of(code).casefold(): name}
    lookup |= {name_of(code).casefold(): code for code in available}
    return lookup | {code.casefold(): code for code in available}


def _split_at_commas(wanted: str, lookup: Mapping[str, str]) -> list[str]:
    """Split a list of populations at its commas, except for commas that are part of a name."""
    parts, words = wanted.split(","), []
    while parts:
        runs = (",".join(parts[:count]).strip() for count in range(len(parts), 1, -1))
        words.append(next((run for run in runs if run.casefold() in lookup), parts[0]))
        del parts[: words[-1].count(",") + 1]
    return words


def members(preset: str, available: Sequence[str]) -> list[str]:
    """Return the populations of a preset that are available."""
    lookup = _lookup(available, {})
    return [lookup[code.casefold()] for code in PRESETS[preset] if code.casefold() in lookup]


def _describe_choices(available: Sequence[str], unknown: Sequence[str] = ()) -> str:
    presets = ["all", *(name for name in PRESETS if members(name, available))]
    if len(available) > _MOST_CHOICES_LISTED:
        close_matches = [
            name for word in unknown for name in get_close_matches(word.title(), available)
        ]
        available = [*dict.fromkeys(close_matches or available[:_MOST_NAMED]), "and others"]
    return f"Choose from {', '.join(available)}, or a preset: {', '.join(presets)}."


def _requested_names(wanted: str | Iterable[str], lookup: Mapping[str, str]) -> list[str]:
    parts = _split_at_commas(wanted, lookup) if isinstance(wanted, str) else wanted
    return [word for word in map(str.strip, parts) if word]


def _is_preset(word: str, lookup: Mapping[str, str]) -> bool:
    return word.casefold() in ("all", *PRESETS) and word.casefold() not in lookup


def resolve(
    wanted: str | Iterable[str], available: Sequence[str], aliases: Mapping[str, str] | None = None
) -> tuple[str, ...]:
    """Turn codes, names and presets into codes of ``available``, in the order asked.

    A preset stands for those of its populations that are available. `preset_notices` reports the
    others.
    """
    lookup = _lookup(available, aliases or {})
    words: list[str] = []
    for word in _requested_names(wanted, lookup):
        if not _is_preset(word, lookup):
            words.append(word)
        elif word.casefold() == "all":
            words += available
        else:
            group = PRESETS[word.casefold()]
            words += [code for code in group if code.casefold() in lookup] or group
    if not words:
        raise UnknownPopulation(f"No population is selected. {_describe_choices(available)}")
    if unknown := [word for word in words if word.casefold() not in lookup]:
        choices = _describe_choices(available, unknown)
        raise UnknownPopulation(f"The data hold no population {', '.join(unknown)}. {choices}")
    return tuple(
        dict.fromkeys(word if word in available else lookup[word.casefold()] for word in words)
    )


def asked_by_name(wanted: str | Iterable[str], available: Sequence[str]) -> list[str]:
    """Return the populations that were asked for individually, and not through a preset."""
    lookup = _lookup(available, {})
    words = (word.casefold() for word in _requested_names(wanted, lookup))
    return [lookup[word] for word in words if word in lookup]


def preset_notices(wanted: Populations, available: Sequence[str]) -> list[Notice]:
    """Return a notice for each preset that was asked for and lacks some of its populations."""
    lookup, notices = _lookup(available, {}), []
    for word in _requested_names(wanted or (), lookup):
        group = PRESETS.get(word.casefold(), ()) if _is_preset(word, lookup) else ()
        if missing := [name_of(code) for code in group if code.casefold() not in lookup]:
            message = (
                f"The preset {word.casefold()} lacks {join_with_and(missing)}, which the data do "
                "not hold."
            )
            notices.append(Notice(message, Kind.SELECTION))
    return notices
