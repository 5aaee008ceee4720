"""Widgets whose values live in the URL and follow the user from page to page."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from frontier.data.populations import name_of, preset_notices, resolve
from frontier.data.spans import parse_span
from frontier.notices.errors import FrontierError
from frontier.tables.actuarial import INTEREST_RATES, USUAL_INTEREST
from frontier.ui import choices
from frontier.ui.choices import Control

T = TypeVar("T")
Number = TypeVar("Number", int, float)
Also = Callable[[str], Sequence[Any]]
"""The options that a word in a link stands for, besides those with that label or value."""

_IN_URL: dict[str, Any] = {"bind": "query-params", "persist_state": "session"}


def row(key: str = "top") -> Any:
    """A row of a page's own controls, which presentation mode hides."""
    return st.container(horizontal=True, vertical_alignment="bottom", key=f"controls-{key}")


def _found(
    words: list[str], options: Sequence[T], name: Callable[[T], str], also: Also | None
) -> tuple[list[T], list[str]]:
    """The options that a link names, and its words that name none."""
    known = {form(option).casefold(): option for form in (str, name) for option in options}
    found: list[T] = []
    unread: list[str] = []
    for word in filter(None, words):
        parts = [word] if word.casefold() in known else word.split(",")
        for part in map(str.strip, parts):
            meant: Sequence[T] = [known[part.casefold()]] if part.casefold() in known else []
            if also and not meant:
                with suppress(FrontierError):
                    meant = [each for each in also(part) if each in options]
            found += meant
            unread += [] if meant else [part]
    return list(dict.fromkeys(found)), unread


def _labels(name: Callable[[T], str]) -> Callable[[Any], list[str]]:
    def label(value: Any) -> str:
        with suppress(KeyError):  # a choice from another page
            return name(value)
        return str(value)

    return lambda value: [label(each) for each in (value if isinstance(value, list) else [value])]


def _of_one(
    label: str,
    key: str,
    options: Sequence[T],
    default: T | None,
    name: Callable[[T], str],
    also: Also | None = None,
) -> Control[T]:
    usual = options[options.index(default)] if default in options else options[0]

    def read(words: list[str]) -> tuple[T | None, list[str]]:
        found, unread = _found(words, options, name, also)
        return (found[0] if found else None), unread + [name(each) for each in found[1:]]

    def nearest(wish: Any) -> T:
        same = [wish] if wish in options else _found([str(wish)], options, name, also)[0]
        return same[0] if same else usual

    return Control(label, key, usual, nearest, _labels(name), read)


def one(
    label: str,
    key: str,
    options: Sequence[T],
    default: T | None = None,
    name: Callable[[T], str] = str,
    also: Also | None = None,
    **more: Any,
) -> T:
    control = _of_one(label, key, options, default, name, also)
    index = options.index(control.default)
    return control.draw(lambda: st.selectbox(label, options, index, name, key, **_IN_URL, **more))


def switch(label: str, key: str, options: Sequence[T], name: Callable[[T], str] = str) -> T:
    """A few fixed choices, side by side."""

    def widget() -> T:
        chosen: T | None = st.segmented_control(
            label, options, default=options[0], required=True, format_func=name, key=key, **_IN_URL
        )
        return options[0] if chosen is None else chosen

    return _of_one(label, key, options, None, name).draw(widget)


def steps(label: str, key: str, options: Sequence[T], default: T, form: str = "{}") -> T:
    """A slider over a few fixed values."""
    widget: Any = partial(st.select_slider, label, options, default, form.format, key, **_IN_URL)
    return _of_one(label, key, options, default, form.format).draw(widget)


def several(
    label: str,
    key: str,
    options: Sequence[T],
    default: Sequence[T],
    name: Callable[[T], str] = str,
    also: Also | None = None,
    **more: Any,
) -> list[T]:
    """If none of the earlier choices is on offer any more, the default returns."""

    def read(words: list[str]) -> tuple[list[T] | None, list[str]]:
        found, unread = _found(words, options, name, also)
        return (found if found or not unread else None), unread

    def nearest(wish: list[Any]) -> list[T]:
        still = [each for each in wish if each in options][: more.get("max_selections")]
        return still if still or not wish else list(default)

    control = Control(label, key, list(default), nearest, _labels(name), read)
    return control.draw(
        lambda: st.multiselect(label, options, default, name, key, **_IN_URL, **more)
    )


def _in_any_words(codes: Sequence[str], word: str) -> Sequence[str]:
    found = resolve([word], codes)
    for notice in preset_notices([word], codes):
        choices.remark(notice)
    return found


def population(label: str, key: str, codes: Sequence[str], default: str, **more: Any) -> str:
    return one(label, key, codes, default, name_of, partial(_in_any_words, codes), **more)


