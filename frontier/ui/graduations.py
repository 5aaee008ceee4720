"""The choice of a graduation, which two pages share."""

import streamlit as st

from frontier.data.populations import name_of
from frontier.data.spans import parse_span
from frontier.store import shipped
from frontier.ui import controls, selection, text
from frontier.ui.queries import Graduated, Source

_USUAL_LAST_YEAR = 2012
_MOST_YEARS = 20
_WEIGHTS = {"auto": "The paper's, if they pass", "paper": "The paper's, always", "pooled": "Pooled"}


def choose(source: Source) -> tuple[Graduated, str]:
    """The sidebar's graduation, and the words that say whose it is."""
    if source.is_shipped:
        code = selection.country(list(dict.fromkeys(code for code, _ in shipped.graduations())))
        with st.sidebar:
            spans = [years for own, years in shipped.graduations() if own == code]
            years = parse_span(controls.one("Years", "shipped_years", spans), "years")
    else:
        code = selection.country(source.counts().populations)
        held = source.counts().select([code]).years
        with st.sidebar:
            last = controls.one("Last year", "last_year", held[::-1].tolist(), _USUAL_LAST_YEAR)
            length = controls.one("Number of years", "length", range(1, _MOST_YEARS + 1), default=3)
        years = max(last - length + 1, int(held[0])), last
    with st.spinner("Graduating"):
        found = source.graduation(code, years)
    with st.sidebar:
        split = controls.one(
            "Validation year",
            "validation",
            found.result.years,
            default=found.result.validation_year,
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
                "An unusual validation year can capture the paper's weights. Pooled weights see "
                "only the counts summed over the years."
            ),
        )
        adjust = False
        if len(found.result.sexes) > 1:
            adjust = controls.toggle(
                "Adjust the male-female crossover",
                "crossover",
                help=(
                    "Raise old-age male rates to the female ones where they are lower, as ELT17 "
                    "did."
                ),
            )
    chosen = found.choose(split, adjust, weights)
    text.verdict(chosen.result)
    return chosen, f"{name_of(code)}, {years[0]}-{years[1]}"
