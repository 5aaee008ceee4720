"""A term of a model: an age basis times a time basis, with a prior and a role in the log rate."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from frontier.models.priors import Penalty

Role = Literal["common", "own", "gap", "change", "pattern", "period"]
"""log m = common + own + gap * exp(change * (1 + pattern)) + period."""

DEVIATION_ROLES: tuple[Role, ...] = ("gap", "change", "pattern")
"""The roles that do not enter the log rate linearly."""

FrontierKind = Literal["common", "envelope", "none"]
"""The frontier is the common terms; or those plus the soft minimum of the own terms; or absent."""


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
    future_noise
        Lower triangular (HORIZON, HORIZON): the forecast's new noise, per unit of the scale of
        the first penalty.
    shared
        One set of coefficients for all populations, or one each.
    positive
        Whether the coefficients are held above zero.
    smoother
        Makes this a cohort term: the (year, year) projection that it passes through over the
        fitted years, at each age.
    """

    name: str
    role: Role
    age: np.ndarray
    time: np.ndarray
    penalties: tuple[Penalty, ...]
    future_noise: np.ndarray | None = None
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
