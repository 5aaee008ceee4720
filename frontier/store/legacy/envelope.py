"""The anchored model as format 1 saved it, with a cohort term and an envelope as its frontier."""

from dataclasses import dataclass

import numpy as np

from frontier.fits.arviz_layout import PosteriorReader
from frontier.fits.component import Component, Variables, of_population
from frontier.fits.posterior import Posterior
from frontier.models.terms import Role


def _cohort_rows(years: np.ndarray, ages: np.ndarray, age_count: int) -> np.ndarray:
    """Return the row of the cohort basis for each (year, age), both given as positions."""
    return years[:, None] - ages + age_count - 1


@dataclass(frozen=True, eq=False, kw_only=True)
class CohortComponent(Component):
    """A term whose time basis has a row for each year of birth, the oldest first.

    In the fitted years its effect passes through the projection ``smoother``, of shape
    (year, year).
    """

    smoother: np.ndarray

    def time_arrays(self) -> Variables:
        return {
            f"{self.name}_time_basis": (("cohort_row", f"{self.name}_time_function"), self.time),
            f"{self.name}_smoother": (("year", "from_year"), self.smoother),
        }

    def add_to(
        self, total: np.ndarray, population: int, years: np.ndarray, ages: np.ndarray, seed: int
    ) -> None:
        """Add this term's effect to ``total``, which has shape (draw, year, age)."""
        age_count, strength = self.age.shape[1], self.age[0, ages]
        past = int(np.searchsorted(years, len(self.smoother)))

        fitted = _cohort_rows(np.arange(len(self.smoother)), np.arange(age_count), age_count)
        basis = np.tensordot(self.smoother, self.time[fitted], 1)[years[:past]][:, ages]
        coefficients = of_population(self.coefficients, population, axis=1)[..., 0]
        total[:, :past] += np.tensordot(coefficients, basis * strength, axes=(1, 2))

        if past < len(years):
            cohorts = _cohort_rows(years[past:], ages, age_count)
            by_cohort = self.path(population, np.arange(cohorts.max() + 1), len(total), seed)
            effect = np.ascontiguousarray(by_cohort[..., 0], np.float32).take(cohorts, axis=1)
            effect *= strength[:, 0]
            total[:, past:] += effect


class EnvelopePosterior(Posterior):
    """A posterior whose forecast frontier is the best of the simulated paths."""

    def _add_up(
        self,
        parts: list[Component],
        population: int,
        years: np.ndarray,
        ages: np.ndarray,
        new_noise: bool,
    ) -> np.ndarray:
        others = [part for part in parts if not isinstance(part, CohortComponent)]
        total = super()._add_up(others, population, years, ages, new_noise)
        for part in parts:
            if isinstance(part, CohortComponent):
                part.add_to(total, population, years, ages, self.seed)
        return total

    def _trend_for_leading(
        self, population: int, years: np.ndarray, ages: np.ndarray
    ) -> np.ndarray:
        return self.sum_of_terms(["own"], population, years, ages)


class EnvelopeReader(PosteriorReader):
    """A reader that also handles cohort terms, which it recognises by their smoother."""

    def component(self, name: str, role: Role, extra_rows: int = 0) -> Component:
        if f"{name}_smoother" not in self.constant:
            return super().component(name, role)
        year_count, age_count = len(self.constant["year"]), len(self.constant["age"])
        plain = super().component(name, role, extra_rows=age_count - 1)
        smoother = self.constant[f"{name}_smoother"].reshape(year_count, year_count)
        return CohortComponent(**vars(plain), smoother=smoother)
