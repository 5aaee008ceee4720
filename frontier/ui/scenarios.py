"""The controls for choosing a scenario."""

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
    have_frontiers = all(fit.has_frontier for fit in fits)
    return [KEEPS_GAP, CATCHES_UP, LONG_TERM] if have_frontiers else [LONG_TERM]


def _from_link(word: str) -> list[str]:
    """Read a link's scenario in the command line's form. Return its kind, and set its value."""
    scenario = Scenario.parse(word)
    if scenario.kind == CATCHES_UP:
        choices.choose("catch_up", int(scenario.value))
    if scenario.kind == LONG_TERM:
        choices.choose("long_term", scenario.value)
    return [scenario.kind]


def _ask_for_value(kind: str, fits: Sequence[Fit]) -> str:
    value = 0.0
    if kind == CATCHES_UP:
        last_years = [fit.last_year for fit in fits]
        years = max(last_years) + SOONEST_CATCH_UP, min(last_years) + MAX_FORECAST
        value = controls.number("Catches up by", "catch_up", years, _USUAL_YEAR)
    if kind == LONG_TERM:
        label = "Long-term fall (% a year)"
        value = controls.amount(label, "long_term", LONG_TERM_RATES, _USUAL_RATE, step=0.1)
    return str(Scenario(kind, round(value, 2)))


def one(fit: Fit, none: str = _NAMES[MODEL]) -> str | None:
    """Ask for a scenario, and return it, or None for the model's own forecast.

    ``none`` is the label of the option that returns None.
    """
    names = _NAMES | {MODEL: none}
    with st.sidebar:
        offered = [MODEL, *_kinds([fit])]
        kind = controls.one(
            "Future", "scenario", offered, name=names.__getitem__, aliases=_from_link
        )
        return None if kind == MODEL else _ask_for_value(kind, [fit])


def several(fits: Sequence[Fit]) -> list[str]:
    with st.sidebar:
        kinds = controls.several(
            "Scenarios", "scenarios", _kinds(fits), [], _NAMES.__getitem__, aliases=_from_link
        )
        return [_ask_for_value(kind, fits) for kind in kinds]
