"""The precomputed results in cached_fits/."""

import json
from dataclasses import astuple, fields
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from frontier.data.populations import HMD
from frontier.empirical.lowest_rates import Empirical
from frontier.fits.fit import Fit
from frontier.notices.errors import FrontierError
from frontier.notices.notice import from_records, to_records
from frontier.notices.stamps import stamp
from frontier.store.fitfile import read_fit
from frontier.system.atomic import atomic
from frontier.system.paths import shipped

if TYPE_CHECKING:
    from frontier.graduation.tables import Graduation

FORMAT_VERSION = 1  # of the manifest
_RESULTS_VERSION = 2  # of the .npz files, which only the release that ships them reads
DEFAULT_FIT = "latest"
_DATASETS = ("arrays", "pooled")  # of a graduation


def folder() -> Path:
    return shipped("cached_fits")


@cache
def manifest() -> dict[str, dict[str, Any]]:
    """Return the manifest's entry for each file, which includes the command that rebuilds it."""
    return dict(json.loads((folder() / "manifest.json").read_text(encoding="utf-8"))["files"])


def fit_names() -> list[str]:
    return [name.removesuffix(".nc") for name, entry in manifest().items() if "signature" in entry]


@cache
def fit(name: str) -> Fit:
    return read_fit(folder() / f"{name}.nc")


def _save(path: Path, about: dict[str, Any], arrays: dict[str, Any]) -> None:
    notices = to_records(about["notices"])
    text = json.dumps(about | {"notices": notices, "format_version": _RESULTS_VERSION})
    with atomic(path) as temporary, temporary.open("wb") as file:
        np.savez_compressed(file, about=np.array(text), **arrays)


def _load(path: Path) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    with np.load(path, allow_pickle=False) as file:
        arrays = dict(file)
    about = json.loads(str(arrays.pop("about")))
    del about["format_version"]
    for name, value in about.items():
        if isinstance(value, list):
            about[name] = tuple(value)
    return about | {"notices": from_records(about["notices"])}, arrays


def save_empirical(result: Empirical, path: Path) -> None:
    about, arrays = {}, {}
    for name, value in vars(result).items():
        if isinstance(value, np.ndarray):
            arrays[name] = value
        else:
            about[name] = value
    _save(path, about, arrays | {"rates": result.rates.astype(np.float32)})


@cache
def empirical(sex: str) -> Empirical:
    """Return the shipped empirical frontier of the paper's populations."""
    if f"empirical-{sex}.npz" not in manifest():
        raise FrontierError(
            f"No results are shipped for sex {sex!r}. Choose female, male or total."
        )
    about, arrays = _load(folder() / f"empirical-{sex}.npz")
    return Empirical(**about, **arrays)  # type: ignore[arg-type]


def graduations() -> list[tuple[str, str]]:
    """Return the population and years of each shipped graduation."""
    return [
        (entry["population"], entry["years"])
        for entry in manifest().values()
        if "population" in entry
    ]


def save_graduation(result: "Graduation", path: Path) -> None:
    about = {
        field.name: getattr(result, field.name)
        for field in fields(result)
        if field.name not in _DATASETS
    }
    about["outcomes"] = [[key, list(map(astuple, each))] for key, each in result.outcomes.items()]
    variables = {
        f"{dataset}.{name}": variable
        for dataset in _DATASETS
        for name, variable in getattr(result, dataset).variables.items()
    }
    about["dims"] = {name: variable.dims for name, variable in variables.items()}
    stored_as = {"f": np.float32, "O": str}  # by NumPy's kind: floats, and objects
    arrays = {
        name: variable.values.astype(stored_as.get(variable.dtype.kind, variable.dtype))
        for name, variable in variables.items()
    }
    _save(path, about, arrays)


@lru_cache(8)
def graduation(population: str, years: str) -> "Graduation":
    import xarray as xr

    from frontier.graduation.adherence import Outcome
    from frontier.graduation.tables import Graduation

    if (population, years) not in graduations():
        choices = "; ".join(" ".join(entry) for entry in graduations())
        raise FrontierError(
            f"No graduation is shipped for {population} {years}. Choose from {choices}."
        )
    about, arrays = _load(folder() / "graduations" / f"{population}-{years}.npz")
    dims = about.pop("dims")
    datasets = {dataset: xr.Dataset() for dataset in _DATASETS}
    for key, values in arrays.items():
        dataset, name = key.split(".")
        exact = values.astype(float) if values.dtype.kind == "f" else values
        datasets[dataset][name] = dims[key], exact
    about["outcomes"] = {
        tuple(key): [Outcome(*outcome) for outcome in each] for key, each in about["outcomes"]
    }
    return Graduation(**about, arrays=datasets["arrays"], pooled=datasets["pooled"])


@cache
def scores(name: str) -> pd.DataFrame:
    """Return a shipped table of scores.

    ``holdout`` scores the paper's three fits, and ``backtests`` all variants over rolling origins.
    """
    return stamp(
        pd.read_csv(folder() / f"{name}.csv", dtype={"label": str}), source=HMD, simulated=False
    )


def past_forecasts() -> pd.DataFrame:
    """Return the default model's forecasts of life expectancy at birth from earlier origins."""
    return scores("past-forecasts")
