"""Widgets whose values live in the URL and follow the user from page to page."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar, cast

import streamlit as st

from frontier.data.populations import name_of, preset_notices, resolve
from frontier.data.spans import parse_span
from frontier.notices.errors import FrontierError
from frontier.tables.actuarial import INTEREST_RATES, USUAL_INTEREST
from frontier.ui import choices
from frontier.ui.choices import Control

T = TypeVar("T")
Number = TypeVar("Number", int, float)
Aliases = Callable[[str], Sequence[Any]]
"""Returns the options that a word in a link stands for, if it is no option's label or value."""

_IN_URL: dict[str, Any] = {"bind": "query-params", "persist_state": "session"}


def row(key: str = "top") -> Any:
    """Return a container for a row of a page's controls. Presentation mode hides it."""
    return st.container(horizontal=True, vertical_alignment="bottom", key=f"controls-{key}")


def _match_options(
    words: list[str], options: Sequence[T], name: Callable[[T], str], aliases: Aliases | None
) -> tuple[list[T], list[str]]:
    """Return the options that a link's words name, and the words that name no option."""
    known = {form(option).casefold(): option for form in (str, name) for option in options}
    matches: list[T] = []
    unread: list[str] = []
    for word in filter(None, words):
        parts = [word] if word.casefold() in known else word.split(",")
        for part in map(str.strip, parts):
            named: Sequence[T] = [known[part.casefold()]] if part.casefold() in known else []
            if aliases and not named:
                with suppress(FrontierError):
                    named = [each for each in aliases(part) if each in options]
            matches += named
            unread += [] if named else [part]
    return list(dict.fromkeys(matches)), unread


def _labels(name: Callable[[T], str]) -> Callable[[Any], list[str]]:
    def label(value: Any) -> str:
        with suppress(KeyError):  # a choice from another page
            return name(value)
        return str(value)

    return lambda value: [label(each) for each in (value if isinstance(value, list) else [value])]


def _single_choice_control(
    label: str,
    key: str,
    options: Sequence[T],
    default: T | None,
    name: Callable[[T], str],
    aliases: Aliases | None = None,
) -> Control[T]:
    usual = options[options.index(default)] if default in options else options[0]

    def read(words: list[str]) -> tuple[T | None, list[str]]:
        matches, unread = _match_options(words, options, name, aliases)
        return (matches[0] if matches else None), unread + [name(each) for each in matches[1:]]

    def nearest(choice: Any) -> T:
        if choice in options:
            return cast(T, choice)
        matches, _ = _match_options([str(choice)], options, name, aliases)
        return matches[0] if matches else usual

    return Control(label, key, usual, nearest, _labels(name), read)


def one(
    label: str,
    key: str,
    options: Sequence[T],
    default: T | None = None,
    name: Callable[[T], str] = str,
    aliases: Aliases | None = None,
    **more: Any,
) -> T:
    """Draw a menu, and return the chosen option. ``name`` gives each option's label."""
    control = _single_choice_control(label, key, options, default, name, aliases)
    index = options.index(control.default)
    return control.draw(lambda: st.selectbox(label, options, index, name, key, **_IN_URL, **more))


def switch(label: str, key: str, options: Sequence[T], name: Callable[[T], str] = str) -> T:
    """Draw a few fixed options side by side, and return the chosen one."""

    def widget() -> T:
        chosen: T | None = st.segmented_control(
            label, options, default=options[0], required=True, format_func=name, key=key, **_IN_URL
        )
        return options[0] if chosen is None else chosen

    return _single_choice_control(label, key, options, None, name).draw(widget)


def steps(label: str, key: str, options: Sequence[T], default: T, form: str = "{}") -> T:
    """Draw a slider over a few fixed values, and return the chosen one."""
    widget: Any = partial(st.select_slider, label, options, default, form.format, key, **_IN_URL)
    return _single_choice_control(label, key, options, default, form.format).draw(widget)


def several(
    label: str,
    key: str,
    options: Sequence[T],
    default: Sequence[T],
    name: Callable[[T], str] = str,
    aliases: Aliases | None = None,
    **more: Any,
) -> list[T]:
    """Draw a menu that takes several options, and return the chosen ones.

    If none of the earlier choices is still offered, the default is used.
    """

    def read(words: list[str]) -> tuple[list[T] | None, list[str]]:
        matches, unread = _match_options(words, options, name, aliases)
        return (matches if matches or not unread else None), unread

    def nearest(choice: list[Any]) -> list[T]:
        available = [each for each in choice if each in options][: more.get("max_selections")]
        return available if available or not choice else list(default)

    control = Control(label, key, list(default), nearest, _labels(name), read)
    return control.draw(
        lambda: st.multiselect(label, options, default, name, key, **_IN_URL, **more)
    )


