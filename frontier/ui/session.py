"""The current visitor, their own data and fits, and the cache that all visitors share."""

import re
import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st

from frontier.data.counts import Counts
from frontier.store.cache import FitCache
from frontier.store.jobs import Jobs
from frontier.system.paths import home
from frontier.ui import classroom

T = TypeVar("T")

_COOKIE = "frontier_visitor"

# Summarising a fit briefly takes a lot of memory, so at most two results are computed at once.
_slots = threading.BoundedSemaphore(2)
_this_thread = threading.local()


@dataclass
class Visitor:
    """One visitor's data. Outside a classroom the only visitor is the machine's user."""

    id: str
    upload: Counts | None = None
    upload_key: str = ""
    fits: set[str] = field(default_factory=set)
    names: dict[str, str] = field(default_factory=dict)


def _folder() -> Path:
    return classroom.folder() or home()


def cache() -> FitCache:
    return FitCache(_folder() / "fits")


@st.cache_resource(show_spinner=False)
def _jobs(folder: str) -> Jobs:
    return Jobs(Path(folder) / "jobs", cache().folder)


def jobs() -> Jobs:
    return _jobs(str(_folder()))


@st.cache_resource(max_entries=300, show_spinner=False)
def _visitor(folder: str, token: str) -> Visitor:
    return Visitor(token)


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        cookie = str(st.context.cookies.get(_COOKIE, ""))
        token = cookie if re.fullmatch("[0-9a-f]{32}", cookie) else secrets.token_hex(16)
        st.session_state["visitor"] = token if classroom.is_on() else "local"
    return _visitor(str(_folder()), st.session_state["visitor"])


def remember_visitor() -> None:
    """Store a classroom visitor's id in a cookie.

    A cookie survives a reload and, unlike the URL, is not passed on with a link.
    """
    if classroom.is_on():
        script = (
            f'<script>document.cookie = "{_COOKIE}={visitor().id}; path=/; '
            'SameSite=Strict"</script>'
        )
        st.html(script, unsafe_allow_javascript=True)


def _run_in_slot(make: Callable[[], T]) -> T:
    if getattr(_this_thread, "held", False):
        return make()
    with _slots:
        _this_thread.held = True
        try:
            return make()
        finally:
            _this_thread.held = False


@st.cache_resource(max_entries=300, show_spinner=False)
def _small(key: str, _make: Callable[[], Any]) -> Any:
    return _run_in_slot(_make)


@st.cache_resource(max_entries=10, show_spinner=False)
def _large(key: str, _make: Callable[[], Any]) -> Any:
    return _run_in_slot(_make)


def cached(key: object, make: Callable[[], T], large: bool = False) -> T:
    """Return the result of ``make`` from a cache that all visitors share.

    ``key`` must include a digest of the inputs to ``make``.
    """
    store = _large if large else _small
    result: T = store(repr(key), make)
    return result
