"""One verdict on a fit, in plain words, with what to do next."""

from dataclasses import dataclass
from typing import Literal

from frontier.data.spans import describe
from frontier.models.convergence import MAX_RHAT, MIN_ESS, Sampling
from frontier.models.settings import FitSettings

Verdict = Literal["trusted", "approximate", "caution", "do not trust"]
VERDICTS: tuple[Verdict, ...] = ("trusted", "approximate", "caution", "do not trust")

MAX_GAP = 0.15
SUNK_GAP = 0.4
PANDEMIC = (2020, 2021, 2022)
_ROUGH_DISPERSION = 100.0  # a tenth of each rate is unexplained
_FEW_DEATHS = 200_000
_FEW_CELLS = 5_000


@dataclass(frozen=True)
class Diagnostics:
    """``gap`` is the mean over ages of the smallest median deviation at t = 0; None without a
    frontier. ``sampling`` is None for a quick fit."""

    gap: float | None
    sampling: Sampling | None
    verdict: Verdict
    explanation: str

    def __str__(self) -> str:
        return f"Verdict: {self.verdict}. {self.explanation}"


def _on_sampling(run: Sampling, limit: float) -> tuple[Verdict, str]:
    figures = f"R-hat {run.max_rhat:.3f}, {run.min_ess:,.0f} effective draws"
    if run.converged:
        return "trusted", f"NUTS converged ({figures}, no divergences)."
    said = []
    if run.max_rhat > MAX_RHAT or run.min_ess < MIN_ESS:
        said.append(
            f"NUTS spent its {limit:g} seconds and has not converged ({figures}; it needs at most "
            f"{MAX_RHAT} and at least {MIN_ESS}). Allow more time, or select less."
        )
    if run.divergences:
        said.append(
            f"NUTS has not converged: {run.divergences:,} of {run.draws:,} draws diverged, so the "
            "intervals may be too narrow. Add populations or years, or try another variant."
        )
    far = run.max_rhat > 1.05 or run.min_ess < 100 or run.divergences > run.draws / 100
    return "do not trust" if far else "caution", " ".join(said)


def _on_quick_fit(variant: str, settled: bool, small: bool) -> tuple[Verdict, str]:
    if not settled:
        return "do not trust", (
            "The search for the best fit did not settle: these data say too little for this "
            "variant. Add populations or years, or try another variant."
        )
    if variant not in ("anchored", "independent"):
        advice = "Its deviations can be well off for this variant: run NUTS before quoting them."
    elif small:
        advice = (
            "On a small selection its intervals can be a fifth too narrow: run NUTS before "
            "quoting them."
        )
    else:
        advice = "For a selection this large it is close to NUTS, which gives the exact answer."
    return "approximate", f"This is the quick fit. {advice}"


def judge(
    settings: FitSettings,
    *,
    gap: float | None,
    sampling: Sampling | None,
    settled: bool | None,
    dispersion: float,
    deaths: float,
    cells: int,
    years: list[int],
) -> Diagnostics:
    """The worst finding decides. ``settled`` is None for a baseline, which has no search."""
    findings: list[tuple[Verdict, str]] = []
    if sampling:
        findings.append(_on_sampling(sampling, settings.max_seconds))
    elif settled is not None:
        findings.append(
            _on_quick_fit(settings.variant, settled, deaths < _FEW_DEATHS or cells < _FEW_CELLS)
        )
    else:
        said = "A least-squares baseline, for comparison: its intervals are usually too narrow."
        findings.append(("approximate", said))

    if gap is not None and gap > MAX_GAP:
        remedy = "Add larger populations" if settings.variant == "anchored" else "Use anchored"
        findings.append(
            (
                "do not trust" if gap > SUNK_GAP else "caution",
                f"The frontier has sunk below every population (gap {gap:.2f}; at most {MAX_GAP} "
                f"is sound), so it and the deviations do not describe best practice. {remedy}.",
            )
        )
    if dispersion < _ROUGH_DISPERSION:
        findings.append(
            (
                "caution",
                f"The model misses a typical rate by {dispersion**-0.5:.0%} beyond chance. Exclude "
                "wars and epidemics, or choose fewer years.",
            )
        )
    if pandemic := [year for year in years if year in PANDEMIC]:
        findings.append(
            (
                "caution",
                f"The pandemic years {describe(pandemic)} are in the fit and bend its forecasts. "
                "Exclude them.",
            )
        )
    findings.sort(key=lambda finding: -VERDICTS.index(finding[0]))
    return Diagnostics(gap, sampling, findings[0][0], " ".join(text for _, text in findings))
