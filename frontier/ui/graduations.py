"""The choice of a graduation, which two pages share."""

import streamlit as st

from frontier.data.populations import name_of
from frontier.data.spans import parse_span
from frontier.store import shipped
from frontier.ui import controls, selection, text
from frontier.ui.queries import ChosenGraduation, Source

_USUAL_LAST_YEAR = 2012
_MOST_YEARS = 20
_WEIGHTS = {"auto": "The paper's, if they pass", "paper": "The paper's, always", "pooled": "Pooled"}


def choose(source: Source) -> tuple[ChosenGraduation, str]:
    """Draw the sidebar's controls, and return the chosen graduation and its caption."""
    if source.is_shipped:
        code = selection.country(list(dict.fromkeys(code for code, _ in shipped.graduations())))
        with st.sidebar:
            spans = [years for other, years in shipped.graduations() if other == code]
            years = parse_span(controls.one("Years", "shipped_years", spans), "years")
    else:
        code = selection.country(source.counts().populations)
        available = source.counts().select([code]).years
        with st.sidebar:
            last = controls.one(
                "Last year", "last_year", available[::-1].tolist(), _USUAL_LAST_YEAR
            )
            length = controls.one("Number of years", "length", range(1, _MOST_YEARS + 1), default=3)
        years = max(last - length + 1, int(available[0])), last
    with st.spinner("Graduating"):
        graduation = source.graduation(code, years)
    with st.sidebar:
        validation_year = controls.one(
            "Validation year",
            "validation",
            graduation.result.years,
            default=graduation.result.validation_year,
            help=(
                "The candidates are trained on the other years, and weighted by how well they "
                "predict this one."
            ),
        )
        weights = controls.one(
            "Weights",
            "weights",
            list(_WEIGHTS),
            name=_WEIGHTS.__getitem__,
            help=(
                "An unusual validation year can distort the paper's weights. Pooled weights use "
                "only the counts summed over the years."
            ),
        )
        adjust = False
        if len(graduation.result.sexes) > 1:
            adjust = controls.toggle(
                "Adjust the male-female crossover",
                "crossover",
                help=(
                    "Raise old-age male rates to the female ones where they are lower, as ELT17 "
                    "did."
                ),
            )
    chosen = graduation.choose(validation_year, adjust, weights)
    text.verdict(chosen.result)
    return chosen, f"{name_of(code)}, {years[0]}-{years[1]}"