def _resolve_populations(codes: Sequence[str], word: str) -> Sequence[str]:
    matches = resolve([word], codes)
    for notice in preset_notices([word], codes):
        choices.remark(notice)
    return matches


def population(label: str, key: str, codes: Sequence[str], default: str, **more: Any) -> str:
    return one(label, key, codes, default, name_of, partial(_resolve_populations, codes), **more)


def populations(
    label: str, key: str, codes: Sequence[str], default: Sequence[str], **more: Any
) -> list[str]:
    return several(
        label, key, codes, default, name_of, partial(_resolve_populations, codes), **more
    )


def toggle(label: str, key: str, **more: Any) -> bool:
    control = _single_choice_control(
        label, key, [False, True], False, lambda value: str(value).lower()
    )
    return control.draw(lambda: st.toggle(label, key=key, **_IN_URL, **more))


def years(label: str, key: str, example: str) -> str | None:
    """Draw a box for a list of years, and return its text, or None if it is empty."""
    control = Control(label, key, "", str, lambda text: [text], lambda words: (",".join(words), []))
    widget: Any = partial(st.text_input, label, key=key, placeholder=example, width=190, **_IN_URL)
    return control.draw(widget).strip() or None


def _number_control(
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
    """Draw a box in which a number can be typed or stepped, and return the number."""
    control = _number_control(label, key, limits, default)
    low, high = map(control.nearest, limits)
    widget: Any = partial(st.number_input, label, low, high, control.default, key=key)
    return control.draw(lambda: widget(**{"width": 170, **_IN_URL, **more}))


def _apply_typed_value(control: Control[Any]) -> None:
    typed = st.session_state[f"typed-{control.key}"]
    value, _ = control.read([typed])
    if value is None:
        example = "-".join(control.to_url(control.default))
        choices.remark(f"{control.label}: cannot read “{typed}”. Write it as in {example}.")
    else:
        choices.choose(control.key, value)


def _slider(control: Control[T], limits: tuple[int, int], **more: Any) -> T:
    """Draw a slider, with a box beside it in which its value can be typed."""
    label, key = control.label, control.key
    slider: Any = partial(st.slider, label, *map(int, limits), control.default, key=key, **_IN_URL)
    with st.container(
        horizontal=True, vertical_alignment="bottom", key=f"slider-{key}", wrap=False
    ):
        value = control.draw(lambda: slider(**more))
        words = control.to_url(value)
        st.session_state[f"typed-{key}"] = "-".join(words)
        st.text_input(
            f"Type the {label.lower()}",
            key=f"typed-{key}",
            label_visibility="collapsed",
            width=14 + 46 * len(words),
            on_change=_apply_typed_value,
            args=(control,),
        )
    return value


def number(label: str, key: str, limits: tuple[int, int], default: int, **more: Any) -> int:
    """Draw a slider for a whole number, and return the number."""
    if limits[0] >= limits[1]:
        return int(limits[0])
    return _slider(_number_control(label, key, limits, int(default)), limits, **more)


def span(
    label: str, key: str, limits: tuple[int, int], default: tuple[int, int]
) -> tuple[int, int]:
    """Draw a slider for a range of whole numbers, and return its first and last."""
    low, high = map(int, limits)
    if low >= high:
        return low, low

    def nearest(choice: tuple[int, int]) -> tuple[int, int]:
        overlaps = choice[0] <= high and choice[1] >= low
        return (int(max(choice[0], low)), int(min(choice[1], high))) if overlaps else (low, high)

    def read(words: list[str]) -> tuple[tuple[int, int] | None, list[str]]:
        with suppress(FrontierError):
            return parse_span("-".join(words), label.lower()), []
        return None, words

    usual = nearest(default) if default[0] < high and default[1] > low else (low, high)
    control = Control(label, key, usual, nearest, lambda ends: list(map(str, ends)), read, limits)
    return _slider(control, limits)


def is_cohort_chosen() -> bool:
    """Draw the switch between period and cohort, and return whether cohort is chosen."""
    return switch("Kind", "kind", ["period", "cohort"], str.capitalize) == "cohort"


def interest() -> float:
    """Ask for an interest rate in percent, and return it as a fraction."""
    low, high, usual = (100.0 * rate for rate in (*INTEREST_RATES, USUAL_INTEREST))
    return round(amount("Interest (%)", "interest", (low, high), usual, step=0.25) / 100, 6)


@contextmanager
def tabs(key: str, views: Mapping[str, T]) -> Iterator[T]:
    """Draw a tab for each label, and yield the open tab's view. The block draws in that tab."""
    labels = list(views)
    _single_choice_control(key.capitalize(), key, labels, None, str).follow_link()
    containers = st.tabs(labels, key=key, on_change="rerun", bind="query-params")
    opened = next((index for index, tab in enumerate(containers) if tab.open), 0)
    with containers[opened]:
        yield views[labels[opened]]
