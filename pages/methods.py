"""The equations, a glossary, the limits and the citations."""

from importlib.resources import files

import streamlit as st

from frontier.data.populations import HMD_CREDIT
from frontier.ui import controls, shell

shell.enter()
text = (
    files("frontier.ui")
    .joinpath("methods.md")
    .read_text(encoding="utf-8")
    .replace("HMD_CREDIT", HMD_CREDIT)
)
sections = dict(section.split("\n", 1) for section in f"\n{text}".split("\n## ")[1:])
view, tab = controls.tabs("view", list(sections))
with tab:
    st.markdown(sections[view])
