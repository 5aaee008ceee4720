"""The forms that fetch counts from their publishers."""

import streamlit as st

from frontier.api import data as api
from frontier.api.downloads import addresses, download
from frontier.api.library import add_data
from frontier.data.counts import Counts
from frontier.data.populations import NAMES, PAPER, join_some, name_of
from frontier.options.choices import Publisher
from frontier.readers.publishers.eurostat import COUNTRIES
from frontier.ui import choices, controls, selection, shell, text

_SOURCES: dict[Publisher, str] = {"eurostat": "Eurostat", "un": "United Nations"}
_CAPTIONS = [
    "Registered deaths for Europe, mostly from 1960. A few MB.",
    "Estimates for every country, 1950-2023. About 105 MB.",
]
_MOST_NAMED = 4
_MOST_SELECTED = 20


def _add_and_select(counts: Counts, overwrite: bool) -> None:
    """Add the counts to the library, and select them for the other pages."""
    outcomes = add_data(counts, replace=overwrite)
    added = list(outcomes["population"])
    st.success(
        text.plain(f"Now in your library: {join_some([*map(name_of, added)], _MOST_NAMED)}.")
    )
    choices.choose("data", api.LIBRARY)
    if len(added) <= _MOST_SELECTED:
        choices.choose("populations", added)
    shell.link("fit", "Fit a model to them")
    text.notes(outcomes.attrs["notices"])


def from_open_sources() -> None:
    source = st.radio(
        "Source",
        list(_SOURCES),
        format_func=_SOURCES.__getitem__,
        captions=_CAPTIONS,
        horizontal=True,
    )
    with st.form("open_download", border=False):
        names = st.multiselect(
            "Countries",
            sorted(COUNTRIES.values()) if source == "eurostat" else [],
            placeholder="All"
            if source == "eurostat"
            else "All, or type names or codes: Kenya, BRA",
            accept_new_options=True,
        )
        overwrite = st.checkbox("Replace stored counts that differ")
        is_submitted = st.form_submit_button("Download", type="primary")
    if is_submitted:
        bar = st.progress(0.0)
        with text.explained():
            _add_and_select(
                download(names or None, source=source, progress=bar.progress), overwrite
            )
        bar.empty()
    # An error message cannot hold links, so the addresses are always shown here.
    with controls.row("by-hand"):
        st.caption("Or fetch them by hand, and upload both:", width="content")
        for label, address in zip(("Deaths", "Populations"), addresses(source), strict=True):
            st.link_button(label, address, type="tertiary", icon=":material/open_in_new:")


def from_hmd() -> None:
    with st.form("download", clear_on_submit=True):
        codes = st.multiselect("Populations", selection.by_name(list(NAMES)), PAPER, name_of)
        email = st.text_input("Your email at mortality.org")
        password = st.text_input("Password", type="password", help="Used once, and never stored.")
        overwrite = st.checkbox("Replace stored counts that differ")
        is_submitted = st.form_submit_button("Download", type="primary")
    if is_submitted:
        _add_and_select(
            download(codes, email, password, progress=st.progress(0.0).progress), overwrite
        )
