"""Products with a term's design matrix, computed without forming the matrix."""

import numpy as np

from frontier.models.terms import Term


def _column_products(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Return the product of every column of ``left`` with every column of ``right``."""
    products = left[..., :, None] * right[..., None, :]
    return products.reshape(*products.shape[:-2], -1)


class Design:
    """A term's design matrix over the fitted cells, stored as its time and age bases.

    Sums run over one axis at a time. Arrays over cells have shape (population, year, age).
    """

    def __init__(self, term: Term, year_count: int) -> None:
        self.term = term
        self.size = term.size
        self.time, self.age = term.time[:year_count], term.age
        self._age_pairs: dict[str, np.ndarray] = {}

    def values(self, coefficients: np.ndarray) -> np.ndarray:
        """Return the term's value in each cell, from coefficients (population or 1, size)."""
        return self.time @ (coefficients.reshape(-1, *self.term.shape) @ self.age.T)

    def project(self, cells: np.ndarray) -> np.ndarray:
        """Apply the transpose of `values` to an array over cells, giving (population, size)."""
        return (self.time.T @ cells @ self.age).reshape(len(cells), -1)

    def cross(self, other: "Design", weights: np.ndarray) -> np.ndarray:
        """Return the weighted inner products of this term's functions with another term's.

        The result has shape (population, size, other size).
        """
        if other.term.name not in self._age_pairs:
            self._age_pairs[other.term.name] = _column_products(self.age, other.age)
        age_pairs = self._age_pairs[other.term.name]
        time_pair_count = self.time.shape[1] * other.time.shape[1]
        age_pair_count = age_pairs.shape[-1]
        populations, years, _ = weights.shape

        # Summing first over the axis with fewer pairs of functions is quicker.
        if time_pair_count < age_pair_count:
            sums = _column_products(self.time, other.time).T @ weights @ age_pairs
        else:
            by_year = weights @ age_pairs
            if age_pair_count == 1:
                return (self.time.T * by_year.reshape(populations, 1, years)) @ other.time
            sums = _column_products(self.time, other.time).T @ by_year

        time_functions = self.time.shape[1], other.time.shape[1]
        age_functions = self.age.shape[-1], other.age.shape[-1]
        sums = sums.reshape(populations, *time_functions, *age_functions)
        # Bring each term's own time and age axes together.
        return sums.transpose(0, 1, 3, 2, 4).reshape(populations, self.size, other.size)
