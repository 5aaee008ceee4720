"""Names of the HMD's populations, and preset groups of them."""

from collections.abc import Iterable, Sequence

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

PRESETS = {
    "paper": PAPER,
    # NZL_NM ends in 2008; the other 18 all reach 2019.
    "paper18": tuple(code for code in PAPER if code != "NZL_NM"),
    "nordic": ("DNK", "FIN", "ISL", "NOR", "SWE"),
    "eastern": ("BGR", "BLR", "CZE", "EST", "HUN", "LTU", "LVA", "POL", "RUS", "SVK", "UKR"),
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
