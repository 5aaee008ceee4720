"""Who is visiting, what is theirs, and what all visitors share."""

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

# Summaries need much memory for a moment, so only two are worked out at once.
_slots = threading.BoundedSemaphore(2)
_inside = threading.local()


@dataclass
class Visitor:
    """Outside a classroom there is one: the machine's user."""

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
        known = str(st.context.cookies.get(_COOKIE, ""))
        fresh = known if re.fullmatch("[0-9a-f]{32}", known) else secrets.token_hex(16)
        st.session_state["visitor"] = fresh if classroom.is_on() else "local"
    return _visitor(str(_folder()), st.session_state["visitor"])


def remember_visitor() -> None:
    """A cookie outlasts a reload, and unlike the URL it is not passed on with a link."""
    if classroom.is_on():
        script = (
            f'<script>document.cookie = "{_COOKIE}={visitor().id}; path=/; '
            'SameSite=Strict"</script>'
        )
        st.html(script, unsafe_allow_javascript=True)


def _bounded(make: Callable[[], T]) -> T:
    if getattr(_inside, "held", False):
        return make()
    with _slots:
        _inside.held = True
        try:
            return make()
        finally:
            _inside.held = False


@st.cache_resource(max_entries=300, show_spinner=False)
def _small(key: str, _make: Callable[[], Any]) -> Any:
    return _bounded(_make)


@st.cache_resource(max_entries=10, show_spinner=False)
def _large(key: str, _make: Callable[[], Any]) -> Any:
    return _bounded(_make)


def cached(key: object, make: Callable[[], T], large: bool = False) -> T:
    """The result of ``make``, shared by all visitors. ``key`` must hold a digest of its inputs."""
    store = _large if large else _small
    result: T = store(repr(key), make)
    return result
