"""The selection that pages share, in the sidebar."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from frontier.api.data import LIBRARY, PRACTICE, SHIPPED, USUAL_FIRST_YEAR
from frontier.briefing.content import PEOPLE, YEARS_AHEAD, spread_of_ages
from frontier.charts.theme import PROMINENT
from frontier.data.counts import BOTH, SEXES, TWO_SEXES
from frontier.data.library import Library
from frontier.data.populations import PAPER, PRESETS, name_of
from frontier.errors import FrontierError
from frontier.fits.fit import Fit
from frontier.store import shipped
from frontier.store.fitfile import read_about, read_fit
from frontier.store.names import Names, renamed
from frontier.ui import classroom, controls, session, shell
from frontier.ui.queries import PRACTICE_SOURCE, SHIPPED_SOURCE, ChosenFit, Source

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
_MOST_FITS = 6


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
    def who(self) -> str:
        count = len(self.populations)
        whom = f"{count} populations" if count != 1 else name_of(self.populations[0])
        return f"{PEOPLE[self.sex]}, {whom}, {self.years[0]}-{self.years[1]}"

    def empirical(self, table: str) -> pd.DataFrame:
        return self.source.empirical(table, **self.options)


def sources() -> list[Source]:
    """What this visitor can choose from, their own data first."""
    visitor, found = session.visitor(), []
    if visitor.upload:
        found.append(Source(UPLOAD, visitor.upload_key, "YOUR_FILE", visitor.upload))
    if state := Library().state():
        found.append(Source(LIBRARY, state, None))
    return [*found, SHIPPED_SOURCE, PRACTICE_SOURCE]


def source() -> Source:
    offered = {item.name: item for item in sources()}
    with st.sidebar:
        chosen = controls.one("Data", "data", list(offered), name=_SOURCES.__getitem__)
        if chosen in (SHIPPED, PRACTICE) and LIBRARY not in offered:
            shell.offer_real_counts()
    return offered[chosen]


def by_name(codes: Sequence[str]) -> list[str]:
    return sorted(codes, key=name_of)


def _use_group(available: Sequence[str]) -> None:
    group = st.session_state["group"]
    st.session_state["populations"] = [
        code for code in PRESETS.get(group, available) if code in available
    ]
    st.session_state["group"] = None


def counts(chosen: Source, for_a_fit: bool = False) -> Selection:
    """Populations, sex, years and ages within a source. Only a fit can take both sexes."""
    held = shipped.empirical("female") if chosen.is_shipped else chosen.counts()
    available = by_name(held.populations)
    sexes = SEXES if chosen.is_shipped else chosen.counts().sexes
    if for_a_fit and set(TWO_SEXES) <= set(sexes):
        sexes += (BOTH,)
    with st.sidebar:
        sex = controls.one("Sex", "sex", sexes, name=PEOPLE.__getitem__)
        years = controls.span(
            "Years", "years", (held.years[0], held.years[-1]), (USUAL_FIRST_YEAR, LAST_USUAL_YEAR)
        )
        ages = controls.span("Ages", "ages", (held.ages[0], held.ages[-1]), _USUAL_AGES)
        if chosen.is_shipped:
            st.caption(
                "The paper's 19 populations. To choose others, add data or pick the practice data."
            )
            return Selection(chosen, list(PAPER), sex, years, ages)
        groups = {
            key: label for key, label in _GROUPS.items() if set(PRESETS[key]) <= set(available)
        }
        groups["all"] = "All"
        st.selectbox(
            "Group",
            list(groups),
            index=None,
            format_func=groups.__getitem__,
            key="group",
            placeholder="Fill from a group",
            on_change=_use_group,
            args=(available,),
        )
        usual = by_name(PAPER) if "paper" in groups else available[:_MOST_USUAL_POPULATIONS]
        populations = controls.several("Populations", "populations", available, usual, name_of)
    if not populations:
        raise FrontierError("No population is selected. Choose some in the sidebar.")
    return Selection(chosen, populations, sex, years, ages)


def picked(codes: Sequence[str]) -> list[str]:
    """The few populations that charts colour."""
    prominent = [code for code in PROMINENT if code in codes]
    usual = (prominent or codes)[:_USUALLY_PICKED]
    with st.sidebar:
        return controls.several(
            "Pick out", "pick", by_name(codes), usual, name_of, max_selections=8
        )


def country(codes: Sequence[str]) -> str:
    with st.sidebar:
        return controls.one("Country", "country", by_name(codes), "GBRTENW", name_of)


def last_year_ahead(last_fitted: int) -> int:
    return last_fitted + controls.number("Years ahead", "ahead", (0, MOST_YEARS_AHEAD), YEARS_AHEAD)


def shown_ages(fit: Fit) -> list[int]:
    """The ages that get a line each. The control is drawn in place, not in the sidebar."""
    usual = spread_of_ages(fit)
    ages = controls.several("Ages", "show_ages", fit.ages.tolist(), usual)
    return sorted(ages) or usual


def fit_names() -> dict[str, str]:
    """By key. In a classroom each visitor has their own."""
    keys: dict[str, str] = {}
    with suppress(FrontierError):  # the fits still open; naming one, or `cache list`, says why
        keys = session.visitor().names if classroom.is_on() else Names(session.cache()).keys()
    return {key: name for name, key in keys.items()}


def name_fit(key: str, name: str) -> None:
    if classroom.is_on():
        session.visitor().names = renamed(session.visitor().names, key, name)
    else:
        Names(session.cache()).give(key, name)


def own_fits() -> dict[str, str]:
    """The keys and descriptions of the saved fits that this visitor may open, newest first."""
    cache = session.cache()
    if classroom.is_on():
        paths = [cache.path(key) for key in session.visitor().fits]
    else:
        paths = list(cache.folder.glob("*.nc"))
    by_time = [(path.stat().st_mtime_ns, path) for path in paths if path.exists()]
    found, names = {}, fit_names()
    for saved_at, path in sorted(by_time, reverse=True):
        try:
            about = session.kept((path, saved_at), partial(read_about, path))
        except FrontierError:
            continue  # `frontier cache list` names it
        found[path.stem] = f"{names.get(path.stem, about['description'])} [{path.stem[:6]}]"
    return found


def open_fit(key: str) -> ChosenFit:
    if key in shipped.fit_names():
        return ChosenFit(key, key, shipped.fit(key))
    path = session.cache().path(key)
    return ChosenFit(
        key,
        "fit.nc" if classroom.is_on() else key,
        session.kept(path, lambda: read_fit(path), large=True),
    )


def _offered_fits() -> dict[str, str]:
    return {name: f"Shipped: {name}" for name in shipped.fit_names()} | own_fits()


def fit(sex: str | None = None) -> ChosenFit:
    """``sex`` is the one to show of a fit of both, if the page has already asked for it."""
    labels = _offered_fits()
    with st.sidebar:
        chosen = open_fit(
            controls.one("Fit", "fit", list(labels), shipped.DEFAULT_FIT, name=labels.__getitem__)
        )
        st.text(chosen.fit.description)
        if chosen.fit.sex == BOTH:
            sex = sex or controls.one("Sex", "sex", TWO_SEXES, name=PEOPLE.__getitem__)
            return replace(chosen, sex=sex if sex in TWO_SEXES else None)
    return chosen


def fits() -> list[ChosenFit]:
    """One or more, each with a short label."""
    labels, names = _offered_fits(), fit_names()
    with st.sidebar:
        keys = controls.several(
            "Fits",
            "fits",
            list(labels),
            [shipped.DEFAULT_FIT],
            labels.__getitem__,
            max_selections=_MOST_FITS,
        )
    if not keys:
        raise FrontierError("No fit is selected. Choose some in the sidebar.")
    chosen = []
    for key in keys:
        opened = open_fit(key)
        unnamed = (
            key if key in shipped.fit_names() else f"{opened.whole.settings.variant} {key[:6]}"
        )
        chosen.append(replace(opened, label=names.get(key, unnamed)))
    return chosen
