"""Starting background jobs, and watching them from any page."""

from dataclasses import asdict

import streamlit as st

from frontier.assessment.backtest import BacktestSettings, plan
from frontier.data.counts import Counts
from frontier.fits.settings import FitSettings
from frontier.inference.engines import cmdstan_installed
from frontier.inference.fitting import checked_grid
from frontier.notices.errors import FrontierError
from frontier.store.cache import backtest_key, fit_key
from frontier.store.jobs import Job
from frontier.ui import classroom, session, text

_POLL_SECONDS = 0.7


def _check_classroom_limit(amount: int, limit: int, what: str) -> None:
    if classroom.is_on() and amount > limit:
        raise FrontierError(
            f"This has {amount:,} {what}, and a shared server takes {limit:,}. Select less."
        )


def engines() -> list[str]:
    return ["stanli", "cmdstan"] if session.cached("cmdstan", cmdstan_installed) else ["stanli"]


def start_fit(counts: Counts, settings: FitSettings) -> str:
    """Check a request, queue it unless its fit is already cached, and return the fit's key."""
    _check_classroom_limit(checked_grid(counts, settings).deaths.size, classroom.MAX_CELLS, "cells")
    key, visitor = fit_key(counts, settings), session.visitor()
    if not session.cache().get(key):
        label = (
            f"{settings.label}, {len(counts.populations)} populations, {' and '.join(counts.sexes)}"
        )
        session.jobs().submit(
            visitor.id, key, label, counts, {"kind": "fit", "settings": asdict(settings)}
        )
    visitor.fits.add(key)
    return key


def start_backtest(counts: Counts, settings: BacktestSettings) -> None:
    _check_classroom_limit(len(plan(counts, settings)), classroom.MAX_BACKTEST_FITS, "fits")
    _check_classroom_limit(counts.deaths.size, classroom.MAX_CELLS, "cells")
    label = f"Back-test of {', '.join(settings.variants)}"
    request = {"kind": "backtest", "settings": asdict(settings)}
    session.jobs().submit(
        session.visitor().id, backtest_key(counts, settings), label, counts, request
    )


def _unfinished() -> list[Job]:
    return [job for job in session.jobs().of(session.visitor().id) if job.state != "done"]


def _draw_job_cards(active: list[str]) -> None:
    jobs, owner = _unfinished(), session.visitor().id
    if [job.id for job in jobs if job.is_active] != active:
        st.session_state["watched"] = active
        st.rerun()
    for job in jobs:
        with st.container(
            border=True, horizontal=True, vertical_alignment="center", key=f"job-{job.id}"
        ):
            if job.is_active:
                status = f"waiting, number {job.place} in the queue" if job.place else job.message
                st.progress(min(job.done, 1.0), text.plain(f"{job.label}: {status}"))
            else:
                st.error(text.plain(f"{job.label}: failed. {job.message}"))
                st.button(
                    "Retry",
                    key=f"retry-{job.id}",
                    on_click=text.attempt,
                    args=(session.jobs().retry, owner, job.id),
                )
            st.button(
                "Cancel" if job.is_active else "Dismiss",
                key=f"cancel-{job.id}",
                on_click=text.attempt,
                args=(session.jobs().cancel, owner, job.id),
            )


def panel() -> None:
    """Show this visitor's running and failed jobs, and poll while any is running."""
    watched = st.session_state.pop("watched", [])
    for job in session.jobs().of(session.visitor().id):
        if job.id in watched and job.state == "done":
            st.toast(text.plain(f"Done: {job.label}."))
    if jobs := _unfinished():
        active = [job.id for job in jobs if job.is_active]
        st.fragment(_draw_job_cards, run_every=_POLL_SECONDS if active else None)(active)
