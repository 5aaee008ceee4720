"""The findings behind a verdict, recovered from the paragraph that formats 1 to 3 saved.

The patterns here describe what those releases wrote, which can no longer change.
"""

import re
from collections.abc import Sequence

from frontier.data.populations import name_of
from frontier.fits.forecast_checks import forecast_doubt, forecast_years
from frontier.fits.verdict import NOT_CONVERGED, SUNK
from frontier.notices.kinds import Kind, Severity
from frontier.notices.notice import Notice, replace_notice
from frontier.notices.verdicts import Verdict, severity_of

_SEX = r"(?:(?:Female|Male)s: )?"
_NOTE, _APPROXIMATE, _CAUTION, _DO_NOT_TRUST = Severity
# How each kind of finding began, and the lowest severity that it could have.
_OPENINGS = {
    r"(?:NUTS|Split HMC) converged": (Kind.CONVERGENCE, _NOTE),
    r"(?:NUTS|Split HMC) (?:spent its|has not converged:)": (Kind.CONVERGENCE, _CAUTION),
    "The search for the best fit": (Kind.CONVERGENCE, _DO_NOT_TRUST),
    "This is the quick fit|A least-squares baseline": (Kind.APPROXIMATION, _APPROXIMATE),
    "The frontier has sunk": (Kind.SUNK_FRONTIER, _CAUTION),
    "The model misses a typical rate": (Kind.POOR_FIT, _CAUTION),
    "The pandemic years": (Kind.PANDEMIC, _CAUTION),
    "The data are estimates|Single ages were split": (Kind.MODELLED_COUNTS, _CAUTION),
    "Warning: ": (Kind.IMPLAUSIBLE_COUNTS, _CAUTION),
    f"{_SEX}The forecast for ": (Kind.FORECAST_PACE, _CAUTION),
    f"{_SEX}The ranking inverts": (Kind.FORECAST_RANKING, _CAUTION),
    f"{_SEX}The fit misses the last years": (Kind.FORECAST_START, _CAUTION),
}
_NEXT_FINDING = re.compile(rf"(?<=\.) (?={'|'.join(_OPENINGS)})")
_ALL_CLEAR = " The forecast is in line with each population's past and its peers."
_OF_FORECASTS = (Kind.FORECAST_PACE, Kind.FORECAST_RANKING, Kind.FORECAST_START)


def _named_in(text: str, populations: Sequence[str]) -> list[str]:
    """Return the populations that a doubt names.

    If the text cuts its list short, return an empty list, which stands for all populations.
    """
    if re.search(r" and [\d,]+ more\.", text):
        return []
    return [
        code
        for code in populations
        if re.search(rf"(?:for|of|,|and) {re.escape(name_of(code))}(?: is |:|,| and |\.)", text)
    ]


def _finding(text: str, populations: Sequence[str], last_year: int) -> Notice:
    for opening, (kind, severity) in _OPENINGS.items():
        if not re.match(opening, text):
            continue
        if kind in _OF_FORECASTS:
            label, _, rest = text.partition(": ")
            sex = {"Females": "female", "Males": "male"}.get(label)
            codes = [] if kind is Kind.FORECAST_RANKING else _named_in(text, populations)
            message = rest if sex else text
            return forecast_doubt(kind, message, codes, sex, forecast_years(last_year))
        summaries = {
            (Kind.CONVERGENCE, _CAUTION): NOT_CONVERGED,
            (Kind.SUNK_FRONTIER, _CAUTION): SUNK,
        }
        first_sentence = text.split(". ")[0].removesuffix(".") + "."
        return Notice(text, kind, severity, summary=summaries.get((kind, severity), first_sentence))
    return Notice(text)


def findings_in(
    explanation: str, verdict: Verdict, populations: Sequence[str], last_year: int
) -> list[Notice]:
    """Return the findings in a saved explanation. The first is the one that gave the verdict."""
    texts = _NEXT_FINDING.split(explanation.removesuffix(_ALL_CLEAR))
    first, *others = (_finding(text, populations, last_year) for text in texts)
    return [replace_notice(first, severity=severity_of(verdict)), *others]
