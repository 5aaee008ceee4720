"""How fast the empirical frontier falls."""

import streamlit as st

from frontier.charts import empirical as charts
from frontier.ui import controls, selection, shell, show


def draw() -> None:
    chosen = selection.counts(selection.source())
    with controls.row():
        slopes = st.toggle("Show each age's own slope", key="slopes", **controls.IN_URL)
    table = chosen.empirical("improvement")
    show.figure(charts.improvement(table, chosen.who, slopes), "improvement")


if __name__ == "__main__":
    shell.enter()
