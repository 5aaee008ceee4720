"""Navigation, and what surrounds every page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from frontier.paths import shipped
from frontier.ui import classroom, controls, jobs, session, text

_PAGES = {
    "Explore": {
        "overview": "Overview",
        "empirical": "Empirical frontier",
        "improvement": "Improvement",
    },
    "Model": {
        "fit": "Fit a model",
        "deviations": "Frontier and deviations",
        "forecasts": "Forecasts",
        "forecast_tables": "Forecast tables",
        "overlay": "Compare forecasts",
        "benchmark": "Benchmark a country",
        "comparison": "Compare models",
    },
    "Life tables": {"graduation": "Graduation", "life_table": "Life table"},
    "Learn": {"lessons": "Lessons", "methods": "Methods"},
    "Share": {"briefing": "Briefing"},
    "Data": {"data": "Your data"},
}
OPEN_DOWNLOAD = "Download, no account"
"""The data page's tab."""
_STYLE = """
[data-testid="stMainBlockContainer"] { padding-top: 3.8rem; max-width: 78rem; }
[data-testid="stMain"] h1 { font-size: 1.9rem; padding: .2rem 0; }
[data-testid="stAlertContainer"] { padding-top: .5rem; padding-bottom: .5rem; }
h3.figure-title { font-size: 1.2rem; margin: 0; padding: .3rem 0 .1rem; font-weight: 600; }
p.figure-note { font-size: .85rem; opacity: .75; margin: 0; }
[class*="st-key-controls-"] > div:has([data-testid="stSlider"]) { min-width: 12rem; }
"""
_PRESENTING = """
html { font-size: 22px; }
[data-testid="stSidebar"], [data-testid="stExpandSidebarButton"],
[class*="st-key-controls-"],
[data-testid="stLayoutWrapper"]:has(> [class*="st-key-controls-"]) { display: none; }
[data-testid="stMainBlockContainer"] { max-width: none; }
"""


def path_of(page: str) -> str:
    return str(shipped("pages") / f"{page}.py")


def link(page: str, label: str, **query: str) -> None:
    icon = ":material/arrow_forward:"
    st.page_link(path_of(page), label=label, icon=icon, query_params=query or None)


def offer_real_counts() -> None:
    """For wherever practice data are offered. A classroom's visitors can only upload."""
    if classroom.is_on():
        link("data", "Upload real counts")
    else:
        link("data", "Get real counts, with no account", view=OPEN_DOWNLOAD)


def _navigate() -> Any:
    pages = {
        section: [
            st.Page(path_of(name), title=title, default=name == "overview")
            for name, title in entries.items()
        ]
        for section, entries in _PAGES.items()
    }
    return st.navigation(pages, position="top")


def run(draw: Callable[[str], None]) -> None:
    """``draw`` is called with the name of the open page.

    It takes the place of `Page.run`, under which a page's widgets would be its own, and the
    selection would not follow the user to the next page.
    """
    st.set_page_config(layout="wide", page_icon="📉")
    page = _navigate()
    st.set_page_config(page_title=f"{page.title} · Frontier")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("The mortality frontier" if page.title == "Overview" else page.title, anchor=False)
        presenting = st.toggle("Present", key="present", **controls.IN_URL)
    style = _STYLE + _PRESENTING if presenting else _STYLE
    st.html(f"<style>{style}</style>")
    # A fixed place for the jobs, so that the page does not jump when one starts or ends.
    running = st.container(key="controls-jobs")
    with text.explained():
        draw(page.url_path or "overview")
    with running:
        jobs.panel()
    session.remember_visitor()


def enter() -> None:
    """Hand over to ``app.py``, from a page that a cold server has run in its place.

    Once the navigation has been declared, Streamlit runs ``app.py`` for every route.
    """
    _navigate()
    st.rerun()
