"""How every file in cached_fits/ is made."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from frontier.api.assessment import run_grid
from frontier.api.data import Data, load_data
from frontier.api.graduation import graduate
from frontier.assessment.backtest import BacktestSettings, Cell, plan
from frontier.assessment.holdout import breakdown, score
from frontier.data.combine import stack
from frontier.data.counts import BOTH, SEXES, TWO_SEXES, Counts
from frontier.data.populations import HMD_CREDIT, LATEST, PAPER
from frontier.empirical.lowest_rates import empirical
from frontier.fits.fit import TABLE_DRAWS, Fit
from frontier.fits.settings import JUMP_OFFS, FitSettings
from frontier.models.grid import Grid
from frontier.models.signature import signature
from frontier.models.variants import VARIANTS, Baseline, Bayesian
from frontier.notices.errors import FrontierError
from frontier.store import shipped
from frontier.store.cache import FitCache
from frontier.store.fitfile import read_fit, write_fit
from frontier.system.atomic import write_bytes
from frontier.system.progress import Progress
from frontier.tables.making import build_table
from frontier.tables.request import Request

CREDIT = (
    f"Computed from: {HMD_CREDIT} (data downloaded on 18 October 2024, and the later releases "
    "that are listed with a file). CC BY 4.0."
)
_MAX_SECONDS = 900


class Releases(NamedTuple):
    """The counts of the main download (``usual``), and those with newer releases swapped in."""

    usual: Counts
    newest: Counts

    @classmethod
    def of(cls, usual: Counts, newer: Counts | None) -> "Releases":
        # Drop the notices from reading, because they contain local file paths.
        usual = replace(usual, notices=())
        if newer is None:
            return cls(usual, usual)
        rest = [usual.select([code]) for code in usual.populations if code not in newer.populations]
        return cls(usual, stack([*rest, replace(newer, notices=())]))

    def later(self, codes: tuple[str, ...]) -> dict[str, str]:
        """Return these populations' release dates, where they differ from the download's."""
        dates = {code: self.newest.releases.get(code) for code in codes}
        return {
            code: date
            for code, date in dates.items()
            if date and date != self.usual.releases.get(code)
        }


class ShippedFit(NamedTuple):
    """The recipe for a shipped fit. With ``to_date`` it uses each population's newest release."""

    variant: str
    sex: str
    years: str
    ages: str
    populations: tuple[str, ...] = PAPER
    to_date: bool = False
    method: str = "nuts"

    def counts(self, data: Releases) -> Counts:
        whole = data.newest if self.to_date else data.usual
        return whole.select(self.populations, self.sex, self.years, self.ages)


FITS = {
    "latest": ShippedFit(
        "anchored", BOTH, "1961-2024", "0-100", LATEST, to_date=True, method="exact"
    ),
    "anchored-female": ShippedFit("anchored", "female", "1961-2019", "0-100"),
    "anchored-male": ShippedFit("anchored", "male", "1961-2019", "0-100"),
    "paper-linear": ShippedFit("linear", "female", "1961-2006", "1-100"),
    "paper-quadratic": ShippedFit("quadratic", "female", "1961-2006", "1-100"),
    "paper-independent": ShippedFit("independent", "female", "1961-2006", "1-100"),
}


class Backtest(NamedTuple):
    """A grid of shipped back-tests, run for each sex."""

    group: str
    populations: str
    variants: tuple[str, ...]
    origins: tuple[int, ...]
    horizon: int


CORE_VARIANTS = ("anchored", "lee-carter", "li-lee")
BACKTEST_YEARS = (1961, 2019)
BACKTEST_AGES = (1, 100)
_TEN_OTHERS = "CAN,DEUTE,GBR_NIR,GRC,ISR,ITA,LUX,NZL_NP,SVN,TWN"
BACKTESTS = (
    Backtest("paper18", "paper18", tuple(VARIANTS), origins=(1996,), horizon=20),
    Backtest("paper18", "paper18", tuple(VARIANTS), origins=(2006,), horizon=10),
    Backtest("paper18", "paper18", CORE_VARIANTS, origins=(1986, 2001, 2011), horizon=15),
    Backtest("eastern", "eastern", CORE_VARIANTS, origins=(1990, 2000, 2008), horizon=10),
    Backtest("nordic", "nordic", CORE_VARIANTS, origins=(1990, 2000, 2008), horizon=10),
    Backtest("others", _TEN_OTHERS, CORE_VARIANTS, origins=(2000, 2008), horizon=10),
)

FORECAST_ORIGINS = (1989, 1999, 2009)
_LEAST_PAST_YEARS = 7

Recipe = Callable[[Releases, Path], dict[str, Any]]


def fit_signature(fit: Fit) -> list[float]:
    """Return the `signature` of the current model, on a grid of this fit's shape."""
    variant = VARIANTS[fit.settings.variant]
    assert isinstance(variant, Bayesian)
    # Any counts would do. The manifest's signatures were taken with these.
    shape = len(fit.populations), len(fit.years), len(fit.sexes) * len(fit.ages)
    deaths, exposure = np.full(shape, 3.0), np.full(shape, 100.0)
    grid = Grid(
        fit.populations,
        fit.years,
        fit.ages,
        deaths,
        exposure,
        sexes=fit.sexes,
        shock_years=fit.settings.shock_years or (),
    )
    return signature(variant.build(grid))


def _build_fit(name: str, data: Releases, path: Path) -> dict[str, Any]:
    recipe = FITS[name]
    settings = FitSettings(recipe.variant, recipe.method, max_seconds=_MAX_SECONDS)
    fit = FitCache().fit(recipe.counts(data), settings)
    write_fit(replace(fit, posterior=fit.posterior.thinned(TABLE_DRAWS)), path, compact=True)
    entry: dict[str, Any] = {"description": fit.description, "signature": fit_signature(fit)}
    if recipe.to_date:
        entry["releases"] = data.later(fit.populations)
    return entry


