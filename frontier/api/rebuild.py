"""How every file in cached_fits/ is made."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from frontier.api.assessment import run_grid
from frontier.api.data import Data, load_data
from frontier.api.graduation import graduate
from frontier.assessment.backtest import Cell, plan
from frontier.assessment.holdout import breakdown, score
from frontier.atomic import write_bytes
from frontier.data.counts import SEXES, Counts
from frontier.data.populations import HMD_CREDIT, PAPER
from frontier.empirical import empirical
from frontier.errors import FrontierError
from frontier.fits.fit import TABLE_DRAWS, Fit
from frontier.fits.settings import FitSettings
from frontier.models.grid import Grid
from frontier.models.signature import signature
from frontier.models.variants import VARIANTS, Bayesian
from frontier.progress import Progress
from frontier.store import shipped
from frontier.store.cache import FitCache
from frontier.store.fitfile import read_fit, write_fit

FITS = {
    "anchored-female": ("anchored", "female", "1961-2019", "0-100"),
    "anchored-male": ("anchored", "male", "1961-2019", "0-100"),
    "paper-linear": ("linear", "female", "1961-2006", "1-100"),
    "paper-quadratic": ("quadratic", "female", "1961-2006", "1-100"),
    "paper-independent": ("independent", "female", "1961-2006", "1-100"),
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

Recipe = Callable[[Counts, Path], dict[str, Any]]


def fit_signature(fit: Fit) -> list[float]:
    """The `signature` of today's model, on a grid of this fit's shape."""
    variant = VARIANTS[fit.settings.variant]
    assert isinstance(variant, Bayesian)
    # Any counts would do. The manifest's signatures were taken with these.
    shape = len(fit.populations), len(fit.years), len(fit.ages)
    deaths, exposure = np.full(shape, 3.0), np.full(shape, 100.0)
    return signature(variant.build(Grid(fit.populations, fit.years, fit.ages, deaths, exposure)))


def _fit(name: str, counts: Counts, path: Path) -> dict[str, Any]:
    variant, *selection = FITS[name]
    fit = FitCache().fit(
        counts.select(PAPER, *selection), FitSettings(variant, "nuts", max_seconds=600)
    )
    write_fit(replace(fit, posterior=fit.posterior.thinned(TABLE_DRAWS)), path, compact=True)
    return {"description": fit.description, "signature": fit_signature(fit)}


def _write_table(table: pd.DataFrame, path: Path) -> dict[str, Any]:
    write_bytes(path, table.to_csv(index=False, float_format="%.5g", lineterminator="\n").encode())
    return {}


def _holdout(counts: Counts, path: Path) -> dict[str, Any]:
    tables = {}
    for variant in ("linear", "quadratic", "independent"):
        fit = read_fit(path.parent / f"paper-{variant}.nc")
        for first in (1961, 2007):
            scores = score(fit, counts, list(range(first, 2017)))
            tables[variant, f"{first}-2016"] = breakdown(scores, "population")
    keys = ["variant", "years"]
    return _write_table(pd.concat(tables, names=[*keys, None]).reset_index(keys), path)


def backtest_cells(counts: Counts) -> Iterator[tuple[str, str, list[Cell]]]:
    for run in BACKTESTS:
        for sex in ("female", "male"):
            part = counts.select(run.populations, sex, BACKTEST_YEARS, BACKTEST_AGES)
            yield run.group, sex, plan(part, FitSettings(), run.variants, run.origins, run.horizon)


def _backtests(counts: Counts, path: Path) -> dict[str, Any]:
    tables = [
        run_grid(cells, FitCache()).assign(group=group, sex=sex)
        for group, sex, cells in backtest_cells(counts)
    ]
    return _write_table(pd.concat(tables), path)


def _empirical(sex: str, counts: Counts, path: Path) -> dict[str, Any]:
    result = empirical(counts.select(PAPER, sex, (1816, 2019))).window(None, (0, 100))
    notice = "Not every population has data for every year: most start in the 20th century."
    shipped.save_empirical(replace(result, notices=(notice,)), path)
    return {}


def _graduation(code: str, years: str, counts: Counts, path: Path) -> dict[str, Any]:
    shipped.save_graduation(
        graduate(counts, populations=[code], years=years, other_splits=True), path
    )
    return {"population": code, "years": years}


def _recipes(counts: Counts) -> dict[str, Recipe]:
    recipes: dict[str, Recipe] = {f"{name}.nc": partial(_fit, name) for name in FITS}
    recipes |= {"holdout.csv": _holdout, "backtests.csv": _backtests}
    recipes |= {f"empirical-{sex}.npz": partial(_empirical, sex) for sex in SEXES}
    lasts = [(code, min(2019, int(counts.select([code]).years[-1]))) for code in PAPER]
    for code, last in [("GBRTENW", 2012), *lasts]:
        years = f"{last - 2}-{last}"
        recipes[f"graduations/{code}-{years}.npz"] = partial(_graduation, code, years)
    return recipes


def rebuild(data: Data, folder: Path, only: list[str], progress: Progress) -> list[str]:
    """Make the files whose names start with one of ``only``, or all, and update the manifest."""
    counts = load_data(data)
    if counts.simulated:
        raise FrontierError(
            "The shipped results are made from the HMD's counts, not simulated ones."
        )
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
        entry = recipes[name](counts, folder / name)
        files[name] = {"command": f"frontier rebuild {name} --data HMD_FOLDER", **entry}
        manifest = {
            "format_version": shipped.FORMAT_VERSION,
            "credit": (
                f"Computed from: {HMD_CREDIT} (data downloaded on 18 October 2024). CC BY 4.0."
            ),
            "files": {key: files[key] for key in recipes if key in files},
        }
        write_bytes(path, (json.dumps(manifest, indent=1) + "\n").encode())
    return names
