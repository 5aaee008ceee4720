"""The cells that a model is fitted to."""

from dataclasses import dataclass

import numpy as np

from frontier.data.counts import Counts
from frontier.data.populations import name_of
from frontier.data.spans import describe
from frontier.errors import FrontierError

MIN_YEARS = 10
MIN_AGES = 5
MIN_POPULATION_YEARS = 3
MAX_CELLS = 2_000_000
MAX_POPULATIONS = 200
MAX_YEARS = 300


@dataclass(frozen=True, eq=False)
class Grid:
    """One sex's counts, shape (population, year, age). Unused cells hold zero in both arrays."""

    populations: tuple[str, ...]
    years: np.ndarray
    ages: np.ndarray
    deaths: np.ndarray
    exposure: np.ndarray
    notices: tuple[str, ...] = ()

    @property
    def fitted(self) -> np.ndarray:
        """Which years hold data. Excluded years keep their place on the time axis."""
        return np.asarray(self.exposure.any(axis=(0, 2)))


def _require_enough(counts: Counts, used: np.ndarray) -> None:
    """``used`` marks the cells that would be fitted: shape (population, year, age)."""
    year_count = int(used.any(axis=(0, 2)).sum())
    if year_count < MIN_YEARS:
        raise FrontierError(
            f"A fit needs at least {MIN_YEARS} years of data, and this selection has "
            f"{year_count}. Widen the years, or exclude fewer."
        )
    age_count = int(used.any(axis=(0, 1)).sum())
    if age_count < MIN_AGES:
        raise FrontierError(
            f"A fit needs at least {MIN_AGES} single ages, and this selection has {age_count}. "
            "Widen the ages."
        )
    for code, cells, deaths in zip(counts.populations, used, counts.deaths[:, 0], strict=True):
        own_years = int(cells.any(axis=1).sum())
        if own_years < MIN_POPULATION_YEARS or not deaths[cells].any():
            raise FrontierError(
                f"{name_of(code)} has too little data here: {deaths[cells].sum():,.0f} deaths in "
                f"{own_years} years. A population needs deaths and at least "
                f"{MIN_POPULATION_YEARS} years. Leave it out, or widen the selection."
            )


def _require_within_limits(used: np.ndarray) -> None:
    populations, years, _ = used.shape
    if used.size > MAX_CELLS or populations > MAX_POPULATIONS or years > MAX_YEARS:
        raise FrontierError(
            f"This fit has {populations} populations, {years} years and {used.size:,} cells. "
            f"The limits are {MAX_POPULATIONS}, {MAX_YEARS} and {MAX_CELLS:,}. Select less."
        )


def _first_to_last(marked: np.ndarray) -> slice:
    places = np.flatnonzero(marked)
    return slice(places[0], places[-1] + 1)


def build_grid(counts: Counts, exclude_years: tuple[int, ...] = ()) -> Grid:
    """Check that a selection of one sex can be fitted, and lay it out."""
    if exclude_years and not np.isin(exclude_years, counts.years).any():
        raise FrontierError(
            f"The excluded years {describe(exclude_years)} are not among the fitted years. "
            f"Exclude years within {describe(counts.years)}."
        )
    deaths, exposure = counts.deaths[:, 0], counts.exposure[:, 0]
    kept_years = ~np.isin(counts.years, exclude_years)
    present = np.isfinite(deaths) & kept_years[:, None]
    used = counts.usable()[:, 0] & present
    if present.any() and not used.any():
        raise FrontierError("The selection has deaths but no exposures. Add its exposures too.")
    _require_enough(counts, used)

    notices = []
    if left_out := int(present.sum() - used.sum()):
        notices.append(f"{left_out:,} cells with no exposure or an open age group are left out.")
    # Empty years at either end are forecast, or dropped, like any year outside the window.
    years = _first_to_last(used.any(axis=(0, 2)))
    ages = _first_to_last(used.any(axis=(0, 1)))
    used = used[:, years, ages]
    _require_within_limits(used)
    return Grid(
        populations=counts.populations,
        years=counts.years[years],
        ages=counts.ages[ages],
        deaths=np.where(used, deaths[:, years, ages], 0.0),
        exposure=np.where(used, exposure[:, years, ages], 0.0),
        notices=tuple(notices),
    )
