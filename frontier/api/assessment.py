"""Scoring fits, and back-testing variants."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from frontier.api.data import Data, Populations, select
from frontier.api.fits import counts_for, load_fit
from frontier.assessment.backtest import Cell, plan, run
from frontier.assessment.holdout import breakdown, score
from frontier.data.spans import Span, describe, parse_list, parse_span
from frontier.fits.fit import MAX_FORECAST, Fit
from frontier.fits.settings import FitSettings, parse_shock_years
from frontier.notices.errors import FrontierError
from frontier.notices.stamps import stamp
from frontier.store.cache import FitCache, digest, fit_key
from frontier.system.digests import scoring_digest
from frontier.system.progress import Progress, quiet

USUAL_AGES = (1, 100)


def assess(
    fit: Fit | str | Path, data: Data = None, *, years: Span | None = None, by: str = "population"
) -> pd.DataFrame:
    """rmse, log_mae, e_mae, coverage90 and crps, by population, age or horizon.

    By default the years are all that the data have after the fitted ones.
    """
    fit = load_fit(fit)
    counts = counts_for(fit, data)
    if years is None:
        if counts.years[-1] <= fit.last_year:
            raise FrontierError(
                f"The data have no year after {fit.last_year}. Say which years to score."
            )
        years = fit.last_year + 1, min(int(counts.years[-1]), fit.last_year + MAX_FORECAST)
    first, last = parse_span(years, "years")
    return breakdown(score(fit, counts, list(range(first, last + 1))), by)


def cell_key(cell: Cell) -> str:
    past = fit_key(cell.past, cell.settings)
    return digest(past, cell.future.digest(), cell.scored_years, scoring_digest())


def run_grid(
    cells: Sequence[Cell],
    cache: FitCache,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Progress = quiet,
) -> pd.DataFrame:
    """Every breakdown of every cell. Each is saved as it finishes, so a stopped grid resumes."""
    saved = {cell: cache.scores(cell_key(cell)) for cell in cells}
    tables = {cell: table for cell, table in saved.items() if table is not None}
    notices = []
    if tables:
        notices.append(f"{len(tables)} of {len(cells)} cells came from the cache.")
    progress(len(tables) / len(cells), "Fitting")
    for cell, table in run([cell for cell in cells if cell not in tables], workers, cluster):
        cache.save_scores(cell_key(cell), table)
        tables[cell] = table
        progress(len(tables) / len(cells), f"Scored {cell.settings.variant} from {cell.origin}")
    for cell in cells:
        verdict, *others = tables[cell].attrs["notices"]
        notices += [*others, f"Origin {cell.origin} is scored on {describe(cell.scored_years)}."]
        if tables[cell]["verdict"].iloc[0] in ("caution", "do not trust"):
            notices.append(f"{cell.settings.variant} from {cell.origin}. {verdict}")
    if len({sex for cell in cells for sex in cell.past.sexes}) > 1:
        for cell in cells:
            if "sex" not in tables[cell]:
                tables[cell].insert(2, "sex", cell.past.sexes[0])
    whole = pd.concat([tables[cell] for cell in cells], ignore_index=True)
    counts = cells[0].past
    said = dict.fromkeys([*counts.notices, *notices])
    return stamp(whole, source=counts.source, simulated=counts.simulated, notices=said)


def backtest(
    data: Data = None,
    *,
    variants: str | Iterable[str] = ("anchored", "lee-carter", "li-lee"),
    origins: str | int | Iterable[int],
    horizon: int = 10,
    populations: Populations = None,
    sex: str = "female",
    years: Span | None = None,
    ages: Span | None = None,
    method: str = "laplace",
    seed: int = 1,
    exclude_years: str | Iterable[int] | None = None,
    shock_years: str | Iterable[int] | None = None,
    jump_off: str = "fitted",
    by: str = "population",
    workers: int | None = None,
    cluster: str | None = None,
    progress: Progress = quiet,
) -> pd.DataFrame:
    """Fit each variant up to each origin, and `assess` the ``horizon`` years after it.

    ``years`` bounds the data used. ``shock_years`` apply to anchored and ``jump_off`` to the
    baselines, as in `fit`. ``cluster`` is the address of a Dask scheduler; without it
    the grid runs on ``workers`` local processes.
    """
    wanted = variants.split(",") if isinstance(variants, str) else variants
    names = list(dict.fromkeys(name.strip() for name in wanted if name.strip()))
    settings = FitSettings(
        method=method,
        seed=seed,
        exclude_years=parse_list(exclude_years, "years"),
        shock_years=parse_shock_years(shock_years),
    )
    counts = select(data, populations, sex, years, ages, USUAL_AGES, all_populations=False)
    cells = plan(counts, settings, names, parse_list(origins, "years"), horizon, jump_off)
    return breakdown(run_grid(cells, FitCache(), workers, cluster, progress), by)
