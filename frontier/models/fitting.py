"""From selected counts and settings to a Fit."""

import time
from functools import cache
from importlib.metadata import version

import numpy as np
from threadpoolctl import threadpool_limits

from frontier import __version__
from frontier.data.counts import Counts
from frontier.errors import FrontierError
from frontier.models.bases import bspline
from frontier.models.fingerprint import model_digest
from frontier.models.grid import Grid, build_grid
from frontier.models.laplace import laplace_draws, to_posterior
from frontier.models.mode import find_mode
from frontier.models.nuts import Progress, sample
from frontier.models.result import Fit
from frontier.models.settings import FitSettings
from frontier.models.variants import Baseline, variant_named
from frontier.models.verdict import judge


def quiet(done: float, message: str) -> None:
    """A `Progress` that shows nothing."""


@cache
def _versions() -> dict[str, str]:
    found = {name: version(name) for name in ("numpy", "scipy", "stanli")}
    return {"frontier": __version__, "model": model_digest()[:16], **found}


def _typical_exposure(grid: Grid) -> np.ndarray:
    """A few splines through each population's last ten years, to two significant figures."""
    basis = bspline(grid.ages, grid.ages[0], grid.ages[-1], 20)
    curves = []
    for exposure in grid.exposure:
        recent = exposure[exposure.any(axis=1)][-10:].mean(axis=0)
        curves.append(basis @ np.linalg.lstsq(basis, np.log(recent + 0.5), rcond=1e-6)[0])
    return np.exp(np.round(curves, 1)).astype(np.float32)


def checked_grid(counts: Counts, settings: FitSettings) -> Grid:
    """The cells to fit, or the error that says why this selection cannot be fitted."""
    if variant_named(settings.variant).frontier != "none" and len(counts.populations) < 2:
        raise FrontierError(
            f"The {settings.variant} variant needs at least two populations to find a frontier. "
            "Add another, or choose independent or lee-carter."
        )
    return build_grid(counts, settings.exclude_years)


def fit_counts(counts: Counts, settings: FitSettings, progress: Progress = quiet) -> Fit:
    """Fit one variant to counts of one sex."""
    started = time.perf_counter()
    variant, grid = variant_named(settings.variant), checked_grid(counts, settings)
    sampling, settled = None, None
    share = 0.05 if settings.method == "nuts" else 1.0
    # The blocks are too small for threaded BLAS, and NUTS wants a core for each chain.
    with threadpool_limits(1):
        try:
            if isinstance(variant, Baseline):
                posterior = variant.fit(grid, settings.seed)
            else:
                model = variant.build(grid)
                mode = find_mode(
                    model,
                    variant.start(model),
                    lambda done: progress(share * done, "Finding the best fit"),
                )
                settled = mode.settled
                if settings.method == "nuts":
                    posterior, sampling = sample(model, variant, mode, settings, progress)
                else:
                    draws = laplace_draws(model, mode, settings.seed)
                    posterior = to_posterior(model, draws, variant.frontier, settings.seed)
            if not all(np.isfinite(part.coefficients).all() for part in posterior.components):
                raise RuntimeError("its parameters run off to infinity")
        except (np.linalg.LinAlgError, RuntimeError) as error:
            raise FrontierError(
                f"The {settings.variant} variant cannot be fitted to this selection "
                f"({str(error).splitlines()[0]}). Add populations or years, or try another variant."
            ) from error
        gap = None
        if variant.frontier != "none":
            deviations = posterior.central_deviations(np.arange(len(grid.ages)))
            gap = float(np.sort(deviations, axis=0)[posterior.draws // 2].min(axis=0).mean())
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
