"""Forecasts side by side."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from frontier.api.data import Data, Populations, load_data
from frontier.api.fits import load_fit
from frontier.data.counts import Counts
from frontier.fits.fit import Fit
from frontier.store.library import Library
from frontier.tables.catalogue import Request
from frontier.tables.overlay import overlay
from frontier.tables.rates import Which

Source: TypeAlias = Fit | str | Path


def _labelled(fits: Source | Iterable[Source] | Mapping[str, Source]) -> dict[str, Fit]:
    if isinstance(fits, Mapping):
        return {str(label): load_fit(fit) for label, fit in fits.items()}
    found: dict[str, Fit] = {}
    for each in [fits] if isinstance(fits, Fit | str | Path) else fits:
        label = each.description if isinstance(each, Fit) else str(each)
        found[f"{label} ({len(found) + 1})" if label in found else label] = load_fit(each)
    return found


def _counts(fits: Iterable[Fit], data: Data) -> Counts | None:
    """With no ``data``, the library's, if it has any that may stand beside these fits."""
    if data is None and (any(fit.simulated for fit in fits) or not Library().state()):
        return None
    return load_data(data)


def compare(
    fits: Source | Iterable[Source] | Mapping[str, Source],
    table: str = "life-expectancy",
    *,
    populations: Populations = None,
    sex: str | None = None,
    years: Which = None,
    ages: Which = None,
    until: int | None = None,
    cohort: bool = False,
    interest: float | None = None,
    scenarios: str | Iterable[str] = (),
    data: Data = None,
) -> pd.DataFrame:
    """One table of several fits, sexes and scenarios, told apart by fit, sex and scenario.

    Parameters
    ----------
    fits
        As for `load_fit`. A mapping gives each its label.
    table
        life-expectancy, rates, annuity, disparity or improvement.
    scenarios
        Each is shown beside the model's own forecast, whose scenario is ``none``.
    data
        Counts for the column ``observed`` of rates and of period life expectancy, in every year
        that they cover. By default, your library.
    """
    labelled = _labelled(fits)
    if populations is not None and not isinstance(populations, str):
        populations = list(populations)  # each fit reads them again
    counts = _counts(labelled.values(), data)
    asked = Request(populations, years, ages, until, cohort, counts=counts, interest=interest)
    futures = [scenarios] if isinstance(scenarios, str) else list(scenarios)
    return overlay(labelled, table, asked, sex, futures)
