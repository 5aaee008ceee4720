"""Whether this visitor must be kept apart from the machine's user and from others, and how."""

import os
import tempfile
import threading
from functools import cache
from pathlib import Path

import streamlit as st

from frontier.ui import hosting

FOLDER_VARIABLE = "FRONTIER_CLASSROOM"
"""Asks for classroom mode, and names the folder of the visitors' jobs and fits."""

UPLOAD_MEGABYTES = 50
# Shares of the usual limits, for a visitor's counts and saved fits.
COUNTS_SHARE = 0.03
FIT_FILE_SHARE = 0.1
MAX_CELLS = 250_000
MAX_BACKTEST_FITS = 12

_making = threading.Lock()


@cache
def _temporary() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="frontier-", ignore_cleanup_errors=True)


def temporary_folder() -> Path:
    """One for this server, which goes when it stops."""
    with _making:
        return Path(_temporary().name)


def is_asked_for() -> bool:
    return bool(os.environ.get(FOLDER_VARIABLE))


def _is_the_machines_user() -> bool:
    # Decided once a visit, since the headers are gone while a browser connects again.
    if "is_local" not in st.session_state:
        is_alone = hosting.serves_loopback_alone(st.get_option)
        st.session_state["is_local"] = is_alone and hosting.is_direct(
            st.context.headers, st.context.url
        )
    return bool(st.session_state["is_local"])


def is_on() -> bool:
    return is_asked_for() or not _is_the_machines_user()


def shows_library() -> bool:
    """To visitors, only if whoever runs the server meant to have some."""
    return is_asked_for() or _is_the_machines_user()


def folder() -> Path | None:
    if is_asked_for():
        return Path(os.environ[FOLDER_VARIABLE])
    return temporary_folder() if is_on() else None
