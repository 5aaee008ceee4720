"""Add, download and remove counts."""

import streamlit as st

from frontier.api import data as api
from frontier.data.populations import NAMES, PAPER, name_of
from frontier.readers.read import TEMPLATE
from frontier.ui import classroom, controls, selection, shell, show, text, uploads


def upload() -> None:
    show.download("Template", TEMPLATE, "template.csv", key="template", type="tertiary")
    if counts := uploads.from_browser():
        uploads.preview(counts)


def from_path() -> None:
    if path := st.text_input("A file, folder or zip on this machine").strip():
        uploads.preview(uploads.read([path], path))


def download() -> None:
    with st.form("download", clear_on_submit=True):
        codes = st.multiselect("Populations", selection.by_name(list(NAMES)), PAPER, name_of)
        email = st.text_input("Your email at mortality.org")
        password = st.text_input("Password", type="password", help="Used once, and never stored.")
        overwrite = st.checkbox("Replace stored counts that differ")
        if st.form_submit_button("Download", type="primary"):
            counts = api.download(codes, email, password, progress=st.progress(0.0).progress)
            added = api.add_data(counts, replace=overwrite)
            st.success(f"{len(added)} populations are in your library.")
            st.session_state["data"] = api.LIBRARY


def library() -> None:
    held = api.list_data()
    if held.empty:
        st.info("The library is empty.")
    else:
        st.dataframe(held, hide_index=True)
    text.notes(notice for notice in held.attrs["notices"] if notice != api.EMPTY)
    if not held.empty and not classroom.is_on():
        doomed = st.multiselect("Remove", held["population"], format_func=name_of)
        st.button(
            "Remove from my library",
            disabled=not doomed,
            on_click=text.attempt,
            args=(api.remove_data, doomed),
        )


VIEWS = {
    "Upload": upload,
    "From a path": from_path,
    "Download from the HMD": download,
    "Library": library,
}
# Visitors to a classroom may neither read the server's files nor change its library.
CLASSROOM_VIEWS = {"Upload": upload, "Library": library}


def draw() -> None:
    st.caption(
        "Frontier ships results, but no counts: the Human Mortality Database asks that you get "
        "your own copy. Until you do, the practice data let you try everything."
    )
    views = CLASSROOM_VIEWS if classroom.is_on() else VIEWS
    with controls.tabs("view", views) as view, text.explained():
        view()


if __name__ == "__main__":
    shell.enter()
