"""Start a fit, and reload earlier ones."""

import streamlit as st

from frontier.data import limits
from frontier.data.spans import describe, parse_list
from frontier.fits.settings import MAX_SECONDS, METHODS, FitSettings
from frontier.fits.verdict import PANDEMIC
from frontier.models.variants import VARIANTS
from frontier.ui import controls, jobs, queries, selection, session, shell, show, text

shell.enter()
source = selection.source()
if source.with_counts().counts().simulated:
    st.info(
        "This fit will use **simulated** practice data. For real counts, add your own under Data."
    )
chosen = selection.counts(source.with_counts())

with controls.row():
    variant = controls.one("Variant", "variant", list(VARIANTS), width=200)
    method = controls.switch(
        "Method", "method", METHODS, {"laplace": "Quick", "nuts": "Exact (NUTS)"}.__getitem__
    )
    left_out = st.text_input(
        "Leave out years",
        key="exclude",
        placeholder="1914-1918, 2020-2022",
        width=220,
        **controls.IN_URL,
    )
    engine, seconds = "stanli", MAX_SECONDS
    if method == "nuts":
        engine = controls.one("Engine", "engine", jobs.engines(), width=130)
        seconds = controls.one(
            "Time limit (s)",
            "limit",
            [60, 120, 300] + [900, 3600] * (not session.classroom()),
            300,
            width=130,
        )
    seed = st.number_input("Seed", 0, 2**31 - 1, 1, key="seed", width=130, **controls.IN_URL)
st.caption(VARIANTS[variant].summary)

with text.explained():
    excluded = parse_list(left_out, "years")
    if pandemic := [
        year
        for year in PANDEMIC
        if chosen.years[0] <= year <= chosen.years[1] and year not in excluded
    ]:
        st.warning("Your years hold the pandemic, which bends forecasts.")
        st.button(
            f"Leave out {describe(pandemic)}",
            on_click=st.session_state.update,
            kwargs={"exclude": describe([*excluded, *pandemic])},
        )
    if st.button("Start the fit", type="primary"):
        counts = chosen.source.counts().select(**chosen.options)
        st.session_state["started"] = jobs.start_fit(
            counts, FitSettings(variant, method, engine, seed, excluded, seconds)
        )
    options = {
        "data": chosen.source.data,
        **chosen.options,
        "variant": variant,
        "method": method,
        "seed": seed,
    }
    options["exclude_years"] = left_out or None
    with st.expander("The same fit in Python and on the command line"):
        st.code(
            f"import frontier\n{queries.python_call('fit', **options)}", "python", wrap_lines=True
        )
        st.code(queries.command("fit", **options, out="fit.nc"), "bash", wrap_lines=True)

st.subheader("Your fits", anchor=False)
with st.expander("Open a saved fit file"), text.explained():
    file = st.file_uploader("A fit saved by Frontier", type="nc")
    if file and st.session_state.get("adopted") != file.file_id:
        with limits.scaled(0.1 if session.classroom() else 1):
            st.session_state["started"] = session.cache().adopt(file.getvalue(), file.name)
        session.visitor().fits.add(st.session_state["started"])
        st.session_state["adopted"] = file.file_id

saved = selection.own_fits()
if st.session_state.get("started") in saved:
    st.session_state["fit"] = st.session_state["saved"] = st.session_state.pop("started")
if not saved:
    st.caption(
        "None yet. A fit goes on while you look at other pages, and is kept when it is done."
    )
else:
    key = st.selectbox("Saved fit", list(saved), format_func=saved.__getitem__, key="saved")
    fit = selection.open_fit(key).fit
    text.verdict(fit.diagnostics)
    with st.container(horizontal=True):
        if st.button("See its results", type="primary"):
            st.session_state["fit"] = key
            st.switch_page(shell.path_of("deviations" if fit.has_frontier else "forecasts"))
        show.download(
            "Download the fit",
            session.cache().path(key).read_bytes,
            f"fit{'-simulated' * fit.simulated}.nc",
            "fit-file",
        )
        if not session.classroom():
            st.button("Delete", on_click=text.attempt, args=(session.cache().prune, [key]))
    text.notes(fit.notices)
