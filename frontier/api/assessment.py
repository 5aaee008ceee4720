"""Scoring fits, and back-testing variants."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from frontier.api.data import Data, Populations, add_doubts_about
from frontier.api.fits import counts_for, find_fit
from frontier.api.selection import select
from frontier.assessment.backtest import BacktestSettings, Cell, plan, run
from frontier.assessment.holdout import breakdown, score
from frontier.data.spans import Span, YearList, describe, parse_list, parse_span
from frontier.fits.fit import MAX_FORECAST, Fit
from frontier.fits.settings import FitSettings, parse_shock_years
from frontier.models.variants import Baseline, variant_named
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice, replace_notice
from frontier.notices.stamps import add_notices, stamp
from frontier.options import choices
from frontier.options.notices import ignored_option, pair_notices
from frontier.options.public import public
from frontier.store.cache import FitCache, digest, fit_key
from frontier.system.digests import scoring_digest
from frontier.system.progress import Progress, quiet

USUAL_AGES = (1, 100)


@public
def assess(
    fit: Fit | str | Path,
    data: Data = None,
    *,
    years: Span | None = None,
    by: choices.Breakdown = "population",
) -> pd.DataFrame:
    """Score a fit's forecast against observed counts.

    Parameters
    ----------
    fit : Fit, str or path
        A fit, or anything that `load_fit` opens.
    data : Counts, path, DataFrame, list or "practice", optional
        The counts, as for `load_data`. By default, your library.
    years : str or pair of int, optional
        The span of years to score. By default, all that the data have after the fitted ones.
    by : {"population", "age", "horizon"}
        How to break the scores down. The horizon is the number of years past the fit.

    Returns
    -------
    DataFrame
        The scores: ``rmse`` of the rate, ``log_mae`` of its logarithm, ``e_mae`` of the years
        lived, ``coverage90`` of the 90% intervals, and ``crps``.

    Examples
    --------
    >>> import frontier
    >>> fit = frontier.fit("practice", populations="JPN,USA", years="1980-2009", ages="50-90")
    >>> scores = frontier.assess(fit, "practice", years="2010-2012", by="horizon")
    >>> scores["horizon"].tolist()
    [1, 2, 3]
    """
    fit = find_fit(fit)
    counts = counts_for(fit, data)
    if years is None:
        if counts.years[-1] <= fit.last_year:
            raise FrontierError(
                f"The data have no year after {fit.last_year}. Say which years to score."
            )
        years = fit.last_year + 1, min(int(counts.years[-1]), fit.last_year + MAX_FORECAST)
    first, last = parse_span(years, "years")
    scores = breakdown(score(fit, counts, list(range(first, last + 1))), by)
    return add_doubts_about(counts, scores, fit.populations, fit.sexes)


def cell_key(cell: Cell) -> str:
    past = fit_key(cell.past, cell.settings)
    return digest(past, cell.future.digest(), cell.scored_years, scoring_digest())


def _cell_notices(cell: Cell, scores: pd.DataFrame) -> Iterator[Notice]:
    """Yield one cell's notices.

    Doubts about its fit are prefixed with its variant and origin. A good verdict is left out.
    """
    for notice in scores.attrs["notices"]:
        if notice.is_doubt and notice not in cell.past.notices:
            message = f"{cell.settings.variant} from {cell.origin}. {notice.message}"
            yield replace_notice(notice, message=message)
        elif notice.kind is not Kind.VERDICT:
            yield notice
    yield Notice(f"Origin {cell.origin} is scored on {describe(cell.scored_years)}.", Kind.METHOD)


def _ignored_settings(settings: BacktestSettings) -> Iterator[Notice]:
    variants = [variant_named(name) for name in settings.variants]
    are_baselines = [isinstance(variant, Baseline) for variant in variants]
    if settings.fit.jump_off != "fitted" and not any(are_baselines):
        yield ignored_option("jump_off", "None of these variants is a baseline.")
    if settings.fit.is_sampled and all(are_baselines):
        yield ignored_option("method", "A baseline is always fitted by least squares.")
    if settings.fit.shock_years and not any(variant.has_shocks for variant in variants):
        yield ignored_option("shock_years", "None of these variants has shocks.")


def run_grid(
    cells: Sequence[Cell],
    cache: FitCache,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Progress = quiet,
) -> pd.DataFrame:
    """Score every cell of a back-test, and return the scores in every breakdown.

    Each cell's scores are cached as it finishes, so a back-test that was stopped can resume.
    """
    saved = {cell: cache.scores(cell_key(cell)) for cell in cells}
    tables = {cell: table for cell, table in saved.items() if table is not None}
    notices = []
    if tables:
        message = f"{len(tables)} of {len(cells)} cells came from the cache."
        notices.append(Notice(message, Kind.STORAGE))
    progress(len(tables) / len(cells), "Fitting")
    for cell, table in run([cell for cell in cells if cell not in tables], workers, cluster):
        cache.save_scores(cell_key(cell), table)
        tables[cell] = table
        progress(len(tables) / len(cells), f"Scored {cell.settings.variant} from {cell.origin}")
    for cell in cells:
        notices += _cell_notices(cell, tables[cell])
    if len({sex for cell in cells for sex in cell.past.sexes}) > 1:
        for cell in cells:
            if "sex" not in tables[cell]:
                tables[cell].insert(2, "sex", cell.past.sexes[0])
    combined = pd.concat([tables[cell] for cell in cells], ignore_index=True)
    counts = cells[0].past
    notices = [*counts.notices, *notices]
    return stamp(combined, source=counts.source, simulated=counts.simulated, notices=notices)


@public
def backtest(
    data: Data = None,
    *,
    variants: str | Iterable[choices.Variant] = ("anchored", "lee-carter", "li-lee"),
    origins: YearList,
    horizon: int = 10,
    populations: Populations = None,
    sex: choices.SexOrBoth = "female",
    years: Span | None = None,
    ages: Span | None = None,
    method: choices.Method = "laplace",
    seed: int = 1,
    exclude_years: YearList | None = None,
    shock_years: YearList | None = None,
    jump_off: choices.JumpOff = "fitted",
    by: choices.Breakdown = "population",
    workers: int | None = None,
    cluster: str | None = None,
    progress: Progress = quiet,
) -> pd.DataFrame:
    """Fit each variant up to each origin, and score its forecast of the years that follow.

    Each score is cached as it is made, so a back-test that was stopped goes on where it was.

    Parameters
    ----------
    data : Counts, path, DataFrame, list or "practice", optional
        The counts, as for `load_data`. By default, your library.
    variants : str or list of str
        The variants to compare, as named in `fit`.
    origins : int, str or list of int
        The last fitted years, such as ``"1996,2006"``.
    horizon : int
        How many years to score after each origin.
    populations, sex, ages, method, seed
        As in `fit`.
    years : str or pair of int, optional
        The span of the data that is used, for fitting and scoring together.
    exclude_years : str or list of int, optional
        Years to leave out, such as ``"1914-1918,1940"``. A list or a pair holds single years.
    shock_years : str or list of int, optional
        For anchored, the years with a passing shock, written in the same way, or ``"none"``. By
        default, 2020-2022.
    jump_off : {"fitted", "observed"}
        For the baselines, the rates of the last year from which forecasts start.
    by : {"population", "age", "horizon"}
        How to break down the scores of each variant and origin.
    workers : int, optional
        How many local processes to use. By default, one for each core.
    cluster : str, optional
        The address of a Dask scheduler, to use in place of local processes.
    progress : callable, optional
        Called now and then with the fraction done and a few words.

    Returns
    -------
    DataFrame
        The ``variant`` and ``origin``, with the scores of `assess` and the ``verdict`` on each fit.

    Examples
    --------
    >>> import frontier
    >>> scores = frontier.backtest(
    ...     "practice", populations="JPN,USA", ages="50-90", origins=2009, workers=1
    ... )
    >>> scores["variant"].unique().tolist()
    ['anchored', 'lee-carter', 'li-lee']
    """
    wanted = variants.split(",") if isinstance(variants, str) else variants
    names = list(dict.fromkeys(name.strip() for name in wanted if name.strip()))
    shared = FitSettings(
        method=method,
        seed=seed,
        exclude_years=parse_list(exclude_years, "years"),
        shock_years=parse_shock_years(shock_years),
        jump_off=jump_off,
    )
    settings = BacktestSettings(tuple(names), parse_list(origins, "years"), horizon, shared)
    counts = select(data, populations, sex, years, ages, USUAL_AGES, all_populations=False)
    scores = run_grid(plan(counts, settings), FitCache(), workers, cluster, progress)
    pairs = pair_notices(origins=origins, exclude_years=exclude_years, shock_years=shock_years)
    add_notices(scores, *_ignored_settings(settings), *pairs)
    if workers is not None and cluster:
        add_notices(scores, ignored_option("workers", "The cluster has its own workers."))
    return breakdown(scores, by)
