"""Classroom mode, which keeps visitors apart from each other and from the machine's owner."""

import os
import tempfile
import threading
from functools import cache
from pathlib import Path

import streamlit as st

from frontier.ui import hosting

FOLDER_VARIABLE = "FRONTIER_CLASSROOM"
"""Setting this turns classroom mode on. It names the folder of the visitors' jobs and fits."""

UPLOAD_MEGABYTES = 50
# A visitor's uploaded counts and fit files may reach these fractions of the usual size limits.
COUNTS_SHARE = 0.03
FIT_FILE_SHARE = 0.1
MAX_CELLS = 250_000
MAX_BACKTEST_FITS = 12

_folder_lock = threading.Lock()


@cache
def _temporary() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="frontier-", ignore_cleanup_errors=True)


def temporary_folder() -> Path:
    """Return this server's temporary folder, which is deleted when the server stops."""
    with _folder_lock:
        return Path(_temporary().name)


def is_asked_for() -> bool:
    return bool(os.environ.get(FOLDER_VARIABLE))


def _is_local_user() -> bool:
    # This is decided once per visit, since the headers are missing while a browser reconnects.
    if "is_local" not in st.session_state:
        is_loopback_only = hosting.is_loopback_only(st.get_option)
        st.session_state["is_local"] = is_loopback_only and hosting.is_direct(
            st.context.headers, st.context.url
        )
    return bool(st.session_state["is_local"])


def is_on() -> bool:
    return is_asked_for() or not _is_local_user()


def shows_library() -> bool:
    """Return whether to show the data library. Visitors see it only if the mode was asked for."""
    return is_asked_for() or _is_local_user()


def folder() -> Path | None:
    if is_asked_for():
        return Path(os.environ[FOLDER_VARIABLE])
    return temporary_folder() if is_on() else None
