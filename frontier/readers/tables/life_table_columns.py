"""Recognising the columns of a life table, whose dx and ex look like deaths and exposures."""

import re

import numpy as np

from frontier.data import limits
from frontier.readers.cells import rough_numbers
from frontier.readers.language import labels
from frontier.readers.language import vocabulary as known
from frontier.readers.language.spelling import mentions, words
from frontier.readers.sheet import Sheet

_SURVIVORS = r"l ?x|survivors|number surviving|uberlebende|survivants|supervivientes"
_TOLERANCE = 0.01  # the relative error allowed in a printed dx, besides a rounding error of 1


def is_life_table(sheet: Sheet) -> bool:
    """Return whether the sheet has columns that only a life table has, or calls itself one."""
    return any(mentions(clue, known.LIFE_TABLE) for clue in sheet.clues) or any(
        mentions(header, f"{_SURVIVORS}|t ?x") or labels.mentions_probabilities(header)
        for header in sheet.header
    )


def _is_decline_in_survivors(sheet: Sheet, index: int) -> bool:
    died = rough_numbers(sheet.columns[index])[:-1]
    for header, column in zip(sheet.header, sheet.columns, strict=True):
        if mentions(header, _SURVIVORS) and len(died):
            falls = -np.diff(rough_numbers(column))
            if np.isclose(died, falls, rtol=_TOLERANCE, atol=1).mean() > 1 / 2:
                return True
    return False


def life_table_columns(sheet: Sheet, quantities: dict[int, str | None]) -> set[int]:
    """Return the columns that were taken for counts but are functions of a life table.

    ``quantities`` maps each column's index to the quantity that its header suggests.
    """

    def holding(*wanted: str) -> set[int]:
        return {index for index, quantity in quantities.items() if quantity in wanted}

    found = {
        index
        for index in holding("exposure")
        if mentions(sheet.header[index], "e ?x")
        and not (rough_numbers(sheet.columns[index]) > limits.MAX_AGE).any()
    }
    if not is_life_table(sheet) and not (found and holding("rate")):
        return found
    people = holding("exposure", "population") - found
    falls = {index for index in holding("deaths") if _is_decline_in_survivors(sheet, index)}
    # With the exposures beside it, an actuary's Dx are observed deaths.
    named = {i for i in holding("deaths") if re.search(r"\bd ?x\b", words(sheet.header[i]))}
    found |= falls or (set() if people else named)
    if found >= holding("deaths"):  # then the person-years are its Lx
        found |= {index for index in people if mentions(sheet.header[index], "person ?years")}
    return found
