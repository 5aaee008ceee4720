"""The tables behind a briefing, for one population and sex. Each is worked out when first read."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from frontier.charts.captions import PLAIN_PEOPLE, spread_of_ages
from frontier.fits.fit import Fit
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.tables import lags, longevity
from frontier.tables.catalogue import PENSION_AGE
from frontier.tables.lives import MIN_AGE_TO_CLOSE, measure
from frontier.tables.making import build_table
from frontier.tables.request import Request

_LONG_PAST, _RECENT_PAST = 30, 10  # years


@lru_cache(4)
def standings(fit: Fit) -> pd.DataFrame:
    """Return every population's lag and rank. It is cached, since all briefings share it."""
    table = lags.benchmark(fit)
    return lags.ranked(table[table["age_group"] == lags.ALL_AGES])


@dataclass(frozen=True, eq=False)
class Study:
    fit: Fit
    code: str
    until: int

    def _table(self, name: str, **options: object) -> pd.DataFrame:
        return build_table(self.fit, name, Request([self.code], **options))  # type: ignore[arg-type]

    @property
    def people(self) -> str:
        return PLAIN_PEOPLE[self.fit.sex]

    @property
    def has_life_expectancy(self) -> bool:
        """Whether the fit reaches ages high enough to close a life table."""
        return bool(self.fit.ages[-1] >= MIN_AGE_TO_CLOSE)

    @property
    def measure(self) -> str:
        """The name of the fit's measure of life expectancy, as the subject of a sentence."""
        if self.has_life_expectancy:
            return measure(self.fit)
        return f"the time lived between ages {self.fit.ages[0]} and {self.fit.ages[-1] + 1}"

    @property
    def short_measure(self) -> str:
        """The `measure` without "at birth", for a long title."""
        is_at_birth = self.has_life_expectancy and self.fit.ages[0] == 0
        return "life expectancy" if is_at_birth else self.measure

    @cached_property
    def observed_years(self) -> np.ndarray:
        """The fitted years in which this population has data."""
        return np.asarray(self.fit.years[self.fit.has_data[self.fit.populations.index(self.code)]])

    @property
    def last_observed_year(self) -> int:
        return int(self.observed_years[-1])

    @property
    def standings(self) -> pd.DataFrame:
        return standings(self.fit)

    @cached_property
    def standing(self) -> pd.Series:
        return self.standings[self.standings["population"] == self.code].iloc[0]

    @cached_property
    def by_age(self) -> pd.DataFrame:
        """The lag by age group in the last year with data, so that the findings rest on data."""
        return self._table("lag-by-age", years=[self.last_observed_year])

    @cached_property
    def lag(self) -> pd.DataFrame:
        return self._table("lag")

    @cached_property
    def lag_at_ages(self) -> pd.DataFrame:
        return self._table(
            "deviations", until=self.fit.last_year, ages=spread_of_ages(self.fit.ages)
        )

    @cached_property
    def shocks(self) -> pd.DataFrame | None:
        """The life lost in each shock year, or None if the population has data for none of them."""
        has_data = np.isin(self.fit.settings.shock_years or (), self.observed_years)
        return self._table("shocks") if has_data.any() else None

    @cached_property
    def key_years(self) -> pd.DataFrame:
        """Life expectancy in the last year with data, the last fitted year, and ``until``."""
        years = [self.last_observed_year, self.fit.last_year, self.until]
        return self._table("life-expectancy", years=years).set_index("year", drop=False)

    @property
    def doubts(self) -> list[Notice]:
        """The doubts that concern this population's forecast, besides the verdict on the fit."""
        general = Kind.VERDICT, Kind.MODELLED_COUNTS
        notices = self.key_years.attrs["notices"]
        return [notice for notice in notices if notice.is_doubt and notice.kind not in general]

    @property
    def is_in_doubt(self) -> bool:
        """Whether there is a doubt about this population's forecast, or about the whole fit."""
        return bool(self.doubts) or self.fit.verdict == "do not trust"

    @cached_property
    def lives(self) -> pd.DataFrame:
        return self._table("life-expectancy", until=self.until)

    @cached_property
    def cohort(self) -> pd.DataFrame | None:
        if PENSION_AGE not in self.fit.ages or not self.has_life_expectancy:
            return None
        year = [self.fit.last_year]
        return self._table("life-expectancy", years=year, ages=[PENSION_AGE], cohort=True)

    @cached_property
    def gains(self) -> pd.DataFrame:
        """The gain in life expectancy per decade, over the long and recent past and the forecast.

        The past periods end in the last year with data that is not a shock year.
        """
        ordinary = np.setdiff1d(self.observed_years, self.fit.settings.shock_years or ())
        ordinary = ordinary if ordinary.size else self.observed_years
        first, last = int(ordinary[0]), int(ordinary[-1])
        starts = sorted({max(last - back, first) for back in (_LONG_PAST, _RECENT_PAST)} - {last})
        periods = [*((start, last) for start in starts), (self.fit.last_year, self.until)]
        return longevity.gains(self.fit, self.code, periods)

    def assuming(self, scenario: str) -> pd.DataFrame:
        years = self.fit.last_year, self.until
        return self._table("life-expectancy", years=years, scenario=scenario)
