"""What the user has chosen, kept apart from what a page can show.

A page that lacks a choice shows another and says so, and the choice returns on a page that has it.
A link's parameters become choices too, under the app's names or the command line's.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import streamlit as st

from frontier.data.populations import join_with_and
from frontier.ui import text

T = TypeVar("T")

_OTHER_KEYS = {"country": ("population", "populations"), "populations": ("population",)}
_LONGEST_QUOTE = 60


@dataclass
class _Memory:
    """``wishes`` are in the order in which they were made, and ``link`` is what no control has
    read yet. ``shown`` has each control's last value and its range."""

    link: dict[str, list[str]]
    page: str = ""
    wishes: dict[str, Any] = field(default_factory=dict)
    shown: dict[str, tuple[Any, object]] = field(default_factory=dict)
    told: dict[str, object] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)


def _memory() -> _Memory:
    if "choices" not in st.session_state:
        link = {key: st.query_params.get_all(key) for key in st.query_params}
        st.session_state["choices"] = _Memory(link)
    memory: _Memory = st.session_state["choices"]
    return memory


def choose(key: str, value: object) -> None:
    """As if the user had. It takes effect when the control is next drawn."""
    wishes = _memory().wishes
    wishes.pop(key, None)
    wishes[key] = value


def is_later(key: str, than: str) -> bool:
    made = [each for each in _memory().wishes if each in (key, than)]
    return made[-1:] == [key]


def share(key: str, other: str) -> None:
    """For one choice under two keys: pass it on, if it was made later under the first."""
    if is_later(key, than=other):
        choose(other, _memory().wishes[key])


def remark(words: str) -> None:
    _memory().remarks.append(words)


def _quoted(words: Sequence[str]) -> str:
    return ", ".join(words)[:_LONGEST_QUOTE]


@dataclass(frozen=True)
class Control(Generic[T]):
    """What one widget can hold.

    Attributes
    ----------
    nearest
        The nearest value to a wish that it can show.
    written
        A value as its URL has it.
    read
        A link's words as a value, or None; and those that could not be read.
    limits
        Streamlit forgets a slider's value when these change.
    """

    label: str
    key: str
    default: T
    nearest: Callable[[Any], T]
    written: Callable[[Any], list[str]]
    read: Callable[[list[str]], tuple[T | None, list[str]]]
    limits: object = None

    def _said(self, value: object) -> str:
        words = self.written(value)
        return "-".join(words) if isinstance(value, tuple) else join_with_and(words or ["none"])

    def follow_link(self) -> None:
        memory = _memory()
        keys = [key for key in (self.key, *_OTHER_KEYS.get(self.key, ())) if key in memory.link]
        if not keys:
            return
        words = memory.link.pop(keys[0])
        asked, unread = self.read(words)
        value = self.default if asked is None else self.nearest(asked)
        if unread or value != asked:
            memory.refusals.append(
                f"The link asks for “{_quoted(unread or words)}” under {self.label}, which is not "
                f"on offer here. This shows {self._said(value)}."
            )
        if asked is not None:
            choose(self.key, value)
        if keys[0] != self.key or words != self.written(value):
            # Streamlit reads the URL itself, and only as the app writes it.
            del st.query_params[keys[0]]
            if value != self.default:
                st.query_params[self.key] = self.written(value)
            st.rerun()

    def prepare(self) -> T:
        """Before the widget is drawn: put the value that it should show in its state."""
        memory, state, key = _memory(), st.session_state, self.key
        self.follow_link()
        last, limits = memory.shown.get(key, (None, self.limits))
        if key in state and state[key] != last and state[key] is not None:
            choose(key, state[key])
        wish = memory.wishes.get(key)
        value = self.default if wish is None else self.nearest(wish)
        if wish is not None and value != wish and memory.told.get(key) != (memory.page, wish):
            memory.told[key] = memory.page, wish
            lost = [each for each in wish if each not in value] if isinstance(wish, list) else wish  # type: ignore[operator]
            remark(
                f"{self.label}: this view cannot show {self._said(lost)}, so it shows "
                f"{self._said(value)}."
            )
        if key not in memory.shown and value != self.default and key not in st.query_params:
            # Streamlit puts a value in the URL only for a widget that it has drawn before.
            st.query_params[key] = self.written(value)
        if state.get(key, self.default) != value or limits != self.limits:
            state[key] = value
        memory.shown[key] = value, self.limits
        return value

    def draw(self, widget: Callable[[], T]) -> T:
        prepared = self.prepare()
        value = widget()
        if value != prepared:  # the browser's Back button has set it
            choose(self.key, value)
            _memory().shown[self.key] = value, self.limits
        return value


def begin(page: str) -> None:
    _memory().page = page


def end() -> None:
    """Say what could not be honoured, once."""
    memory = _memory()
    unused = [f"{key}={_quoted(words)}" for key, words in memory.link.items()]
    if unused := [each[:_LONGEST_QUOTE] for each in unused if not each.startswith("utm_")]:
        memory.refusals.append(f"This view has no use for the link's {join_with_and(unused)}.")
    for box, said in ((st.warning, memory.refusals), (st.info, memory.remarks)):
        if said:
            box(text.plain(" ".join(dict.fromkeys(said))))
        said.clear()
    memory.link.clear()
