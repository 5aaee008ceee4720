"""Words on the page. Names and file names come from users, so they are never markup."""

import html
import re
import string
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import streamlit as st

from frontier.notices.errors import NO_MEMORY, FrontierError
from frontier.notices.notice import (
    Notice,
    without_repeats,
)
from frontier.system.files import reason
from frontier.system.paths import home
from frontier.ui import classroom

if TYPE_CHECKING:
    from frontier.fits.fit import Fit
    from frontier.graduation.tables import Graduation

_PUNCTUATION = re.compile(f"([{re.escape(string.punctuation)}])")
# Streamlit finds emoji codes, links and arrows even in escaped text, until a joiner breaks them.
_STILL_MARKUP = re.compile(r"(:(?=\S)|@|www|\\-(?=\\[->])|\\<(?=\\-))")
_MOST_UNFOLDED = 2
_MOST_WARNINGS = 3


def plain(text: str) -> str:
    """Text that Markdown shows as it is, and that tells a classroom no server path."""
    if folder := classroom.folder():
        text = text.replace(str(folder), "…").replace(str(home()), "…")
    escaped = _PUNCTUATION.sub(r"\\\1", text)
    return _STILL_MARKUP.sub("\\1\N{WORD JOINER}", escaped)


def tag(name: str, text: str, style: str = "") -> str:
    return f'<{name} class="{style}">{html.escape(text)}</{name}>'


def of_notices(notices: Iterable[Notice], separator: str = " ") -> str:
    """Return notices as `plain` text, with their advice in the app's terms."""
    return separator.join(plain(notice.text_for("app")) for notice in notices)


def notes(notices: Iterable[Notice], opened: bool = False) -> None:
    """Show notices, folded away if there are many. The first few doubts always stay in sight."""
    others = without_repeats(notices)
    if doubts := [notice for notice in others if notice.is_doubt][:_MOST_WARNINGS]:
        st.warning(of_notices(doubts, "\n\n"))
        others = tuple(notice for notice in others if notice not in doubts)
    is_folded = len(others) > _MOST_UNFOLDED
    with st.expander(f"{len(others)} notes on the data", opened) if is_folded else st.container():
        for notice in others:
            st.caption(of_notices([notice]))


def verdict(result: "Fit | Graduation", whose: str = "") -> None:
    """One plain line, with the figures behind it a click away."""
    judged = result.judgement
    boxes = {"trusted": st.success, "approximate": st.info, "caution": st.warning}
    on = f" on {plain(whose)}" if whose else ""
    key = f"verdict-{zlib.crc32(whose.encode())}"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key):
        boxes.get(judged.verdict, st.error)(
            f"**Verdict{on}: {judged.verdict}.** {plain(judged.reason)}"
        )
        st.popover("Why", type="tertiary").markdown(plain(judged.details))


@contextmanager
def explained() -> Iterator[None]:
    """Show a user's mistake as one message, and let the rest of the page go on."""
    try:
        yield
    except FrontierError as error:
        st.warning(plain(error.text_for("app")), icon=":material/info:")
    except MemoryError:
        st.error(NO_MEMORY)
    except OSError as error:
        st.error(plain(f"A file could not be read or written: {reason(error)}."))


def attempt(action: Callable[..., object], *arguments: object) -> None:
    """A button's callback, with any mistake `explained`."""
    with explained():
        action(*arguments)
