"""How fast the empirical frontier falls."""

import streamlit as st

from frontier.charts import empirical as charts
from frontier.ui import controls, selection, shell, show

shell.enter()
chosen = selection.counts(selection.source())
with controls.row():
    slopes = st.toggle("Show each age's own slope", key="slopes", **controls.IN_URL)
table = chosen.source.empirical("improvement", **chosen.options)
show.figure(charts.improvement(table, chosen.who, slopes), "improvement")
