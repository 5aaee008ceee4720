"""Forecasts side by side."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from frontier.api.data import Data, Populations, add_doubts_about, load_data
from frontier.api.fits import find_fit
from frontier.data.counts import Counts
from frontier.data.spans import Spans
from frontier.fits.fit import Fit
from frontier.notices.stamps import add_notices
from frontier.options import choices
from frontier.options.notices import ignored_option
from frontier.options.public import public
from frontier.store.library import Library
from frontier.tables.overlay import overlay
from frontier.tables.request import Request

Source: TypeAlias = Fit | str | Path


def _fits_by_label(fits: Source | Iterable[Source] | Mapping[str, Source]) -> dict[str, Fit]:
    if isinstance(fits, Mapping):
        return {str(label): find_fit(fit) for label, fit in fits.items()}
    by_label: dict[str, Fit] = {}
    for each in [fits] if isinstance(fits, Fit | str | Path) else fits:
        label = each.description if isinstance(each, Fit) else str(each)
        by_label[f"{label} ({len(by_label) + 1})" if label in by_label else label] = find_fit(each)
    return by_label


def _observed_counts(fits: Iterable[Fit], data: Data) -> Counts | None:
    """Return the observed counts to show beside these fits, or None if there are none.

    With no ``data`` the library is used, unless it is empty or a fit is of simulated counts.
    """
    if data is None and (any(fit.simulated for fit in fits) or not Library().state()):
        return None
    return load_data(data)


@public
def compare(
    fits: Source | Iterable[Source] | Mapping[str, Source],
    table: choices.ComparableTable = "life-expectancy",
    *,
    populations: Populations = None,
    sex: choices.SexOrBoth | None = None,
    years: Spans | None = None,
    ages: Spans | None = None,
    until: int | None = None,
    cohort: bool = False,
    interest: float | None = None,
    scenarios: str | Iterable[str] = (),
    data: Data = None,
) -> pd.DataFrame:
    """Put the same table of several fits, sexes and scenarios together, beside what was observed.

    Parameters
    ----------
    fits : Fit, str, path, list or dict
        Fits, or anything that `load_fit` opens. The keys of a dict are their labels.
    table : {"life-expectancy", "rates", "annuity", "disparity", "improvement"}
        The table to compare.
    populations : str or list of str, optional
        Codes, names or presets, such as ``"JPN,Norway"`` or ``"nordic"``. By default, those that
        all the fits have.
    sex, years, ages, until, cohort, interest
        As in `table`. By default there is one age, and the years run 30 past the latest fit.
    scenarios : str or list of str
        Stated futures, as in `table`. Each is shown beside the model's own forecast, whose scenario
        is ``none``.
    data : Counts, path, DataFrame, list or "practice", optional
        The counts for the ``observed`` column of rates and of period life expectancy. By default,
        your library, if it holds any.

    Returns
    -------
    DataFrame
        The table, with the columns ``fit``, ``scenario`` and ``sex`` to tell its parts apart.

    Examples
    --------
    >>> import frontier
    >>> table = frontier.compare(
    ...     ["latest", "anchored-male"], populations="Japan", sex="male", years=2050
    ... )
    >>> table[["fit", "median"]].round(1)
                 fit  median
    0         latest    84.8
    1  anchored-male    86.2
    """
    labelled = _fits_by_label(fits)
    counts = _observed_counts(labelled.values(), data)
    request = Request(
        populations, years, ages, until, cohort, data=counts, interest=interest, sex=sex
    )
    scenario_names = [scenarios] if isinstance(scenarios, str) else list(scenarios)
    result = overlay(labelled, table, request, scenario_names)
    if counts is not None and "observed" in result:
        add_doubts_about(counts, result, (), ())
    elif data is not None:
        reason = "Only death rates and period life expectancy have observed values."
        add_notices(result, ignored_option("data", reason))
    return result
