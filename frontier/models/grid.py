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


def build_grid(counts: Counts, exclude_years: tuple[int, ...] = ()) -> Grid:
    """Check that a selection of one sex can be fitted, and lay it out."""
    used = counts.usable()[:, 0]
    notices = []
    if exclude_years and not np.isin(exclude_years, counts.years).any():
        raise FrontierError(
            f"The excluded years {describe(exclude_years)} are not among the fitted years. "
            f"Exclude years within {describe(counts.years)}."
        )
    kept = ~np.isin(counts.years, exclude_years)
    present = np.isfinite(counts.deaths[:, 0]) & kept[:, None]
    used = used & present
    if not used.any() and present.any():
        raise FrontierError("The selection has deaths but no exposures. Add its exposures too.")
    if left_out := int(present.sum() - used.sum()):
        notices.append(f"{left_out:,} cells with no exposure or an open age group are left out.")

    years, ages = np.flatnonzero(used.any(axis=(0, 2))), np.flatnonzero(used.any(axis=(0, 1)))
    if len(years) < MIN_YEARS:
        raise FrontierError(
            f"A fit needs at least {MIN_YEARS} years of data, and this selection has "
            f"{len(years)}. Widen the years, or exclude fewer."
        )
    if len(ages) < MIN_AGES:
        raise FrontierError(
            f"A fit needs at least {MIN_AGES} single ages, and this selection has {len(ages)}. "
            "Widen the ages."
        )
    for code, cells, deaths in zip(counts.populations, used, counts.deaths[:, 0], strict=True):
        if (held := int(cells.any(axis=1).sum())) < MIN_POPULATION_YEARS or not deaths[cells].any():
            raise FrontierError(
                f"{name_of(code)} has too little data here: {deaths[cells].sum():,.0f} deaths in "
                f"{held} years. A population needs deaths and at least {MIN_POPULATION_YEARS} "
                "years. Leave it out, or widen the selection."
            )
    # Empty years at either end are forecast, or dropped, like any year outside the window.
    window = np.s_[:, years[0] : years[-1] + 1, ages[0] : ages[-1] + 1]
    used = used[window]
    if used.size > MAX_CELLS or len(used) > MAX_POPULATIONS or used.shape[1] > MAX_YEARS:
        raise FrontierError(
            f"This fit has {len(used)} populations, {used.shape[1]} years and {used.size:,} cells. "
            f"The limits are {MAX_POPULATIONS}, {MAX_YEARS} and {MAX_CELLS:,}. Select less."
        )
    return Grid(
        populations=counts.populations,
        years=counts.years[window[1]],
        ages=counts.ages[window[2]],
        deaths=np.where(used, counts.deaths[:, 0][window], 0.0),
        exposure=np.where(used, counts.exposure[:, 0][window], 0.0),
        notices=tuple(notices),
    )