def populations(
    label: str, key: str, codes: Sequence[str], default: Sequence[str], **more: Any
) -> list[str]:
    return several(label, key, codes, default, name_of, partial(_in_any_words, codes), **more)


def toggle(label: str, key: str, **more: Any) -> bool:
    control = _of_one(label, key, [False, True], False, lambda value: str(value).lower())
    return control.draw(lambda: st.toggle(label, key=key, **_IN_URL, **more))


def years(label: str, key: str, example: str) -> str | None:
    """A list of years as the user writes it; None if it is empty."""
    control = Control(label, key, "", str, lambda text: [text], lambda words: (",".join(words), []))
    widget: Any = partial(st.text_input, label, key=key, placeholder=example, width=190, **_IN_URL)
    return control.draw(widget).strip() or None


def _of_number(
    label: str, key: str, limits: tuple[Number, Number], default: Number
) -> Control[Number]:
    kind = float if isinstance(default, float) else int
    low, high = limits

    def nearest(value: Any) -> Any:
        return kind(min(max(value, low), high))

    def read(words: list[str]) -> tuple[Any, list[str]]:
        with suppress(ValueError):
            if math.isfinite(value := kind(",".join(words))):
                return value, []
        return None, words

    return Control(label, key, nearest(default), nearest, lambda value: [str(value)], read, limits)


def amount(
    label: str, key: str, limits: tuple[Number, Number], default: Number, **more: Any
) -> Number:
    """A number to type or to step."""
    control = _of_number(label, key, limits, default)
    low, high = map(control.nearest, limits)
    widget: Any = partial(st.number_input, label, low, high, control.default, key=key)
    return control.draw(lambda: widget(**{"width": 170, **_IN_URL, **more}))


def _take_typed(control: Control[Any]) -> None:
    typed = st.session_state[f"typed-{control.key}"]
    value, _ = control.read([typed])
    if value is None:
        example = "-".join(control.written(control.default))
        choices.remark(f"{control.label}: cannot read “{typed}”. Write it as in {example}.")
    else:
        choices.choose(control.key, value)


def _slider(control: Control[T], limits: tuple[int, int], **more: Any) -> T:
    """With a box beside it, in which its value can be typed."""
    label, key = control.label, control.key
    slider: Any = partial(st.slider, label, *map(int, limits), control.default, key=key, **_IN_URL)
    with st.container(
        horizontal=True, vertical_alignment="bottom", key=f"slider-{key}", wrap=False
    ):
        value = control.draw(lambda: slider(**more))
        words = control.written(value)
        st.session_state[f"typed-{key}"] = "-".join(words)
        st.text_input(
            f"Type the {label.lower()}",
            key=f"typed-{key}",
            label_visibility="collapsed",
            width=14 + 46 * len(words),
            on_change=_take_typed,
            args=(control,),
        )
    return value


def number(label: str, key: str, limits: tuple[int, int], default: int, **more: Any) -> int:
    if limits[0] >= limits[1]:
        return int(limits[0])
    return _slider(_of_number(label, key, limits, int(default)), limits, **more)


def span(
    label: str, key: str, limits: tuple[int, int], default: tuple[int, int]
) -> tuple[int, int]:
    low, high = map(int, limits)
    if low >= high:
        return low, low

    def nearest(wish: tuple[int, int]) -> tuple[int, int]:
        overlaps = wish[0] <= high and wish[1] >= low
        return (int(max(wish[0], low)), int(min(wish[1], high))) if overlaps else (low, high)

    def read(words: list[str]) -> tuple[tuple[int, int] | None, list[str]]:
        with suppress(FrontierError):
            return parse_span("-".join(words), label.lower()), []
        return None, words

    usual = nearest(default) if default[0] < high and default[1] > low else (low, high)
    control = Control(label, key, usual, nearest, lambda ends: list(map(str, ends)), read, limits)
    return _slider(control, limits)


def follows_cohorts() -> bool:
    return switch("Kind", "kind", ["period", "cohort"], str.capitalize) == "cohort"


def interest() -> float:
    """As a fraction."""
    low, high, usual = (100.0 * rate for rate in (*INTEREST_RATES, USUAL_INTEREST))
    return round(amount("Interest (%)", "interest", (low, high), usual, step=0.25) / 100, 6)


@contextmanager
def tabs(key: str, views: Mapping[str, T]) -> Iterator[T]:
    """A tab for each label. The block gets the open tab's view, and draws in that tab alone."""
    labels = list(views)
    _of_one(key.capitalize(), key, labels, None, str).follow_link()
    containers = st.tabs(labels, key=key, on_change="rerun", bind="query-params")
    opened = next((index for index, tab in enumerate(containers) if tab.open), 0)
    with containers[opened]:
        yield views[labels[opened]]
