"""The words that say which people, years and model a chart is about."""

from collections.abc import Iterable, Sequence

from frontier.data.counts import BOTH
from frontier.data.populations import name_of
from frontier.fits.fit import Fit

PEOPLE = {"female": "Females", "male": "Males", "total": "Both sexes", BOTH: "Females and males"}
PLAIN_PEOPLE = {"female": "women", "male": "men", "total": "people"}


def model_caption(sex: str, variant: str, years: Sequence[int]) -> str:
    """Return the words that say whom a chart is about, and which fit it comes from."""
    return f"{PEOPLE[sex]}, {variant} model of {years[0]}-{years[-1]}"


def fit_caption(fit: Fit) -> str:
    """Return the `model_caption` of a fit."""
    return model_caption(fit.sex, fit.settings.variant, fit.years.tolist())


def selection_caption(sex: str, populations: Sequence[str], years: Sequence[int]) -> str:
    """Return the words that say which counts a chart is about."""
    count = len(populations)
    label = f"{count} populations" if count != 1 else name_of(populations[0])
    return f"{PEOPLE[sex]}, {label}, {years[0]}-{years[-1]}"


def capitalised(words: str) -> str:
    """Return the text with a capital first letter. Unlike `str.capitalize`, keep the rest."""
    return words[:1].upper() + words[1:]


def ordinal(number: int) -> str:
    if number % 100 in (11, 12, 13):
        return f"{number}th"
    return str(number) + {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")


def spread_of_ages(ages: Iterable[int], count: int = 4) -> list[int]:
    """Return a few round ages from across these, for charts with a line for each."""
    available = sorted(map(int, ages))
    usual: list[int] = [age for age in (20, 40, 60, 80) if age in available]
    step = max(len(available) // count, 1)
    return usual if len(usual) >= 3 else available[step // 2 :: step][:count]
