"""Fit a model to selected counts, and judge the result."""

import time
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from frontier import __version__
from frontier.data.counts import BOTH, Counts
from frontier.data.plausibility import doubts_about
from frontier.data.populations import missing_years_notices
from frontier.data.spans import describe
from frontier.fits.fit import Fit
from frontier.fits.forecast_checks import Forecast
from frontier.fits.posterior import Posterior
from frontier.fits.sampling import Sampling
from frontier.fits.settings import FitSettings
from frontier.fits.verdict import judge, smallest_deviation
from frontier.inference import exact, nuts
from frontier.inference.clock import Clock
from frontier.inference.draws import to_posterior
from frontier.inference.laplace import laplace_draws
from frontier.inference.least_squares import fit_baseline
from frontier.inference.mode import find_mode
from frontier.models.bases import bspline
from frontier.models.grid import Grid, build_grid
from frontier.models.variants import Baseline, variant_named
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.marks import marks_in
from frontier.notices.notice import Notice
from frontier.system.digests import model_digest
from frontier.system.progress import Progress, quiet

_MODE_SHARE = 0.05  # of the progress bar, when sampling follows
_SAMPLERS = {"exact": exact.sample, "nuts": nuts.sample}

# The typical exposure is deliberately coarse, so that no observed count can be recovered from it.
_EXPOSURE_KNOT_GAP = 20
_EXPOSURE_YEARS = 10
_LOG_EXPOSURE_DECIMALS = 1
_MIN_EXPOSURE = 0.5  # so that an age which no one reaches has a log
_RANK_TOLERANCE = 1e-6  # a spline that barely touches the ages is left at zero


class _Outcome(NamedTuple):
    """The result of a fitting method.

    ``settled`` is None for a baseline. ``sampling`` is None for a baseline and for the quick fit.
    """

    posterior: Posterior
    settled: bool | None = None
    sampling: Sampling | None = None


@cache
def _versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numpy", "scipy", "stanli", "numba")}
    return {"frontier": __version__, "model": model_digest(), **libraries}


def _typical_exposure(grid: Grid) -> np.ndarray:
    """Return a coarse spline through each population's recent exposure: shape (population, age)."""
    basis = bspline(grid.ages, grid.ages[0], grid.ages[-1], _EXPOSURE_KNOT_GAP)
    curves = []
    for exposure in grid.exposure:
        recent = exposure[exposure.any(axis=1)][-_EXPOSURE_YEARS:].mean(axis=0)
        log_recent = np.log(recent + _MIN_EXPOSURE)
        curves.append(basis @ np.linalg.lstsq(basis, log_recent, rcond=_RANK_TOLERANCE)[0])
    return np.exp(np.round(curves, _LOG_EXPOSURE_DECIMALS)).astype(np.float32)


def checked_grid(counts: Counts, settings: FitSettings) -> Grid:
    """Return the cells to fit, or raise an error that says why the selection cannot be fitted."""
    settings.check_variant()
    variant = variant_named(settings.variant)
    if settings.method == "nuts" and not isinstance(variant, Baseline):
        variant.require_program(settings.variant)
    if len(counts.sexes) > 1 and not variant.joins_sexes:
        raise FrontierError(
            f"The {settings.variant} variant fits one sex at a time. Choose female or male, or "
            "fit both with anchored."
        )
    if variant.frontier != "none" and len(counts.populations) < 2:
        raise FrontierError(
            f"The {settings.variant} variant needs at least two populations to find a frontier. "
            "Add another, or choose independent or lee-carter."
        )
    grid = build_grid(counts, settings.exclude_years, settings.wanted_shock_years)
    if settings.shock_years and not grid.shock_years:
        raise FrontierError(
            f"The shock years {describe(settings.shock_years)} are not among the fitted years. "
            f"Choose shock years within {describe(grid.years[grid.fitted])}."
        )
    if settings.shock_years is None and grid.shock_years:
        notice = Notice(
            f"The pandemic's years ({describe(grid.shock_years)}) are taken as shock years: the "
            "fit follows what happened in them, and forecasts go on from the trend. Name other "
            "shock years, or none, to change that.",
            Kind.SELECTION,
            years=grid.shock_years,
        )
        return replace(grid, notices=(*grid.notices, notice))
    return grid


