"""Whom a chart is about, in words."""

from frontier.data.counts import BOTH
from frontier.fits.fit import Fit

PEOPLE = {"female": "Females", "male": "Males", "total": "Both sexes", BOTH: "Females and males"}
PLAIN_PEOPLE = {"female": "women", "male": "men", "total": "people"}


def who(fit: Fit) -> str:
    """Whom and what a chart of this fit is about."""
    return f"{PEOPLE[fit.sex]}, {fit.settings.variant} model of {fit.years[0]}-{fit.last_year}"


def sentence(words: str) -> str:
    """With a capital, and the names within it as they are."""
    return words[:1].upper() + words[1:]


def ordinal(number: int) -> str:
    if number % 100 in (11, 12, 13):
        return f"{number}th"
    return str(number) + {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")


def spread_of_ages(fit: Fit, count: int = 4) -> list[int]:
    """A few round ages across the fitted ones, for charts with a line for each."""
    usual = [age for age in (20, 40, 60, 80) if age in fit.ages]
    step = max(len(fit.ages) // count, 1)
    return usual if len(usual) >= 3 else fit.ages[step // 2 :: step][:count].tolist()
