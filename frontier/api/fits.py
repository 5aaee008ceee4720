"""Fitting, saving and reading off models."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from frontier.api.data import Data, Populations, load_data, select
from frontier.data.counts import BOTH, Counts
from frontier.data.spans import Span, parse_list
from frontier.errors import FrontierError
from frontier.export import joined
from frontier.fits.fit import Fit
from frontier.fits.settings import MAX_SECONDS, FitSettings, parse_shock_years
from frontier.inference.fitting import fit_counts
from frontier.models.variants import variant_named
from frontier.progress import Progress, quiet
from frontier.store import shipped
from frontier.store.cache import KEY, FitCache
from frontier.store.fitfile import read_fit, write_fit
from frontier.summaries import longevity, rates, sexes
from frontier.summaries.rates import Which

TABLES = (
    "deviations",
    "frontier",
    "rates",
    "life-expectancy",
    "sex-gap",
    "shocks",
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
    shock_years: str | Iterable[int] | None = None,
    jump_off: str = "fitted",
    cache: bool = True,
    progress: Progress = quiet,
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
    """
    excluded = parse_list(exclude_years, "years")
    shocks = parse_shock_years(shock_years)
    settings = FitSettings(variant, method, engine, seed, excluded, max_seconds, shocks, jump_off)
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


def _table(
    name: str,
    populations: Populations,
    years: Which,
    ages: Which,
    until: int | None,
    cohort: bool,
    of_frontier: bool,
    counts: Counts | None,
    fit: Fit,
) -> pd.DataFrame:
    """A table of one sex, or the gap between two."""
    if name == "deviations":
        when = years if until is None else (int(fit.years[0]), until)
        return rates.deviations(fit, populations, when, ages)
    if name == "frontier":
        return rates.frontier(fit, years, ages, until)
    if name == "rates":
        return rates.rates(fit, populations, years, ages, until, counts)
    if name == "residuals":
        assert counts is not None
        return rates.residuals(fit, counts, populations)
    if name == "benchmark":
        chosen = [until] if years is None else (fit.year_rows(years) + fit.years[0]).tolist()
        return joined([longevity.benchmark(fit, populations, year) for year in chosen])
    starts = [None] if ages is None else fit.ages[fit.age_rows(ages)].tolist()
    if name == "shocks":
        return joined([longevity.shocks(fit, populations, years, age) for age in starts])
    summary = longevity.sex_gap if name == "sex-gap" else longevity.life_expectancy
    return joined(
        [summary(fit, populations, years, until, age, cohort, of_frontier) for age in starts]
    )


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
) -> pd.DataFrame:
    """One of a fit's `TABLES`, with medians and 90% intervals. See docs/command-line.md.

    Parameters
    ----------
    until
        The last year. Years past the fitted ones are forecasts.
    cohort, of_frontier
        For life-expectancy and sex-gap: follow cohorts instead of periods; give the frontier's.
    data
        Counts for residuals, or to set observed rates beside the fitted ones.
    sex
        Of a fit of both sexes, the one to show. By default its tables have both.
    """
    fit = load_fit(fit)
    if populations is not None and not isinstance(populations, str):
        populations = list(populations)  # each sex reads them again
    if until is not None and years is not None:
        raise FrontierError("Give either the years or the last year (until), not both.")
    if name not in TABLES:
        raise FrontierError(f"There is no table {name!r}. Choose {', '.join(TABLES)}.")
    shown = fit.sexes if sex is None or sex == fit.sex else fit.of_sex(sex).sexes
    wants_counts = name == "residuals" or (name == "rates" and data is not None)
    counts = counts_for(fit, data) if wants_counts else None
    make = partial(_table, name, populations, years, ages, until, cohort, of_frontier, counts)
    if name == "diagnostics":
        return rates.diagnostics(fit)
    if name == "sex-gap" or fit.sex != BOTH:
        return make(fit)
    if name == "rates":  # one sex's rates too must say where they cross the other's
        return sexes.rates_of_both(make(fit.of_sex("female")), make(fit.of_sex("male")), shown)
    return sexes.side_by_side({each: make(fit.of_sex(each)) for each in shown})
