"""The four verdicts on a result, and how they relate to the severity of notices."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, get_args

from frontier.notices.kinds import Kind, Severity
from frontier.notices.notice import Notice

Verdict = Literal["trusted", "approximate", "caution", "do not trust"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
"""From the best to the worst, which is also the order of `Severity`."""


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """Return the worst of some verdicts."""
    return max(verdicts, key=VERDICTS.index)


def verdict_for(severity: Severity) -> Verdict:
    """Return the verdict on a result whose most severe finding has this severity."""
    return VERDICTS[severity.rank]


def severity_of(verdict: Verdict) -> Severity:
    """Return the severity of the notice that gives this verdict."""
    return list(Severity)[VERDICTS.index(verdict)]


def verdict_notice(verdict: Verdict, explanation: str, subject: str = "") -> Notice:
    """Return the notice of a verdict. ``subject`` names the result, if it is one of several."""
    heading = f"Verdict: {verdict}, for {subject}." if subject else f"Verdict: {verdict}."
    message = f"{heading} {explanation}"
    return Notice(message, Kind.VERDICT, severity_of(verdict), summary=explanation)


class Judgement(NamedTuple):
    """A verdict as people read it: a short ``reason``, and the ``details`` with the figures."""

    verdict: Verdict
    reason: str
    details: str

    @property
    def line(self) -> str:
        return f"Verdict: {self.verdict}. {self.reason}"
