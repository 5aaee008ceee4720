"""Two ways to weight the candidates: the paper's held-out year, and the pooled counts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frontier.data.counts import Counts
from frontier.data.populations import name_of
from frontier.data.spans import describe
from frontier.graduation.adherence import Outcome, Pooled
from frontier.graduation.averaging import Candidates, fit_candidates, log_densities, probabilities
from frontier.graduation.spline import MIN_AGES
from frontier.life_tables.arithmetic import LAST_AGE
from frontier.notices.errors import FrontierError

_MIN_LAST_AGE = 70
_MIN_LAW_AGES = 5  # from the highest threshold to the last age
_LAW_PARAMETERS = 2


@dataclass(frozen=True, eq=False)
class Weighted:
    """Weighted candidates, their averaged ``rates``, and the test outcomes of those rates.

    ``scores``, ``converged`` and ``weights`` have shape (law, threshold).
    """

    fitted: Candidates
    scores: np.ndarray
    converged: np.ndarray
    weights: np.ndarray
    rates: np.ndarray
    outcomes: list[Outcome]


class Experience:
    """One sex's counts from age 1 on, of shape (year, age). Cells with no rate are zero."""

    def __init__(self, counts: Counts) -> None:
        used = counts.usable()[0, 0]
        data_ages = counts.ages[used.any(axis=0) & (counts.ages > 0) & (counts.ages <= LAST_AGE)]
        self.label = f"{name_of(counts.populations[0])}, {counts.sexes[0]},"
        if len(data_ages) < MIN_AGES + _MIN_LAW_AGES or data_ages[-1] < _MIN_LAST_AGE:
            raise FrontierError(
                f"{self.label} has rates at ages {describe(data_ages) or 'none'}. A graduation "
                f"needs deaths and exposures at {MIN_AGES + _MIN_LAW_AGES} or more single ages, "
                f"reaching {_MIN_LAST_AGE} at least."
            )
        self.years, self.ages = counts.years, np.arange(data_ages[0], data_ages[-1] + 1)
        self.thresholds = np.arange(self.ages[MIN_AGES], self.ages[-_MIN_LAW_AGES] + 1)
        columns = self.ages - counts.ages[0]
        self.deaths = np.where(used, counts.deaths[0, 0], 0.0)[:, columns]
        self.exposure = np.where(used, counts.exposure[0, 0], 0.0)[:, columns]

    @cached_property
    def pooled(self) -> Pooled:
        return Pooled.of(self.ages, self.deaths, self.exposure)

    @cached_property
    def _fitted_to_all_years(self) -> Candidates:
        return self._fit(self.deaths, self.exposure)

    def _fit(self, deaths: np.ndarray, exposure: np.ndarray) -> Candidates:
        return fit_candidates(self.ages, deaths, exposure, self.thresholds)

    def _weighted(
        self, fitted: Candidates, scores: np.ndarray, converged: np.ndarray, allowed: np.ndarray
    ) -> Weighted:
        weights = probabilities(scores, allowed)
        rates = np.tensordot(weights[allowed], fitted.rates[allowed], 1)
        return Weighted(fitted, scores, converged, weights, rates, self.pooled.tests(rates))

    def by_validation(self, year: int) -> Weighted:
        """Apply the paper's weights: train on the other years, and score on this one."""
        held_out = self.years == year
        fitted = self._fitted_to_all_years
        trained = self._fit(self.deaths[~held_out], self.exposure[~held_out])
        converged = fitted.converged & trained.converged
        if not converged.any() or not self.exposure[held_out].any():
            raise FrontierError(
                f"{self.label} has too few deaths to graduate with {year} held out: no candidate "
                "model can be fitted and checked. Choose more years, or another validation year."
            )
        scores = log_densities(trained, self.deaths[held_out], self.exposure[held_out])
        return self._weighted(fitted, scores, converged, converged)

    def by_pooling(self) -> Weighted:
        """Apply Akaike weights to the candidates that pass the level tests on the pooled counts.

        If none passes, all that converged are used. Only the sums over the years are fitted, so one
        unusual year cannot dominate the weights.
        """
        deaths, exposure = self.pooled.deaths[None], self.pooled.exposure[None]
        fitted = self._fit(deaths, exposure)
        converged = fitted.converged
        if not converged.any():
            raise FrontierError(
                f"{self.label} has too few deaths to graduate: no candidate model can be fitted. "
                "Choose more years."
            )
        parameters = fitted.splines.freedom[:-1] + _LAW_PARAMETERS
        scores = log_densities(fitted, deaths, exposure) - parameters
        passes = converged.copy()
        passes[converged] = [
            all(outcome.passed for outcome in self.pooled.level_tests(rates))
            for rates in fitted.rates[converged]
        ]
        return self._weighted(fitted, scores, converged, passes if passes.any() else converged)
