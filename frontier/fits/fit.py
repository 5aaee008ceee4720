"""A fitted model, with its origin and its verdict."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from frontier.data.populations import resolve
from frontier.data.spans import Span, describe, parse_list
from frontier.errors import FrontierError
from frontier.fits.arviz_layout import Variables, to_groups
from frontier.fits.posterior import Posterior
from frontier.fits.settings import FitSettings
from frontier.fits.verdict import Diagnostics

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

MAX_FORECAST = 100
TABLE_DRAWS = 500


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A posterior and what it was fitted to. It holds no observed counts.

    Attributes
    ----------
    years, ages
        The fitted window, in which excluded years keep their place.
    typical_exposure
        Shape (population, age): a coarse curve through the latest exposures. It sizes the noise
        of observed rates where the real exposure is not at hand.
    """

    settings: FitSettings
    populations: tuple[str, ...]
    sex: str
    years: np.ndarray
    ages: np.ndarray
    posterior: Posterior
    diagnostics: Diagnostics
    typical_exposure: np.ndarray
    source: str
    simulated: bool
    data_digest: str
    versions: dict[str, str]
    seconds: float
    notices: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Fit: {self.description}; {self.diagnostics.verdict}>"

    @property
    def description(self) -> str:
        settings, count = self.settings, len(self.populations)
        parts = [
            settings.label,
            f"{count} populations" if count > 1 else self.populations[0],
            self.sex,
            describe(set(self.years.tolist()) - set(settings.exclude_years)),
            f"ages {describe(self.ages)}",
        ]
        if self.simulated:
            parts.append("simulated")
        return ", ".join(parts)

    @cached_property
    def sample(self) -> Posterior:
        """The evenly spaced draws that tables are made from."""
        return self.posterior.thinned(TABLE_DRAWS)

    @property
    def has_frontier(self) -> bool:
        return self.posterior.frontier_kind != "none"

    @property
    def last_year(self) -> int:
        return int(self.years[-1])

    def require_frontier(self) -> None:
        if not self.has_frontier:
            raise FrontierError(
                f"The {self.settings.variant} variant has no frontier, and so no deviations from "
                "one. Ask for its rates or life expectancy, or fit another variant."
            )

    def population_rows(self, populations: str | Iterable[str] | None) -> list[int]:
        codes = self.populations if populations is None else resolve(populations, self.populations)
        return [self.populations.index(code) for code in codes]

    def year_rows(self, years: Span | list[int] | None, until: int | None = None) -> np.ndarray:
        """Positions of ``years``; by default, of the fitted years or those up to ``until``."""
        first, limit = int(self.years[0]), self.last_year + MAX_FORECAST
        if years is None:
            last = self.last_year if until is None else until
            _positions([last], first, limit, "years")  # so that an error names this year alone
            years = first, last
        return _positions(years, first, limit, "years")

    def age_rows(self, ages: Span | list[int] | None) -> np.ndarray:
        first, last = int(self.ages[0]), int(self.ages[-1])
        return _positions((first, last) if ages is None else ages, first, last, "ages")

    def stamp(self, table: "pd.DataFrame", *notices: str) -> "pd.DataFrame":
        """Give a table of results this fit's verdict and source."""
        from frontier.export import stamp

        said = (str(self.diagnostics), *notices)
        table = table.assign(verdict=self.diagnostics.verdict)
        return stamp(table, source=self.source, simulated=self.simulated, notices=said)

    def labelled_arrays(self) -> dict[str, Variables]:
        """Every array of this fit, in ArviZ's groups."""
        groups = to_groups(self.posterior, self.populations, self.years, self.ages)
        exposure = {"typical_exposure": (("population", "age"), self.typical_exposure)}
        return groups | {"constant_data": {**exposure, **groups["constant_data"]}}

    def to_xarray(self) -> "xr.DataTree":
        """The draws and bases in ArviZ's layout."""
        import xarray as xr

        groups = self.labelled_arrays()
        return xr.DataTree.from_dict({name: xr.Dataset(groups[name]) for name in groups})


def _positions(wanted: Span | list[int], first: int, last: int, what: str) -> np.ndarray:
    if isinstance(wanted, tuple):
        wanted = "-".join(map(str, wanted))
    values = np.array(parse_list(wanted, what), dtype=int)
    if not values.size or values[0] < first or values[-1] > last:
        raise FrontierError(
            f"This fit has no {what} {describe(values) or 'selected'}. "
            f"Choose {what} within {first}-{last}."
        )
    return values - first
