"""Four short lessons, each with something to move, a question and its answer."""

from typing import Any

import pandas as pd
import streamlit as st

from frontier import teaching
from frontier.api.teaching import experiment as run_experiment
from frontier.briefing.content import who
from frontier.charts import graduation, lessons
from frontier.data.populations import name_of
from frontier.ui import controls, queries, selection, session, shell, show

shell.enter()
view, tab = controls.tabs(
    "lesson", ["1. The frontier", "2. Winning by chance", "3. Smoothing", "4. The oldest ages"]
)
female = selection.open_fit("anchored-female")


def ask(question: str, answer: str) -> None:
    st.markdown(f"**Question.** {question}")
    with st.expander("Show the answer"):
        st.markdown(answer)


def experiment(name: str, **options: Any) -> pd.DataFrame:
    table = session.kept(("lesson", name, options), lambda: run_experiment(name, **options))
    return queries.reproducible(
        table,
        queries.python_call("experiment", name, **options),
        queries.command("experiment", name, **options),
    )


with tab:
    if view.startswith("1"):
        st.markdown(
            "At each age, one country has the lowest death rate. Join up those lowest rates, and "
            "you have the **frontier**."
        )
        with st.container(horizontal=True, gap="medium"):
            age = controls.number("Age", "lesson_age", (0, 100), 70)
            codes = controls.several(
                "Countries",
                "lesson_countries",
                selection.by_name(female.fit.populations),
                ["NOR", "JPN", "USA", "ESP"],
                name_of,
                max_selections=8,
            )
        table = female.table("rates", populations=codes or ["NOR"], ages=[age])
        show.figure(lessons.lowest_of(teaching.mark_lowest(table), who(female.fit)), "lesson-1")
        ask(
            (
                "Move the age from 70 to 95, then add or remove a country. Is the frontier one "
                "country? Can adding a country raise it?"
            ),
            "No, and no. The lead changes hands over the years and differs by age, so the "
            "frontier is a patchwork that no "
            "country lives under. A new country can only lower it. It falls more steadily than "
            "any one country's rates, "
            "because when a leader stalls another takes over.",
        )
    elif view.startswith("2"):
        st.markdown(
            "Six populations have exactly the **same** true death rates. Five are large. Choose "
            "the size of the sixth."
        )
        births = st.select_slider(
            "Births a year in the sixth",
            [1000, 4000, 15_000, 60_000, teaching.RIVAL_BIRTHS],
            4000,
            "{:,}".format,
            key="births",
            **controls.IN_URL,
        )
        table = experiment("chance", births=births)
        show.figure(lessons.chance_wins(table, births, teaching.RIVALS), "lesson-2")
        ask(
            (
                "Iceland has about 4,000 births a year. Why does so small a population hold more "
                "than its sixth, and why most of all among children?"
            ),
            "A rate made from few deaths swings widely, and taking the minimum keeps only the "
            "lucky swings. Among children "
            "a small population often has no deaths at all, which no one can beat. So the "
            "empirical frontier flatters small "
            "countries, and we need a model of the rates that lie under the counts.",
        )
    elif view.startswith("3"):
        st.markdown(
            "**Smoothing** borrows from neighbouring ages. **Shrinkage** borrows from other "
            "countries. Get close to the truth."
        )
        with st.container(horizontal=True, gap="medium"):
            smoothing = st.select_slider(
                "Smoothing",
                [0, 3, 30, 300, 3000, 100_000, 10_000_000],
                0,
                "{:,}".format,
                key="smoothing",
                **controls.IN_URL,
            )
            shrinkage = st.select_slider(
                "Shrinkage",
                [0, 0.3, 1, 3, 10, 100, 10_000],
                0,
                "{:,g}".format,
                key="shrinkage",
                **controls.IN_URL,
            )
        show.figure(
            lessons.smoothing(experiment("smoothing", smoothing=smoothing, shrinkage=shrinkage)),
            "lesson-3",
        )
        ask(
            "Find the settings with the smallest error. Why are they at neither end?",
            "With none of either, the estimate copies the noise. Too much smoothing straightens "
            "real features, such as the "
            "rise in the late teens; too much shrinkage gives every country the same rates. A "
            "little bias buys a large "
            "cut in noise. The models estimate both amounts from the data.",
        )
    else:
        st.markdown(
            "Past 100 there are few people to count, and past 110 almost none. From some age a "
            "**law** must take over from the data."
        )
        graduated = queries.Source("shipped", "shipped", "shipped").graduation(
            "GBRTENW", (2010, 2012)
        )
        with st.container(horizontal=True, gap="medium", vertical_alignment="bottom"):
            law = controls.switch("Law", "law", ["gompertz", "logistic"], str.capitalize)
            threshold = controls.number("From age", "lesson_threshold", (60, 105), 70)
        candidate = graduated.table("candidate", law, threshold)
        name = f"{law.capitalize()} from age {threshold}"
        show.figure(
            graduation.average(
                graduated.table("rates"),
                None,
                "England and Wales, 2010-2012",
                (80, 125),
                candidate,
                name,
            ),
            "lesson-4",
        )
        ask(
            (
                "Try both laws, and early and late thresholds. At which ages does your choice "
                "matter? What does the band say there?"
            ),
            "Below about 100 the choices nearly agree, because the counts pin the rates down. "
            "Beyond 110 they fan out: "
            "Gompertz keeps rising and the logistic levels off, and there are no data to decide. "
            "The method averages "
            "them all, weighted by how well each predicts a held-out year, and its band widens to "
            "admit the doubt.",
        )
