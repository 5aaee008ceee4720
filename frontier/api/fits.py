"""Fitting, saving and reading off models."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from frontier.api.data import Data, Populations, load_data, select
from frontier.data.counts import Counts
from frontier.data.spans import Span, parse_list
from frontier.errors import FrontierError
from frontier.fits.fit import Fit
from frontier.fits.settings import MAX_SECONDS, FitSettings
from frontier.inference.fitting import fit_counts
from frontier.models.variants import variant_named
from frontier.progress import Progress, quiet
from frontier.store import shipped
from frontier.store.cache import KEY, FitCache
from frontier.store.fitfile import read_fit, write_fit
from frontier.summaries import longevity, rates
from frontier.summaries.rates import Which

TABLES = (
    "deviations",
    "frontier",
    "rates",
    "life-expectancy",
    "benchmark",
    "residuals",
    "diagnostics",
)


def fit(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: str = "female",
    years: Span | None = None,
    ages: Span | None = None,
    variant: str = "anchored",
    method: str = "laplace",
    engine: str = "stanli",
    seed: int = 1,
    exclude_years: str | Iterable[int] | None = None,
    max_seconds: float = MAX_SECONDS,
    cache: bool = True,
    progress: Progress = quiet,
) -> Fit:
    """Fit a model, or return the cached fit of the same counts, settings and model.

    Parameters
    ----------
    variant
        anchored; Hilton et al.'s linear, quadratic, independent, lee-carter-gap or surface; or
        the baselines lee-carter (Lee and Carter 1992) and li-lee (Li and Lee 2005).
    method
        laplace is the quick fit. nuts is exact, and runs until converged or for ``max_seconds``.
    progress
        Called with the fraction done and a few words.
    """
    excluded = parse_list(exclude_years, "years")
    settings = FitSettings(variant, method, engine, seed, excluded, max_seconds)
    counts = select(data, populations, sex, years, ages, variant_named(variant).ages)
    run = FitCache().fit if cache else fit_counts
    result = run(counts, settings, progress)
    return replace(result, notices=tuple(dict.fromkeys(counts.notices + result.notices)))


def load_fit(source: Fit | str | Path) -> Fit:
    """A fit from a file, a shipped fit's name, or an id in the cache."""
    if isinstance(source, Fit):
        return source
    name, path = str(source), Path(source).expanduser()
    if path.is_file():
        return read_fit(path)
    if name in shipped.fit_names():
        return shipped.fit(name)
    if KEY.fullmatch(name) and FitCache().path(name).exists():
        return read_fit(FitCache().path(name))
    raise FrontierError(
        f"There is no fit {name}. Give a file, an id from `frontier cache list`, or one of "
        f"{', '.join(shipped.fit_names())}."
    )


def save_fit(fit: Fit, path: str | Path) -> None:
    """Write a fit as NetCDF, which `load_fit` and ArviZ open."""
    write_fit(fit, Path(path).expanduser())


def counts_for(fit: Fit, data: Data) -> Counts:
    """The counts to set beside a fit. Only its populations are read, if they are all there."""
    try:
        return load_data(data, fit.populations)
    except FrontierError:
        return load_data(data)


def table(
    fit: Fit | str | Path,
    name: str,
    *,
    populations: Populations = None,
    years: Which = None,
    ages: Which = None,
    until: int | None = None,
    cohort: bool = False,
    of_frontier: bool = False,
    data: Data = None,
) -> pd.DataFrame:
    """One of a fit's `TABLES`, with medians and 90% intervals. See docs/command-line.md.

    Parameters
    ----------
    until
        The last year. Years past the fitted ones are forecasts.
    cohort, of_frontier
        For life-expectancy: follow cohorts instead of periods; give the frontier's.
    data
        Counts for residuals, or to set observed rates beside the fitted ones.
    """
    fit = load_fit(fit)
    if until is not None and years is not None:
        raise FrontierError("Give either the years or the last year (until), not both.")
    if name == "deviations":
        when = years if until is None else (int(fit.years[0]), until)
        return rates.deviations(fit, populations, when, ages)
    if name == "frontier":
        return rates.frontier(fit, years, ages, until)
    if name == "rates":
        counts = None if data is None else counts_for(fit, data)
        return rates.rates(fit, populations, years, ages, until, counts)
    if name == "life-expectancy":
        starts = [None] if ages is None else fit.ages[fit.age_rows(ages)].tolist()
        parts = [
            longevity.life_expectancy(fit, populations, years, until, age, cohort, of_frontier)
            for age in starts
        ]
    elif name == "benchmark":
        chosen = [until] if years is None else (fit.year_rows(years) + fit.years[0]).tolist()
        parts = [longevity.benchmark(fit, populations, year) for year in chosen]
    elif name == "residuals":
        return rates.residuals(fit, counts_for(fit, data), populations)
    elif name == "diagnostics":
        return rates.diagnostics(fit)
    else:
        raise FrontierError(f"There is no table {name!r}. Choose {', '.join(TABLES)}.")
    whole = pd.concat(parts, ignore_index=True)
    whole.attrs = parts[0].attrs
    return whole