def _write_table(table: pd.DataFrame, path: Path) -> dict[str, Any]:
    write_bytes(path, table.to_csv(index=False, float_format="%.5g", lineterminator="\n").encode())
    return {}


def _build_holdout(data: Releases, path: Path) -> dict[str, Any]:
    tables = {}
    for variant in ("linear", "quadratic", "independent"):
        fit = read_fit(path.parent / f"paper-{variant}.nc")
        for first in (1961, 2007):
            scores = score(fit, data.usual, list(range(first, 2017)))
            tables[variant, f"{first}-2016"] = breakdown(scores, "population")
    keys = ["variant", "years"]
    return _write_table(pd.concat(tables, names=[*keys, None]).reset_index(keys), path)


def backtest_cells(counts: Counts) -> Iterator[tuple[str, str, list[Cell]]]:
    for run in BACKTESTS:
        for sex in TWO_SEXES:
            part = counts.select(run.populations, sex, BACKTEST_YEARS, BACKTEST_AGES)
            baselines = [name for name in run.variants if isinstance(VARIANTS[name], Baseline)]
            for jump_off, variants in zip(JUMP_OFFS, (run.variants, baselines), strict=True):
                shared = FitSettings(jump_off=jump_off)
                settings = BacktestSettings(tuple(variants), run.origins, run.horizon, shared)
                yield run.group, sex, plan(part, settings)


def _build_backtests(data: Releases, path: Path) -> dict[str, Any]:
    tables = [
        run_grid(cells, FitCache()).assign(
            group=group, sex=sex, jump_off=cells[0].settings.jump_off
        )
        for group, sex, cells in backtest_cells(data.usual)
    ]
    return _write_table(pd.concat(tables), path)


def _build_past_forecasts(data: Releases, path: Path) -> dict[str, Any]:
    all_years, tables = FITS["latest"].counts(data), []
    for origin in FORECAST_ORIGINS:
        has_data = np.isfinite(all_years.deaths[:, :, all_years.years <= origin]).any(axis=(1, 3))
        codes = list(compress(all_years.populations, has_data.sum(axis=1) >= _LEAST_PAST_YEARS))
        counts = all_years.select(codes, years=(int(all_years.years[0]), origin))
        request = Request(years=(origin, int(all_years.years[-1])))
        table = build_table(FitCache().fit(counts, FitSettings()), "life-expectancy", request)
        columns = ["population", "sex", "origin", "year", "q05", "median", "q95", "verdict"]
        tables.append(table.assign(origin=origin)[columns])
    return _write_table(pd.concat(tables), path) | {"releases": data.later(LATEST)}


def _build_empirical(sex: str, data: Releases, path: Path) -> dict[str, Any]:
    counts = data.newest.select(PAPER, sex)
    result = empirical(counts, years=(1816, int(counts.years[-1]))).window(None, (0, 100))
    shipped.save_empirical(result, path)
    return {"releases": data.later(PAPER)}


def _build_graduation(code: str, years: str, data: Releases, path: Path) -> dict[str, Any]:
    shipped.save_graduation(
        graduate(data.usual, populations=[code], years=years, other_splits=True), path
    )
    return {"population": code, "years": years}


def _recipes(counts: Counts) -> dict[str, Recipe]:
    recipes: dict[str, Recipe] = {f"{name}.nc": partial(_build_fit, name) for name in FITS}
    recipes |= {"holdout.csv": _build_holdout, "backtests.csv": _build_backtests}
    recipes["past-forecasts.csv"] = _build_past_forecasts
    recipes |= {f"empirical-{sex}.npz": partial(_build_empirical, sex) for sex in SEXES}
    last_years = [(code, min(2019, int(counts.select([code]).years[-1]))) for code in PAPER]
    for code, last in [("GBRTENW", 2012), *last_years]:
        years = f"{last - 2}-{last}"
        recipes[f"graduations/{code}-{years}.npz"] = partial(_build_graduation, code, years)
    return recipes


def rebuild(
    data: Data, folder: Path, only: list[str], progress: Progress, newer: Data = None
) -> list[str]:
    """Rebuild shipped files, update the manifest, and return the files' names.

    If ``only`` is not empty, just the files whose names start with one of its items are rebuilt.
    """
    counts = load_data(data)
    if counts.simulated:
        raise FrontierError(
            "The shipped results are made from the HMD's counts, not simulated ones."
        )
    releases = Releases.of(counts, load_data(newer) if newer else None)
    recipes = _recipes(counts)
    names = [name for name in recipes if not only or name.startswith(tuple(only))]
    if not names:
        raise FrontierError(
            f"No shipped file starts with {only[0]!r}. They are {', '.join(recipes)}."
        )
    path = folder / "manifest.json"
    files = json.loads(path.read_bytes())["files"] if path.exists() else {}
    for done, name in enumerate(names):
        progress(done / len(names), name)
        entry = recipes[name](releases, folder / name)
        newer_flag = " --newer NEWER_FOLDER" if entry.get("releases") else ""
        files[name] = {"command": f"frontier rebuild {name} --data HMD_FOLDER{newer_flag}", **entry}
        manifest = {
            "format_version": shipped.FORMAT_VERSION,
            "credit": CREDIT,
            "files": {key: files[key] for key in recipes if key in files},
        }
        write_bytes(path, (json.dumps(manifest, indent=1) + "\n").encode())
    return names
