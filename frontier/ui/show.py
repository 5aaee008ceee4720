"""A figure on the page, with its downloads and the code that reproduces it."""

import copy
import math
import re
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from frontier.charts.figure import HEIGHT, Figure
from frontier.charts.snippets import reproducible
from frontier.export.spreadsheets import MAX_EXCEL_ROWS, to_csv, to_excel
from frontier.notices.kinds import DOUBTS_ABOUT_COUNTS, Kind, Severity
from frontier.notices.notice import Notice, without_repeats
from frontier.ui import controls, text

_FONT_SIZE = 12
_PRESENTING_FONT_SIZE = 16
_TIGHT_AXIS = {"labelPadding": 6, "titlePadding": 6}
_SCENARIO_KINDS = (Kind.SCENARIO, Kind.SCENARIO_EFFECT)
_SHOWN_ROWS = 1000
_MOST_IN_SVG = 2500  # rows; more are much quicker on a canvas
_NUMBER_FORMATS = {
    "%.6f": ("mx", "qx"),
    "%.1f": ("lx", "dx", "Lx"),
    "%.0f": ("Tx",),
    "%.2f": ("ex", "ex_q05", "ex_q95"),
}
# A chart gives up height to the warnings above it, so that its axes stay on the screen.
_WARNING_PADDING, _WARNING_LINE, _WARNING_WIDTH = 20, 23, 125  # pixels, pixels and characters
_LARGER_TEXT = 20
_LEAST_HEIGHT = 250


def file_stem(stem: str, simulated: bool) -> str:
    return f"{stem}-simulated" if simulated else stem


def download(label: str, data: Any, name: str, key: str, **more: Any) -> None:
    """Draw a download button. ``data`` may be a function, which is called only on a click."""
    safe = re.sub(r"[^\w.-]+", "-", name)
    st.download_button(
        label, data, safe, key=key, on_click="ignore", icon=":material/download:", **more
    )


def reproduce(tables: tuple[pd.DataFrame, ...]) -> None:
    python = dict.fromkeys(t.attrs["python"] for t in tables if "python" in t.attrs)
    commands = dict.fromkeys(t.attrs["command"] for t in tables if "command" in t.attrs)
    if python:
        st.caption("The numbers behind this, in Python and on the command line:")
        st.code("\n".join(["import frontier", *python]), "python", wrap_lines=True)
        st.code("\n".join(commands), "bash", wrap_lines=True)


def merged_attrs(tables: list[pd.DataFrame]) -> dict[Any, Any]:
    """Return the ``attrs`` for a table that is made by joining these tables."""
    return tables[0].attrs | {
        "python": "\n".join(table.attrs["python"] for table in tables),
        "command": "\n".join(table.attrs["command"] for table in tables),
        "notices": without_repeats(each for table in tables for each in table.attrs["notices"]),
    }


def with_code(shown: Figure, python: str, shell_command: str) -> Figure:
    return replace(
        shown, tables=tuple(reproducible(table, python, shell_command) for table in shown.tables)
    )


def _notices(tables: tuple[pd.DataFrame, ...]) -> list[Notice]:
    """Return the tables' notices without the verdicts, which pages show themselves."""
    notices = without_repeats(each for table in tables for each in table.attrs.get("notices", ()))
    return [notice for notice in notices if notice.kind is not Kind.VERDICT]


def _is_shown_above(notice: Notice) -> bool:
    """Return whether a notice goes above the chart, as doubts about the result itself do."""
    return notice.is_doubt and notice.kind not in DOUBTS_ABOUT_COUNTS


def _show_doubts(notices: list[Notice]) -> int:
    """Show the doubts that go above a chart, and return about how many pixels high they are."""
    height = 0
    for severity, box in ((Severity.DO_NOT_TRUST, st.error), (Severity.CAUTION, st.warning)):
        if doubts := [
            each for each in notices if _is_shown_above(each) and each.severity is severity
        ]:
            box(text.of_notices(doubts))
            lines = math.ceil(len(" ".join(doubts)) / _WARNING_WIDTH)
            height += _WARNING_PADDING + _WARNING_LINE * lines
    return height


