"""A verdict as people read it: one plain line, with the figures behind it kept apart."""

from typing import NamedTuple

DOUBTS = ("Do not trust", "Caution:")
"""How a notice starts that doubts a result, the graver first."""


class Judgement(NamedTuple):
    verdict: str
    reason: str
    details: str

    @property
    def line(self) -> str:
        return f"Verdict: {self.verdict}. {self.reason}"
