"""The course. Each lesson has controls, a chart, and questions beside the chart."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from frontier.course import forecasting, life_tables, old_ages, rates, worksheet
from frontier.course.experiments import SMALL_BIRTHS
from frontier.course.materials import YEAR, Setting, course_fit
from frontier.course.questions import Lesson
from frontier.course.syllabus import CLASSES, LESSONS
from frontier.data.counts import TWO_SEXES
from frontier.ui import controls, quiz, selection, session, shell, show

Options = dict[str, Any]
ROOM = 360  # for a chart, under its controls and a title of two lines


def the_frontier(setting: Setting) -> Options:
    age = controls.number("Age", "lesson_age", (0, 100), rates.USUAL_AGE)
    codes = selection.by_name(course_fit().populations)
    rivals = controls.populations(
        "Other countries", "lesson_countries", codes, rates.RIVALS, max_selections=7
    )
    return {"age": age, "rivals": rivals if set(rivals) - {setting.code} else rates.RIVALS}


def winning_by_chance(setting: Setting) -> Options:
    label = "Births a year in the sixth"
    return {"births": controls.steps(label, "births", rates.BIRTHS, SMALL_BIRTHS, "{:,}")}


def smoothing(setting: Setting) -> Options:
    return {
        "smoothing": controls.steps("Smoothing", "smoothing", rates.SMOOTHINGS, 0, "{:,}"),
        "shrinkage": controls.steps("Shrinkage", "shrinkage", rates.SHRINKAGES, 0, "{:,g}"),
    }


def the_oldest_ages(setting: Setting) -> Options:
    law = controls.switch("Law", "law", ["gompertz", "logistic"], str.capitalize)
    limits = session.cached(("thresholds", setting), lambda: old_ages.threshold_limits(setting))
    threshold = controls.number("From age", "lesson_threshold", limits, old_ages.USUAL_THRESHOLD)
    return {"law": law, "threshold": threshold}


def thresholds(setting: Setting) -> Options:
    return {"law": controls.switch("Law", "given_law", ["logistic", "gompertz"], str.capitalize)}


def a_life_table(setting: Setting) -> Options:
    column = controls.switch("Next column", "column", list(life_tables.COLUMNS))
    age = controls.number("From age", "table_age", life_tables.AGES, life_tables.USUAL_AGE)
    return {"age": age, "asked": [column]}


def cohorts(setting: Setting) -> Options:
    return {"age": controls.switch("At age", "cohort_age", [65, 50, 80])}


def improvement(setting: Setting) -> Options:
    return {"age": controls.number("Age", "lesson_age", (0, 100), forecasting.USUAL_AGE)}


def forecasts(setting: Setting) -> Options:
    offered = forecasting.origins(setting)
    origin = controls.one("Go back to", "back_to", offered, forecasting.USUAL_ORIGIN, width=130)
    start = session.cached(
        ("start", setting, origin), lambda: forecasting.life_expectancy_at_origin(setting, origin)
    )
    case = f"{setting.code}-{setting.sex}-{origin}"
    guess, is_final = quiz.guess(f"Your forecast for {YEAR}", case, round(start, 1))
    return {"origin": origin, "guess": guess, "revealed": is_final}


CONTROLS: dict[str, Callable[[Setting], Options]] = dict(
    zip(
        LESSONS,
        (
            the_frontier,
            winning_by_chance,
            smoothing,
            the_oldest_ages,
            thresholds,
            a_life_table,
            cohorts,
            improvement,
            forecasts,
        ),
        strict=True,
    )
)


def teacher_controls(setting: Setting) -> bool:
    """Draw the teacher's controls, and return whether the answers are hidden."""
    st.divider()
    is_hidden = controls.toggle("Hide the answers", "hide_answers")
    for label, with_key in (("Worksheet", False), ("Worksheet with its key", True)):
        if not (with_key and is_hidden):
            name = f"worksheet-{setting.code}{'-key' if with_key else ''}.html"
            show.download(label, partial(worksheet.to_html, setting, with_key), name, key=label)
    for number, topic in CLASSES.items():
        numbers = [name[0] for name, slot in LESSONS.items() if slot.class_number == number]
        minutes = sum(slot.minutes for slot in LESSONS.values() if slot.class_number == number)
        st.caption(
            f"Class {number}: {topic}. Lessons {numbers[0]}-{numbers[-1]}, {minutes} minutes."
        )
    shell.link("methods", "Glossary", view="Glossary")
    return is_hidden


def teach(name: str, setting: Setting, is_hidden: bool) -> None:
    picture, words = st.columns([8, 5], gap="medium")
    with picture, st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        options = CONTROLS[name](setting)
    is_guessed = options.get("revealed")
    if is_guessed and is_hidden:
        options["revealed"] = False
    lesson: Lesson = session.cached(
        ("lesson", name, setting, options), lambda: LESSONS[name].make(setting, **options)
    )
    with picture:
        show.figure(lesson.figure, f"lesson-{name[0]}", with_notes=False, room=ROOM)
    with words:
        st.markdown(lesson.intro)
        if lesson.table is not None:
            quiz.table(lesson.table)
        questions = list(lesson.questions)
        if is_guessed is not None:
            quiz.outcome(questions.pop(0), is_guessed, is_hidden)
        for question in questions:
            quiz.ask(question, is_hidden)
        quiz.discuss(lesson, questions, is_hidden)


def draw() -> None:
    with st.sidebar:
        sex = selection.sex(TWO_SEXES)
        setting = Setting(selection.country(course_fit().populations), sex)
        is_hidden = teacher_controls(setting)
    with controls.tabs("lesson", dict(zip(LESSONS, LESSONS, strict=True))) as name:
        teach(name, setting, is_hidden)


if __name__ == "__main__":
    shell.enter()
