"""One country in plain words, a slide at a time, and ready to export."""

from functools import partial

import streamlit as st

from frontier.briefing.content import Briefing, build
from frontier.briefing.formats import FORMATS
from frontier.briefing.sections import Section
from frontier.charts import snippets
from frontier.tables.overlay import YEARS_AHEAD
from frontier.ui import controls, fit_selection, scenarios, selection, session, shell, show, text

DOWNLOADS = {".html": "Web page", ".pptx": "PowerPoint", ".xlsx": "Excel"}
FINDINGS, METHOD = "Findings", "Method"
ROOM = 360  # for a chart, under a title of up to three lines


def points(sentences: list[str], numbered: bool = False) -> None:
    items = "".join(text.tag("li", each) for each in sentences)
    st.html(f"<ol>{items}</ol>" if numbered else f"<ul>{items}</ul>")


def chart(section: Section, reproducing_code: tuple[str, str]) -> None:
    if section.exhibit is None:
        show.heading(section.title)
        return
    figure = show.with_code(section.exhibit.figure(section.title), *reproducing_code)
    show.figure(figure, "briefing", with_notes=False, room=ROOM)


def slide(briefing: Briefing, name: str, reproducing_code: tuple[str, str]) -> None:
    if name == METHOD:
        points([*briefing.method, briefing.source])
        return
    topic = next(iter(briefing.topics)) if name == FINDINGS else name
    section = briefing.section(topic)
    if name == FINDINGS:
        words, picture = st.columns([2, 3], gap="medium")
        with words:
            show.heading("Three findings")
            points([f"{finding}." for finding in briefing.findings], numbered=True)
    else:
        picture, words = st.columns([5, 2], gap="medium")
        with words:
            points(list(section.points))
            for detail in section.details:
                st.caption(text.plain(detail))
    with picture:
        chart(section, reproducing_code)


def draw() -> None:
    with st.sidebar:
        one_sex = controls.toggle("One sex alone", "one_sex")
    chosen = fit_selection.fit(whole=not one_sex)
    code = selection.country(chosen.fit.populations)
    with st.sidebar:
        ahead = controls.number("Years ahead", "briefing_ahead", (5, 50), YEARS_AHEAD)
    until = chosen.fit.last_year + ahead
    scenario = scenarios.one(chosen.fit, none="One that suits its lag")
    options = {"until": until, "sex": chosen.sex, "scenario": scenario}
    briefing = session.cached(
        (chosen.key, "briefing", code, options), lambda: build(chosen.fit, code, until, scenario)
    )

    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(text.tag("h2", briefing.title, "briefing-title"))
        with st.container(horizontal=True, width="content", key="controls-exports"):
            for ending, label in DOWNLOADS.items():
                content = partial(FORMATS[ending], briefing)
                show.download(label, content, f"briefing-{code}{ending}", key=f"briefing{ending}")
    text.verdict(chosen.fit)
    if not chosen.fit.has_frontier:
        st.caption("This variant has no frontier, so its briefing only looks ahead.")

    out = "briefing.xlsx"
    python = snippets.python_call("report", chosen.name, code, out, **options)
    shell_command = snippets.command("report", chosen.name, population=code, **options, out=out)
    names = [FINDINGS, *briefing.topics, METHOD]
    with controls.tabs("view", dict(zip(names, names, strict=True))) as name:
        slide(briefing, name, (python, shell_command))


if __name__ == "__main__":
    shell.enter()
