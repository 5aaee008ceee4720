"""A fitted model, with its origin and its verdict."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from frontier.data.counts import BOTH, sexes_of
from frontier.data.populations import resolve
from frontier.data.spans import Span, describe, parse_list
from frontier.fits.arviz_layout import Variables, to_groups
from frontier.fits.forecast_checks import Forecast
from frontier.fits.observation import marked, where_data_end, who_joins
from frontier.fits.posterior import Posterior
from frontier.fits.settings import FitSettings
from frontier.fits.verdict import VERDICTS, Diagnostics, gist
from frontier.notices.errors import FrontierError
from frontier.notices.verdicts import Judgement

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
    sex
        female, male, total or both. With both, the age axes of the posterior and of the typical
        exposure run through the females and then the males: `of_sex` gives one alone.
    years, ages
        The fitted window, in which excluded years keep their place.
    typical_exposure
        Shape (population, age): a coarse curve through the latest exposures. It sizes the noise
        of observed rates where the real exposure is not at hand.
    observed
        Shape (sex, population, year): whether there were data. None means that there always were.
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
    observed: np.ndarray | None = None
    table_draws: int = TABLE_DRAWS

    def __repr__(self) -> str:
        return f"<Fit: {self.description}; {self.diagnostics.verdict}>"

    @property
    def description(self) -> str:
        settings, count = self.settings, len(self.populations)
        parts = [
            settings.label,
            f"{count} populations" if count > 1 else self.populations[0],
            "both sexes" if self.sex == BOTH else self.sex,
            describe(set(self.years.tolist()) - set(settings.exclude_years)),
            f"ages {describe(self.ages)}",
        ]
        if settings.shock_years:
            parts.append(f"shocks in {describe(settings.shock_years)}")
        if self.simulated:
            parts.append("simulated")
        return ", ".join(parts)

    @cached_property
    def sample(self) -> Posterior:
        """The evenly spaced draws that tables are made from."""
        return self.posterior.thinned(self.table_draws)

    @property
    def has_frontier(self) -> bool:
        return self.posterior.frontier_kind != "none"

    @property
    def last_year(self) -> int:
        return int(self.years[-1])

    @property
    def sexes(self) -> tuple[str, ...]:
        return sexes_of(self.sex)

    @property
    def has_data(self) -> np.ndarray:
        """Shape (population, year)."""
        if self.observed is None:
            return np.ones((len(self.populations), len(self.years)), dtype=bool)
        return np.asarray(self.observed.any(axis=0))

    @property
    def last_observed(self) -> dict[str, int]:
        """Each population's last year with data."""
        lasts = (int(self.years[held][-1]) for held in self.has_data)
        return dict(zip(self.populations, lasts, strict=True))

    @cached_property
    def _by_sex(self) -> dict[str, "Fit"]:
        exposures = np.hsplit(self.typical_exposure, len(self.sexes))
        return {
            sex: replace(
                self,
                sex=sex,
                posterior=self.posterior.of_sex(index, len(self.ages)),
                typical_exposure=exposures[index],
                observed=None if self.observed is None else self.observed[[index]],
            )
            for index, sex in enumerate(self.sexes)
        }

    def of_sex(self, sex: str) -> "Fit":
        """One sex of this fit. A draw of the females goes with the same draw of the males."""
        if sex.lower() not in self.sexes:
            raise FrontierError(f"This fit has no sex {sex!r}. Choose {' or '.join(self.sexes)}.")
        return self._by_sex[sex.lower()] if self.sex == BOTH else self

    def require_frontier(self) -> None:
        if not self.has_frontier:
            raise FrontierError(
                f"The {self.settings.variant} variant has no frontier, and so no deviations from "
                "one. Ask for its rates or life expectancy, or fit another variant."
            )

    def frontier_notices(self, rows: np.ndarray) -> list[str]:
        """What to say of the frontier in the years at these positions."""
        first, entries = int(self.years[0]), enumerate(self.posterior.entries)
        return who_joins({self.populations[c]: first + row for c, row in entries}, first + rows)

    def population_rows(self, populations: str | Iterable[str] | None) -> list[int]:
        codes = self.populations if populations is None else resolve(populations, self.populations)
        return [self.populations.index(code) for code in codes]

    def year_rows(self, years: Span | list[int] | None, until: int | None = None) -> np.ndarray:
        """Positions of ``years``; by default, of the fitted years or those up to ``until``."""
        first, limit = int(self.years[0]), self.last_year + MAX_FORECAST
        if years is None:
            last = self.last_year if until is None else until
            positions([last], first, limit, "years")  # so that an error names this year alone
            years = first, last
        return positions(years, first, limit, "years")

    def age_rows(self, ages: Span | list[int] | None) -> np.ndarray:
        first, last = int(self.ages[0]), int(self.ages[-1])
        return positions((first, last) if ages is None else ages, first, last, "ages")

    @cached_property
    def _late_doubts(self) -> list[str]:
        """The checks that a fit saved in format 1 never had."""
        if self.diagnostics.forecast_checked:
            return []
        parts = self.sample, self.populations, self.years, self.ages, self.has_data
        return [f"Caution: {doubt}" for doubt in Forecast(*parts).implausible()]

    @property
    def judgement(self) -> Judgement:
        """The verdict on the fit and its forecasts together."""
        found, doubts = self.diagnostics, self._late_doubts
        details = " ".join([found.explanation, *doubts])
        if doubts and VERDICTS.index(found.verdict) < VERDICTS.index("caution"):
            reason = gist(doubts[0].removeprefix("Caution: "))
            return Judgement("caution", f"{reason} For the past it is {found.verdict}.", details)
        return Judgement(found.verdict, found.reason, details)

    def stamp(self, table: "pd.DataFrame", *notices: str, ahead: bool = False) -> "pd.DataFrame":
        """Give a table of results this fit's verdict and source, and say where the data end.

        ``ahead`` says that it holds forecasts, though it has no column of years to show it.
        """
        from frontier.notices.stamps import stamp

        verdict, said = self.diagnostics.verdict, [str(self.diagnostics), *notices]
        ahead = ahead or ("year" in table and (table["year"] > self.last_year).any())
        of_cohorts = "kind" in table and (table["kind"] == "cohort").any()
        if (ahead or of_cohorts) and self._late_doubts:
            verdict = max(verdict, "caution", key=VERDICTS.index)
            said += self._late_doubts
        table = marked(table.assign(verdict=verdict), self.populations, self.years, self.has_data)
        said += where_data_end(table, self.last_observed, self.last_year)
        return stamp(table, source=self.source, simulated=self.simulated, notices=said)

    def labelled_arrays(self) -> dict[str, Variables]:
        """Every array of this fit, in ArviZ's groups."""
        ages = np.tile(self.ages, len(self.sexes))
        groups = to_groups(self.posterior, self.populations, self.years, ages)
        more: Variables = {"typical_exposure": (("population", "age"), self.typical_exposure)}
        if self.sex == BOTH:
            more["sex_of_age"] = ("age",), np.array(self.sexes, dtype=object).repeat(len(self.ages))
        if self.observed is not None:
            more["observed"] = ("sex", "population", "year"), self.observed.astype(np.int8)
        return groups | {"constant_data": {**more, **groups["constant_data"]}}

    def to_xarray(self) -> "xr.DataTree":
        """The draws and bases in ArviZ's layout."""
        import xarray as xr

        groups = self.labelled_arrays()
        return xr.DataTree.from_dict({name: xr.Dataset(groups[name]) for name in groups})


def as_written(wanted: Span | list[int] | None) -> str | int | Iterable[int] | None:
    """For `parse_list`, which would take a pair for two values and not for their span."""
    return "-".join(map(str, wanted)) if isinstance(wanted, tuple) else wanted


def positions(wanted: Span | list[int], first: int, last: int, what: str) -> np.ndarray:
    values = np.array(parse_list(as_written(wanted), what), dtype=int)
    if not values.size or values[0] < first or values[-1] > last:
        raise FrontierError(
            f"This fit has no {what} {describe(values) or 'selected'}. "
            f"Choose {what} within {first}-{last}."
        )
    return values - first
