"""Scenarios: assumed futures to compare with the model's own forecast."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from frontier.fits.fit import MAX_FORECAST, Fit
from frontier.fits.observation import ASSUMPTION, FORECAST
from frontier.fits.posterior import MAX_LOG_RATE, Posterior
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice

if TYPE_CHECKING:
    import pandas as pd

KEEPS_GAP, CATCHES_UP, LONG_TERM = "keeps-gap", "catches-up", "long-term"
MODEL = "none"
"""In a table of scenarios, this labels the model's own forecast."""
SOONEST_CATCH_UP = 5  # years ahead; catching up any sooner would be a jump
LONG_TERM_RATES = (-2.0, 5.0)  # % a year
SETTLING_YEARS = 25
TAPER_AGES = (90, 110)
"""Between these ages the long-term improvement falls to zero: the oldest have barely improved."""
_MOMENTUM_YEARS = 6  # rates keep their current pace for about this long
_PACE_YEARS = 10  # the current pace is averaged over this many years if the trend is not smooth

_SCENARIO_PATTERN = re.compile(
    rf"{KEEPS_GAP}|{CATCHES_UP}: ?(?P<year>\d{{4}})|{LONG_TERM}: ?(?P<rate>-?\d*\.?\d+)%?"
)


@dataclass(frozen=True)
class Scenario:
    """An assumption about a population's future trend.

    ``value`` is the year of catching up, or the long-term fall in % a year.
    """

    kind: str
    value: float = 0

    @classmethod
    def parse(cls, text: str) -> "Scenario":
        match = _SCENARIO_PATTERN.fullmatch(str(text).strip().lower())
        if not match:
            raise FrontierError(
                f"Cannot read the scenario {text!r}. Write {KEEPS_GAP}, {CATCHES_UP}:2050 with a "
                f"year, or {LONG_TERM}:1.2 with a fall in % a year."
            )
        return cls(match[0].split(":")[0], float(match["year"] or match["rate"] or 0))

    def __str__(self) -> str:
        return self.kind if self.kind == KEEPS_GAP else f"{self.kind}:{self.value:g}"

    @property
    def label(self) -> str:
        """A short description for a chart's legend."""
        if self.kind == KEEPS_GAP:
            return "keeps its gap"
        if self.kind == CATCHES_UP:
            return f"catches up by {self.value:g}"
        return f"{self.value:g}% a year long term"

    def assumption_clause(self, population: str = "it") -> str:
        """Return what is assumed of a population, as a clause to follow "if"."""
        if self.kind == KEEPS_GAP:
            return f"{population} keeps today's gap to the frontier"
        if self.kind == CATCHES_UP:
            return f"{population} reaches the frontier by {self.value:g}"
        if self.value < 0:
            return f"death rates settle to a rise of {-self.value:g}% a year"
        return f"improvement settles at {self.value:g}% a year"

    @property
    def notice(self) -> Notice:
        detail = ""
        if self.kind == LONG_TERM:
            detail = f" within {SETTLING_YEARS} years, tapering past age {TAPER_AGES[0]}"
        return Notice(
            f"Assumption, not a forecast: what follows for a population if "
            f"{self.assumption_clause()}{detail}. The intervals take that as certain.",
            Kind.SCENARIO,
        )

    def check(self, fit: Fit) -> None:
        """Raise a `FrontierError` if this scenario cannot be applied to the fit."""
        if self.kind == LONG_TERM:
            low, high = LONG_TERM_RATES
            if not low <= self.value <= high:
                raise FrontierError(
                    f"A long-term improvement of {self.value:g}% a year is beyond any that has "
                    f"lasted. Choose one from {low:g} to {high:g}."
                )
            return
        if not fit.has_frontier:
            raise FrontierError(
                f"The {fit.settings.variant} variant has no frontier, and so no gap to keep or "
                f"close. Use a {LONG_TERM} scenario, or fit another variant."
            )
        first, last = fit.last_year + SOONEST_CATCH_UP, fit.last_year + MAX_FORECAST
        if self.kind == CATCHES_UP and not first <= self.value <= last:
            raise FrontierError(
                f"This fit ends in {fit.last_year}. Choose a year from {first} to {last} by which "
                "to catch up."
            )


def _ease(progress: np.ndarray) -> np.ndarray:
    """Return a curve that rises from 0 to 1 and is flat at both ends, so that it adds no kink."""
    fraction = np.clip(progress, 0, 1)
    return np.asarray(fraction**2 * (3 - 2 * fraction))


def _field_values(instance: object, kind: type) -> dict[str, Any]:
    return {field.name: getattr(instance, field.name) for field in fields(kind)}


