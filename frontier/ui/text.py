"""Words on the page. Names and file names come from users, so they are never markup."""

import html
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from frontier.errors import FrontierError
from frontier.fits.verdict import Diagnostics
from frontier.paths import home
from frontier.ui.server import CLASSROOM


def plain(text: str) -> str:
    """Text that Markdown shows as it is, and that tells a classroom no server path."""
    if folder := os.environ.get(CLASSROOM):
        text = text.replace(folder, "…").replace(str(home()), "…")
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)
    # Streamlit finds emoji codes, arrows and links even in escaped text.
    return re.sub(r"(:(?=\S)|@|www|\\-(?=\\[->])|\\<(?=\\-))", "\\1\u2060", escaped)


def tag(name: str, text: str, style: str = "") -> str:
    return f'<{name} class="{style}">{html.escape(text)}</{name}>'


def notes(notices: Iterable[str]) -> None:
    """Notices, folded away when there are many."""
    said = list(dict.fromkeys(notices))
    with st.expander(f"{len(said)} notes on the data") if len(said) > 2 else st.container():
        for notice in said:
            st.caption(plain(notice))


def verdict(diagnostics: Diagnostics) -> None:
    box = {"trusted": st.success, "approximate": st.info, "caution": st.warning}.get(
        diagnostics.verdict, st.error
    )
    box(f"**Verdict: {diagnostics.verdict}.** {plain(diagnostics.explanation)}")


@contextmanager
def explained() -> Iterator[None]:
    """Show a user's mistake as one message, and let the rest of the page go on."""
    try:
        yield
    except FrontierError as error:
        st.warning(plain(str(error)), icon=":material/info:")
    except OSError as error:
        st.error(plain(f"A file could not be read or written: {error.strerror}."))


def attempt(action: Callable[..., object], *arguments: object) -> None:
    """A button's callback, with any mistake `explained`."""
    with explained():
        action(*arguments)
