"""Period and cohort death rates from a fit, extended to the oldest ages, and their summaries."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from frontier.data.populations import Populations
from frontier.data.spans import Spans
from frontier.fits.fit import Fit, positions
from frontier.fits.scenarios import Assumed
from frontier.inference.threads import in_parallel
from frontier.life_tables.arithmetic import CLOSE_AT, CLOSING_AGES, close_rates, years_lived
from frontier.models.bases import HORIZON
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.tables.quantiles import summarised, summary_table
from frontier.tables.rates import runaway_notices

FRONTIER = "Frontier"
MIN_AGE_TO_CLOSE = 85
_VALUES_AT_ONCE = 200_000
_YEARS_AT_ONCE = 16
# A scenario, a longer forecast and the sex gap all reuse the same life expectancies.
_cached_expectancies: WeakKeyDictionary[Fit, dict[object, np.ndarray]] = WeakKeyDictionary()
_MAX_CACHED = 200

Row = int | None
"""A population's position, or None for the frontier."""


def extra_ages(fit: Fit) -> int:
    """Return how many ages are added to close the life table: none if the fit stops too young."""
    return max(CLOSE_AT - int(fit.ages[-1]), 0) if fit.ages[-1] >= MIN_AGE_TO_CLOSE else 0


def closed_ages(fit: Fit) -> np.ndarray:
    """Return the fitted ages, followed by those that are added to close the life table."""
    return np.arange(fit.ages[0], fit.ages[-1] + extra_ages(fit) + 1)


def closed_age_rows(fit: Fit, ages: Spans | None) -> np.ndarray:
    """Return the positions of these ages among the `closed_ages`, or by default of all."""
    first, last = closed_ages(fit)[[0, -1]]
    return positions((first, last) if ages is None else ages, first, last, "ages")


def closed(fit: Fit, log_rates: np.ndarray) -> np.ndarray:
    """Return rates on the `closed_ages`, from log rates whose last axis is the fitted ages."""
    return close_rates(np.exp(log_rates), extra_ages(fit))


