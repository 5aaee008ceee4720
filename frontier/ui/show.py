"""A figure on the page, with its downloads and the code that reproduces it."""

import copy
import re
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from frontier.charts.figure import Figure
from frontier.export import to_csv
from frontier.ui import text
from frontier.ui.snippets import reproducible

_FONT_SIZE = 12
_PRESENTING_FONT_SIZE = 17
_SHOWN_ABOVE = ("Do not trust", "Caution:")
_PRESENTING_STRETCH = 1.2  # of a chart's height


def file_stem(stem: str, simulated: bool) -> str:
    return f"{stem}-simulated" if simulated else stem


def download(label: str, data: Any, name: str, key: str, **more: Any) -> None:
    """``data`` may be a function, which is called only on a click."""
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


def merged(tables: list[pd.DataFrame]) -> dict[Any, Any]:
    """The ``attrs`` for several tables joined into one."""
    return tables[0].attrs | {
        "python": "\n".join(table.attrs["python"] for table in tables),
        "command": "\n".join(table.attrs["command"] for table in tables),
        "notices": tuple(notice for table in tables for notice in table.attrs["notices"]),
    }


def with_code(shown: Figure, python: str, line: str) -> Figure:
    return replace(shown, tables=tuple(reproducible(table, python, line) for table in shown.tables))


def figure(shown: Figure, key: str, with_notes: bool = True) -> None:
    presenting = st.session_state.get("present")
    size = _PRESENTING_FONT_SIZE if presenting else _FONT_SIZE
    fonts = {"labelFontSize": size, "titleFontSize": size + 1}
    spec = copy.deepcopy(shown.spec) | {
        "datasets": dict(shown.datasets),
        "config": {"axis": fonts, "legend": fonts},
    }
    if presenting:
        spec["height"] = round(shown.spec["height"] * _PRESENTING_STRETCH)
    notices = [notice for table in shown.tables for notice in table.attrs.get("notices", ())]
    notices = [notice for notice in dict.fromkeys(notices) if not notice.startswith("Verdict:")]
    with st.container(key=f"figure-{key}", gap="xsmall"):
        st.html(
            text.tag("h3", shown.heading, "figure-title")
            + text.tag("p", shown.subtitle, "figure-note")
        )
        for warning in (notice for notice in notices if notice.startswith("Do not trust")):
            st.error(text.plain(warning))
        if doubts := [notice for notice in notices if notice.startswith("Caution:")]:
            st.warning("\n\n".join(map(text.plain, doubts)))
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
            with st.container(key=f"controls-notes-{key}"):
                text.notes(notice for notice in notices if not notice.startswith(_SHOWN_ABOVE))
