"""Four short lessons, each with something to move, a question and its answer."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from frontier import teaching
from frontier.api.teaching import experiment as run_experiment
from frontier.briefing.content import who
from frontier.charts import graduation, lessons
from frontier.data.populations import name_of
from frontier.ui import controls, queries, selection, session, shell, show, snippets


def ask(question: str, answer: str) -> None:
    st.markdown(f"**Question.** {question}")
    with st.expander("Show the answer"):
        st.markdown(answer)


def experiment(name: str, **options: Any) -> pd.DataFrame:
    table = session.kept(("lesson", name, options), lambda: run_experiment(name, **options))
    return snippets.with_call(table, "experiment", name, **options)


def amount(label: str, key: str, steps: Sequence[float], default: float, form: str) -> Any:
    return st.select_slider(label, steps, default, form.format, key=key, **controls.IN_URL)


def the_frontier() -> None:
    st.markdown(
        "At each age, one country has the lowest death rate. Join up those lowest rates, and you "
        "have the **frontier**."
    )
    female = selection.open_fit("anchored-female")
    with st.container(horizontal=True, gap="medium"):
        age = controls.number("Age", "lesson_age", (0, 100), default=70)
        codes = controls.several(
            "Countries",
            "lesson_countries",
            selection.by_name(female.fit.populations),
            default=["NOR", "JPN", "USA", "ESP"],
            name=name_of,
            max_selections=8,
        )
    table = female.table("rates", populations=codes or ["NOR"], ages=[age])
    show.figure(lessons.lowest_of(teaching.mark_lowest(table), who(female.fit)), "lesson-1")
    ask(
        question=(
            "Move the age from 70 to 95, then add or remove a country. Is the frontier one "
            "country? Can adding a country raise it?"
        ),
        answer=(
            "No, and no. The lead changes hands over the years and differs by age, so the "
            "frontier is a patchwork that no country lives under. A new country can only lower "
            "it. It falls more steadily than any one country's rates, because when a leader "
            "stalls another takes over."
        ),
    )


def winning_by_chance() -> None:
    st.markdown(
        "Six populations have exactly the **same** true death rates. Five are large. Choose the "
        "size of the sixth."
    )
    sizes = [1000, 4000, 15_000, 60_000, teaching.RIVAL_BIRTHS]
    births = amount("Births a year in the sixth", "births", sizes, default=4000, form="{:,}")
    table = experiment("chance", births=births)
    show.figure(lessons.chance_wins(table, births, teaching.RIVALS), "lesson-2")
    ask(
        question=(
            "Iceland has about 4,000 births a year. Why does so small a population hold more "
            "than its sixth, and why most of all among children?"
        ),
        answer=(
            "A rate made from few deaths swings widely, and taking the minimum keeps only the "
            "lucky swings. Among children a small population often has no deaths at all, which "
            "no one can beat. So the empirical frontier flatters small countries, and we need a "
            "model of the rates that lie under the counts."
        ),
    )


def smoothing_and_shrinkage() -> None:
    st.markdown(
        "**Smoothing** borrows from neighbouring ages. **Shrinkage** borrows from other "
        "countries. Get close to the truth."
    )
    smoothings = [0, 3, 30, 300, 3000, 100_000, 10_000_000]
    shrinkages = [0, 0.3, 1, 3, 10, 100, 10_000]
    with st.container(horizontal=True, gap="medium"):
        smoothing = amount("Smoothing", "smoothing", smoothings, default=0, form="{:,}")
        shrinkage = amount("Shrinkage", "shrinkage", shrinkages, default=0, form="{:,g}")
    table = experiment("smoothing", smoothing=smoothing, shrinkage=shrinkage)
    show.figure(lessons.smoothing(table), "lesson-3")
    ask(
        question="Find the settings with the smallest error. Why are they at neither end?",
        answer=(
            "With none of either, the estimate copies the noise. Too much smoothing straightens "
            "real features, such as the rise in the late teens; too much shrinkage gives every "
            "country the same rates. A little bias buys a large cut in noise. The models "
            "estimate both amounts from the data."
        ),
    )


def the_oldest_ages() -> None:
    st.markdown(
        "Past 100 there are few people to count, and past 110 almost none. From some age a "
        "**law** must take over from the data."
    )
    graduated = queries.SHIPPED_SOURCE.graduation("GBRTENW", (2010, 2012))
    with st.container(horizontal=True, gap="medium", vertical_alignment="bottom"):
        law = controls.switch("Law", "law", ["gompertz", "logistic"], str.capitalize)
        threshold = controls.number("From age", "lesson_threshold", (60, 105), default=70)
    figure = graduation.average(
        graduated.table("rates"),
        crude=None,
        who="England and Wales, 2010-2012",
        ages=(80, 125),
        candidate=graduated.table("candidate", law, threshold),
        candidate_name=f"{law.capitalize()} from age {threshold}",
    )
    show.figure(figure, "lesson-4")
    ask(
        question=(
            "Try both laws, and early and late thresholds. At which ages does your choice "
            "matter? What does the band say there?"
        ),
        answer=(
            "Below about 100 the choices nearly agree, because the counts pin the rates down. "
            "Beyond 110 they fan out: Gompertz keeps rising and the logistic levels off, and "
            "there are no data to decide. The method averages them all, weighted by how well "
            "each predicts a held-out year, and its band widens to admit the doubt."
        ),
    )


LESSONS = {
    "1. The frontier": the_frontier,
    "2. Winning by chance": winning_by_chance,
    "3. Smoothing": smoothing_and_shrinkage,
    "4. The oldest ages": the_oldest_ages,
}


def draw() -> None:
    with controls.tabs("lesson", LESSONS) as lesson:
        lesson()


if __name__ == "__main__":
    shell.enter()
