"""One country in plain words, ready to export."""

from functools import partial

import streamlit as st

from frontier.briefing.content import YEARS_AHEAD, build
from frontier.briefing.formats import FORMATS
from frontier.ui import controls, queries, selection, session, shell, show, text

shell.enter()
chosen = selection.fit()
code = selection.country(chosen.fit.populations)
with st.sidebar:
    until = chosen.fit.last_year + controls.number(
        "Years ahead", "briefing_ahead", (5, 50), YEARS_AHEAD, step=5
    )
briefing = session.kept(
    (chosen.key, "briefing", code, until), lambda: build(chosen.fit, code, until)
)

st.html(text.tag("h2", briefing.title) + text.tag("p", briefing.subtitle, "figure-note"))
with controls.row():
    for ending, label in {".html": "Web page", ".pptx": "PowerPoint", ".xlsx": "Excel"}.items():
        show.download(
            label,
            partial(FORMATS[ending], briefing),
            f"briefing-{code}{ending}",
            f"briefing{ending}",
        )
text.verdict(chosen.fit.diagnostics)

python = queries.python_call("report", chosen.name, code, "briefing.xlsx", until=until)
line = queries.command("report", chosen.name, population=code, until=until, out="briefing.xlsx")
for number, section in enumerate(briefing.sections, 1):
    st.subheader(section.heading, anchor=False, divider="gray")
    st.html(text.tag("p", section.text))
    show.figure(
        show.with_code(section.figure, python, line), f"briefing-{number}", with_notes=False
    )
text.notes([*briefing.notices, briefing.source])
