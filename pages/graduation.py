"""The English Life Tables method, step by step."""

import streamlit as st

from frontier.charts import graduation as charts
from frontier.graduation.laws import LAWS
from frontier.ui import controls, graduations, selection, shell, show

shell.enter()
graduated, who = graduations.choose(selection.source())
crude = graduated.residuals()
view, tab = controls.tabs(
    "view",
    [
        "Graduated rates",
        "Old ages",
        "Thresholds",
        "Each law",
        "Plain spline",
        "Residuals",
        "Validation year",
    ],
)

with tab:
    if view == "Graduated rates":
        show.figure(charts.average(graduated.table("rates"), crude, who), "graduated")
    elif view == "Old ages":
        ages = graduated.table("thresholds")["threshold"]
        with controls.row():
            law = controls.switch("Law", "law", LAWS, str.capitalize)
            threshold = controls.number("From age", "threshold", (ages.min(), ages.max()), 90)
        candidate = graduated.table("candidate", law, threshold)
        zoom = (min(80, threshold - 5), 125)
        name = f"{law.capitalize()} from age {threshold}"
        show.figure(
            charts.average(graduated.table("rates"), crude, who, zoom, candidate, name), "old-ages"
        )
    elif view == "Thresholds":
        for column, law in zip(st.columns(2), LAWS, strict=True):
            with column:
                show.figure(
                    charts.thresholds(graduated.table("thresholds"), law, who),
                    f"thresholds-{law}",
                    False,
                )
        show.figure(charts.laws(graduated.table("laws"), who), "laws")
    elif view == "Each law":
        show.figure(charts.by_law(graduated.table("by_law"), crude, who), "by-law")
    elif view == "Plain spline":
        show.figure(
            charts.plain_spline(graduated.table("plain_spline"), crude, who), "plain-spline"
        )
    elif view == "Residuals":
        if crude is None:
            st.info(
                "Residuals and crude rates need counts. Add your own under Data, or choose the "
                "practice data."
            )
        else:
            show.figure(charts.residuals(crude, who), "residuals")
    else:
        with controls.row():
            sex = controls.one(
                "Sex", "split_sex", graduated.result.sexes, name=str.capitalize, width=160
            )
        st.caption(
            "Single thresholds are sensitive to the split. The averaged rates are much less so."
        )
        for column, name in zip(st.columns(2), ("split_thresholds", "split_rates"), strict=True):
            with column:
                show.figure(
                    charts.by_split(graduated.table(name), sex, who), name.replace("_", "-"), False
                )
        st.dataframe(graduated.table("splits").round(3), hide_index=True)
