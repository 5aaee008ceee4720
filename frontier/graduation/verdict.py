"""The verdict on a graduation, on the same scale as the verdict on a fit."""

from collections.abc import Sequence
from typing import get_args

from frontier.data.populations import join_with_and
from frontier.graduation.adherence import (
    BAND,
    DEVIATIONS,
    OVERALL,
    RUNS,
    SIGNS,
    YEARS_LIVED,
    Outcome,
)
from frontier.notices.verdicts import Verdict
from frontier.options.choices import Weights

WEIGHTS = get_args(Weights)
_SEVERE_MULTIPLE = 3  # a level test that misses by this multiple of its limit means "do not trust"


def _is_severe(outcome: Outcome) -> bool:
    if outcome.test not in (OVERALL, BAND, YEARS_LIVED):
        return False
    ideal = 0 if outcome.test == YEARS_LIVED else 1
    return abs(outcome.value - ideal) > _SEVERE_MULTIPLE * (outcome.high - ideal)


def verdict_of(outcomes: Sequence[Outcome]) -> Verdict:
    if any(map(_is_severe, outcomes)):
        return "do not trust"
    return "trusted" if all(outcome.passed for outcome in outcomes) else "caution"


def chosen_weights(asked: str, paper: Sequence[Outcome]) -> str:
    """Return the weights to use. ``auto`` keeps the paper's if they pass every test."""
    if asked != "auto":
        return asked
    return "paper" if verdict_of(paper) == "trusted" else "pooled"


def _faults(outcomes: Sequence[Outcome]) -> list[str]:
    """Return a clause for each kind of failed test, with the most serious first."""
    failed = [outcome for outcome in outcomes if not outcome.passed]
    clauses = []
    shares = [f"{each.value:.1%} overall" for each in failed if each.test == OVERALL]
    if bands := [each for each in failed if each.test == BAND]:
        worst = max(bands, key=lambda each: abs(each.value - 1))
        shares.append(f"{worst.value:.0%} at ages {worst.ages}")
    if shares:
        clauses.append(f"actual over expected deaths are {join_with_and(shares)}")
    for each in failed:
        if each.test == YEARS_LIVED:
            side = "above" if each.value > 0 else "below"
            clauses.append(f"the years lived are {abs(each.value):.2f} {side} the crude figure")
        elif each.test == DEVIATIONS:
            clauses.append("the standardised deviations are too large")
        elif each.test == SIGNS:
            side = "below" if each.value > each.high else "above"
            clauses.append(f"the rates lie {side} the crude ones at too many ages")
        elif each.test == RUNS:
            clauses.append("the deviations keep their sign over long runs of ages")
    return clauses


def explanation(used: Sequence[Outcome], paper: Sequence[Outcome], weights: str, year: int) -> str:
    """Return the sentences that explain one sex's verdict.

    ``used`` holds the test outcomes under the ``weights`` in use, and ``paper`` those under the
    paper's weights, with ``year`` held out.
    """
    faults, papers_faults = "; ".join(_faults(used)), _faults(paper)
    if weights == "paper":
        opening = f"The paper's weights, with {year} held out,"
        if faults:
            return f"{opening} fail the actuarial tests: {faults}. Use the default weights."
        return f"{opening} pass the actuarial tests."
    reason = ""
    if papers_faults:
        reason = f" The paper's weights, with {year} held out, fail: {papers_faults[0]}."
    outcome = f"fail some actuarial tests: {faults}" if faults else "pass the actuarial tests"
    return f"Pooled weights, which no single year can dominate, are used and {outcome}.{reason}"
