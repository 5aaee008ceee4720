"""The controls for reading a user's files, previewing the counts, and keeping them."""

import hashlib
from typing import Any

import pandas as pd
import streamlit as st

from frontier.api import data as api
from frontier.api.library import add_data
from frontier.api.life_tables import life_table
from frontier.charts import empirical as charts
from frontier.charts.snippets import command, python_call, reproducible
from frontier.data import limits
from frontier.data.counts import SEXES, Counts, require_both
from frontier.data.populations import name_of
from frontier.notices.errors import FrontierError
from frontier.options.choices import Convention
from frontier.readers.containers import Upload
from frontier.readers.language import dates, labels
from frontier.readers.read import outline
from frontier.ui import choices, classroom, selection, session, show, text

_ROLES = {
    "year": "Year",
    "age": "Age",
    "sex": "Sex",
    "name": "Population's name",
    "deaths": "Deaths",
    "exposure": "Exposure",
}
_MAX_UNFOLDED_NOTES = 6  # the user should see what was assumed before keeping the counts
_DATES = {dates.START: "1 January", dates.MIDDLE: "Mid-year", dates.END: "31 December"}
# The advice in frontier/readers/advice.py quotes the labels of these and the other controls.
_SWITCHES = {
    "ungroup": "Split grouped ages into single ones",
    "as_labelled": "Ages and years are single ones, despite regular gaps",
    "newest": "Of two releases of a population, take the newest",
}


def _option_controls(sheets: list[str], headers: list[str], opened: bool) -> dict[str, Any]:
    """Draw the reading options and return their values. Each is automatic until it is set."""
    auto: dict[str, Any] = {"index": None, "placeholder": "Automatic"}
    with st.expander("Not what you expected? Say what the file holds", expanded=opened):
        left, middle, right = st.columns(3)
        name = left.text_input("Name of the population", placeholder="Automatic")
        options: dict[str, Any] = {
            "name": name.strip() or None,
            "sex": middle.selectbox("Sex, if it has no column", SEXES, **auto),
            "quantity": right.selectbox("What the numbers are", labels.QUANTITIES, **auto),
            "decimal": left.selectbox("Decimal mark", [".", ","], **auto),
            "encoding": middle.text_input("Encoding", placeholder="Automatic").strip() or None,
            "sheets": right.multiselect(
                "Sheets", sheets, placeholder="All with counts", disabled=not sheets
            ),
        }
        first, last = limits.YEARS
        options["year"] = left.number_input("Year, if it has no column", first, last, None)
        options["population_date"] = middle.selectbox(
            "When the population was counted", list(_DATES), format_func=_DATES.__getitem__, **auto
        )
        for option, label in _SWITCHES.items():
            options[option] = st.checkbox(label)
        places = zip(_ROLES.items(), [*st.columns(3)] * 2, strict=True)
        columns = {
            role: place.selectbox(f"{label} column", headers, **auto)
            for (role, label), place in places
        }
    return options | {"columns": {role: header for role, header in columns.items() if header}}


def _cached_for_visit(slot: str, key: object, make: Any) -> Any:
    """Return the result of ``make``, or the FrontierError that it raised.

    Either is cached for this visit alone, so that an upload is never shared with other visitors.
    """
    last_key, _ = st.session_state.get(slot, (None, None))
    if last_key != key:
        try:
            with limits.scaled(classroom.COUNTS_SHARE if classroom.is_on() else 1):
                st.session_state[slot] = key, make()
        except FrontierError as error:
            # The traceback would keep the parsed file in memory for the whole visit.
            st.session_state[slot] = key, error.with_traceback(None)
    _, result = st.session_state[slot]
    return result


