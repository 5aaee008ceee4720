"""What people's headers, ages, years and sexes mean."""

import re
import unicodedata
from functools import lru_cache

from frontier.data import limits
from frontier.data.populations import NAMES

QUANTITIES = ("deaths", "exposure", "rate", "population")
RATES_ALONE = ("rate", "probability")
"""What a life table can be made of with no counts: m, or q."""
KEYS = ("name", "sex", "year", "age")

_KEY_HEADERS = {
    "year": "year|years|yr|period|calendar year|time|time period|date|annee|jahr|ano|anno|jaar|ar",
    "age": "age|ages|x|age years|age in years|age group|single year ages?|single year of age|"
    "age last birthday|age at death|age x|alter|edad|eta|leeftijd|alder",
    "sex": "sex|gender|sexe|sexo|geschlecht|sesso|geslacht|kon",
    "name": "popname|pop name|population name|country|country name|country code|region|area|geo|"
    "location|name|code|state|nation|entity",
    "cohort": "cohort",
    "mark": "data",
}
_QUANTITY_WORDS = {
    "rate": r"rates?|mx",
    "deaths": r"deaths?|dth|dxt?|deces|sterbefalle",
    "exposure": r"exposures?|exposed|expo|person years|personyears|pyrs|ext",
    "population": r"populations?|pops?",
}
_PROBABILITY = r"q x|[n1]?qx|q|(?:death )?probabilit(?:y|ies)(?: of (?:dying|death))?"
_SEX_WORDS = {
    "female": "female|females|women|woman|girls|femmes|frauen|weiblich|mujeres|kvinnor",
    "male": "male|males|men|man|boys|hommes|manner|mannlich|hombres",
    "total": "total|both|both sexes|persons|all|all persons|all sexes",
}
_SEX_LETTERS = {"f": "female", "w": "female", "m": "male", "t": "total", "b": "total"}
_FILLER = (
    r"number|no|of|count|counts|all|registered|observed|mid|year|midyear|estimates?|central|crude|"
    r"to|at|risk|size|mortality|in|per|\d+|n|on|jan|january|st|thousands?"
)
_AGE = re.compile(
    r"(?:aged? ?|[xy]_?)?(?P<over>>=? ?|ge|over )?(?P<age>\d{1,3})(?:[.,]0+)? ?(?:years?|yrs?|y)?"
    r"(?: old)? ?(?P<plus>\+|plus|(?:and|or|&) (?:over|older|above|more|up))? ?(?:years?)?"
)
_INFANT = re.compile(r"(?:<|under|less than|y_lt) ?(?:1|one) ?(?:years?|yr)?(?: old)?|infants?")
_SUMMARY = re.compile(r"(?:grand )?totals?|all(?: ages| years)?|sum|not stated|unknown|unk|ns")
_RANGE = re.compile(r"(?:aged? )?\d+ ?(?:-|–|to) ?\d+.*")


def tidy(text: object) -> str:
    """Lower case, with odd spaces and invisible characters gone."""
    plain = unicodedata.normalize("NFKC", str(text)).replace("\u2265", ">=")
    return " ".join(re.sub("[\u200b-\u200f\ufeff]", "", plain).casefold().split())


