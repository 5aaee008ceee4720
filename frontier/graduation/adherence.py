"""The actuary's tests of graduated rates against the counts, pooled over the years."""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, chdtri, ndtri

from frontier.data.spans import age_groups, describe
from frontier.graduation.spline import fit_splines
from frontier.life_tables.arithmetic import years_lived

OVERALL = "actual over expected"
BAND = "actual over expected in a band"
YEARS_LIVED = "years lived"
DEVIATIONS = "standardised deviations"
SIGNS = "signs"
RUNS = "runs"

BAND_STARTS = (1, 15, 30, 45, 60, 70, 80, 90)
LIVED_UNTIL = 100
LEVEL = 0.002
"""The significance level of each test. It is low, since a graduation faces a dozen."""

# Millions of deaths make any difference significant, so it must also be large enough to matter.
_OVERALL_MARGIN = 0.01
_BAND_MARGIN = 0.05
_YEARS_MARGIN = 0.08
_ENOUGH_DEATHS = 20_000  # with fewer, the margin in years widens as their sampling error does
_LEAST_EXPECTED = 5  # in a group of ages, for its deviation to be about normal
_SDS = float(ndtri(1 - LEVEL / 2))


@dataclass(frozen=True)
class Outcome:
    """A test passes when its ``value`` lies from ``low`` to ``high``."""

    test: str
    ages: str
    value: float
    low: float
    high: float

    @property
    def passed(self) -> bool:
        return self.low <= self.value <= self.high


@dataclass(frozen=True, eq=False)
class Pooled:
    """Counts by age, summed over the years.

    ``dispersion`` is their scatter around a free spline, as from sharp cohort effects. No
    graduation is meant to follow that, so the deviations allow for it.
    """

    ages: np.ndarray
    deaths: np.ndarray
    exposure: np.ndarray
    dispersion: float

    @classmethod
    def of(cls, ages: np.ndarray, deaths: np.ndarray, exposure: np.ndarray) -> "Pooled":
        """From counts of shape (year, age)."""
        died, exposed = deaths.sum(axis=0), exposure.sum(axis=0)
        spline = fit_splines(died[None], exposed[None], np.array([len(ages)]))
        return cls(ages, died, exposed, float(np.exp(spline.log_dispersion[0])))

    def _ratio(self, test: str, part: slice, expected: np.ndarray, margin: float) -> Outcome:
        total = expected[part].sum()
        # The extra death is for small totals, whose Poisson tail is longer than the normal's.
        room = max(margin, (_SDS * np.sqrt(total) + 1) / total)
        value = self.deaths[part].sum() / total
        return Outcome(test, describe(self.ages[part]), value, max(1 - room, 0), 1 + room)

    def _years_lived(self, rates: np.ndarray) -> Outcome:
        """Graduated less crude. An age with no exposure has no crude rate to differ."""
        within = self.ages < LIVED_UNTIL
        crude = np.divide(self.deaths, self.exposure, out=rates.copy(), where=self.exposure > 0)
        difference = float(years_lived(rates[within]) - years_lived(crude[within]))
        room = _YEARS_MARGIN * np.sqrt(max(1, _ENOUGH_DEATHS / self.deaths.sum()))
        return Outcome(YEARS_LIVED, describe(self.ages[within]), difference, -room, room)

    def level_tests(self, rates: np.ndarray) -> list[Outcome]:
        """Whether the rates, which start at the first age, are too high or too low."""
        rates = rates[: len(self.ages)]
        expected = self.exposure * rates
        starts, ends = age_groups(self.ages, BAND_STARTS)
        bands = [slice(start, end + 1) for start, end in zip(starts, ends, strict=True)]
        return [
            self._ratio(OVERALL, slice(None), expected, _OVERALL_MARGIN),
            *(self._ratio(BAND, b, expected, _BAND_MARGIN) for b in bands if expected[b].any()),
            self._years_lived(rates),
        ]

    def deviations(self, rates: np.ndarray) -> np.ndarray:
        """Actual less expected deaths, in sds. Neighbouring ages with few deaths are joined."""
        expected = self.exposure * rates[: len(self.ages)]
        starts, gathered = [0], 0.0
        for place, count in enumerate(expected):
            if gathered >= _LEAST_EXPECTED and expected[place:].sum() >= _LEAST_EXPECTED:
                starts.append(place)
                gathered = 0.0
            gathered += count
        variance = np.add.reduceat(expected + expected**2 / self.dispersion, starts)
        return np.asarray(np.add.reduceat(self.deaths - expected, starts) / np.sqrt(variance))

    def tests(self, rates: np.ndarray) -> list[Outcome]:
        return self.level_tests(rates) + shape_tests(self.deviations(rates), describe(self.ages))


def shape_tests(deviations: np.ndarray, ages: str) -> list[Outcome]:
    """Chi-square, as the mean squared deviation; the signs test; and Wald and Wolfowitz's runs."""
    count, above = len(deviations), deviations > 0
    positive = int(above.sum())
    fewest = int((bdtr(np.arange(count + 1), count, 0.5) <= LEVEL / 2).sum())

    runs = 1 + int((above[1:] != above[:-1]).sum())
    changes = 2 * positive * (count - positive) / count
    spread = np.sqrt(max(changes * (changes - 1), 0) / max(count - 1, 1))
    fewest_runs = max(np.floor(1 + changes + ndtri(LEVEL) * spread), 1)
    return [
        Outcome(DEVIATIONS, ages, float(np.mean(deviations**2)), 0, chdtri(count, LEVEL) / count),
        Outcome(SIGNS, ages, positive, fewest, count - fewest),
        Outcome(RUNS, ages, runs, fewest_runs, count),
    ]
