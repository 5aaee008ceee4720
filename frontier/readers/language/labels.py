"""Interpreting the headers, titles, sexes and population names in users' files."""

import re
from collections.abc import Sequence
from functools import lru_cache

from frontier.data.populations import NAMES
from frontier.readers.language import vocabulary as known
from frontier.readers.language.dates import without_date
from frontier.readers.language.spelling import mentions, words

QUANTITIES = ("deaths", "exposure", "rate", "population")
RATES_ALONE = ("rate", "probability")
"""The quantities from which a life table can be made without counts: mx and qx."""
KEYS = ("name", "sex", "year", "age")

_PER = re.compile(r"(?i)\b(?:per|pour|por|pro|je)[ _]?(1[0,. ]*0)")
_VALUE_WORDS = "|".join(
    [*known.QUANTITY_WORDS.values(), *known.SEX_WORDS.values(), "f|m", known.HEADER_FILLER]
)
_PLAIN_VALUE = "values?|obs value|count|number|wert|anzahl|valeur|nombre|valore?|aantal|antal"


def _mentioned(text: str, vocabulary: dict[str, str]) -> list[str]:
    return [key for key, pattern in vocabulary.items() if mentions(text, pattern)]


def _quantities(text: str) -> list[str]:
    """Return the quantities that a text mentions.

    "Death rates" and "deaths per 1,000" mention only rates, and not deaths.
    """
    found = _mentioned(text, known.QUANTITY_WORDS)
    return (
        ["rate"] if "rate" in found or ("deaths" in found and _PER.search(words(text))) else found
    )


def quantity_in(text: str) -> str | None:
    """Return the quantity that a title or name mentions, if there is exactly one."""
    # In "France, Total Population, Deaths" the population is not the quantity.
    text = re.sub(r"(?i)(total|civilian|national) population,", "", text)
    found = _quantities(re.sub(r"(?<=[A-Za-z])(?=\d)", " ", text))
    return found[0] if len(found) == 1 else None


def sex_in(text: str) -> str | None:
    """Return "female" or "male" if a title or name mentions exactly one of them."""
    found = [sex for sex in _mentioned(text, known.SEX_WORDS) if sex != "total"]
    return found[0] if len(found) == 1 else None


def mentions_probabilities(text: str) -> bool:
    return mentions(text, known.PROBABILITY)


def rates_role(header: str) -> tuple[str | None, str | None] | None:
    """Return a header's quantity and sex as `value_role` does, but also recognise probabilities."""
    if not mentions_probabilities(header):
        return value_role(header)
    found = value_role(re.sub(rf"\b(?:{known.PROBABILITY})\b", "rate", words(header)))
    return ("probability", found[1]) if found else None


@lru_cache(4096)
def key_role(header: str) -> str | None:
    """Return which kind of label a column holds, such as "year" or "age", or None."""
    text = words(header)
    return next(
        (role for role, pattern in known.KEY_HEADERS.items() if re.fullmatch(pattern, text)), None
    )


@lru_cache(4096)
def value_role(header: str) -> tuple[str | None, str | None] | None:
    """Return the quantity and the sex that the header of a column of numbers gives.

    Either is None if the header does not state it. The result is None for any other kind of header.
    """
    text = re.sub(r"\be ?x\b|^e$", "exposure", without_date(header))
    text = re.sub(r"^d(?: x)?$", "deaths", re.sub(r"^(?:m x|[n1]mx)$", "rate", text))
    if re.fullmatch(_PLAIN_VALUE, text):
        return None, None
    if "%" in header or not re.fullmatch(rf"(?:(?:{_VALUE_WORDS})\b ?)++", text):
        return None
    quantities, sexes = _quantities(text), _mentioned(text, known.SEX_WORDS)
    sexes += [known.SEX_LETTERS[word] for word in text.split() if word in ("f", "m")]
    if not quantities and not sexes:
        return None
    return (quantities[0] if quantities else None), (sexes[0] if sexes else None)


def parse_sex(label: object) -> str | None:
    text = words(str(label))
    found = (sex for sex, pattern in known.SEX_WORDS.items() if re.fullmatch(pattern, text))
    return known.SEX_LETTERS.get(text) or next(found, None)


def parse_sexes(labels: Sequence[object]) -> list[str | None]:
    """Parse all of one file's labels of sex together.

    M usually means male. Beside H (hombres, homens) and no F, it means female (mujeres, mulheres).
    """
    texts = [words(str(label)) for label in labels]
    is_iberian = "h" in texts and "f" not in texts
    return ["female" if is_iberian and text == "m" else parse_sex(text) for text in texts]


@lru_cache(4096)
def is_summary(label: object) -> bool:
    """Return whether a label marks a row of totals, or of deaths at unknown ages."""
    return bool(re.fullmatch(known.SUMMARY, words(str(label))))


def parse_names(labels: Sequence[object]) -> list[str]:
    """Return the populations' names without leading codes such as 00 and 01.

    The apostrophe that stops a spreadsheet from reading a name as a formula is removed too.
    """
    names = [re.sub(r"^'(?=[-=+@])", "", " ".join(str(label).split())) for label in labels]
    bare = [re.sub(r"^\d+ (?=\D)", "", name) for name in names]
    are_codes = any(re.match(r"0\d+ \D", name) for name in names)
    return bare if are_codes and len(set(bare)) == len(set(names)) else names


def unit_in(text: str, quantity: str) -> float:
    """Return the factor that converts numbers given "per 1,000" or "in thousands", or else 1."""
    if quantity in RATES_ALONE:
        found = _PER.search(text.replace("_", " "))
        return 1 / float(re.sub(r"\D", "", found[1])) if found else 1.0
    text = text.replace("_", " ")
    if re.search(r"(?i)\bmillions\b", text):
        return 1e6
    return 1000.0 if re.search(known.THOUSANDS, text, re.IGNORECASE) else 1.0


def name_in_file(stem: str) -> str | None:
    """Return the population in a file's or sheet's name.

    This is an HMD code if there is one, and otherwise the words that have no other meaning.
    """
    for code in sorted(NAMES, key=len, reverse=True):
        if re.search(rf"(?<![A-Za-z]){code}(?![A-Za-z])", stem):
            return code
    noise = r"hmd|ons|cdc|data|table|sheet\d*|stats|lexis|\d+x\d+|\d+plus|and|by|age|wide|long"
    noise += rf"|{known.DECEMBER}|{known.JULY}"
    rest = [
        word
        for word in re.split(r"[\s_.\-]+", stem)
        if not (re.fullmatch(rf"|{noise}|{known.FILLER}", word, re.I) or value_role(word))
    ]
    capitals = [word for word in rest if word.isupper()]
    return " ".join(capitals or rest) or None