def _in_batches_of_draws(
    work: Callable[[np.ndarray], np.ndarray], values: np.ndarray
) -> np.ndarray:
    """Apply ``work`` in parallel to batches of draws, which fit in the processor's cache."""
    count = min(values.size // _VALUES_AT_ONCE, len(values))
    if count < 2:
        return work(values)
    return np.concatenate(in_parallel(work, np.array_split(values, count)))


def expectancy_name(age: int, last_fitted_age: int) -> str:
    """Return the name of life expectancy at an age, given the last age that a fit covers."""
    if last_fitted_age < MIN_AGE_TO_CLOSE:
        return f"years lived between ages {age} and {last_fitted_age + 1}"
    return f"life expectancy at age {age}" if age else "life expectancy at birth"


def measure(fit: Fit, age: int | None = None) -> str:
    """Return the name of this fit's life expectancy at an age, by default the first."""
    return expectancy_name(int(fit.ages[0]) if age is None else age, int(fit.ages[-1]))


def rows_of(fit: Fit, populations: Populations, of_frontier: bool) -> Sequence[Row]:
    if of_frontier:
        fit.require_frontier()
        return [None]
    return fit.population_rows(populations)


def code_of(fit: Fit, row: Row) -> str:
    return FRONTIER if row is None else fit.populations[row]


def life_table_notices(
    fit: Fit, rows: Sequence[Row], years: np.ndarray, start: int = 0
) -> list[Notice]:
    """Return the notices for a life table measure that uses the years at these positions."""
    notices = fit.frontier_notices(years) if None in rows else []
    if fit.ages[-1] < MIN_AGE_TO_CLOSE:
        message = (
            f"The fit stops at age {fit.ages[-1]}, too young to close a life table. These figures "
            f"count only the {measure(fit, int(fit.ages[start]))}."
        )
        notices.append(Notice(message, Kind.OLD_AGES))
    populations = [row for row in rows if row is not None]
    for sex in fit.sexes:
        notices += runaway_notices(fit.of_sex(sex), populations, years[-1])
    return notices


class Lives(NamedTuple):
    """The people who are a given age in each of several years.

    ``when`` holds the positions of the years, and ``start`` is the position of the age. With
    ``cohort`` they age through the later years' rates. Otherwise one year's rates apply for life.
    """

    when: np.ndarray
    start: int
    cohort: bool = False

    def years_needed(self, fit: Fit) -> np.ndarray:
        """Return the positions of all the years whose rates these lives need."""
        if not self.cohort:
            return self.when
        span = len(fit.ages) - self.start + extra_ages(fit)
        if self.when[-1] + span > len(fit.years) + HORIZON:
            raise FrontierError(
                f"Cohorts aged {fit.ages[self.start]} can be followed from "
                f"{fit.last_year + HORIZON - span + 1} at the latest. Choose an earlier year."
            )
        return np.arange(self.when[0], self.when[-1] + span)

    def infant_sex(self, fit: Fit) -> str | None:
        """Return the sex for the infant rule if these lives start at age 0, and otherwise None."""
        return fit.sex if fit.ages[self.start] == 0 else None

    def in_parts(self, fit: Fit, work: Callable[["Lives"], np.ndarray]) -> np.ndarray:
        """Apply ``work`` to blocks of years, and join the results along the year axis.

        A block never mixes fitted and forecast years. Cohorts are handled as a single block.
        """
        blocks = (self.when - len(fit.years)) // _YEARS_AT_ONCE
        if self.cohort or blocks[0] == blocks[-1]:
            return work(self).copy()
        parts = [self._replace(when=self.when[blocks == each]) for each in np.unique(blocks)]
        return np.concatenate(in_parallel(work, parts), axis=1)

    def summary(
        self, fit: Fit, row: Row, of_rates: Callable[[np.ndarray], np.ndarray], period: bool = True
    ) -> np.ndarray:
        """Apply ``of_rates`` to one sex's rates, of shape (draw, year, age from ``start`` on)."""
        return self.in_parts(fit, lambda part: part._summary(fit, row, of_rates, period))

    def _summary(
        self, fit: Fit, row: Row, of_rates: Callable[[np.ndarray], np.ndarray], period: bool
    ) -> np.ndarray:
        # Closing the table needs the last fitted ages, whichever age is requested.
        first = min(self.start, max(len(fit.ages) - CLOSING_AGES, 0))
        years, ages = self.years_needed(fit), np.arange(first, len(fit.ages))

        def work(log_rates: np.ndarray) -> np.ndarray:
            rates = closed(fit, log_rates)[..., self.start - first :]
            if self.cohort:
                # A cohort is one year older in each later year.
                older = np.arange(rates.shape[-1])
                rates = rates[:, np.add.outer(self.when - self.when[0], older), older]
            return of_rates(rates)

        if row is None:
            log_rates = fit.sample.frontier(years, ages)
        else:
            log_rates = fit.sample.log_rates(row, years, ages, period)
        return _in_batches_of_draws(work, log_rates) if self.cohort else work(log_rates)

    def rates(self, fit: Fit, row: Row) -> np.ndarray:
        return self.summary(fit, row, np.asarray)

    def expectancy(self, fit: Fit, row: Row, period: bool = True) -> np.ndarray:
        """Return life expectancy at the starting age, of shape (draw, year)."""
        return self.in_parts(fit, lambda part: part._expectancy(fit, row, period))

    def _expectancy(self, fit: Fit, row: Row, period: bool) -> np.ndarray:
        model, scenario = (fit.model, fit.scenario) if isinstance(fit, Assumed) else (fit, None)
        if self.years_needed(fit)[-1] < len(fit.years):
            fit, scenario = model, None
        cache = _cached_expectancies.setdefault(model, {})
        key = scenario, row, period, self.start, self.cohort, tuple(self.when)
        if (expectancy := cache.get(key)) is None:
            if len(cache) >= _MAX_CACHED:
                cache.clear()
            lived = partial(years_lived, infant_sex=self.infant_sex(fit))
            expectancy = cache[key] = self._summary(fit, row, lived, period)
        return expectancy

    def tidy(
        self, fit: Fit, rows: Sequence[Row], values: Iterable[np.ndarray], draws: int | None
    ) -> pd.DataFrame:
        """Return each row's values, of shape (draw, year), as quantiles or as ``draws`` draws."""
        keys = {
            "population": [code_of(fit, row) for row in rows],
            "year": self.when + fit.years[0],
            "age": [int(fit.ages[self.start])],
        }
        points = np.stack([summarised(each, draws) for each in values], axis=1)
        return summary_table(keys, points, draws).assign(kind="cohort" if self.cohort else "period")

    def table(
        self,
        fit: Fit,
        rows: Sequence[Row],
        value: Callable[[Row], np.ndarray],
        draws: int | None = None,
    ) -> pd.DataFrame:
        """Return the `tidy` table of each row's ``value``, with the verdict and the notices."""
        table, years = self.tidy(fit, rows, map(value, rows), draws), self.years_needed(fit)
        notices = life_table_notices(fit, rows, years, self.start)
        return fit.stamp(table, *notices, years=years + fit.years[0])
