"""Text on the page. Names and file names come from users, so they are never read as markup."""

import html
import re
import string
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import streamlit as st

from frontier.notices.errors import NO_MEMORY, FrontierError
from frontier.notices.notice import Notice, without_repeats
from frontier.system.files import reason
from frontier.system.paths import home
from frontier.ui import classroom

if TYPE_CHECKING:
    from frontier.fits.fit import Fit
    from frontier.graduation.tables import Graduation

_PUNCTUATION = re.compile(f"([{re.escape(string.punctuation)}])")
# Streamlit finds emoji codes, links and arrows even in escaped text, unless U+2060 splits them.
_STILL_MARKUP = re.compile(r"(:(?=\S)|@|www|\\-(?=\\[->])|\\<(?=\\-))")
_MOST_UNFOLDED = 2
_MOST_WARNINGS = 3


def plain(text: str) -> str:
    """Escape text so that Markdown shows it as it is. In a classroom, also hide server paths."""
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


def verdict(result: "Fit | Graduation", fit_label: str = "") -> None:
    """Show the verdict in one line, with a button that opens the figures behind it."""
    judgement = result.judgement
    boxes = {"trusted": st.success, "approximate": st.info, "caution": st.warning}
    on = f" on {plain(fit_label)}" if fit_label else ""
    key = f"verdict-{zlib.crc32(fit_label.encode())}"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key):
        boxes.get(judgement.verdict, st.error)(
            f"**Verdict{on}: {judgement.verdict}.** {plain(judgement.reason)}"
        )
        st.popover("Why", type="tertiary").markdown(plain(judgement.details))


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
    """Run a button's callback, and show any mistake as `explained` does."""
    with explained():
        action(*arguments)