def _show_notes(notices: list[Notice], key: str) -> None:
    """Show the notices that go below a chart."""
    if assumed := [notice for notice in notices if notice.kind in _SCENARIO_KINDS]:
        st.info(text.of_notices(assumed))
    with st.container(key=f"controls-notes-{key}"):
        text.notes(each for each in notices if each not in assumed and not _is_shown_above(each))


def table(
    shown: pd.DataFrame, label: str, stem: str, caption: str, with_notes: bool = False
) -> None:
    """Show a table's first rows, with buttons that download all of it.

    ``with_notes`` adds the notices and the code. Leave it off under a figure, which shows them.
    """
    stem, notices = file_stem(stem, shown.attrs["simulated"]), _notices((shown,))
    if with_notes:
        _show_doubts(notices)
        _show_notes(notices, "table")
    with controls.row("downloads"):
        download(f"{label} as CSV", lambda: to_csv(shown), f"{stem}.csv", key="table-csv")
        if len(shown) <= MAX_EXCEL_ROWS:
            workbook = partial(to_excel, {label: shown}, [caption])
            download(f"{label} as Excel", workbook, f"{stem}.xlsx", key="table-excel")
        if with_notes:
            with st.popover("Reproduce", type="tertiary"):
                reproduce((shown,))
    forms = {name: form for form, names in _NUMBER_FORMATS.items() for name in names}
    forms |= {name: "%.6f" for name in shown if name.isdecimal()}  # a grid's years
    columns = {name: st.column_config.NumberColumn(format=form) for name, form in forms.items()}
    st.dataframe(shown.head(_SHOWN_ROWS), hide_index=True, column_config=columns)
    if len(shown) > _SHOWN_ROWS:
        st.caption(f"The first {_SHOWN_ROWS:,} of {len(shown):,} rows. The download has them all.")


def heading(title: str, subtitle: str = "") -> None:
    st.html(text.tag("h3", title, "figure-title") + text.tag("p", subtitle, "figure-note"))


def figure(shown: Figure, key: str, with_notes: bool = True, room: int = HEIGHT) -> None:
    """Show a figure. ``room`` is the height in pixels that the page has left for the chart."""
    presenting = st.session_state.get("present")
    size = _PRESENTING_FONT_SIZE if presenting else _FONT_SIZE
    fonts = {"labelFontSize": size, "titleFontSize": size + 1}
    spec = copy.deepcopy(shown.spec) | {
        "datasets": dict(shown.datasets),
        "padding": {"bottom": 2},
        "config": {
            "axis": fonts | _TIGHT_AXIS,
            "legend": fonts,
            "text": {"fontSize": size},
            "mark": {"aria": False},
        },
    }
    if max(map(len, shown.datasets.values())) > _MOST_IN_SVG:
        spec["usermeta"] = {"embedOptions": {"renderer": "canvas"}}
    notices, room = _notices(shown.tables), room - _LARGER_TEXT if presenting else room
    with st.container(key=f"figure-{key}", gap="xsmall"):
        heading(shown.heading, shown.subtitle)
        spec["height"] = min(shown.spec["height"], max(room - _show_doubts(notices), _LEAST_HEIGHT))
        st.vega_lite_chart(spec=spec, width="stretch", key=f"chart-{key}", alt=shown.heading)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.html(text.tag("p", shown.source_line, "figure-note"))
            with (
                st.container(key=f"controls-figure-{key}", width="content"),
                st.popover("Download or reproduce", type="tertiary"),
            ):
                stem = file_stem(f"frontier-{key}", shown.simulated)
                with st.container(horizontal=True):
                    download("PNG", shown.png, f"{stem}.png", f"png-{key}")
                    download("SVG", shown.svg, f"{stem}.svg", f"svg-{key}")
                    download("CSV", lambda: to_csv(shown.table), f"{stem}.csv", f"csv-{key}")
                reproduce(shown.tables)
        if with_notes:
            _show_notes(notices, key)
