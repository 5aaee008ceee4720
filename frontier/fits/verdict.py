"""One verdict on a fit, in plain words, with what to do next."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from frontier.data.spans import describe
from frontier.fits.forecast_checks import merge_doubts, summary_of
from frontier.fits.posterior import Posterior
from frontier.fits.sampling import MAX_RHAT, MAX_SCALE_RHAT, MIN_ESS, MIN_SCALE_ESS, Sampling
from frontier.fits.settings import PANDEMIC, FitSettings
from frontier.models.variants import Baseline, variant_named
from frontier.notices.kinds import DOUBTS_ABOUT_COUNTS, Kind, Severity
from frontier.notices.notice import Notice, replace_notice
from frontier.notices.verdicts import Judgement, Verdict, verdict_for, verdict_notice

MAX_GAP = 0.15
SUNK_GAP = 0.4
_MIN_DISPERSION = 100.0  # below this, over a tenth of a typical rate is unexplained
_FEW_DEATHS = 200_000
_FEW_CELLS = 5_000
_MAX_DOUBTS_ABOUT_COUNTS = 3  # in an explanation; the findings keep them all

# Beyond any of these limits a run is far from converging, and the verdict is "do not trust".
_FAR_RHAT = 1.05
_FAR_ESS = 100
_FAR_SCALE_RHAT = 1.2
_FAR_SCALE_ESS = 25
_FAR_DIVERGENT_SHARE = 0.01

_ALL_CLEAR = "The forecast is in line with each population's past and its peers."
NOT_CONVERGED = "The fit has not converged, so its figures may be off."
SUNK = "The frontier has sunk below every population."


@dataclass(frozen=True)
class Diagnostics:
    """The verdict on a fit and its forecasts, and what it rests on.

    Attributes
    ----------
    gap : float or None
        How far the frontier lies below the best population in the middle of the fitted years, in
        log rate and averaged over ages. It is None for a variant with no frontier.
    sampling : Sampling or None
        The sampler's figures, or None for a quick fit.
    verdict : str
        The verdict, which is set by the most severe finding.
    explanation : str
        All the findings as one paragraph.
    forecast_checked : bool
        Always True. A fit that was saved without those checks gets them when it is opened.
    findings : tuple of Notice
        What each check found, the most severe first.
    """

    gap: float | None
    sampling: Sampling | None
    verdict: Verdict
    explanation: str
    forecast_checked: bool = True
    findings: tuple[Notice, ...] = ()

    def __str__(self) -> str:
        return f"Verdict: {self.verdict}. {self.explanation}"

    @property
    def judgement(self) -> Judgement:
        if self.verdict == "trusted":
            return Judgement(self.verdict, "The fit passed all our checks.", self.explanation)
        return Judgement(self.verdict, summary_of(self.findings), self.explanation)

    def notices_for(
        self,
        populations: Iterable[str] | None = None,
        sexes: Iterable[str] | None = None,
        years: Iterable[int] | None = None,
    ) -> list[Notice]:
        """Return the verdict, and then the doubts that concern this part of the fit.

        The verdict's notice is the same for every part. It gives the findings about the whole
        fit, and always mentions the most severe finding.
        """
        sentences = [each for each in self.findings if not _has_own_notice(each)]
        if self.verdict == "trusted":
            sentences.append(Notice(_ALL_CLEAR))
        elif _has_own_notice(self.findings[0]):
            sentences.insert(0, Notice(self.judgement.reason))
        separate = [each for each in self.findings if _has_own_notice(each)]
        doubts = merge_doubts(each for each in separate if each.concerns(populations, sexes, years))
        return [
            verdict_notice(self.verdict, " ".join(sentences)),
            *map(_with_caution_label, doubts),
        ]


def _has_own_notice(finding: Notice) -> bool:
    """Return whether a table shows this finding as a separate notice, beside the verdict's."""
    return bool(finding.populations or finding.years) or finding.kind is Kind.MODELLED_COUNTS


def _with_caution_label(doubt: Notice) -> Notice:
    if doubt.kind in DOUBTS_ABOUT_COUNTS:
        return doubt  # keep the wording that it has in the counts' own notices
    return replace_notice(doubt, message=f"Caution: {doubt.message}")


def diagnostics_from(
    findings: Iterable[Notice], gap: float | None, sampling: Sampling | None
) -> Diagnostics:
    """Return the diagnostics of a fit with these findings. The most severe sets the verdict."""
    ordered = tuple(sorted(findings, key=lambda finding: finding.severity.rank, reverse=True))
    verdict = verdict_for(ordered[0].severity)
    about_counts = [each for each in ordered if each.kind is Kind.IMPLAUSIBLE_COUNTS]
    left_out = about_counts[_MAX_DOUBTS_ABOUT_COUNTS:]
    sentences: list[str] = [each for each in merge_doubts(ordered) if each not in left_out]
    if verdict == "trusted":
        sentences.append(_ALL_CLEAR)
    return Diagnostics(gap, sampling, verdict, " ".join(sentences), findings=ordered)


