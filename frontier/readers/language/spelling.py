"""Normalising text, so that different spellings of a label compare as equal."""

import re
import unicodedata
from functools import lru_cache


def tidy(text: object) -> str:
    """Return the text in lower case, without unusual spaces or invisible characters."""
    plain = unicodedata.normalize("NFKC", str(text)).replace("\u2265", ">=")
    return " ".join(re.sub("[\u200b-\u200f\ufeff]", "", plain).casefold().split())


def unaccented(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))


@lru_cache(4096)
def words(text: str) -> str:
    """Return the text as lower-case unaccented words, also split at underscores and CamelCase."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unaccented(text))
    return " ".join(re.findall(r"[^\W_]+", tidy(spaced)))


def mentions(text: str, pattern: str) -> bool:
    """Return whether the pattern matches whole `words` of the text."""
    return bool(re.search(rf"\b(?:{pattern})\b", words(text)))
