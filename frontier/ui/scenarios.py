"""The controls that state a scenario."""

from collections.abc import Sequence

import streamlit as st

from frontier.fits.fit import MAX_FORECAST, Fit
from frontier.fits.scenarios import (
    CATCHES_UP,
    KEEPS_GAP,
    LONG_TERM,
    LONG_TERM_RATES,
    MODEL,
    SOONEST_CATCH_UP,
    Scenario,
)
from frontier.ui import choices, controls

_NAMES = {
    MODEL: "The model's forecast",
    KEEPS_GAP: "Assume it keeps today's gap",
    CATCHES_UP: "Assume it catches up",
    LONG_TERM: "Assume a long-term rate",
}
_USUAL_YEAR = 2050
_USUAL_RATE = 1.2


def _kinds(fits: Sequence[Fit]) -> list[str]:
    by_gap = all(fit.has_frontier for fit in fits)
    return [KEEPS_GAP, CATCHES_UP, LONG_TERM] if by_gap else [LONG_TERM]


def _written(word: str) -> list[str]:
    """For links, which may write a scenario as the command line does."""
    stated = Scenario.parse(word)
    if stated.kind == CATCHES_UP:
        choices.choose("catch_up", int(stated.value))
    if stated.kind == LONG_TERM:
        choices.choose("long_term", stated.value)
    return [stated.kind]


def _stated(kind: str, fits: Sequence[Fit]) -> str:
    value = 0.0
    if kind == CATCHES_UP:
        lasts = [fit.last_year for fit in fits]
        years = max(lasts) + SOONEST_CATCH_UP, min(lasts) + MAX_FORECAST
        value = controls.number("Catches up by", "catch_up", years, _USUAL_YEAR)
    if kind == LONG_TERM:
        label = "Long-term fall (% a year)"
        value = controls.amount(label, "long_term", LONG_TERM_RATES, _USUAL_RATE, step=0.1)
    return str(Scenario(kind, round(value, 2)))


def one(fit: Fit, none: str = _NAMES[MODEL]) -> str | None:
    """None is the model's own forecast."""
    names = _NAMES | {MODEL: none}
    with st.sidebar:
        offered = [MODEL, *_kinds([fit])]
        kind = controls.one("Future", "scenario", offered, name=names.__getitem__, also=_written)
        return None if kind == MODEL else _stated(kind, [fit])


def several(fits: Sequence[Fit]) -> list[str]:
    with st.sidebar:
        kinds = controls.several(
            "Scenarios", "scenarios", _kinds(fits), [], _NAMES.__getitem__, also=_written
        )
        return [_stated(kind, fits) for kind in kinds]
