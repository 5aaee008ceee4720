"""Add, download and remove counts."""

import streamlit as st

from frontier.api import data as api
from frontier.data.populations import NAMES, PAPER, name_of
from frontier.readers.read import TEMPLATE
from frontier.ui import controls, selection, session, shell, show, text, uploads

shell.enter()
st.caption(
    "Frontier ships results, but no counts: the Human Mortality Database asks that you get your "
    "own copy. "
    "Until you do, the practice data let you try everything."
)
# Visitors to a classroom may neither read the server's files nor change its library.
hosts_only = [] if session.classroom() else ["From a path", "Download from the HMD"]
view, tab = controls.tabs("view", ["Upload", *hosts_only, "Library"])

with tab, text.explained():
    if view == "Upload":
        show.download("Template", TEMPLATE, "template.csv", "template", type="tertiary")
        if counts := uploads.from_browser():
            uploads.preview(counts)
    elif view == "From a path":
        if path := st.text_input("A file, folder or zip on this machine").strip():
            uploads.preview(uploads.read([path], path))
    elif view == "Download from the HMD":
        with st.form("download", clear_on_submit=True):
            codes = st.multiselect("Populations", selection.by_name(list(NAMES)), PAPER, name_of)
            email = st.text_input("Your email at mortality.org")
            password = st.text_input(
                "Password", type="password", help="Used once, and never stored."
            )
            overwrite = st.checkbox("Replace stored counts that differ")
            if st.form_submit_button("Download", type="primary"):
                counts = api.download(codes, email, password, progress=st.progress(0.0).progress)
                st.success(
                    f"{len(api.add_data(counts, replace=overwrite))} populations are in your "
                    "library."
                )
                st.session_state["data"] = selection.LIBRARY
    else:
        library = api.list_data()
        if library.empty:
            st.info("The library is empty.")
        else:
            st.dataframe(library, hide_index=True)
        text.notes(notice for notice in library.attrs["notices"] if notice != api.EMPTY)
        if not library.empty and not session.classroom():
            doomed = st.multiselect("Remove", library["population"], format_func=name_of)
            st.button(
                "Remove from my library",
                disabled=not doomed,
                on_click=text.attempt,
                args=(api.remove_data, doomed),
            )
