"""One verdict on a fit, in plain words, with what to do next."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from frontier.data.spans import describe
from frontier.fits.posterior import Posterior
from frontier.fits.sampling import MAX_RHAT, MAX_SCALE_RHAT, MIN_ESS, MIN_SCALE_ESS, Sampling
from frontier.fits.settings import PANDEMIC, FitSettings
from frontier.models.variants import Baseline, variant_named

Verdict = Literal["trusted", "approximate", "caution", "do not trust"]
VERDICTS: tuple[Verdict, ...] = ("trusted", "approximate", "caution", "do not trust")

MAX_GAP = 0.15
SUNK_GAP = 0.4
_ROUGH_DISPERSION = 100.0  # a tenth of each rate is unexplained
_FEW_DEATHS = 200_000
_FEW_CELLS = 5_000

# Past any of these, a run is not just short of converging.
_FAR_RHAT = 1.05
_FAR_ESS = 100
_FAR_SCALE_RHAT = 1.2
_FAR_SCALE_ESS = 25
_FAR_DIVERGENT_SHARE = 0.01

Finding = tuple[Verdict, str]


@dataclass(frozen=True)
class Diagnostics:
    """``gap`` is the mean over ages of the smallest median deviation at t = 0; None without a
    frontier. ``sampling`` is None for a quick fit. The verdict of a fit saved in format 1
    is not on its forecast."""

    gap: float | None
    sampling: Sampling | None
    verdict: Verdict
    explanation: str
    forecast_checked: bool = False

    def __str__(self) -> str:
        return f"Verdict: {self.verdict}. {self.explanation}"

    @property
    def reason(self) -> str:
        """The gravest finding, which the explanation has first, without its figures."""
        if self.verdict == "trusted":
            return "The fit passed all our checks."
        if self.explanation.startswith(("NUTS", "Split HMC")):
            return "The fit has not converged, so its figures may be off."
        return gist(self.explanation)


def gist(finding: str) -> str:
    """Its first clause."""
    clause = re.split(r"[.:] |, so ", re.sub(r" \(gap .*?\)", "", finding))[0]
    return f"{clause.removesuffix('.')}."


def smallest_deviation(posterior: Posterior, age_count: int) -> float | None:
    """The ``gap`` of `Diagnostics`."""
    if posterior.frontier_kind == "none":
        return None
    deviations = posterior.central_deviations(np.arange(age_count))
    medians = np.sort(deviations, axis=0)[posterior.draws // 2]
    return float(medians.min(axis=0).clip(0).mean())


def _history(run: Sampling, settings: FitSettings) -> list[str]:
    """What happened before the draws that were kept."""
    said = []
    if settings.method == "exact" and run.sampler == "nuts":
        said.append("Split HMC mixed badly or kept diverging, so NUTS took over.")
    if run.restarts:
        times = {1: "once", 2: "twice"}.get(run.restarts, f"{run.restarts} times")
        said.append(f"A divergence made it start again with smaller steps, {times}.")
    return said


def _on_sampling(run: Sampling, settings: FitSettings) -> Finding:
    name = "NUTS" if run.sampler == "nuts" else "Split HMC"
    figures = f"R-hat {run.max_rhat:.3f}, {run.min_ess:,.0f} effective draws"
    limits = f"at most {MAX_RHAT} and at least {MIN_ESS}"
    if run.scales:
        figures += f"; for the scales {run.scale_rhat:.3f} and {run.scale_ess:,.0f}"
        limits += f", and for the scales {MAX_SCALE_RHAT} and {MIN_SCALE_ESS}"
    if run.converged:
        none = "no divergences after its last restart" if run.restarts else "no divergences"
        return "trusted", " ".join(
            [f"{name} converged ({figures}; {none}).", *_history(run, settings)]
        )
    said = []
    if not run.enough:
        said.append(
            f"{name} spent its {settings.max_seconds:g} seconds and has not converged ({figures}). "
            f"It needs {limits}. Allow more time, or select less."
        )
    if run.divergences:
        said.append(
            f"{name} has not converged: {run.divergences:,} of {run.draws:,} draws diverged, so "
            "the intervals may be too narrow. Add populations or years, or try another variant."
        )
    is_far_off = (
        run.short_of(_FAR_RHAT, _FAR_ESS) > 1
        or (run.scales and run.scales.short_of(_FAR_SCALE_RHAT, _FAR_SCALE_ESS) > 1)
        or run.divergences / run.draws > _FAR_DIVERGENT_SHARE
    )
    verdict: Verdict = "do not trust" if is_far_off else "caution"
    return verdict, " ".join(said + _history(run, settings))


def _on_quick_fit(nearly_normal: bool, settled: bool, small: bool) -> Finding:
    if not settled:
        return "do not trust", (
            "The search for the best fit did not settle: these data say too little for this "
            "variant. Add populations or years, or try another variant."
        )
    if not nearly_normal:
        advice = (
            "Its deviations can be well off for this variant: run the exact fit before quoting "
            "them."
        )
    elif small:
        advice = (
            "On a small selection its intervals can be a third too narrow: run the exact fit "
            "before quoting them."
        )
    else:
        advice = "For a selection this large it is close to the exact fit."
    return "approximate", f"This is the quick fit. {advice}"


def _on_gap(gap: float, rests_on_leaders: bool) -> Finding:
    verdict: Verdict = "do not trust" if gap > SUNK_GAP else "caution"
    remedy = "Add larger populations" if rests_on_leaders else "Use anchored"
    return verdict, (
        f"The frontier has sunk below every population (gap {gap:.2f}; at most {MAX_GAP} "
        f"is sound), so it and the deviations do not describe best practice. {remedy}."
    )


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
    doubts: Sequence[str] = (),
) -> Diagnostics:
    """The worst finding decides. ``settled`` is None for a baseline, which has no search.

    ``years`` are the fitted ones that have no shock, and ``doubts`` are those of the forecast
    and the data.
    """
    variant = variant_named(settings.variant)
    findings: list[Finding] = []
    if isinstance(variant, Baseline):
        said = "A least-squares baseline, for comparison: its intervals are usually too narrow."
        findings.append(("approximate", said))
    elif sampling:
        findings.append(_on_sampling(sampling, settings))
    else:
        small = deaths < _FEW_DEATHS or cells < _FEW_CELLS
        findings.append(_on_quick_fit(variant.nearly_normal, bool(settled), small))

    if gap is not None and gap > MAX_GAP:
        findings.append(_on_gap(gap, rests_on_leaders=variant.frontier == "leaders"))
    remedy = "Make them shock years, or exclude them" if variant.has_shocks else "Exclude them"
    if dispersion < _ROUGH_DISPERSION:
        said = (
            f"The model misses a typical rate by {dispersion**-0.5:.0%} beyond chance. Wars and "
            f"epidemics are the usual cause. {remedy}, or choose fewer years."
        )
        findings.append(("caution", said))
    if pandemic := [year for year in years if year in PANDEMIC]:
        said = (
            f"The pandemic years {describe(pandemic)} are in the fit and bend its forecasts. "
            f"{remedy}."
        )
        findings.append(("caution", said))
    findings += [("caution", doubt) for doubt in doubts]

    findings.sort(key=lambda finding: VERDICTS.index(finding[0]), reverse=True)
    worst, _ = findings[0]
    explanation = " ".join(text for _, text in findings)
    if worst == "trusted":
        explanation += " The forecast is in line with each population's past and its peers."
    return Diagnostics(gap, sampling, worst, explanation, forecast_checked=True)