def read(inputs: list[Any], key: object) -> Counts:
    """Read uploads or a path, with the controls that map their columns and sheets."""
    with st.spinner("Reading"):
        result = _cached_for_visit("plain_read", key, lambda: api.read(inputs))
        sheets, headers = _cached_for_visit("outline", key, lambda: outline(inputs))
        options = _option_controls(sheets, headers, opened=isinstance(result, FrontierError))
        if any(options.values()):
            result = _cached_for_visit(
                "mapped_read", (key, options), lambda: api.read(inputs, **options)
            )
    if isinstance(result, FrontierError):
        raise result.with_traceback(None)
    assert isinstance(result, Counts)
    return result


def uploader(label: str, **options: Any) -> Any:
    limit = classroom.UPLOAD_MEGABYTES if classroom.is_on() else None
    return st.file_uploader(label, max_upload_size=limit, **options)


def from_browser() -> Counts | None:
    files = uploader(
        "Deaths and exposures: files of the HMD, Eurostat or the UN; CSV, Excel, Stata or Parquet",
        accept_multiple_files=True,
    )
    if not files:
        return None
    return read(
        [Upload(file.name, file.getvalue()) for file in files], [file.file_id for file in files]
    )


def life_tables(file: Any, convention: Convention) -> pd.DataFrame:
    """Return the life tables of every population, sex and year in an uploaded file."""
    upload, options = Upload(file.name, file.getvalue()), {"convention": convention}
    key = file.file_id, convention
    result = _cached_for_visit(
        "tables", key, lambda: life_table(upload, sex=None, convention=convention)
    )
    if isinstance(result, FrontierError):
        raise result.with_traceback(None)
    python = python_call("life_table", "YOUR_FILE", **options)
    return reproducible(result, python, command("life-table", data="YOUR_FILE", **options))


def preview(counts: Counts) -> None:
    st.subheader("What was understood", anchor=False)
    summary = api.summary(counts)
    whole = st.column_config.NumberColumn(format="localized")
    st.dataframe(
        summary.assign(population=summary["population"].map(name_of)),
        hide_index=True,
        height=min(38 + 35 * len(summary), 250),
        column_config={"deaths": whole, "exposure": whole},
    )
    text.notes(summary.attrs["notices"], opened=len(counts.notices) <= _MAX_UNFOLDED_NOTES)
    keep(counts)
    pairs = list(zip(summary["population"], summary["sex"], strict=True))
    code, sex = st.selectbox(
        "Picture of", pairs, format_func=lambda pair: f"{name_of(pair[0])}, {pair[1]}"
    )
    table = reproducible(
        counts.select([code], sex).to_frame(),
        f"{python_call('read', 'YOUR_FILE', populations=[code])}.select(sex={sex!r}).to_frame()",
        command("data", "show", "YOUR_FILE", populations=[code], sex=sex),
    )
    show.figure(charts.counts_map(table), "preview", with_notes=False)


def keep(counts: Counts) -> None:
    """Draw the button that adds the counts to the library.

    In a classroom, or if the counts are simulated, it keeps them for this visitor alone.
    """
    is_private = classroom.is_on() or counts.simulated
    with st.container(horizontal=True, vertical_alignment="center"):
        clicked = st.button("Use these data" if is_private else "Add to my library", type="primary")
        overwrite = not is_private and st.checkbox("Replace stored counts that differ")
        newest = not is_private and st.checkbox("Keep the newest release of each population")
    if not clicked:
        return
    with text.explained():
        if is_private:
            visitor = session.visitor()
            visitor.upload = require_both(counts)
            visitor.upload_key = hashlib.sha256(
                f"{counts.digest()}{counts.source}{counts.notices}".encode()
            ).hexdigest()
            st.success("These data are now your selection. No other visitor can see them.")
        else:
            added = add_data(counts, replace=overwrite, newest=newest)
            outcomes = added["outcome"].value_counts()
            st.success(f"Your library: {', '.join(f'{n} {word}' for word, n in outcomes.items())}.")
        choices.choose("data", selection.UPLOAD if is_private else api.LIBRARY)
