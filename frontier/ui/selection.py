"""The sidebar's choices of data, populations, sex, years and ages, which pages share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from frontier.api.data import LIBRARY, PRACTICE, SHIPPED
from frontier.api.selection import USUAL_FIRST_YEAR
from frontier.charts.captions import PEOPLE, selection_caption, spread_of_ages
from frontier.charts.theme import PROMINENT
from frontier.data.counts import BOTH, SEXES, TWO_SEXES
from frontier.data.populations import PAPER, PRESETS, members, name_of
from frontier.fits.fit import Fit
from frontier.notices.errors import FrontierError
from frontier.store import shipped
from frontier.store.library import Library
from frontier.tables.overlay import YEARS_AHEAD
from frontier.ui import choices, classroom, controls, session, shell
from frontier.ui.queries import PRACTICE_SOURCE, SHIPPED_SOURCE, Source

UPLOAD = "upload"
_SOURCES = {
    LIBRARY: "Data library",
    UPLOAD: "My upload",
    SHIPPED: "Shipped results",
    PRACTICE: "Practice (simulated)",
}
_GROUPS = {
    "paper": "The paper's 19",
    "latest": "Nations with recent data",
    "nordic": "Nordic",
    "eastern": "Eastern Europe",
}
LAST_USUAL_YEAR = 2019
MOST_YEARS_AHEAD = 50
_USUAL_AGES = (0, 100)
_MOST_USUAL_POPULATIONS = 20
_USUALLY_PICKED = 5
_MIN_SHARE_OF_GROUP = 0.6


@dataclass(frozen=True)
class Selection:
    source: Source
    populations: list[str]
    sex: str
    years: tuple[int, int]
    ages: tuple[int, int]

    @property
    def options(self) -> dict[str, Any]:
        return {
            "populations": self.populations,
            "sex": self.sex,
            "years": self.years,
            "ages": self.ages,
        }

    @property
    def caption(self) -> str:
        return selection_caption(self.sex, self.populations, self.years)

    def empirical(self, table: str) -> pd.DataFrame:
        return self.source.empirical(table, **self.options)


def sources() -> list[Source]:
    """Return the sources that this visitor can choose from, with their own data first."""
    visitor, own_sources = session.visitor(), []
    if visitor.upload:
        own_sources.append(Source(UPLOAD, visitor.upload_key, "YOUR_FILE", visitor.upload))
    if classroom.shows_library() and (state := Library().state()):
        own_sources.append(Source(LIBRARY, state, None))
    return [*own_sources, SHIPPED_SOURCE, PRACTICE_SOURCE]


def source() -> Source:
    offered = {item.name: item for item in sources()}
    with st.sidebar:
        chosen = controls.one("Data", "data", list(offered), name=_SOURCES.__getitem__)
        if chosen in (SHIPPED, PRACTICE) and LIBRARY not in offered:
            shell.offer_real_counts()
    return offered[chosen]


def by_name(codes: Sequence[str]) -> list[str]:
    return sorted(codes, key=name_of)


def _groups(available: Sequence[str]) -> None:
    """Draw a button for each preset group of which most populations are available.

    These are buttons because a menu could be closed halfway through.
    """
    groups = {"All": list(available)}
    for preset, label in _GROUPS.items():
        present, size = members(preset, available), len(PRESETS[preset])
        if len(present) >= _MIN_SHARE_OF_GROUP * size:
            groups[label if len(present) == size else f"{label} ({len(present)} of {size})"] = (
                present
            )
    with st.container(horizontal=True, gap="xsmall", key="groups"):
        for label, codes in groups.items():
            st.button(label, on_click=choices.choose, args=("populations", by_name(codes)))


def sex(offered: Sequence[str], default: str | None = None) -> str:
    """Draw the choice of sex, which every page shares."""
    return controls.one("Sex", "sex", offered, default, PEOPLE.__getitem__)


def counts(chosen: Source, for_fit: bool = False) -> Selection:
    """Ask for populations, sex, years and ages within a source. Only a fit takes both sexes."""
    present = shipped.empirical("female") if chosen.is_shipped else chosen.counts()
    available = by_name(present.populations)
    sexes = SEXES if chosen.is_shipped else chosen.counts().sexes
    if for_fit and set(TWO_SEXES) <= set(sexes):
        sexes += (BOTH,)
    with st.sidebar:
        chosen_sex = sex(sexes)
        years = controls.span(
            "Years",
            "years",
            (present.years[0], present.years[-1]),
            (USUAL_FIRST_YEAR, LAST_USUAL_YEAR),
        )
        ages = controls.span("Ages", "ages", (present.ages[0], present.ages[-1]), _USUAL_AGES)
        if chosen.is_shipped:
            st.caption(
                "The paper's 19 populations. To choose others, add data or pick the practice data."
            )
            return Selection(chosen, list(PAPER), chosen_sex, years, ages)
        has_paper = set(PAPER) <= set(available)
        usual = by_name(PAPER) if has_paper else available[:_MOST_USUAL_POPULATIONS]
        _groups(available)
        populations = controls.populations("Populations", "populations", available, usual)
    if not populations:
        raise FrontierError("No population is selected. Choose some in the sidebar.")
    return Selection(chosen, populations, chosen_sex, years, ages)


def picked(codes: Sequence[str], place: Any = st.sidebar) -> list[str]:
    """Ask which few populations the charts should colour, and return their codes."""
    prominent = [code for code in PROMINENT if code in codes]
    usual = (prominent or codes)[:_USUALLY_PICKED]
    with place:
        return controls.populations("Pick out", "pick", by_name(codes), usual, max_selections=8)


def country(codes: Sequence[str], place: Any = st.sidebar, **more: Any) -> str:
    with place:
        return controls.population("Country", "country", by_name(codes), "GBRTENW", **more)


def last_year_ahead(last_fitted: int) -> int:
    return last_fitted + controls.number("Years ahead", "ahead", (0, MOST_YEARS_AHEAD), YEARS_AHEAD)


def shown_ages(fit: Fit) -> list[int]:
    """Ask which ages get a line each. The control is drawn in place, not in the sidebar."""
    usual = spread_of_ages(fit.ages)
    ages = controls.several("Ages", "show_ages", fit.ages.tolist(), usual)
    return sorted(ages) or usual
