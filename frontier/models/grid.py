"""The cells that a model is fitted to."""

from dataclasses import dataclass, replace

import numpy as np

from frontier.data.counts import Counts
from frontier.data.populations import name_of, overlap_notices
from frontier.data.spans import describe
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice

MIN_YEARS = 10
MIN_ORDINARY_YEARS = 5
MIN_AGES = 5
MIN_POPULATION_YEARS = 3
MAX_CELLS = 2_000_000
MAX_POPULATIONS = 200
MAX_YEARS = 300


@dataclass(frozen=True, eq=False)
class Grid:
    """Deaths and exposures of shape (population, year, age). Both are zero in unused cells.

    With two ``sexes``, the last axis holds the female ages followed by the male ages. The sexes of
    a population therefore share its coefficients, and the rest of the code treats them as one
    longer age axis.
    """

    populations: tuple[str, ...]
    years: np.ndarray
    ages: np.ndarray
    deaths: np.ndarray
    exposure: np.ndarray
    notices: tuple[Notice, ...] = ()
    sexes: tuple[str, ...] = ("female",)
    shock_years: tuple[int, ...] = ()

    @property
    def fitted(self) -> np.ndarray:
        """A mask of the years that have data. Excluded years keep their place on the time axis."""
        return np.asarray(self.exposure.any(axis=(0, 2)))

    @property
    def observed(self) -> np.ndarray:
        """A mask of the years in which each population has data, shape (population, year)."""
        return np.asarray(self.exposure.any(axis=2))

    @property
    def by_sex(self) -> list["Grid"]:
        """A separate grid for each sex."""
        deaths, exposure = (
            np.dsplit(self.deaths, len(self.sexes)),
            np.dsplit(self.exposure, len(self.sexes)),
        )
        return [
            replace(self, deaths=died, exposure=exposed, sexes=(sex,))
            for sex, died, exposed in zip(self.sexes, deaths, exposure, strict=True)
        ]


def _require_enough(counts: Counts, sex: int, used: np.ndarray) -> None:
    """Raise an error if one sex has too few years, ages or deaths to be fitted.

    ``used`` marks the cells of that sex that would be fitted, shape (population, year, age).
    """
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
    sex_label = f" {counts.sexes[sex]}" if len(counts.sexes) > 1 else ""
    for code, cells, deaths in zip(counts.populations, used, counts.deaths[:, sex], strict=True):
        own_years = int(cells.any(axis=1).sum())
        if own_years < MIN_POPULATION_YEARS or not deaths[cells].any():
            raise FrontierError(
                f"{name_of(code)} has too little{sex_label} data here: {deaths[cells].sum():,.0f} "
                f"deaths in {own_years} years. A population needs deaths and at least "
                f"{MIN_POPULATION_YEARS} years. Leave it out, or widen the selection."
            )


def _require_within_limits(used: np.ndarray) -> None:
    populations, _, years, _ = used.shape
    if used.size > MAX_CELLS or populations > MAX_POPULATIONS or years > MAX_YEARS:
        raise FrontierError(
            f"This fit has {populations} populations, {years} years and {used.size:,} cells. "
            f"The limits are {MAX_POPULATIONS}, {MAX_YEARS} and {MAX_CELLS:,}. Select less."
        )


def _first_to_last(marked: np.ndarray) -> slice:
    places = np.flatnonzero(marked)
    return slice(places[0], places[-1] + 1)


def _fitted_shock_years(wanted: tuple[int, ...], fitted: np.ndarray) -> tuple[int, ...]:
    shock_years = tuple(year for year in wanted if year in fitted)
    if (ordinary := len(fitted) - len(shock_years)) < MIN_ORDINARY_YEARS:
        raise FrontierError(
            f"A trend needs at least {MIN_ORDINARY_YEARS} years without a shock, and this "
            f"selection has {ordinary}. Widen the years, or name fewer shock years."
        )
    return shock_years


def build_grid(
    counts: Counts, exclude_years: tuple[int, ...] = (), shock_years: tuple[int, ...] = ()
) -> Grid:
    """Check that the counts can be fitted, and return them as a grid.

    The counts hold one sex, or females and males. The grid keeps only those ``shock_years`` that
    are among its fitted years.
    """
    if exclude_years and not np.isin(exclude_years, counts.years).any():
        raise FrontierError(
            f"The excluded years {describe(exclude_years)} are not among the fitted years. "
            f"Exclude years within {describe(counts.years)}."
        )
    kept_years = ~np.isin(counts.years, exclude_years)
    present = np.isfinite(counts.deaths) & kept_years[:, None]
    used = counts.usable() & present
    if present.any() and not used.any():
        raise FrontierError("The selection has deaths but no exposures. Add its exposures too.")
    for sex in range(len(counts.sexes)):
        _require_enough(counts, sex, used[:, sex])

    notices = list(overlap_notices(counts.populations))
    if left_out := int(present.sum() - used.sum()):
        cells = "1 cell is" if left_out == 1 else f"{left_out:,} cells are"
        message = f"{cells} left out for having no exposure or an open age group."
        notices.append(Notice(message, Kind.UNUSED_CELLS))
    # Trim empty years at either end, so that they are treated like any year outside the selection.
    has_data = used.any(axis=(0, 1, 3))
    years = _first_to_last(has_data)
    ages = _first_to_last(used.any(axis=(0, 1, 2)))
    used = used[..., years, ages]
    _require_within_limits(used)

    def join_sexes(values: np.ndarray) -> np.ndarray:
        by_sex = np.where(used, values[..., years, ages], 0.0).swapaxes(0, 1)
        return np.concatenate(list(by_sex), axis=2)

    return Grid(
        populations=counts.populations,
        years=counts.years[years],
        ages=counts.ages[ages],
        deaths=join_sexes(counts.deaths),
        exposure=join_sexes(counts.exposure),
        notices=tuple(notices),
        sexes=counts.sexes,
        shock_years=_fitted_shock_years(shock_years, counts.years[has_data]),
    )
