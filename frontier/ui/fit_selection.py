"""The choice of a fit, which goes with the choice of sex."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from frontier.charts.captions import PEOPLE
from frontier.data.counts import BOTH, TWO_SEXES
from frontier.notices.errors import FrontierError
from frontier.store import shipped
from frontier.store.fitfile import read_about, read_fit
from frontier.store.names import Names, renamed
from frontier.ui import choices, classroom, controls, selection, session
from frontier.ui.queries import ChosenFit

_MOST_FITS = 6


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


def _saved() -> dict[str, str]:
    """The keys and descriptions of the saved fits that this visitor may open, newest first."""
    cache = session.cache()
    if classroom.is_on():
        paths = [cache.path(key) for key in session.visitor().fits]
    else:
        paths = cache.paths()
    by_time = [(path.stat().st_mtime_ns, path) for path in paths if path.exists()]
    found = {}
    for saved_at, path in sorted(by_time, reverse=True):
        try:
            about = session.cached((path, saved_at), partial(read_about, path))
        except FrontierError:
            continue  # `frontier cache list` names it
        found[path.stem] = about["description"]
    return found


def own_fits() -> dict[str, str]:
    """The same, with labels for a menu."""
    names = fit_names()
    return {key: f"{names.get(key, about)} [{key[:6]}]" for key, about in _saved().items()}


def open_fit(key: str) -> ChosenFit:
    if key in shipped.fit_names():
        return ChosenFit(key, key, shipped.fit(key))
    path = session.cache().path(key)
    return ChosenFit(
        key,
        "fit.nc" if classroom.is_on() else key,
        session.cached(path, lambda: read_fit(path), large=True),
    )


def _offered() -> dict[str, str]:
    return {name: f"Shipped: {name}" for name in shipped.fit_names()} | own_fits()


def _by_name(word: str) -> list[str]:
    """For links, which may call a fit as the command line does."""
    return [key for key, name in fit_names().items() if name == word]


def _for_sex(chosen: ChosenFit, sex: str) -> str:
    """The same fit of the other sex, or else the shipped one of both."""
    described = {
        name: shipped.manifest()[f"{name}.nc"]["description"] for name in shipped.fit_names()
    }
    twin = chosen.whole.description.replace(f", {chosen.whole.sex}, ", f", {sex}, ")
    twins = [key for key, about in (_saved() | described).items() if about == twin]
    if not twins:
        choices.remark(
            f"The fit {_offered()[chosen.key].removeprefix('Shipped: ')} has no "
            f"{PEOPLE[sex].lower()}, so the shipped fit {shipped.DEFAULT_FIT} is shown."
        )
    return twins[0] if twins else shipped.DEFAULT_FIT


def _agree(chosen: ChosenFit, sex: str) -> None:
    """Where the fit and the sex disagree, the one that was chosen later holds."""
    if sex in chosen.whole.sexes or sex not in TWO_SEXES:
        return
    if choices.is_later("sex", than="fit"):
        choices.choose("fit", _for_sex(chosen, sex))
    else:
        choices.choose("sex", chosen.whole.sex)
    st.rerun()


def fit(sex: str | None = None, whole: bool = False) -> ChosenFit:
    """``sex`` is given if the page has already asked for it. ``whole`` keeps both of a fit's."""
    labels, for_sex = _offered(), st.sidebar.container()
    with st.sidebar:
        key = controls.one(
            "Fit", "fit", list(labels), shipped.DEFAULT_FIT, labels.__getitem__, also=_by_name
        )
        chosen = open_fit(key)
        st.text(chosen.whole.description)
    if whole and chosen.whole.sex == BOTH:
        return chosen
    if sex is None:
        with for_sex:
            is_pooled = chosen.whole.sex == "total"
            sex = selection.sex(("total",) if is_pooled else TWO_SEXES, chosen.whole.sex)
    _agree(chosen, sex)
    return replace(chosen, sex=sex) if chosen.whole.sex == BOTH and sex in TWO_SEXES else chosen


def fits() -> list[ChosenFit]:
    """One or more, each with a short label."""
    labels, names = _offered(), fit_names()
    with st.sidebar:
        keys = controls.several(
            "Fits",
            "fits",
            list(labels),
            [shipped.DEFAULT_FIT],
            labels.__getitem__,
            also=_by_name,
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
