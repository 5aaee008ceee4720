"""Widgets whose values live in the URL and follow the user from page to page."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from frontier.summaries.actuarial import INTEREST_RATES, USUAL_INTEREST

T = TypeVar("T")

IN_URL: dict[str, Any] = {"bind": "query-params", "persist_state": "session"}


def row(key: str = "top") -> Any:
    """A row of a page's own controls, which presentation mode hides."""
    return st.container(
        horizontal=True, vertical_alignment="bottom", gap="medium", key=f"controls-{key}"
    )


def one(
    label: str,
    key: str,
    options: Sequence[T],
    default: T | None = None,
    name: Callable[[T], str] = str,
    **more: Any,
) -> T:
    index = options.index(default) if default in options else 0
    if key in st.session_state and st.session_state[key] not in options:
        st.session_state[key] = options[index]
    chosen: T = st.selectbox(label, options, index, name, key, **IN_URL, **more)
    return chosen


def years(label: str, key: str, example: str) -> str | None:
    """A list of years as the user writes it; None if it is empty."""
    return st.text_input(label, key=key, placeholder=example, width=190, **IN_URL).strip() or None


def several(
    label: str,
    key: str,
    options: Sequence[T],
    default: Sequence[T],
    name: Callable[[T], str] = str,
    **more: Any,
) -> list[T]:
    """If none of the earlier choices is on offer any more, the default returns."""
    if earlier := st.session_state.get(key):
        still = [value for value in earlier if value in options]
        if still != earlier:
            st.session_state[key] = still or list(default)
    return list(st.multiselect(label, options, list(default), name, key, **IN_URL, **more))


def switch(label: str, key: str, options: Sequence[T], name: Callable[[T], str] = str) -> T:
    """A few fixed choices, side by side."""
    chosen: T | None = st.segmented_control(
        label, options, default=options[0], required=True, format_func=name, key=key, **IN_URL
    )
    return options[0] if chosen is None else chosen


def _clipped(value: int, limits: tuple[int, int]) -> int:
    return int(min(max(value, limits[0]), limits[1]))


def number(label: str, key: str, limits: tuple[int, int], default: int, **more: Any) -> int:
    if limits[0] >= limits[1]:
        return int(limits[0])
    low, high = map(int, limits)
    return int(st.slider(label, low, high, _clipped(default, limits), key=key, **IN_URL, **more))


def typed(label: str, key: str, limits: tuple[int, int], default: int) -> int:
    """A whole number to type or to step."""
    low, high = map(int, limits)
    if key in st.session_state and not low <= st.session_state[key] <= high:
        st.session_state[key] = _clipped(st.session_state[key], limits)
    start = _clipped(default, limits)
    return int(st.number_input(label, low, high, start, key=key, width=150, **IN_URL))


def follows_cohorts() -> bool:
    return switch("Kind", "kind", ["period", "cohort"], str.capitalize) == "cohort"


def interest() -> float:
    """As a fraction."""
    low, high, usual = (100 * rate for rate in (*INTEREST_RATES, USUAL_INTEREST))
    percent = st.number_input(
        "Interest (%)", low, high, usual, step=0.25, key="interest", width=150, **IN_URL
    )
    return round(percent / 100, 6)


def span(
    label: str, key: str, limits: tuple[int, int], default: tuple[int, int]
) -> tuple[int, int]:
    low, high = map(int, limits)
    if low >= high:
        return low, low
    overlaps = default[0] < high and default[1] > low
    start = (
        (_clipped(default[0], limits), _clipped(default[1], limits)) if overlaps else (low, high)
    )
    first, last = st.slider(label, low, high, start, key=key, **IN_URL)
    return first, last


@contextmanager
def tabs(key: str, views: Mapping[str, T]) -> Iterator[T]:
    """A tab for each label. The block gets the open tab's view, and draws in that tab alone."""
    labels = list(views)
    containers = st.tabs(labels, key=key, on_change="rerun", bind="query-params")
    opened = next((index for index, tab in enumerate(containers) if tab.open), 0)
    with containers[opened]:
        yield views[labels[opened]]
