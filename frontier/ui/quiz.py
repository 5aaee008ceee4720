"""A lesson's questions on the page. Answers last for the visit, and are never stored."""

import zlib
from collections.abc import Sequence

import pandas as pd
import streamlit as st

from frontier.course.questions import Lesson, MultipleChoice, Question, feedback
from frontier.ui import text

_GUESS_BELOW, _GUESS_ABOVE = 4, 14  # years either side of the last known life expectancy


def table(shown: pd.DataFrame) -> None:
    st.html(shown.to_html(index=False, border=0, classes="lesson-table"))


def ask(question: Question, is_hidden: bool) -> None:
    # The key depends on the answer, so that a question about other data starts empty.
    key = f"answer-{zlib.crc32(f'{question.text}{question.answer}'.encode())}"
    label = text.plain(question.text)
    given: float | str | None
    if isinstance(question, MultipleChoice):
        given = st.radio(label, question.options, index=None, horizontal=True, key=key)
    else:
        placeholder = f"Your answer{', in %' if question.unit == '%' else ''}"
        given = st.number_input(label, value=None, format="%g", placeholder=placeholder, key=key)
    if given is not None:
        is_right, message = feedback(question, given, show_working=not is_hidden)
        (st.success if is_right else st.warning)(text.plain(message))


def guess(label: str, case: str, start: float) -> tuple[float, bool]:
    """Draw a slider for a forecast, and return its value and whether it is final.

    The slider is disabled while the guess is final.
    """
    final: dict[str, float] = st.session_state.setdefault("final-guesses", {})
    limits = float(round(start) - _GUESS_BELOW), float(round(start) + _GUESS_ABOVE)
    is_final, key = case in final, f"guess-{case}"
    value = st.slider(label, *limits, final.get(case, start), 0.1, "%.1f", key, disabled=is_final)

    def toggle_final() -> None:
        if final.pop(case, None) is None:
            final[case] = st.session_state[key]

    st.button(
        "Guess again" if is_final else "See what happened", type="primary", on_click=toggle_final
    )
    return round(value, 1), is_final


def outcome(question: Question, is_guessed: bool, is_hidden: bool) -> None:
    st.markdown(text.plain(question.text))
    if is_guessed and is_hidden:
        st.info("Your guess is in. What happened is hidden for now.")
    elif is_guessed:
        st.success(text.plain(f"It was {question.solution}"))


def discuss(lesson: Lesson, asked: Sequence[Question], is_hidden: bool) -> None:
    question, answer = lesson.discussion
    st.markdown(f"**Discuss.** {text.plain(question)}")
    if not is_hidden:
        with st.expander("Show the answers"):
            answers = [*(each.solution for each in asked), answer]
            st.markdown("\n".join(f"1. {text.plain(each)}" for each in answers))
