"""A term of a model: an age basis times a time basis, and the sums that its fit needs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from frontier.models.priors import Penalty

Role = Literal["common", "own", "gap", "change", "pattern", "period"]
"""log m = common + own + gap * exp(change * (1 + pattern)) + period."""


@dataclass(frozen=True, eq=False)
class Term:
    """``time @ coefficients @ age.T``, with coefficients of shape (time function, age function).

    Attributes
    ----------
    age
        Shape (age, age function).
    time
        Shape (year + HORIZON, time function); the later rows give the forecast's mean. In a cohort
        term the rows are birth years, oldest first, and there is one age function.
    smoother
        Makes this a cohort term: the (year, year) projection that it passes through over the
        fitted years, at each age.
    shock
        Lower triangular (HORIZON, HORIZON): the forecast's new noise, per unit of the scale of
        the first penalty.
    shared
        One set of coefficients for all populations, or one each.
    """

    name: str
    role: Role
    age: np.ndarray
    time: np.ndarray
    penalties: tuple[Penalty, ...]
    shock: np.ndarray | None = None
    shared: bool = False
    positive: bool = False
    smoother: np.ndarray | None = None

    @property
    def by_cohort(self) -> bool:
        return self.smoother is not None

    @property
    def shape(self) -> tuple[int, int]:
        return self.time.shape[1], self.age.shape[1]

    @property
    def size(self) -> int:
        return self.time.shape[1] * self.age.shape[1]


def cohort_index(years: np.ndarray, ages: np.ndarray, age_count: int) -> np.ndarray:
    """The row of a cohort basis for each (year, age), both given as positions."""
    return years[:, None] - ages + age_count - 1


def fitted_cohorts(time: np.ndarray, smoother: np.ndarray, age_count: int) -> np.ndarray:
    """A cohort basis in the fitted cells: shape (year, age, function)."""
    index = cohort_index(np.arange(len(smoother)), np.arange(age_count), age_count)
    return np.tensordot(smoother, time[index], 1)


def _pairs(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Every product of a column of each, row by row."""
    products = left[..., :, None] * right[..., None, :]
    return products.reshape(*products.shape[:-2], -1)


class Design:
    """A term over the fitted cells. Arrays over cells have shape (population, year, age).

    Sums run over one axis at a time, so no design matrix is ever formed.
    """

    def __init__(self, term: Term, year_count: int) -> None:
        self.term, self.size, self.year_count = term, term.size, year_count
        self.time = np.ones((year_count, 1)) if term.by_cohort else term.time[:year_count]
        self._products: dict[str, np.ndarray] = {}

    @cached_property
    def age(self) -> np.ndarray:
        """Shape (age, function), or (year, age, function) for a cohort term."""
        if self.term.smoother is None:
            return self.term.age
        return (
            fitted_cohorts(self.term.time, self.term.smoother, len(self.term.age)) * self.term.age
        )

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
        if other.term.name not in self._products:
            self._products[other.term.name] = _pairs(self.age, other.age)
        ages = self._products[other.term.name]
        populations, years, _ = weights.shape
        j1, j2 = self.time.shape[1], other.time.shape[1]
        k1, k2 = self.age.shape[-1], other.age.shape[-1]
        if ages.ndim == 2 and j1 * j2 < k1 * k2:
            sums = _pairs(self.time, other.time).T @ weights @ ages
        else:
            if ages.ndim == 2:
                by_year = weights @ ages
            else:
                by_year = (weights.transpose(1, 0, 2) @ ages).transpose(1, 0, 2)
            if k1 * k2 == 1:
                return (self.time.T * by_year.reshape(populations, 1, years)) @ other.time
            sums = _pairs(self.time, other.time).T @ by_year
        blocks = sums.reshape(populations, j1, j2, k1, k2).transpose(0, 1, 3, 2, 4)
        return blocks.reshape(populations, self.size, other.size)