@lru_cache(4096)
def words(text: str) -> str:
    """Only unaccented letters and digits, split at underscores and CamelCase."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKD", text))
    return " ".join(re.findall(r"[^\W_]+", tidy(re.sub("[\u0300-\u036f]", "", spaced))))


def _mentioned(text: str, vocabulary: dict[str, str]) -> list[str]:
    return [key for key, known in vocabulary.items() if re.search(rf"\b(?:{known})\b", words(text))]


def quantity_in(text: str) -> str | None:
    """The one quantity that a title or name speaks of."""
    # In "France, Total Population, Deaths" the population is not the quantity.
    text = re.sub(r"(?i)(total|civilian|national) population,", "", text)
    found = _mentioned(text, _QUANTITY_WORDS)
    if "rate" in found:  # as in "death rates"
        return "rate"
    return found[0] if len(found) == 1 else None


def sex_in(text: str) -> str | None:
    """The one sex that a title or name speaks of."""
    found = [sex for sex in _mentioned(text, _SEX_WORDS) if sex != "total"]
    return found[0] if len(found) == 1 else None


def speaks_of_probabilities(text: str) -> bool:
    return bool(re.search(rf"\b(?:{_PROBABILITY})\b", words(text)))


def rates_role(header: str) -> tuple[str | None, str | None] | None:
    """As `value_role`, with the headers that only a table of rates alone has."""
    text = words(header)
    if text in ("m x", "nmx", "1mx"):
        return "rate", None
    if not speaks_of_probabilities(header):
        return value_role(header)
    rest = re.sub(rf"\b(?:{_PROBABILITY})\b", "rate", text)
    found = value_role(rest)
    return ("probability", found[1]) if found else None


def key_role(header: str) -> str | None:
    """Which label a column holds, if any."""
    found = (role for role, known in _KEY_HEADERS.items() if re.fullmatch(known, words(header)))
    return next(found, None)


def value_role(header: str) -> tuple[str | None, str | None] | None:
    """The quantity and sex of a column of numbers, either of which it may leave unsaid."""
    text = words(header)
    if text in ("value", "values", "obs value", "count", "number"):
        return None, None
    if text in ("d", "e"):
        return ("deaths" if text == "d" else "exposure"), None
    known = "|".join([*_QUANTITY_WORDS.values(), *_SEX_WORDS.values(), "f|m", _FILLER])
    if not re.fullmatch(rf"(?:(?:{known})\b ?)+", text):
        return None
    quantities = _mentioned(text, _QUANTITY_WORDS)
    sexes = _mentioned(text, _SEX_WORDS)
    sexes += [_SEX_LETTERS[word] for word in text.split() if word in ("f", "m")]
    if not quantities and not sexes:
        return None
    return (quantities[0] if quantities else None), (sexes[0] if sexes else None)


def parse_sex(label: object) -> str | None:
    text = words(str(label))
    found = (sex for sex, known in _SEX_WORDS.items() if re.fullmatch(known, text))
    return _SEX_LETTERS.get(text) or next(found, None)


@lru_cache(4096)
def parse_age(label: object) -> tuple[int, bool] | None:
    """The age, and whether it is an open group."""
    text = tidy(label)
    if _INFANT.fullmatch(text):
        return 0, False
    found = _AGE.fullmatch(text)
    if not found or int(found["age"]) > limits.MAX_AGE:
        return None
    return int(found["age"]), bool(found["plus"] or found["over"])


@lru_cache(4096)
def parse_year(label: object) -> int | None:
    found = re.fullmatch(
        r"(?:x|y|year ?)?(\d)[, .]?(\d{3})(?:[.,]0+| \(provisional\))?", tidy(label)
    )
    year = int(found[1] + found[2]) if found else 0
    return year if limits.YEARS[0] <= year <= limits.YEARS[1] else None


def is_summary(label: object) -> bool:
    """A row of totals, or of deaths at unknown ages."""
    return bool(_SUMMARY.fullmatch(tidy(label)))


def is_range(label: object) -> bool:
    return bool(_RANGE.fullmatch(tidy(label)))


def parse_name(label: object) -> str:
    """Without the apostrophe that keeps a formula as text, or a code number in front."""
    return re.sub(r"^'(?=[-=+@])|^\d+ (?=\D)", "", " ".join(str(label).split()))


def unit_in(text: str, quantity: str) -> float:
    """What a number is worth, where a header or title says per 1,000 or in thousands."""
    if quantity in RATES_ALONE:
        found = re.search(r"(?i)per[ _]?(1[0, ]*0)", text)
        return 1 / float(re.sub(r"\D", "", found[1])) if found else 1.0
    return 1000.0 if re.search(r"(?i)\bthousands\b", text) else 1.0


def name_in_file(stem: str) -> str | None:
    """The population in a file or sheet name: an HMD code, or the words that mean nothing else."""
    for code in sorted(NAMES, key=len, reverse=True):
        if re.search(rf"(?<![A-Za-z]){code}(?![A-Za-z])", stem):
            return code
    noise = r"hmd|ons|cdc|data|table|sheet\d*|stats|lexis|\d+x\d+|\d+plus|and|by|age|wide|long"
    rest = [
        word
        for word in re.split(r"[\s_.\-]+", stem)
        if word and not re.fullmatch(rf"{noise}|{_FILLER}", word, re.I) and not value_role(word)
    ]
    capitals = [word for word in rest if word.isupper()]
    return " ".join(capitals or rest) or None
