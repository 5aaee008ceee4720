"""Add, download and remove counts."""

import streamlit as st

from frontier.api.library import list_data, remove_data
from frontier.data.populations import name_of
from frontier.notices.kinds import Kind
from frontier.readers.read import TEMPLATE
from frontier.ui import classroom, controls, downloads, shell, show, text, uploads


def upload() -> None:
    show.download("Template", TEMPLATE, "template.csv", key="template", type="tertiary")
    if counts := uploads.from_browser():
        uploads.preview(counts)


def from_path() -> None:
    # Windows' "Copy as path" puts it in quotes.
    if path := st.text_input("A file, folder or zip on this machine").strip().strip('"'):
        uploads.preview(uploads.read([path], path))


def library() -> None:
    if not classroom.shows_library():
        st.info("This server does not share its library. Add your own counts on the Upload tab.")
        return
    stored = list_data()
    if stored.empty:
        st.info("The library is empty.")
    else:
        st.dataframe(stored, hide_index=True)
    text.notes(
        notice for notice in stored.attrs["notices"] if notice.kind is not Kind.EMPTY_LIBRARY
    )
    if not stored.empty and not classroom.is_on():
        to_remove = st.multiselect("Remove", stored["population"], format_func=name_of)
        st.button(
            "Remove from my library",
            disabled=not to_remove,
            on_click=text.attempt,
            args=(remove_data, to_remove),
        )


VIEWS = {
    "Upload": upload,
    "From a path": from_path,
    shell.OPEN_DOWNLOAD: downloads.from_open_sources,
    "Download from the HMD": downloads.from_hmd,
    "Library": library,
}
# Visitors to a classroom may neither read the server's files nor change its library.
CLASSROOM_VIEWS = {"Upload": upload, "Library": library}


def draw() -> None:
    st.caption(
        "Frontier ships results, but no counts. Eurostat's and the UN's are free, and the Human "
        "Mortality Database asks that you get your own copy. The practice data are simulated."
    )
    if not classroom.shows_library():
        st.caption(
            "Classroom mode is on, since others may be able to reach this app. For your own "
            "library, files and downloads, run `frontier app` on your own machine."
        )
    views = CLASSROOM_VIEWS if classroom.is_on() else VIEWS
    with controls.tabs("view", views) as view, text.explained():
        view()


if __name__ == "__main__":
    shell.enter()
