"""The manual's page on the models, with a tab for each of its sections."""

import streamlit as st

from frontier.system.paths import shipped
from frontier.ui import controls, shell


def sections() -> dict[str, str]:
    """Return the text under each second-level heading, by heading."""
    manual = (shipped("docs") / "models.md").read_text(encoding="utf-8")
    _introduction, *parts = manual.split("\n## ")
    return dict(part.split("\n", 1) for part in parts)


def draw() -> None:
    with controls.tabs("view", sections()) as section:
        st.markdown(section)


if __name__ == "__main__":
    shell.enter()
