"""The navigation, and the layout that surrounds every page."""

import warnings
from collections.abc import Callable
from typing import Any

import streamlit as st

from frontier.notices.warnings import FrontierWarning
from frontier.system.paths import shipped
from frontier.ui import choices, classroom, controls, jobs, session, text, warm_up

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
"""The label of the data page's tab for downloads that need no account."""
# The spacing is tight enough for a chart and its axes to fit a screen of 1366 by 768.
_STYLE = """
[data-testid="stMainBlockContainer"] { padding: 3.6rem 2.5rem 3rem; max-width: 82rem; }
[data-testid="stMainBlockContainer"] [data-testid="stVerticalBlock"] { row-gap: .5rem; }
[data-testid="stMain"] h1 { font-size: 1.45rem; padding: 0 0 1rem; }
[data-testid="stAlertContainer"] { padding: .3rem .8rem; }
[data-testid="stAlertContainer"] p { font-size: .9rem; }
[data-testid="stLayoutWrapper"]:has(> .st-key-scripts) { display: none; }
.st-key-groups button { min-height: 0; padding: .1rem .5rem; }
[role="tabpanel"] { padding-top: .4rem; }
[class*="st-key-verdict-"] button { min-height: 0; }
[class*="st-key-slider-"] { min-width: min(15rem, 100%); }
h2.briefing-title { font-size: 1.3rem; margin: 0; padding: 0; }
table.lesson-table { font-size: .8rem; border-collapse: collapse; width: 100%; }
table.lesson-table :is(th, td) { padding: .05rem .3rem; text-align: right; }
table.lesson-table tr { border-bottom: 1px solid #8884; }
h3.figure-title { font-size: 1.2rem; margin: 0; padding: 0 0 .1rem; font-weight: 600; }
p.figure-note { font-size: .85rem; line-height: 1.35; opacity: .75; margin: 0; }
@media (max-width: 640px) { [data-testid="stMainBlockContainer"] { padding-inline: 1rem; } }
"""
_PRESENTING = """
html { font-size: 19px; }
[data-testid="stSidebar"], [data-testid="stExpandSidebarButton"],
[class*="st-key-controls-"],
[data-testid="stLayoutWrapper"]:has(> [class*="st-key-controls-"]) { display: none; }
[data-testid="stMainBlockContainer"] { max-width: none; }
@media (min-height: 900px) and (min-width: 1600px) { html { font-size: 25px; } }
"""
# Streamlit adds a step to the history for every parameter that it restores on a new page.
_ONE_HISTORY_STEP_PER_PAGE = """<script>
if (!window.pushAStep) {
  window.pushAStep = history.pushState.bind(history);
  history.pushState = (state, title, url) =>
    new URL(url, location).pathname === location.pathname
      ? history.replaceState(state, title, url) : window.pushAStep(state, title, url);
}
</script>"""


def path_of(page: str) -> str:
    return str(shipped("pages") / f"{page}.py")


def link(page: str, label: str, **query: str) -> None:
    icon = ":material/arrow_forward:"
    st.page_link(path_of(page), label=label, icon=icon, query_params=query or None)


def offer_real_counts() -> None:
    """Link to the page for adding real counts. A classroom's visitors can only upload them."""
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
    """Draw the app, calling ``draw`` with the name of the open page.

    This replaces `Page.run`, which gives each page its own widgets, so that the selection would not
    follow the user to the next page.
    """
    warnings.simplefilter("ignore", FrontierWarning)  # the pages show the same doubts
    st.set_page_config(layout="wide", page_icon="📉")
    page = _navigate()
    name = page.url_path or "overview"
    choices.begin(name)
    st.set_page_config(page_title=f"{page.title} · Frontier")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("The mortality frontier" if page.title == "Overview" else page.title, anchor=False)
        presenting = controls.toggle("Present", "present")
    with st.container(key="scripts"):
        st.html(_ONE_HISTORY_STEP_PER_PAGE, unsafe_allow_javascript=True)
        session.remember_visitor()
    style = _STYLE + _PRESENTING if presenting else _STYLE
    st.html(f"<style>{style}</style>")
    # These containers always exist, so that a job or a remark coming or going causes no redraw.
    running, remarks = st.container(key="controls-jobs"), st.container()
    with text.explained():
        draw(name)
    with running:
        jobs.panel()
    with remarks:
        choices.end()
    warm_up.start()


def enter() -> None:
    """Hand over to ``app.py`` from a page's file, which a newly started server runs instead.

    Once the navigation has been declared, Streamlit runs ``app.py`` for every route.
    """
    _navigate()
    st.rerun()
