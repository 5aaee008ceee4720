"""Fitting, saving and reading off models."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from frontier.api.data import Data, Populations, load_data, select
from frontier.data.counts import Counts
from frontier.data.spans import Span, parse_list
from frontier.fits.fit import Fit
from frontier.fits.settings import MAX_SECONDS, FitSettings, parse_shock_years
from frontier.inference.fitting import fit_counts
from frontier.models.variants import variant_named
from frontier.notices.errors import FrontierError
from frontier.store import shipped
from frontier.store.cache import KEY, FitCache, fit_key
from frontier.store.fitfile import read_fit, to_bytes, write_fit
from frontier.store.names import Names, checked_name
from frontier.system.progress import Progress, quiet
from frontier.tables import catalogue
from frontier.tables.rates import Which

TABLES = tuple(catalogue.TABLES)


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
    shock_years: str | Iterable[int] | None = None,
    jump_off: str = "fitted",
    cache: bool = True,
    progress: Progress = quiet,
    name: str | None = None,
) -> Fit:
    """Fit a model, or return the cached fit of the same counts, settings and model.

    Parameters
    ----------
    sex
        female, male, total for their pooled counts, or both for the two in one fit.
    variant
        anchored; Hilton et al.'s linear, quadratic, independent, lee-carter-gap or surface; or
        the baselines lee-carter (Lee and Carter 1992) and li-lee (Li and Lee 2005).
    method
        laplace is the quick fit. exact samples the posterior, until converged or for
        ``max_seconds``. nuts does the same with Stan's NUTS, on ``engine``, and is slower.
    shock_years
        For anchored: years with a passing shock, or ``"none"``. By default, 2020-2022.
    jump_off
        For the baselines: whether forecasts start from the fitted or the observed last rates.
    progress
        Called with the fraction done and a few words.
    name
        By which `load_fit`, and all that takes a fit, finds this one in the cache.
    """
    excluded = parse_list(exclude_years, "years")
    shocks = parse_shock_years(shock_years)
    settings = FitSettings(variant, method, engine, seed, excluded, max_seconds, shocks, jump_off)
    if name is not None:
        checked_name(name)  # before the wait, not after
    counts = select(data, populations, sex, years, ages, variant_named(variant).ages)
    run = FitCache().fit if cache else fit_counts
    result = run(counts, settings, progress)
    if name is not None:
        key = fit_key(counts, settings)
        name_fit(key if cache and FitCache().path(key).exists() else result, name)
    return replace(result, notices=tuple(dict.fromkeys(counts.notices + result.notices)))


def load_fit(source: Fit | str | Path) -> Fit:
    """A fit from a file, a shipped fit's name, or an id or a name in the cache."""
    if isinstance(source, Fit):
        return source
    name, path = str(source), Path(source).expanduser()
    if path.is_file():
        return read_fit(path)
    if name in shipped.fit_names():
        return shipped.fit(name)
    if KEY.fullmatch(name) and FitCache().path(name).exists():
        return read_fit(FitCache().path(name))
    if key := Names().keys().get(name):
        return read_fit(FitCache().path(key))
    raise FrontierError(
        f"There is no fit {name}. Give a file, an id or a name from `frontier cache list`, or one "
        f"of {', '.join(shipped.fit_names())}."
    )


def name_fit(fit: Fit | str | Path, name: str) -> None:
    """Name a fit, and keep it in the cache if it is not there. A name that is taken moves to it."""
    cache, key = FitCache(), str(fit)
    checked_name(name)
    key = Names().keys().get(key, key)
    if not (KEY.fullmatch(key) and cache.path(key).exists()):
        key = cache.adopt(to_bytes(load_fit(fit)), name)
    Names().give(key, name)


def list_fits() -> pd.DataFrame:
    """The cached fits, newest first: id, description, verdict, saved, megabytes and name."""
    table = FitCache().listing()
    try:
        names = {key: name for name, key in Names().keys().items()}
    except FrontierError as error:
        names, table.attrs["notices"] = {}, (str(error),)
    return table.assign(name=[names.get(key, "") for key in table["id"]])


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
    sex: str | None = None,
    interest: float | None = None,
    draws: int | None = None,
    scenario: str | None = None,
) -> pd.DataFrame:
    """One of a fit's `TABLES`, with medians and 90% intervals. See docs/command-line.md.

    Parameters
    ----------
    until
        The last year. Years past the fitted ones are forecasts.
    cohort, of_frontier
        Follow cohorts instead of periods; give the frontier's figures. For a cohort's life-table,
        ``years`` are years of birth.
    data
        Counts for residuals, or to set observed rates beside the fitted ones.
    sex
        Of a fit of both sexes, the one to show. By default its tables have both.
    interest
        For annuity: the yearly rate as a fraction. By default, 0.03.
    draws
        So many draws, as ``draw`` and ``value``, in place of the median and interval.
    scenario
        A stated future in place of the forecast: keeps-gap, catches-up:2050 or long-term:1.2.
    """
    fit = load_fit(fit)
    if populations is not None and not isinstance(populations, str):
        populations = list(populations)  # each sex reads them again
    wants_counts = name == "residuals" or (name == "rates" and data is not None)
    counts = counts_for(fit, data) if wants_counts else None
    asked = catalogue.Request(
        populations, years, ages, until, cohort, of_frontier, counts, interest, draws, scenario
    )
    return catalogue.table_of(fit, name, asked, sex)
