"""From selected counts and settings to a Fit."""

import time
from functools import cache
from importlib.metadata import version
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from frontier import __version__
from frontier.data.counts import Counts
from frontier.digests import model_digest
from frontier.errors import FrontierError
from frontier.fits.fit import Fit
from frontier.fits.posterior import Posterior
from frontier.fits.sampling import Sampling
from frontier.fits.settings import FitSettings
from frontier.fits.verdict import judge, smallest_deviation
from frontier.inference.draws import to_posterior
from frontier.inference.laplace import laplace_draws
from frontier.inference.least_squares import fit_baseline
from frontier.inference.mode import find_mode
from frontier.inference.nuts import sample
from frontier.models.bases import bspline
from frontier.models.grid import Grid, build_grid
from frontier.models.variants import Baseline, variant_named
from frontier.progress import Progress, quiet

_MODE_SHARE = 0.05  # of the progress bar, when NUTS follows

# The typical exposure is kept so coarse that it gives no observed count away.
_EXPOSURE_KNOT_GAP = 20
_EXPOSURE_YEARS = 10
_LOG_EXPOSURE_DECIMALS = 1
_LEAST_EXPOSURE = 0.5  # so that an age which no one reaches has a log
_RANK_TOLERANCE = 1e-6  # a spline that barely touches the ages is left at zero


class _Outcome(NamedTuple):
    """``settled`` is None for a baseline, and ``sampling`` for all but NUTS."""

    posterior: Posterior
    settled: bool | None = None
    sampling: Sampling | None = None


@cache
def _versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numpy", "scipy", "stanli")}
    return {"frontier": __version__, "model": model_digest(), **libraries}


def _typical_exposure(grid: Grid) -> np.ndarray:
    """A few splines through each population's last years."""
    basis = bspline(grid.ages, grid.ages[0], grid.ages[-1], _EXPOSURE_KNOT_GAP)
    curves = []
    for exposure in grid.exposure:
        recent = exposure[exposure.any(axis=1)][-_EXPOSURE_YEARS:].mean(axis=0)
        log_recent = np.log(recent + _LEAST_EXPOSURE)
        curves.append(basis @ np.linalg.lstsq(basis, log_recent, rcond=_RANK_TOLERANCE)[0])
    return np.exp(np.round(curves, _LOG_EXPOSURE_DECIMALS)).astype(np.float32)


def checked_grid(counts: Counts, settings: FitSettings) -> Grid:
    """The cells to fit, or the error that says why this selection cannot be fitted."""
    if variant_named(settings.variant).frontier != "none" and len(counts.populations) < 2:
        raise FrontierError(
            f"The {settings.variant} variant needs at least two populations to find a frontier. "
            "Add another, or choose independent or lee-carter."
        )
    return build_grid(counts, settings.exclude_years)


def _run_method(grid: Grid, settings: FitSettings, progress: Progress) -> _Outcome:
    variant = variant_named(settings.variant)
    if isinstance(variant, Baseline):
        return _Outcome(fit_baseline(grid, settings.seed, variant.coherent))

    share = _MODE_SHARE if settings.method == "nuts" else 1.0
    model = variant.build(grid)
    mode = find_mode(
        model, variant.start(model), lambda done: progress(share * done, "Finding the best fit")
    )
    if settings.method == "nuts":
        posterior, sampling = sample(model, variant, mode, settings, progress)
        return _Outcome(posterior, mode.settled, sampling)
    draws = laplace_draws(model, mode, settings.seed)
    return _Outcome(to_posterior(model, draws, variant.frontier, settings.seed), mode.settled)


def _cannot_fit(variant: str, cause: str) -> FrontierError:
    return FrontierError(
        f"The {variant} variant cannot be fitted to this selection ({cause}). "
        "Add populations or years, or try another variant."
    )


def fit_counts(counts: Counts, settings: FitSettings, progress: Progress = quiet) -> Fit:
    """Fit one variant to counts of one sex."""
    started = time.perf_counter()
    grid = checked_grid(counts, settings)
    # The blocks are too small for threaded BLAS, and NUTS wants a core for each chain.
    with threadpool_limits(1):
        try:
            posterior, settled, sampling = _run_method(grid, settings, progress)
        except (np.linalg.LinAlgError, RuntimeError) as error:
            raise _cannot_fit(settings.variant, str(error).splitlines()[0]) from error
        if not all(np.isfinite(part.coefficients).all() for part in posterior.components):
            raise _cannot_fit(settings.variant, "its parameters run off to infinity")
        gap = smallest_deviation(posterior, len(grid.ages))
    progress(1.0, "Done")
    return Fit(
        settings=settings,
        populations=grid.populations,
        sex=counts.sexes[0],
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
            years=grid.years[grid.fitted].tolist(),
        ),
        typical_exposure=_typical_exposure(grid),
        source=counts.source,
        simulated=counts.simulated,
        data_digest=counts.digest(),
        versions=_versions(),
        seconds=time.perf_counter() - started,
        notices=counts.notices + grid.notices,
    )
