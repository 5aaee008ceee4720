"""One country in plain words, ready to export."""

from functools import partial

import streamlit as st

from frontier.briefing.content import YEARS_AHEAD, build
from frontier.briefing.formats import FORMATS
from frontier.ui import controls, scenarios, selection, session, shell, show, snippets, text

DOWNLOADS = {".html": "Web page", ".pptx": "PowerPoint", ".xlsx": "Excel"}


def draw() -> None:
    chosen = selection.fit()
    code = selection.country(chosen.fit.populations)
    with st.sidebar:
        ahead = controls.number("Years ahead", "briefing_ahead", (5, 50), YEARS_AHEAD, step=5)
    until = chosen.fit.last_year + ahead
    scenario = scenarios.one(chosen.fit)
    options = {"until": until, "sex": chosen.sex, "scenario": scenario}
    briefing = session.kept(
        (chosen.key, "briefing", code, options), lambda: build(chosen.fit, code, until, scenario)
    )

    st.html(text.tag("h2", briefing.title) + text.tag("p", briefing.subtitle, "figure-note"))
    with controls.row():
        for ending, label in DOWNLOADS.items():
            content = partial(FORMATS[ending], briefing)
            show.download(label, content, f"briefing-{code}{ending}", key=f"briefing{ending}")
    text.verdict(chosen.fit.diagnostics)

    out = "briefing.xlsx"
    python = snippets.python_call("report", chosen.name, code, out, **options)
    line = snippets.command("report", chosen.name, population=code, **options, out=out)
    for number, section in enumerate(briefing.sections, 1):
        st.subheader(section.heading, anchor=False, divider="gray")
        st.html(text.tag("p", section.text))
        figure = show.with_code(section.figure, python, line)
        show.figure(figure, f"briefing-{number}", with_notes=False)
    text.notes([*briefing.notices, briefing.source])


if __name__ == "__main__":
    shell.enter()
