"""A term over the fitted cells: what its design matrix would do, without ever forming it."""

from functools import cached_property

import numpy as np

from frontier.models.terms import Term, fitted_cohorts


def _pairs(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Every product of a column of each, row by row."""
    products = left[..., :, None] * right[..., None, :]
    return products.reshape(*products.shape[:-2], -1)


class Design:
    """Sums run over one axis at a time. Arrays over cells have shape (population, year, age)."""

    def __init__(self, term: Term, year_count: int) -> None:
        self.term = term
        self.size = term.size
        self.year_count = year_count
        self.time = np.ones((year_count, 1)) if term.by_cohort else term.time[:year_count]
        self._age_pairs: dict[str, np.ndarray] = {}

    @cached_property
    def age(self) -> np.ndarray:
        """Shape (age, function), or (year, age, function) for a cohort term."""
        term = self.term
        if term.smoother is None:
            return term.age
        return fitted_cohorts(term.time, term.smoother, len(term.age)) * term.age

    def values(self, coefficients: np.ndarray) -> np.ndarray:
        """The term in each cell, from coefficients of shape (population or 1, size)."""
        if self.term.by_cohort:
            flat = coefficients @ self.age.reshape(-1, self.size).T
            return flat.reshape(len(flat), self.year_count, -1)
        return self.time @ (coefficients.reshape(-1, *self.term.shape) @ self.age.T)

    def project(self, cells: np.ndarray) -> np.ndarray:
        """The transpose of `values`: shape (population, size)."""
        if self.term.by_cohort:
            return cells.reshape(len(cells), -1) @ self.age.reshape(-1, self.size)
        return (self.time.T @ cells @ self.age).reshape(len(cells), -1)

    def cross(self, other: "Design", weights: np.ndarray) -> np.ndarray:
        """The weighted inner products of two terms' functions: (population, size, other size)."""
        if other.term.name not in self._age_pairs:
            self._age_pairs[other.term.name] = _pairs(self.age, other.age)
        age_pairs = self._age_pairs[other.term.name]
        time_pair_count = self.time.shape[1] * other.time.shape[1]
        age_pair_count = age_pairs.shape[-1]
        by_cohort = self.term.by_cohort or other.term.by_cohort
        populations, years, _ = weights.shape

        # Summing first over the axis with fewer pairs of functions is the quicker way.
        if not by_cohort and time_pair_count < age_pair_count:
            sums = _pairs(self.time, other.time).T @ weights @ age_pairs
        else:
            if by_cohort:
                by_year = (weights.transpose(1, 0, 2) @ age_pairs).transpose(1, 0, 2)
            else:
                by_year = weights @ age_pairs
            if age_pair_count == 1:
                return (self.time.T * by_year.reshape(populations, 1, years)) @ other.time
            sums = _pairs(self.time, other.time).T @ by_year

        time_functions = self.time.shape[1], other.time.shape[1]
        age_functions = self.age.shape[-1], other.age.shape[-1]
        sums = sums.reshape(populations, *time_functions, *age_functions)
        # Bring each term's own time and age axes together.
        return sums.transpose(0, 1, 3, 2, 4).reshape(populations, self.size, other.size)
