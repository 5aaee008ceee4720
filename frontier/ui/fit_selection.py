"""The controls for choosing a fit, which are kept consistent with the choice of sex."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from frontier.charts.captions import PEOPLE
from frontier.data.counts import BOTH, TWO_SEXES
from frontier.fits.fit import Fit
from frontier.notices.errors import FrontierError
from frontier.store import shipped
from frontier.store.fitfile import read_about, read_fit
from frontier.store.names import Names, renamed
from frontier.ui import choices, classroom, controls, selection, session
from frontier.ui.queries import ChosenFit

_MOST_FITS = 6


def fit_names() -> dict[str, str]:
    """Return the names that users gave to fits, by key. In a classroom each visitor has a set."""
    keys: dict[str, str] = {}
    # Unreadable names must not stop fits from opening. Naming a fit, or `cache list`, reports them.
    with suppress(FrontierError):
        keys = session.visitor().names if classroom.is_on() else Names(session.cache()).keys()
    return {key: name for name, key in keys.items()}


def name_fit(key: str, name: str) -> None:
    if classroom.is_on():
        session.visitor().names = renamed(session.visitor().names, key, name)
    else:
        Names(session.cache()).give(key, name)


def _saved() -> dict[str, dict[str, Any]]:
    """Return what `read_about` says of each fit that this visitor may open, newest first."""
    cache = session.cache()
    if classroom.is_on():
        paths = [cache.path(key) for key in session.visitor().fits]
    else:
        paths = cache.paths()
    by_time = [(path.stat().st_mtime_ns, path) for path in paths if path.exists()]
    descriptions = {}
    for saved_at, path in sorted(by_time, reverse=True):
        try:
            about = session.cached((path, saved_at), partial(read_about, path))
        except FrontierError:
            continue  # `frontier cache list` reports the unreadable file
        descriptions[path.stem] = about
    return descriptions


def saved_fit_labels() -> dict[str, str]:
    """Return a menu label for each saved fit that this visitor may open, by key."""
    names = fit_names()
    return {
        key: f"{names.get(key, about['description'])} [{key[:6]}]"
        for key, about in _saved().items()
    }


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
    return {name: f"Shipped: {name}" for name in shipped.fit_names()} | saved_fit_labels()


def _keys_named(word: str) -> list[str]:
    """Return the keys of the fits with this name, since a link may name a fit as commands do."""
    return [key for key, name in fit_names().items() if name == word]


def _differs_only_in_sex(fit: Fit, other: Fit, sex: str) -> bool:
    """Say whether ``other`` is of this sex, and otherwise of the same model and selection."""

    def identity(each: Fit) -> tuple[object, ...]:
        settings = each.settings
        model = settings.label, settings.exclude_years, settings.shock_years or ()
        return model, set(each.populations), list(each.years), list(each.ages), each.simulated

    return other.sex == sex and identity(other) == identity(fit)


def _key_for_sex(chosen: ChosenFit, sex: str) -> str:
    """Return the key of the same fit for the other sex, or else of the default shipped fit."""
    fit, is_shipped = chosen.whole, chosen.key in shipped.fit_names()
    saved = [
        key
        for key, about in _saved().items()
        if about["sex"] == sex and set(about["populations"]) == set(fit.populations)
    ]
    candidates = [*saved, *shipped.fit_names()]
    twins = [key for key in candidates if _differs_only_in_sex(fit, open_fit(key).whole, sex)]
    if not twins:
        label = chosen.key if is_shipped else saved_fit_labels()[chosen.key]
        choices.remark(
            f"The fit {label} has no "
            f"{PEOPLE[sex].lower()}, so the shipped fit {shipped.DEFAULT_FIT} is shown."
        )
    return twins[0] if twins else shipped.DEFAULT_FIT


def _reconcile_fit_and_sex(chosen: ChosenFit, sex: str) -> None:
    """If the chosen fit lacks the chosen sex, change whichever of the two was chosen earlier."""
    if sex in chosen.whole.sexes or sex not in TWO_SEXES:
        return
    if choices.is_later("sex", than="fit"):
        choices.choose("fit", _key_for_sex(chosen, sex))
    else:
        choices.choose("sex", chosen.whole.sex)
    st.rerun()


def fit(sex: str | None = None, whole: bool = False) -> ChosenFit:
    """Draw the sidebar's controls for a fit and its sex, and return the chosen fit.

    Pass ``sex`` if the page has already asked for it. With ``whole``, a fit of both sexes is
    returned with both.
    """
    labels, sex_container = _offered(), st.sidebar.container()
    with st.sidebar:
        key = controls.one(
            "Fit", "fit", list(labels), shipped.DEFAULT_FIT, labels.__getitem__, aliases=_keys_named
        )
        chosen = open_fit(key)
        st.text(chosen.whole.description)
    if whole and chosen.whole.sex == BOTH:
        return chosen
    if sex is None:
        with sex_container:
            is_pooled = chosen.whole.sex == "total"
            sex = selection.sex(("total",) if is_pooled else TWO_SEXES, chosen.whole.sex)
    _reconcile_fit_and_sex(chosen, sex)
    return replace(chosen, sex=sex) if chosen.whole.sex == BOTH and sex in TWO_SEXES else chosen


def fits() -> list[ChosenFit]:
    """Draw the sidebar's menu for one or more fits, and return them with short labels."""
    labels, names = _offered(), fit_names()
    with st.sidebar:
        keys = controls.several(
            "Fits",
            "fits",
            list(labels),
            [shipped.DEFAULT_FIT],
            labels.__getitem__,
            aliases=_keys_named,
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
