"""A life table's columns look like counts: its dx are not deaths, nor its ex exposures."""

import re

import numpy as np

from frontier.data import limits
from frontier.readers.cells import rough_numbers
from frontier.readers.language import labels
from frontier.readers.language import vocabulary as known
from frontier.readers.language.spelling import mentions, words
from frontier.readers.sheet import Sheet

_SURVIVORS = r"l ?x|survivors|number surviving|uberlebende|survivants|supervivientes"
_TOLERANCE = 0.01  # of a printed dx, besides a rounding of 1


def is_life_table(sheet: Sheet) -> bool:
    """Whether it has a life table's own columns, or calls itself one."""
    return any(mentions(clue, known.LIFE_TABLE) for clue in sheet.clues) or any(
        mentions(header, f"{_SURVIVORS}|t ?x") or labels.speaks_of_probabilities(header)
        for header in sheet.header
    )


def _are_falls_in_survivors(sheet: Sheet, index: int) -> bool:
    died = rough_numbers(sheet.columns[index])[:-1]
    for header, column in zip(sheet.header, sheet.columns, strict=True):
        if mentions(header, _SURVIVORS) and len(died):
            falls = -np.diff(rough_numbers(column))
            if np.isclose(died, falls, rtol=_TOLERANCE, atol=1).mean() > 1 / 2:
                return True
    return False


def own_columns(sheet: Sheet, quantities: dict[int, str | None]) -> set[int]:
    """Of the columns taken for these quantities, those that are a life table's and no counts."""

    def holding(*wanted: str) -> set[int]:
        return {index for index, quantity in quantities.items() if quantity in wanted}

    own = {
        index
        for index in holding("exposure")
        if mentions(sheet.header[index], "e ?x")
        and not (rough_numbers(sheet.columns[index]) > limits.MAX_AGE).any()
    }
    if not is_life_table(sheet) and not (own and holding("rate")):
        return own
    people = holding("exposure", "population") - own
    falls = {index for index in holding("deaths") if _are_falls_in_survivors(sheet, index)}
    # With the exposures beside it, an actuary's Dx are observed deaths.
    named = {i for i in holding("deaths") if re.search(r"\bd ?x\b", words(sheet.header[i]))}
    own |= falls or (set() if people else named)
    if own >= holding("deaths"):  # then the person-years are its Lx
        own |= {index for index in people if mentions(sheet.header[index], "person ?years")}
    return own
