"""Start a fit, and reload earlier ones."""

import streamlit as st

from frontier.charts import snippets
from frontier.data import limits
from frontier.data.spans import describe, parse_list
from frontier.fits.settings import (
    JUMP_OFFS,
    MAX_SECONDS,
    METHODS,
    PANDEMIC,
    FitSettings,
    parse_shock_years,
)
from frontier.models.variants import VARIANTS, Baseline
from frontier.options.checks import MAX_SEED
from frontier.ui import (
    choices,
    classroom,
    controls,
    fit_selection,
    jobs,
    selection,
    session,
    shell,
    show,
    text,
    uploads,
)
from frontier.ui.selection import Selection

METHOD_NAMES = {"laplace": "Quick", "exact": "Exact", "nuts": "Exact (NUTS)"}
METHOD_NOTES = {
    "laplace": "The quick fit is an approximation.",
    "exact": "The exact fit samples the whole posterior, usually in seconds.",
    "nuts": "Stan's NUTS gives the same answer as Exact, and takes several times as long.",
}
CLASSROOM_TIME_LIMITS = (60, 120, 300)
TIME_LIMITS = (*CLASSROOM_TIME_LIMITS, 900, 3600)


def advise_on_pandemic(years: tuple[int, int], settings: FitSettings) -> None:
    first, last = years
    pandemic = [
        year for year in PANDEMIC if first <= year <= last and year not in settings.exclude_years
    ]
    if ordinary := [year for year in pandemic if year not in settings.wanted_shock_years]:
        st.warning("The selected years include the pandemic, which distorts forecasts.")
        st.button(
            f"Leave out {describe(ordinary)}",
            on_click=choices.choose,
            args=("exclude", describe([*settings.exclude_years, *ordinary])),
        )
    elif pandemic:
        st.info(
            f"{describe(pandemic)} will have a passing shock, so that the pandemic does not bend "
            "the trend. To change that, name other shock years, or write none."
        )


def new_fit(chosen: Selection) -> None:
    with controls.row():
        variant = controls.one("Variant", "variant", list(VARIANTS), width=200)
        method = controls.switch("Method", "method", METHODS, METHOD_NAMES.__getitem__)
        left_out = controls.years("Leave out years", "exclude", "1914-1918")
        shocks, jump_off = None, "fitted"
        if VARIANTS[variant].has_shocks:
            shocks = controls.years("Shock years", "shocks", describe(PANDEMIC))
        if isinstance(VARIANTS[variant], Baseline):
            jump_off = controls.switch("Jump off from", "jump_off", JUMP_OFFS, str.capitalize)
        engine, seconds = "stanli", MAX_SECONDS
        if method == "nuts":
            engine = controls.one("Engine", "engine", jobs.engines(), width=130)
        if method != "laplace":
            offered = CLASSROOM_TIME_LIMITS if classroom.is_on() else TIME_LIMITS
            seconds = controls.one("Time limit (s)", "limit", offered, MAX_SECONDS, width=130)
        seed = controls.amount("Seed", "seed", (0, MAX_SEED), 1, width=130)
    is_baseline = isinstance(VARIANTS[variant], Baseline)
    st.caption(VARIANTS[variant].summary + ("" if is_baseline else f" {METHOD_NOTES[method]}"))

    with text.explained():
        excluded = parse_list(left_out, "years")
        settings = FitSettings(
            variant, method, engine, seed, excluded, seconds, parse_shock_years(shocks), jump_off
        )
        advise_on_pandemic(chosen.years, settings)
        if st.button("Start the fit", type="primary"):
            counts = chosen.source.counts().select(**chosen.options)
            st.session_state["started"] = jobs.start_fit(counts, settings)
        options = {
            "data": chosen.source.data,
            **chosen.options,
            "variant": variant,
            "method": method,
            "engine": None if engine == "stanli" else engine,
            "max_seconds": None if seconds == MAX_SECONDS else seconds,
            "seed": seed,
            "exclude_years": left_out,
            "shock_years": shocks,
            "jump_off": None if jump_off == "fitted" else jump_off,
        }
        with st.expander("The same fit in Python and on the command line"):
            python = snippets.python_call("fit", **options)
            st.code(f"import frontier\n{python}", "python", wrap_lines=True)
            st.code(snippets.command("fit", **options, out="fit.nc"), "bash", wrap_lines=True)


def upload_fit() -> None:
    file = uploads.uploader("A fit saved by Frontier", type="nc")
    if file and st.session_state.get("adopted") != file.file_id:
        with limits.scaled(classroom.FIT_FILE_SHARE if classroom.is_on() else 1):
            key = session.cache().adopt(file.getvalue(), file.name)
        session.visitor().fits.add(key)
        st.session_state["started"] = key
        st.session_state["adopted"] = file.file_id


def saved_fits() -> None:
    saved = fit_selection.saved_fit_labels()
    if not saved:
        st.caption(
            "None yet. A fit goes on while you look at other pages, and is kept when it is done."
        )
        return
    if st.session_state.get("started") in saved:
        st.session_state["saved"] = st.session_state.pop("started")
        choices.choose("fit", st.session_state["saved"])
    is_earlier = "started" in st.session_state
    if is_earlier:
        st.caption("The fit that you started has no results yet. These are earlier ones.")
    key = st.selectbox("Saved fit", list(saved), format_func=saved.__getitem__, key="saved")
    fit = fit_selection.open_fit(key).fit
    text.verdict(fit)
    with st.container(horizontal=True):
        if st.button(
            "Open this earlier fit" if is_earlier else "See its results",
            type="secondary" if is_earlier else "primary",
        ):
            choices.choose("fit", key)
            st.switch_page(shell.path_of("deviations" if fit.has_frontier else "forecasts"))
        name = show.file_stem("fit", fit.simulated) + ".nc"
        show.download("Download the fit", session.cache().path(key).read_bytes, name, "fit-file")
        if not classroom.is_on():
            st.button("Delete", on_click=text.attempt, args=(session.cache().prune, [key]))
    st.text_input(
        "Name this fit",
        fit_selection.fit_names().get(key, ""),
        key=f"name-{key}",
        placeholder="Shown in menus and on charts",
        on_change=lambda: text.attempt(
            fit_selection.name_fit, key, st.session_state[f"name-{key}"]
        ),
        width=320,
    )
    st.caption(text.plain(fit.description))
    text.notes(fit.notices)


def draw() -> None:
    source = selection.source().or_practice()
    if source.counts().simulated:
        st.info("This fit will use **simulated** practice data.")
        shell.offer_real_counts()
    new_fit(selection.counts(source, for_fit=True))
    st.subheader("Your fits", anchor=False)
    with st.expander("Open a saved fit file"), text.explained():
        upload_fit()
    saved_fits()


if __name__ == "__main__":
    shell.enter()