def _forecast_doubts(grid: Grid, posterior: Posterior) -> list[Notice]:
    """Return the doubts that the checks raise about each sex's forecast."""
    doubts = []
    ordinary = ~np.isin(grid.years, grid.shock_years)
    for sex, sex_grid in enumerate(grid.by_sex):
        draws = posterior.of_sex(sex, len(grid.ages))
        sex_name = sex_grid.sexes[0] if len(grid.sexes) > 1 else None
        forecast = Forecast(
            draws, sex_grid.populations, sex_grid.years, sex_grid.ages, sex_grid.observed, sex_name
        )
        doubts += forecast.plausibility_doubts() + forecast.jump_off_doubts(
            sex_grid.deaths, sex_grid.exposure, ordinary
        )
    return doubts


def _run_method(grid: Grid, settings: FitSettings, progress: Progress) -> _Outcome:
    variant = variant_named(settings.variant)
    if isinstance(variant, Baseline):
        from_observed = settings.jump_off == "observed"
        return _Outcome(fit_baseline(grid, settings.seed, variant.coherent, from_observed))

    share = _MODE_SHARE if settings.is_sampled else 1.0
    model = variant.build(grid)
    mode = find_mode(
        model, variant.start(model), lambda done: progress(share * done, "Finding the best fit")
    )
    if settings.is_sampled:
        clock = Clock(settings.max_seconds, progress, _MODE_SHARE)
        posterior, sampling = _SAMPLERS[settings.method](model, variant, mode, settings, clock)
        return _Outcome(posterior, mode.settled, sampling)
    draws = laplace_draws(model, mode, settings.seed)
    return _Outcome(to_posterior(model, draws, variant.frontier, settings.seed), mode.settled)


def _data_doubts(counts: Counts) -> list[Notice]:
    return [*(mark.notice for mark in marks_in(counts.source)), *doubts_about(counts)]


def _missing_year_notices(counts: Counts) -> list[Notice]:
    has_data = (np.isfinite(counts.deaths) | np.isfinite(counts.exposure)).any(axis=(1, 3))
    return missing_years_notices(counts.populations, counts.years, has_data)


def _cannot_fit(variant: str, cause: str) -> FrontierError:
    return FrontierError(
        f"The {variant} variant cannot be fitted to this selection ({cause}). "
        "Add populations or years, or try another variant."
    )


def fit_counts(counts: Counts, settings: FitSettings, progress: Progress = quiet) -> Fit:
    """Fit one variant to counts of one sex, or of females and males.

    The fit's notices follow from the counts and the settings alone, so that a cached fit does not
    repeat how an earlier call read or chose its data.
    """
    started = time.perf_counter()
    grid = checked_grid(counts, settings)
    # The blocks are too small for threaded BLAS, and the chains want the cores.
    with threadpool_limits(1):
        try:
            posterior, settled, sampling = _run_method(grid, settings, progress)
        except np.linalg.LinAlgError as error:
            raise _cannot_fit(settings.variant, str(error).splitlines()[0]) from error
        if not all(np.isfinite(part.coefficients).all() for part in posterior.components):
            raise _cannot_fit(settings.variant, "its parameters run off to infinity")
        gap = smallest_deviation(posterior, grid.deaths.shape[2])
        doubts = _forecast_doubts(grid, posterior)
    progress(1.0, "Done")
    return Fit(
        settings=replace(settings, shock_years=grid.shock_years),
        populations=grid.populations,
        sex=BOTH if len(grid.sexes) > 1 else grid.sexes[0],
        years=grid.years,
        ages=grid.ages,
        posterior=posterior,
        diagnostics=judge(
            settings,
            gap=gap,
            sampling=sampling,
            settled=settled,
            dispersion=float(np.exp(posterior.log_dispersion.mean())),
            deaths=float(grid.deaths.sum()),
            cells=grid.deaths.size,
            years=np.setdiff1d(grid.years[grid.fitted], grid.shock_years).tolist(),
            doubts=[*doubts, *_data_doubts(counts)],
        ),
        typical_exposure=np.hstack([_typical_exposure(sex_grid) for sex_grid in grid.by_sex]),
        source=counts.source,
        simulated=counts.simulated,
        data_digest=counts.digest(),
        versions=_versions(),
        seconds=time.perf_counter() - started,
        notices=(*_missing_year_notices(counts), *grid.notices),
        observed=np.array([sex_grid.observed for sex_grid in grid.by_sex]),
    )
