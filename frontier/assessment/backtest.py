"""Rolling-origin back-tests: a grid of cells, run on local processes or a Dask cluster."""

import os
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import as_completed
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from frontier.assessment.holdout import score
from frontier.data.counts import Counts
from frontier.data.spans import describe
from frontier.fits.fit import MAX_FORECAST
from frontier.fits.settings import FitSettings
from frontier.inference.fitting import checked_grid, fit_counts
from frontier.inference.nuts import CHAINS
from frontier.models.variants import Baseline, variant_named
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.stamps import add_notices
from frontier.system.processes import exit_with_parent, safe_child_startup


@dataclass(frozen=True, eq=False)
class Cell:
    """One fit of a back-test: a variant at an origin. The fit sees only ``past``."""

    settings: FitSettings
    origin: int
    past: Counts
    future: Counts
    scored_years: list[int]


@dataclass(frozen=True)
class BacktestSettings:
    """Everything that determines a back-test, apart from the counts.

    ``fit`` holds the settings that all the fits share. The variant named in it is not used.
    """

    variants: tuple[str, ...]
    origins: tuple[int, ...]
    horizon: int
    fit: FitSettings = field(default_factory=FitSettings)

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "BacktestSettings":
        """Return the settings that `dataclasses.asdict` wrote."""
        fit = FitSettings(**saved["fit"])
        return cls(tuple(saved["variants"]), tuple(saved["origins"]), saved["horizon"], fit)

    def for_variant(self, name: str, years: range) -> FitSettings:
        """Return the settings of one variant's fit to these years.

        Shock years go only to variants that have shocks, and the jump-off only to baselines.
        """
        shared, variant, shock_years = self.fit, variant_named(name), None
        excluded = tuple(year for year in shared.exclude_years if year in years)
        if variant.has_shocks and shared.shock_years is not None:
            shock_years = tuple(set(shared.shock_years) & set(years) - set(excluded))
        return replace(
            shared,
            variant=name,
            exclude_years=excluded,
            shock_years=shock_years,
            jump_off=shared.jump_off if isinstance(variant, Baseline) else "fitted",
        )


def plan(counts: Counts, backtest: BacktestSettings) -> list[Cell]:
    """Return every cell of a back-test, each checked before any is run.

    A horizon is cut short where the counts end. If the counts are of both sexes, a variant that
    cannot fit them together gets a cell for each.
    """
    first, last = int(counts.years[0]), int(counts.years[-1])
    settings, horizon = backtest.fit, backtest.horizon
    if not backtest.variants or not backtest.origins:
        raise FrontierError("A back-test needs at least one variant and one origin.")
    if not 1 <= horizon <= MAX_FORECAST:
        raise FrontierError(f"The horizon must be from 1 to {MAX_FORECAST} years.")
    if settings.shock_years and not np.isin(settings.shock_years, counts.years).any():
        raise FrontierError(
            f"The shock years {describe(settings.shock_years)} are not in the data, which cover "
            f"{describe(counts.years)}."
        )
    cells = []
    for origin in backtest.origins:
        later = range(origin + 1, min(origin + horizon, last) + 1)
        scored = [year for year in later if year not in settings.exclude_years]
        if origin < first or not scored:
            purpose = "fit" if origin < first else "score"
            raise FrontierError(
                f"The origin {origin} leaves no years to {purpose}. "
                f"The data cover {describe(counts.years)}."
            )
        past = counts.select(years=(first, origin))
        future_years = slice(origin + 1 - first, later[-1] + 1 - first)
        future = replace(
            counts,
            years=counts.years[future_years],
            deaths=counts.deaths[:, :, future_years],
            exposure=counts.exposure[:, :, future_years],
        )
        for variant in backtest.variants:
            cell_settings = backtest.for_variant(variant, range(first, origin + 1))
            parts = [past]
            if len(past.sexes) > 1 and not variant_named(variant).joins_sexes:
                parts = [past.select(sex=sex) for sex in past.sexes]
            for part in parts:
                checked_grid(part, cell_settings)
                cells.append(Cell(cell_settings, origin, part, future, scored))
    return cells


def run_cell(cell: Cell) -> pd.DataFrame:
    """Fit one cell's past counts, and return the scores of its forecast."""
    fit = fit_counts(cell.past, cell.settings)
    table = score(fit, cell.future, cell.scored_years)
    # The notices of the back-test's counts already give the missing years, once for all origins.
    add_notices(table, *(each for each in fit.notices if each.kind is not Kind.MISSING_YEARS))
    table.insert(0, "variant", cell.settings.variant)
    table.insert(1, "origin", cell.origin)
    return table


def _on_cluster(cells: Sequence[Cell], address: str) -> Iterator[tuple[Cell, pd.DataFrame]]:
    try:
        import distributed
    except ImportError as error:
        raise FrontierError(
            "A cluster needs Dask: install Frontier with its `cluster` extra."
        ) from error
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FrontierError(
            f"No Dask scheduler answers at {address}. Check the address."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
            futures = {client.submit(run_cell, cell, pure=False): cell for cell in cells}
            for future in distributed.as_completed(futures, loop=client.loop):
                yield futures[future], future.result()
        except (OSError, ImportError, distributed.KilledWorker) as error:
            raise FrontierError(
                f"The cluster at {address} has no working workers. Each needs this version of "
                "Frontier."
            ) from error


def run(
    cells: Sequence[Cell], workers: int | None, cluster: str | None
) -> Iterator[tuple[Cell, pd.DataFrame]]:
    """Run the cells, and yield each with its scores as it finishes."""
    import loky

    if workers is not None and workers < 1:
        raise FrontierError("There must be at least one worker.")
    cores_each = CHAINS if any(cell.settings.is_sampled for cell in cells) else 1
    workers = min(workers or loky.cpu_count() // cores_each, len(cells))
    if cluster and cells:
        yield from _on_cluster(cells, cluster)
    elif workers <= 1:
        yield from ((cell, run_cell(cell)) for cell in cells)
    else:
        with safe_child_startup():
            pool = loky.ProcessPoolExecutor(
                workers, initializer=exit_with_parent, initargs=(os.getpid(),)
            )
            futures = {pool.submit(run_cell, cell): cell for cell in cells}
        try:
            yield from ((futures[future], future.result()) for future in as_completed(futures))
        except loky.BrokenProcessPool as error:
            raise FrontierError(
                "A worker was stopped, perhaps for lack of memory. Run again with fewer workers: "
                "the finished cells are kept."
            ) from error
        finally:
            pool.shutdown(kill_workers=True)
