"""Graduations and life tables."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from frontier.api.data import SHIPPED, Data, Populations, load_data, names
from frontier.checks import require_seed
from frontier.data.counts import Counts
from frontier.data.populations import NAMES, resolve
from frontier.data.spans import Span, describe, parse_span
from frontier.errors import FrontierError
from frontier.lifetable import period_tables

if TYPE_CHECKING:
    from frontier.graduation.result import Graduation

_USUAL_YEARS = 3


def _sexes(counts: Counts, sex: str | None) -> tuple[str, ...]:
    """The one asked for; or females and males, or else whatever there is."""
    if sex is not None:
        return counts.select(sex=sex).sexes
    has_deaths = np.isfinite(counts.deaths).any(axis=(0, 2, 3))
    held = [name for name, present in zip(counts.sexes, has_deaths, strict=True) if present]
    single_sexes = [name for name in held if name != "total"]
    return tuple(single_sexes or held)


def _shipped(
    populations: Populations, years: Span | None, sex: str | None, year: int | None
) -> "Graduation":
    from frontier.store import shipped

    first, last = parse_span(years or (2010, 2012), "years")
    result = shipped.graduation(
        ",".join(resolve(populations or "GBRTENW", list(NAMES))), f"{first}-{last}"
    )
    if year not in (None, *result.validation_years) or sex not in (None, *result.sexes):
        raise FrontierError(
            f"The shipped graduation has {' and '.join(result.sexes)}, and the validation years "
            f"{describe(result.validation_years)}."
        )
    arrays = result.arrays.sel(sex=[sex]) if sex else result.arrays
    return replace(result, arrays=arrays, validation_year=year or result.validation_year)


def graduate(
    data: Data = None,
    *,
    populations: Populations = None,
    years: Span | None = None,
    sex: str | None = None,
    ages: Span | None = None,
    validation_year: int | None = None,
    other_splits: bool = False,
    adjust_crossover: bool = False,
    seed: int = 1,
) -> "Graduation":
    """Graduate one population by the ELT17 method (Dodd et al. 2018).

    Parameters
    ----------
    years
        Two or more; by default the last three.
    validation_year
        The year that weights the candidates; by default the middle one. With ``other_splits``
        the first, middle and last are tried too, for the ``splits`` table.
    adjust_crossover
        Raise old-age male rates to the female ones where they are lower (their section 5).
    """
    from threadpoolctl import threadpool_limits

    from frontier.graduation.graduate import graduate as run

    if names(data, SHIPPED):
        return replace(
            _shipped(populations, years, sex, validation_year), adjust_crossover=adjust_crossover
        )
    require_seed(seed)
    counts = load_data(data, populations).select()
    if len(counts.populations) > 1:
        raise FrontierError(
            f"A graduation is of one population. Choose one of {', '.join(counts.populations)}."
        )
    if years is None:
        years = int(counts.years[-_USUAL_YEARS:].min()), int(counts.years[-1])
        counts = replace(
            counts, notices=(*counts.notices, f"Using the years {years[0]}-{years[1]}.")
        )
    counts = counts.select(years=years, ages=ages)
    with threadpool_limits(1):
        result = run(counts, _sexes(counts, sex), validation_year, other_splits, seed)
    return replace(result, adjust_crossover=adjust_crossover)


def life_table(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: str | None = "female",
    years: Span | None = None,
    convention: str = "hmd",
) -> pd.DataFrame:
    """A period life table for each year's observed rates: mx, qx, lx, dx, Lx, Tx and ex.

    ``hmd`` follows the HMD's Methods Protocol v6, and ``elt`` the English Life Tables. Both
    smooth the oldest ages as the HMD does. For graduated rates, see `graduate`.
    """
    counts = load_data(data, populations).select(years=years)
    return period_tables(counts, _sexes(counts, sex), convention)
