"""Actuarial tests of graduated rates against the counts, pooled over the years."""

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
"""The significance level of each test. It is low, because a graduation takes a dozen tests."""

# Millions of deaths make any difference significant, so it must also be large enough to matter.
_OVERALL_MARGIN = 0.01
_BAND_MARGIN = 0.05
_YEARS_MARGIN = 0.08
_ENOUGH_DEATHS = 20_000  # with fewer, the margin on years lived widens with its sampling error
_MIN_EXPECTED = 5  # deaths in a group of ages, so that its deviation is roughly normal
_CRITICAL_Z = float(ndtri(1 - LEVEL / 2))


@dataclass(frozen=True)
class Outcome:
    """The result of one test, which passes when ``value`` lies between ``low`` and ``high``."""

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

    ``dispersion`` measures their scatter around a spline through all ages, such as sharp cohort
    effects cause. A graduation is not meant to follow that scatter, so the deviations allow for it.
    """

    ages: np.ndarray
    deaths: np.ndarray
    exposure: np.ndarray
    dispersion: float

    @classmethod
    def of(cls, ages: np.ndarray, deaths: np.ndarray, exposure: np.ndarray) -> "Pooled":
        """Pool counts of shape (year, age) over the years."""
        died, exposed = deaths.sum(axis=0), exposure.sum(axis=0)
        spline = fit_splines(died[None], exposed[None], np.array([len(ages)]))
        return cls(ages, died, exposed, float(np.exp(spline.log_dispersion[0])))

    def _ratio_test(self, test: str, part: slice, expected: np.ndarray, margin: float) -> Outcome:
        total = expected[part].sum()
        # The extra death is for small totals, whose Poisson tail is longer than the normal's.
        tolerance = max(margin, (_CRITICAL_Z * np.sqrt(total) + 1) / total)
        value = self.deaths[part].sum() / total
        return Outcome(test, describe(self.ages[part]), value, max(1 - tolerance, 0), 1 + tolerance)

    def _years_lived_test(self, rates: np.ndarray) -> Outcome:
        """Test the graduated less the crude years lived. Ages with no exposure add no error."""
        within = self.ages < LIVED_UNTIL
        crude = np.divide(self.deaths, self.exposure, out=rates.copy(), where=self.exposure > 0)
        difference = float(years_lived(rates[within]) - years_lived(crude[within]))
        tolerance = _YEARS_MARGIN * np.sqrt(max(1, _ENOUGH_DEATHS / self.deaths.sum()))
        return Outcome(YEARS_LIVED, describe(self.ages[within]), difference, -tolerance, tolerance)

    def level_tests(self, rates: np.ndarray) -> list[Outcome]:
        """Test whether the rates, which start at the first age, are too high or too low."""
        rates = rates[: len(self.ages)]
        expected = self.exposure * rates
        starts, ends = age_groups(self.ages, BAND_STARTS)
        bands = [slice(start, end + 1) for start, end in zip(starts, ends, strict=True)]
        return [
            self._ratio_test(OVERALL, slice(None), expected, _OVERALL_MARGIN),
            *(
                self._ratio_test(BAND, b, expected, _BAND_MARGIN)
                for b in bands
                if expected[b].any()
            ),
            self._years_lived_test(rates),
        ]

    def deviations(self, rates: np.ndarray) -> np.ndarray:
        """Return the standardised deviations of actual from expected deaths.

        Neighbouring ages are grouped where few deaths are expected.
        """
        expected = self.exposure * rates[: len(self.ages)]
        starts, group_total = [0], 0.0
        for index, count in enumerate(expected):
            if group_total >= _MIN_EXPECTED and expected[index:].sum() >= _MIN_EXPECTED:
                starts.append(index)
                group_total = 0.0
            group_total += count
        variance = np.add.reduceat(expected + expected**2 / self.dispersion, starts)
        return np.asarray(np.add.reduceat(self.deaths - expected, starts) / np.sqrt(variance))

    def tests(self, rates: np.ndarray) -> list[Outcome]:
        return self.level_tests(rates) + shape_tests(self.deviations(rates), describe(self.ages))


def shape_tests(deviations: np.ndarray, ages: str) -> list[Outcome]:
    """Run the chi-square test, the signs test and Wald and Wolfowitz's runs test.

    The chi-square statistic is reported as the mean squared deviation.
    """
    count, above = len(deviations), deviations > 0
    positive = int(above.sum())
    fewest = int((bdtr(np.arange(count + 1), count, 0.5) <= LEVEL / 2).sum())

    runs = 1 + int((above[1:] != above[:-1]).sum())
    expected_changes = 2 * positive * (count - positive) / count
    runs_sd = np.sqrt(max(expected_changes * (expected_changes - 1), 0) / max(count - 1, 1))
    fewest_runs = max(np.floor(1 + expected_changes + ndtri(LEVEL) * runs_sd), 1)
    return [
        Outcome(DEVIATIONS, ages, float(np.mean(deviations**2)), 0, chdtri(count, LEVEL) / count),
        Outcome(SIGNS, ages, positive, fewest, count - fewest),
        Outcome(RUNS, ages, runs, fewest_runs, count),
    ]
