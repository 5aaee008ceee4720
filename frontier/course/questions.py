"""What a lesson holds, and how an answer is marked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from frontier.charts.figure import Figure

_LATEST_YEAR = 2200  # a number that may be a year is written without a comma


@dataclass(frozen=True)
class NumericQuestion:
    """A question with a numerical answer. ``mistakes`` maps common wrong answers to hints."""

    text: str
    answer: float
    tolerance: float
    working: str
    decimals: int = 1
    unit: str = ""
    mistakes: Mapping[float, str] = field(default_factory=dict)

    @property
    def solution(self) -> str:
        commas = "," if abs(self.answer) > _LATEST_YEAR else ""
        return f"{self.answer:z{commas}.{self.decimals}f}{self.unit}. {self.working}"

    def is_right(self, given: float) -> bool:
        return abs(given - self.answer) <= self.tolerance

    def hint(self, given: float) -> str:
        mistakes = [
            hint for wrong, hint in self.mistakes.items() if abs(given - wrong) <= self.tolerance
        ]
        if self.unit == "%" and self.is_right(100 * given):
            mistakes.append("Give it as a percentage.")
        return " ".join([f"Too {'high' if given > self.answer else 'low'}.", *mistakes[:1]])


@dataclass(frozen=True)
class MultipleChoice:
    text: str
    options: Sequence[str]
    answer: str
    working: str

    @property
    def solution(self) -> str:
        return f"{self.answer}. {self.working}"

    def is_right(self, given: str) -> bool:
        return given == self.answer

    def hint(self, given: str) -> str:
        return "Not that one. Look again."


Question = NumericQuestion | MultipleChoice


def feedback(question: Question, given: float | str, show_working: bool) -> tuple[bool, str]:
    """Return whether an answer is right, and the reply. A wrong one never gets the solution."""
    if not question.is_right(given):  # type: ignore[arg-type]
        return False, question.hint(given)  # type: ignore[arg-type]
    return True, f"Right: {question.solution}" if show_working else "Right."


@dataclass(frozen=True, eq=False)
class Lesson:
    """One lesson's introduction, chart and questions.

    ``table`` holds the figures that the questions need, as text. ``discussion`` is an open question
    for the class, with its answer.
    """

    intro: str
    figure: Figure
    questions: Sequence[Question]
    discussion: tuple[str, str]
    table: pd.DataFrame | None = None
