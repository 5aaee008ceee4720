"""Names of the HMD's populations, and preset groups of them."""

from collections.abc import Iterable, Mapping, Sequence

from frontier.errors import FrontierError

Populations = str | Iterable[str] | None
"""Codes, names or presets; None is all."""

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

# Each population, with those of the HMD that lie within it.
_PARTS = {
    "DEUTNP": ("DEUTE", "DEUTW"),
    "FRATNP": ("FRACNP",),
    "GBRTENW": ("GBRCENW",),
    "GBR_NP": ("GBRCENW", "GBRTENW", "GBR_NIR", "GBR_SCO"),
    "NZL_NP": ("NZL_MA", "NZL_NM"),
}

HMD = "Human Mortality Database"
HMD_CREDIT = (
    "HMD. Human Mortality Database. Max Planck Institute for Demographic Research (Germany), "
    "University of California, Berkeley (USA), and French Institute for Demographic Studies "
    "(France). Available at www.mortality.org"
)


def name_of(code: str) -> str:
    """The name to show for a population. A user's own population is its own name."""
    return NAMES.get(code, code)


def listed(items: Sequence[str]) -> str:
    """``A, B and C``."""
    *earlier, last = items
    return f"{', '.join(earlier)} and {last}" if earlier else last


def data_end(last_years: Mapping[str, int], last: int) -> str:
    """A sentence on the populations whose data end before the ``last`` year; empty if none do."""
    by_year: dict[int, list[str]] = {}
    for code, year in last_years.items():
        if year < last:
            by_year.setdefault(year, []).append(name_of(code))
    ends = [f"in {year} for {listed(sorted(names))}" for year, names in sorted(by_year.items())]
    return f"The data end {'; '.join(ends)}." if ends else ""


def counted_twice(codes: Sequence[str]) -> tuple[str, ...]:
    """A notice for each of these populations that holds others of them."""
    notices = []
    for whole in codes:
        if parts := [
            f"{name_of(code)} ({code})" for code in _PARTS.get(whole, ()) if code in codes
        ]:
            notices.append(
                f"{name_of(whole)} ({whole}) includes {listed(parts)}, so the same people are "
                "counted twice. Leave out the whole or its parts."
            )
    return tuple(notices)


def resolve(wanted: str | Iterable[str], available: Sequence[str]) -> tuple[str, ...]:
    """Turn codes, names and presets into codes of ``available``, in the order asked."""
    lookup = {name_of(code).casefold(): code for code in available}
    lookup |= {code.casefold(): code for code in available}
    if isinstance(wanted, str):
        wanted = [wanted] if wanted.casefold() in lookup else wanted.split(",")
    words: list[str] = []
    for word in filter(None, (item.strip() for item in wanted)):
        key = word.casefold()
        if key == "all" and key not in lookup:
            words += available
        elif key in PRESETS and key not in lookup:
            words += PRESETS[key]
        else:
            words.append(word)
    choices = f"Choose from {', '.join(available)}, or a preset: all, {', '.join(PRESETS)}."
    if not words:
        raise FrontierError(f"No population is selected. {choices}")
    if unknown := [word for word in words if word.casefold() not in lookup]:
        raise FrontierError(f"The data hold no population {', '.join(unknown)}. {choices}")
    return tuple(
        dict.fromkeys(word if word in available else lookup[word.casefold()] for word in words)
    )