@dataclass(frozen=True, eq=False, kw_only=True)
class _AssumedPosterior(Posterior):
    """The draws of ``fit``, with each population's trend replaced after the last fitted year."""

    fit: Fit
    scenario: Scenario

    def frontier(self, years: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """Return the model's own frontier, which may already be cached for these years."""
        return self.fit.sample.frontier(years, ages)

    def _jump_off(self, row: int, ages: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the last fitted year's trend and yearly change, each of shape (draw, 1, age)."""
        model, last = self.fit.sample, len(self.fit.years) - 1
        # If an index has a free value for each year, its last change is mostly noise.
        trends = [part for part in model.components if part.role not in ("period", "shock")]
        is_smooth = all(part.time.shape[1] < last for part in trends)
        span = 1 if is_smooth else min(_PACE_YEARS, last)
        trend = model.log_rates(row, np.array([last - span, last]), ages, period=False)
        return trend[:, 1:], np.diff(trend, axis=1) / span

    def _trend_from_frontier(self, row: int, ahead: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """Return the frontier plus a gap that is kept or closed, of shape (draw, year, age)."""
        today, pace = self._jump_off(row, ages)
        steps = np.union1d([0, 1], ahead)
        years = len(self.fit.years) - 1 + steps
        frontier = self.frontier(years, ages)
        frontier_pace = (frontier[:, 1] - frontier[:, 0]).mean(axis=0)
        # Rises like `ahead` at first, and is back at zero in about 15 years.
        momentum = ahead * np.exp(-((ahead / _MOMENTUM_YEARS) ** 2))
        gap = (pace - frontier_pace) * momentum[:, None].astype(np.float32)
        gap += today - frontier[:, :1]
        if self.scenario.kind == CATCHES_UP:
            share_left = 1 - _ease(ahead / (self.scenario.value - self.fit.last_year))
            gap *= share_left[:, None].astype(np.float32)
        # The years ahead are the last of the steps.
        return np.asarray(np.add(gap, frontier[:, -len(ahead) :], out=gap))

    def _long_term_trend(self, row: int, ahead: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """Return a trend that settles to the long-term pace, of shape (draw, year, age)."""
        today, pace = self._jump_off(row, ages)
        share = np.interp(self.fit.ages[ages], TAPER_AGES, [1, 0])
        long_term = np.log1p(-share * self.scenario.value / 100)
        years_settled = _ease(np.arange(ahead[-1]) / SETTLING_YEARS).cumsum()[ahead - 1]
        years_at_pace = (ahead - years_settled).astype(np.float32)
        settled = np.outer(years_settled, long_term).astype(np.float32)
        return np.asarray(today + pace * years_at_pace[:, None] + settled)

    def log_rates(
        self, population: int, years: np.ndarray, ages: np.ndarray, period: bool = True
    ) -> np.ndarray:
        first = int(np.searchsorted(years, len(self.fit.years)))
        past, future, parts = years[:first], years[first:], []
        if past.size:
            parts.append(self.fit.sample.log_rates(population, past, ages, period))
        if future.size:
            is_long_term = self.scenario.kind == LONG_TERM
            trend = self._long_term_trend if is_long_term else self._trend_from_frontier
            total = trend(population, future - len(self.fit.years) + 1, ages)
            if period:
                total += self.fit.sample.sum_of_terms(["period", "shock"], population, future, ages)
            parts.append(np.minimum(total, MAX_LOG_RATE, out=total))
        return np.concatenate(parts, axis=1, dtype=np.float32)

    def deviations(self, populations: Any, years: np.ndarray, ages: np.ndarray) -> Any:
        frontier = self.frontier(years, ages)
        return (
            np.maximum(self.log_rates(row, years, ages, period=False) - frontier, 0)
            for row in populations
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Assumed(Fit):
    """A fit under a scenario. It gives the same tables, and each states the assumption."""

    model: Fit
    scenario: Scenario

    @cached_property
    def sample(self) -> Posterior:
        draws = _field_values(self.model.sample, Posterior)
        return _AssumedPosterior(**draws, fit=self.model, scenario=self.scenario)

    def of_sex(self, sex: str) -> "Assumed":
        return apply_scenario(self.model.of_sex(sex), self.scenario)

    def stamp(
        self, table: "pd.DataFrame", *notices: Notice, years: Iterable[int] | None = None
    ) -> "pd.DataFrame":
        table = super().stamp(table, self.scenario.notice, *notices, years=years)
        table["scenario"] = str(self.scenario)
        if "status" in table:
            table["status"] = table["status"].replace(FORECAST, ASSUMPTION)
        return table


def apply_scenario(fit: Fit, scenario: Scenario) -> Assumed:
    """Return the fit under a scenario, or raise if the scenario cannot be applied to it."""
    scenario.check(fit)
    return Assumed(**_field_values(fit, Fit), model=fit, scenario=scenario)
