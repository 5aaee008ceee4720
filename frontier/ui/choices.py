"""The user's choices, stored separately from the values that a page can show.

If a page does not offer the chosen value, it shows another and says so. The choice comes back on a
page that offers it. A link's parameters also become choices, under the app's names or the command
line's.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import streamlit as st

from frontier.data.populations import join_with_and
from frontier.ui import text

T = TypeVar("T")

_LINK_ALIASES = {"country": ("population", "populations"), "populations": ("population",)}
_LONGEST_QUOTE = 60


@dataclass
class _State:
    """The choices of one visit, and the messages about them that have yet to be shown.

    ``choices`` are in the order in which they were made. ``link`` has the URL's parameters that no
    control has read yet. ``shown`` has each control's last value and its limits. ``reported`` has
    the page and choice of each control's last remark, so that it is not repeated.
    """

    link: dict[str, list[str]]
    page: str = ""
    choices: dict[str, Any] = field(default_factory=dict)
    shown: dict[str, tuple[Any, object]] = field(default_factory=dict)
    reported: dict[str, object] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    link_warnings: list[str] = field(default_factory=list)


def _state() -> _State:
    if "choices" not in st.session_state:
        link = {key: st.query_params.get_all(key) for key in st.query_params}
        st.session_state["choices"] = _State(link)
    state: _State = st.session_state["choices"]
    return state


def choose(key: str, value: object) -> None:
    """Set a choice as if the user had made it. It takes effect when its control is next drawn."""
    choices = _state().choices
    choices.pop(key, None)
    choices[key] = value


def is_later(key: str, than: str) -> bool:
    """Return whether ``key`` has been chosen, and more recently than the other key."""
    made = [each for each in _state().choices if each in (key, than)]
    return made[-1:] == [key]


def share(key: str, other: str) -> None:
    """Copy the choice under ``key`` to ``other``, if it is the more recent of the two."""
    if is_later(key, than=other):
        choose(other, _state().choices[key])


def remark(message: str) -> None:
    """Queue a message, which `end` shows at the top of the page."""
    _state().remarks.append(message)


def _quoted(words: Sequence[str]) -> str:
    return ", ".join(words)[:_LONGEST_QUOTE]


@dataclass(frozen=True)
class Control(Generic[T]):
    """The values that one widget can hold, and how they are written in the URL.

    Attributes
    ----------
    nearest
        Returns the value that the widget can show that is nearest to the user's choice.
    to_url
        Returns the strings that stand for a value in the URL.
    read
        Parses a link's strings. Returns the value, or None, and the strings it could not read.
    limits
        A slider's range. Streamlit forgets the slider's value when this changes.
    """

    label: str
    key: str
    default: T
    nearest: Callable[[Any], T]
    to_url: Callable[[Any], list[str]]
    read: Callable[[list[str]], tuple[T | None, list[str]]]
    limits: object = None

    def _describe(self, value: object) -> str:
        words = self.to_url(value)
        return "-".join(words) if isinstance(value, tuple) else join_with_and(words or ["none"])

    def follow_link(self) -> None:
        """Take this control's value from the link that opened the app, if the link has one."""
        state = _state()
        keys = [key for key in (self.key, *_LINK_ALIASES.get(self.key, ())) if key in state.link]
        if not keys:
            return
        words = state.link.pop(keys[0])
        asked, unread = self.read(words)
        value = self.default if asked is None else self.nearest(asked)
        if unread or value != asked:
            state.link_warnings.append(
                f"The link asks for “{_quoted(unread or words)}” under {self.label}, which is not "
                f"on offer here. This shows {self._describe(value)}."
            )
        if asked is not None:
            choose(self.key, value)
        if keys[0] != self.key or words != self.to_url(value):
            # Streamlit reads the URL itself, and understands only the form that the app writes.
            del st.query_params[keys[0]]
            if value != self.default:
                st.query_params[self.key] = self.to_url(value)
            st.rerun()

    def prepare(self) -> T:
        """Put the value to show in the widget's state, and return it. Call this before drawing."""
        state, widgets, key = _state(), st.session_state, self.key
        self.follow_link()
        last, limits = state.shown.get(key, (None, self.limits))
        if key in widgets and widgets[key] != last and widgets[key] is not None:
            choose(key, widgets[key])
        choice = state.choices.get(key)
        value = self.default if choice is None else self.nearest(choice)
        if (
            choice is not None
            and value != choice
            and state.reported.get(key) != (state.page, choice)
        ):
            state.reported[key] = state.page, choice
            unavailable = choice
            if isinstance(choice, list):
                unavailable = [each for each in choice if each not in value]  # type: ignore[operator]
            remark(
                f"{self.label}: this view cannot show {self._describe(unavailable)}, so it shows "
                f"{self._describe(value)}."
            )
        if key not in state.shown and value != self.default and key not in st.query_params:
            # Streamlit puts a value in the URL only for a widget that it has drawn before.
            st.query_params[key] = self.to_url(value)
        if widgets.get(key, self.default) != value or limits != self.limits:
            widgets[key] = value
        state.shown[key] = value, self.limits
        return value

    def draw(self, widget: Callable[[], T]) -> T:
        prepared = self.prepare()
        value = widget()
        if value != prepared:  # the browser's Back button has set it
            choose(self.key, value)
            _state().shown[self.key] = value, self.limits
        return value


def begin(page: str) -> None:
    _state().page = page


def end() -> None:
    """Show, once each, the messages about choices and links that the page could not follow."""
    state = _state()
    unused = [f"{key}={_quoted(words)}" for key, words in state.link.items()]
    if unused := [each[:_LONGEST_QUOTE] for each in unused if not each.startswith("utm_")]:
        state.link_warnings.append(f"This view has no use for the link's {join_with_and(unused)}.")
    for box, messages in ((st.warning, state.link_warnings), (st.info, state.remarks)):
        if messages:
            box(text.plain(" ".join(dict.fromkeys(messages))))
        messages.clear()
    state.link.clear()