def smallest_deviation(posterior: Posterior, age_count: int) -> float | None:
    """Return the smallest median deviation at t = 0, averaged over ages.

    This is the ``gap`` of `Diagnostics`. It is None for a variant with no frontier.
    """
    if posterior.frontier_kind == "none":
        return None
    deviations = posterior.central_deviations(np.arange(age_count))
    medians = np.sort(deviations, axis=0)[posterior.draws // 2]
    return float(medians.min(axis=0).clip(0).mean())


def _sampler_history(run: Sampling, settings: FitSettings) -> list[str]:
    """Return sentences on any change of sampler or restart before the final draws."""
    sentences = []
    if settings.method == "exact" and run.sampler == "nuts":
        sentences.append("Split HMC mixed badly or kept diverging, so NUTS took over.")
    if run.restarts:
        times = {1: "once", 2: "twice"}.get(run.restarts, f"{run.restarts} times")
        sentences.append(f"A divergence made it start again with smaller steps, {times}.")
    return sentences


def _sampling_finding(run: Sampling, settings: FitSettings) -> Notice:
    name = "NUTS" if run.sampler == "nuts" else "Split HMC"
    figures = f"R-hat {run.max_rhat:.3f}, {run.min_ess:,.0f} effective draws"
    limits = f"at most {MAX_RHAT} and at least {MIN_ESS}"
    if run.scales:
        figures += f"; for the scales {run.scale_rhat:.3f} and {run.scale_ess:,.0f}"
        limits += f", and for the scales {MAX_SCALE_RHAT} and {MIN_SCALE_ESS}"
    if run.converged:
        no_divergences = (
            "no divergences after its last restart" if run.restarts else "no divergences"
        )
        sentences = [
            f"{name} converged ({figures}; {no_divergences}).",
            *_sampler_history(run, settings),
        ]
        return Notice(" ".join(sentences), Kind.CONVERGENCE)
    problems = []
    variant = variant_named(settings.variant)
    if not run.has_mixed and not isinstance(variant, Baseline) and variant.program is None:
        # With no Stan program to hand over to, the sampler may have given up before its time.
        problems.append(f"{name} has not converged ({figures}). It needs {limits}. Select less.")
    elif not run.has_mixed:
        problems.append(
            f"{name} spent its {settings.max_seconds:g} seconds and has not converged ({figures}). "
            f"It needs {limits}. Allow more time, or select less."
        )
    if run.divergences:
        problems.append(
            f"{name} has not converged: {run.divergences:,} of {run.draws:,} draws diverged, so "
            "the intervals may be too narrow. Add populations or years, or try another variant."
        )
    is_far_off = (
        run.shortfall_against(_FAR_RHAT, _FAR_ESS) > 1
        or (run.scales and run.scales.shortfall_against(_FAR_SCALE_RHAT, _FAR_SCALE_ESS) > 1)
        or run.divergences / run.draws > _FAR_DIVERGENT_SHARE
    )
    severity = Severity.DO_NOT_TRUST if is_far_off else Severity.CAUTION
    message = " ".join(problems + _sampler_history(run, settings))
    return Notice(message, Kind.CONVERGENCE, severity, summary=NOT_CONVERGED)


def _quick_fit_finding(nearly_normal: bool, settled: bool, small: bool) -> Notice:
    if not settled:
        return Notice(
            "The search for the best fit did not settle: these data say too little for this "
            "variant. Add populations or years, or try another variant.",
            Kind.CONVERGENCE,
            Severity.DO_NOT_TRUST,
            summary="The search for the best fit did not settle.",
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
    summary = "This is the quick fit."
    return Notice(f"{summary} {advice}", Kind.APPROXIMATION, Severity.APPROXIMATE, summary=summary)


def _gap_finding(gap: float, rests_on_leaders: bool) -> Notice:
    remedy = "Add larger populations" if rests_on_leaders else "Use the anchored variant"
    return Notice(
        f"The frontier has sunk below every population (gap {gap:.2f}; at most {MAX_GAP} "
        f"is sound), so it and the deviations do not describe best practice. {remedy}.",
        Kind.SUNK_FRONTIER,
        Severity.DO_NOT_TRUST if gap > SUNK_GAP else Severity.CAUTION,
        summary=SUNK,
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
    doubts: Sequence[Notice] = (),
) -> Diagnostics:
    """Return the verdict on a fit, which is set by the most severe finding.

    ``settled`` says whether the search for the mode converged. It is None for a baseline, which has
    no such search. ``years`` are the fitted years that have no shock. ``doubts`` are the notices
    from the checks on the forecast and on the data.
    """
    variant = variant_named(settings.variant)
    findings: list[Notice] = []
    if isinstance(variant, Baseline):
        summary = "This is a least-squares baseline, for comparison."
        message = f"{summary} Its intervals are usually too narrow."
        findings.append(Notice(message, Kind.APPROXIMATION, Severity.APPROXIMATE, summary=summary))
    elif sampling:
        findings.append(_sampling_finding(sampling, settings))
    else:
        small = deaths < _FEW_DEATHS or cells < _FEW_CELLS
        findings.append(_quick_fit_finding(variant.nearly_normal, bool(settled), small))

    if gap is not None and gap > MAX_GAP:
        findings.append(_gap_finding(gap, rests_on_leaders=variant.frontier == "leaders"))
    remedy = "Make them shock years, or exclude them" if variant.has_shocks else "Exclude them"
    if dispersion < _MIN_DISPERSION:
        summary = f"The model misses a typical rate by {dispersion**-0.5:.0%} beyond chance."
        message = (
            f"{summary} Wars and epidemics are the usual cause. {remedy}, or choose fewer years."
        )
        findings.append(Notice(message, Kind.POOR_FIT, Severity.CAUTION, summary=summary))
    if pandemic := [year for year in years if year in PANDEMIC]:
        summary = f"The pandemic years {describe(pandemic)} are in the fit and bend its forecasts."
        message = f"{summary} {remedy}."
        findings.append(Notice(message, Kind.PANDEMIC, Severity.CAUTION, summary=summary))
    return diagnostics_from([*findings, *doubts], gap, sampling)
