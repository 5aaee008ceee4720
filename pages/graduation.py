"""The English Life Tables method, step by step."""

import streamlit as st

from frontier.charts import graduation as charts
from frontier.charts.graduation import HOW_TO_READ_THRESHOLDS
from frontier.graduation.laws import LAWS
from frontier.life_tables.arithmetic import LAST_AGE
from frontier.ui import choices, controls, graduations, selection, shell, show
from frontier.ui.queries import ChosenGraduation

OLD_FROM = 80
AGES_BEFORE_THRESHOLD = 5  # the chart always shows this many ages below the threshold


def graduated_rates(graduated: ChosenGraduation, caption: str) -> None:
    show.figure(
        charts.average(graduated.table("rates"), graduated.residuals(), caption), "graduated"
    )


def old_ages(graduated: ChosenGraduation, caption: str) -> None:
    offered = graduated.table("thresholds")["threshold"]
    with controls.row():
        law = controls.switch("Law", "law", LAWS, str.capitalize)
        threshold = controls.number("From age", "threshold", (offered.min(), offered.max()), 90)
    figure = charts.average(
        graduated.table("rates"),
        graduated.residuals(),
        caption,
        ages=(min(OLD_FROM, threshold - AGES_BEFORE_THRESHOLD), LAST_AGE),
        candidate=graduated.table("candidate", law, threshold),
        candidate_name=f"{law.capitalize()} from age {threshold}",
    )
    show.figure(figure, "old-ages")


def thresholds(graduated: ChosenGraduation, caption: str) -> None:
    st.markdown(HOW_TO_READ_THRESHOLDS)
    for column, law in zip(st.columns(len(LAWS)), LAWS, strict=True):
        with column:
            figure = charts.thresholds(graduated.table("thresholds"), law, caption)
            show.figure(figure, f"thresholds-{law}", with_notes=False)
    show.figure(charts.laws(graduated.table("laws"), caption), "laws")


def each_law(graduated: ChosenGraduation, caption: str) -> None:
    show.figure(charts.by_law(graduated.table("by_law"), graduated.residuals(), caption), "by-law")


def plain_spline(graduated: ChosenGraduation, caption: str) -> None:
    figure = charts.plain_spline(graduated.table("plain_spline"), graduated.residuals(), caption)
    show.figure(figure, "plain-spline")


def residuals(graduated: ChosenGraduation, caption: str) -> None:
    table = graduated.residuals()
    if table is None:
        st.info(
            "Residuals and crude rates need counts. Add your own under Data, or choose the "
            "practice data."
        )
        shell.offer_real_counts()
    else:
        show.figure(charts.residuals(table, caption), "residuals")


def tests(graduated: ChosenGraduation, caption: str) -> None:
    st.caption(
        "The counts are summed over the years. A test passes when its value lies from low to high. "
        "The value for years lived is the graduated figure minus the crude one. For deviations it "
        "is their mean square, and for signs it counts the deviations above zero."
    )
    table = graduated.table("tests").round(3)
    show.table(table, "Tests", f"graduation-tests-{caption}", caption, with_notes=True)


def validation_year(graduated: ChosenGraduation, caption: str) -> None:
    sexes = graduated.result.sexes
    choices.share("sex", "split_sex")
    with controls.row():
        sex = controls.one("Sex", "split_sex", sexes, name=str.capitalize, width=160)
    choices.share("split_sex", "sex")
    st.caption(
        "The paper's weights under each split. Single thresholds are sensitive to it. The averaged "
        "rates are much less so, unless the year held out is unusual."
    )
    for column, name in zip(st.columns(2), ("split_thresholds", "split_rates"), strict=True):
        with column:
            figure = charts.by_split(graduated.table(name), sex, caption)
            show.figure(figure, name.replace("_", "-"), with_notes=False)
    st.dataframe(graduated.table("splits").round(3), hide_index=True)


VIEWS = {
    "Graduated rates": graduated_rates,
    "Old ages": old_ages,
    "Thresholds": thresholds,
    "Each law": each_law,
    "Plain spline": plain_spline,
    "Residuals": residuals,
    "Tests": tests,
    "Validation year": validation_year,
}


def draw() -> None:
    graduated, caption = graduations.choose(selection.source())
    with controls.tabs("view", VIEWS) as view:
        view(graduated, caption)


if __name__ == "__main__":
    shell.enter()
