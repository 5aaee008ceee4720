"""Fitting models, saving and opening fits, and making their tables."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from frontier.api.data import Data, Populations, add_doubts_about, load_data
from frontier.api.selection import select
from frontier.data.counts import Counts
from frontier.data.spans import Span, Spans, YearList, parse_list
from frontier.fits.fit import Fit
from frontier.fits.settings import MAX_SECONDS, FitSettings, parse_shock_years
from frontier.inference.fitting import fit_counts
from frontier.models.variants import variant_named
from frontier.notices.advice import Advice
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice, without_repeats
from frontier.notices.stamps import add_notices
from frontier.options import choices
from frontier.options.notices import ignored_option, pair_notices
from frontier.options.public import public
from frontier.store import shipped
from frontier.store.cache import KEY, FitCache, fit_key
from frontier.store.fitfile import read_fit, to_bytes, write_fit
from frontier.store.names import Names, checked_name
from frontier.system.progress import Progress, quiet
from frontier.tables.catalogue import table_named
from frontier.tables.making import build_table
from frontier.tables.request import Request, not_taken_notice

_REASONS_IGNORED = {
    "method": "A baseline is always fitted by least squares.",
    "engine": "This fit runs no sampler.",
    "max_seconds": "This fit runs no sampler.",
}


def _ignored_settings(settings: FitSettings, **given: object) -> list[Notice]:
    """Return a notice for each given setting that `FitSettings` reset because it has no effect."""
    return [
        ignored_option(name, _REASONS_IGNORED[name])
        for name, value in given.items()
        if value != getattr(settings, name)
    ]


@public
def fit(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: choices.SexOrBoth = "female",
    years: Span | None = None,
    ages: Span | None = None,
    variant: choices.Variant = "anchored",
    method: choices.Method = "laplace",
    engine: choices.Engine = "stanli",
    seed: int = 1,
    exclude_years: YearList | None = None,
    max_seconds: float = MAX_SECONDS,
    shock_years: YearList | None = None,
    jump_off: choices.JumpOff = "fitted",
    cache: bool = True,
    progress: Progress = quiet,
    name: str | None = None,
) -> Fit:
    """Fit a mortality model, or return the cached fit of the same counts and settings.

    Parameters
    ----------
    data : Counts, path, DataFrame, list or "practice", optional
        The counts, as for `load_data`. By default, your library.
    populations : str or list of str, optional
        Codes, names or presets, such as ``"JPN,Norway"`` or ``"nordic"``. By default, the paper's
        19 if the data hold them, and otherwise all.
    sex : {"female", "male", "total", "both"}
        ``total`` pools the counts of the two sexes, and ``both`` fits them side by side.
    years, ages : str or pair of int, optional
        Spans such as ``"1961-2019"`` and ``(0, 100)``. A notice gives those chosen by default.
    variant : str
        ``anchored``, which is made for forecasting; Hilton et al.'s ``linear``, ``quadratic``,
        ``independent``, ``lee-carter-gap`` or ``surface``; or the baselines ``lee-carter`` (Lee and
        Carter 1992) and ``li-lee`` (Li and Lee 2005).
    method : {"laplace", "exact", "nuts"}
        ``laplace`` is the quick fit, which is an approximation. ``exact`` samples the posterior.
        ``nuts`` does the same with Stan's sampler, and is slower.
    engine : {"stanli", "cmdstan"}
        What runs Stan's sampler.
    seed : int
        The seed of the random draws.
    max_seconds : float
        The time after which a sampler stops, even if it has not converged.
    exclude_years : str or list of int, optional
        Years to leave out, such as ``"1914-1918,1940"``. A list or a pair holds single years.
    shock_years : str or list of int, optional
        For anchored, the years with a passing shock, written in the same way, or ``"none"``. By
        default, 2020-2022.
    jump_off : {"fitted", "observed"}
        For the baselines, the rates of the last year from which forecasts start.
    cache : bool
        Whether to look for the fit in the cache, and to keep it there.
    progress : callable, optional
        Called now and then with the fraction done and a few words.
    name : str, optional
        A name by which `load_fit` will find this fit.

    Returns
    -------
    Fit
        The fitted model, whose methods give its tables. Check its ``verdict``.

    Warns
    -----
    CautionWarning, DoNotTrustWarning
        If that is the verdict.

    Examples
    --------
    >>> import frontier
    >>> fit = frontier.fit("practice", populations="JPN,USA", years="1990-2019", ages="50-90")
    >>> fit
    <Fit: anchored, 2 populations, female, 1990-2019, ages 50-90, simulated; approximate>
    """
    excluded = parse_list(exclude_years, "years")
    shocks = parse_shock_years(shock_years)
    settings = FitSettings(variant, method, engine, seed, excluded, max_seconds, shocks, jump_off)
    settings.check_variant()
    if name is not None:
        checked_name(name)  # refuse a bad name before the fit, which may be slow
    counts = select(data, populations, sex, years, ages, variant_named(variant).ages)
    run = FitCache().fit if cache else fit_counts
    result = run(counts, settings, progress)
    if name is not None:
        key = fit_key(counts, settings)
        name_fit(key if cache and FitCache().path(key).exists() else result, name)
    notices = [
        *counts.notices,
        *result.notices,
        *_ignored_settings(settings, method=method, engine=engine, max_seconds=max_seconds),
        *pair_notices(exclude_years=exclude_years, shock_years=shock_years),
    ]
    return replace(result, notices=without_repeats(notices))


@public
def load_fit(source: Fit | str | Path) -> Fit:
    """Open a fit that was saved, cached or shipped with Frontier.

    Parameters
    ----------
    source : str, path or Fit
        A file, the id or name of a cached fit, or a shipped fit: ``latest``, ``anchored-female``,
        ``anchored-male``, ``paper-linear``, ``paper-quadratic`` or ``paper-independent``.

    Returns
    -------
    Fit
        The fitted model.

    Examples
    --------
    >>> import frontier
    >>> fit = frontier.load_fit("latest")
    >>> len(fit.populations), fit.sex, fit.verdict
    (38, 'both', 'trusted')
    """
    return find_fit(source)


def find_fit(source: Fit | str | Path) -> Fit:
    """Do the work of `load_fit`, with no warning about the verdict."""
    if isinstance(source, Fit):
        return source
    name, path = str(source), Path(source).expanduser()
    with suppress(OSError):  # a name may be too long to be that of a file
        if path.is_file():
            return read_fit(path)
    if name in shipped.fit_names():
        return shipped.fit(name)
    if KEY.fullmatch(name) and FitCache().path(name).exists():
        return read_fit(FitCache().path(name))
    if key := Names().keys().get(name):
        return read_fit(FitCache().path(key))
    names = ", ".join(shipped.fit_names())
    advice = Advice(
        python=f"Give a file, the name of a fit that you have named, or one of {names}.",
        command=f"Give a file, an id or a name from `frontier cache list`, or one of {names}.",
        app="Choose another fit.",
    )
    raise FrontierError(f"There is no fit {name}.", advice)


@public
def name_fit(fit: Fit | str | Path, name: str) -> None:
    """Give a fit a name, and keep it in the cache if it is not there yet.

    Parameters
    ----------
    fit : Fit, str or path
        A fit, or anything that `load_fit` opens.
    name : str
        The name. If another fit has it, that one keeps only its id.

    Returns
    -------
    None

    Examples
    --------
    >>> import frontier
    >>> frontier.name_fit("anchored-male", "Men to 2019")
    >>> frontier.load_fit("Men to 2019").sex
    'male'
    """
    cache, key = FitCache(), str(fit)
    checked_name(name)
    key = Names().keys().get(key, key)
    if not (KEY.fullmatch(key) and cache.path(key).exists()):
        key = cache.adopt(to_bytes(find_fit(fit)), name)
    Names().give(key, name)


def list_fits() -> pd.DataFrame:
    """Return the cached fits, newest first: id, description, verdict, time saved, size and name."""
    table = FitCache().listing()
    try:
        names = {key: name for name, key in Names().keys().items()}
    except FrontierError as error:
        names, table.attrs["notices"] = {}, (Notice(error.message, Kind.STORAGE),)
    return table.assign(name=[names.get(key, "") for key in table["id"]])


@public
def save_fit(fit: Fit, path: str | Path) -> None:
    """Write a fit as a NetCDF file, which `load_fit` and ArviZ open. It holds no observed counts.

    Parameters
    ----------
    fit : Fit
        The fit to save.
    path : str or path
        The file to write, usually ending in ``.nc``.

    Returns
    -------
    None

    Examples
    --------
    >>> import frontier
    >>> frontier.save_fit(frontier.load_fit("anchored-male"), "men.nc")
    >>> frontier.load_fit("men.nc").sex
    'male'
    """
    write_fit(fit, Path(path).expanduser())


def counts_for(fit: Fit, data: Data) -> Counts:
    """Return the counts to compare with a fit: only its populations, if the data have them all."""
    try:
        return load_data(data, fit.populations)
    except FrontierError:
        return load_data(data)


@public
def table(
    fit: Fit | str | Path,
    name: choices.TableName,
    *,
    populations: Populations = None,
    years: Spans | None = None,
    ages: Spans | None = None,
    until: int | None = None,
    cohort: bool = False,
    of_frontier: bool = False,
    data: Data = None,
    sex: choices.SexOrBoth | None = None,
    interest: float | None = None,
    draws: int | None = None,
    scenario: str | None = None,
) -> pd.DataFrame:
    """Return one of a fit's tables, with medians and 90% intervals.

    Each table is also a method of the fit, such as `Fit.life_expectancy`, which lists the options
    that apply to it. Any other option is ignored with a notice, except that ``interest``, ``draws``
    and ``scenario`` are refused, and so is ``cohort`` for ``qx-grid`` and ``improvement``.

    Parameters
    ----------
    fit : Fit, str or path
        A fit, or anything that `load_fit` opens.
    name : str
        The table, such as ``"life-expectancy"``, ``"life-table"``, ``"rates"`` or ``"lag"``.
    populations : str or list of str, optional
        Codes, names or presets, such as ``"JPN,Norway"`` or ``"nordic"``. By default, all.
    years, ages : int, str, pair or list, optional
        One value, a span such as ``"2020-2050"`` or ``(2020, 2050)``, or a list of single values.
        Years past the fitted ones are forecasts. Each table has its own defaults.
    until : int, optional
        The last year, in place of ``years``.
    cohort : bool
        Follow people through the years, and not one year's rates. For a life table, ``years`` are
        then years of birth.
    of_frontier : bool
        Give the frontier's figures in place of the populations'.
    data : Counts, path, DataFrame, list or "practice", optional
        The counts for residuals, or for observed rates beside the fitted ones.
    sex : {"female", "male"}, optional
        The sex to show, from a fit of both. By default, its tables have both.
    interest : float, optional
        For an annuity, the yearly rate as a fraction. By default, 0.03.
    draws : int, optional
        Give this many draws, as ``draw`` and ``value``, in place of the median and interval.
    scenario : str, optional
        A stated future in place of the forecast: ``"keeps-gap"``, ``"catches-up:2050"`` or
        ``"long-term:1.2"``.

    Returns
    -------
    DataFrame
        The table, with the fit's ``verdict`` in a column. ``attrs["notices"]`` holds what else you
        should know about it, and `plot` draws it.

    Examples
    --------
    >>> import frontier
    >>> table = frontier.table("latest", "life-expectancy", populations="Japan", years=2050)
    >>> table[["sex", "q05", "median", "q95"]].round(1)
          sex   q05  median   q95
    0  female  87.4    90.0  92.4
    1    male  81.0    84.8  88.0
    """
    fit, entry = find_fit(fit), table_named(name)
    # Residuals cannot do without counts, so for them the library is the default.
    reads_data = "data" in entry.options and (data is not None or name == "residuals")
    request = Request(
        populations=populations,
        years=years,
        ages=ages,
        until=until,
        cohort=cohort,
        of_frontier=of_frontier,
        data=counts_for(fit, data) if reads_data else None,
        interest=interest,
        draws=draws,
        scenario=scenario,
        sex=sex,
    )
    result = build_table(fit, name, request)
    if request.data is not None and {"observed", "residual"} & set(result):
        add_doubts_about(request.data, result, fit.populations, fit.sexes)
    if data is not None and not reads_data:
        add_notices(result, not_taken_notice(entry, "data"))
    return result
