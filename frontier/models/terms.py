"""A term of a model: an age basis times a time basis, with a prior and a role in the log rate."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from frontier.models.priors import Penalty

Role = Literal["common", "own", "gap", "change", "pattern", "period", "shock"]
"""log m = common + own + gap * exp(change * (1 + pattern)) + period + shock."""

DEVIATION_ROLES: tuple[Role, ...] = ("gap", "change", "pattern")
"""The roles that do not enter the log rate linearly."""

FrontierKind = Literal["common", "leaders", "envelope", "none"]
"""What the frontier is made of.

"common" is the common terms alone, "leaders" adds the own terms of the populations with the lowest
rates, and "none" means that there is no frontier. Only fits saved in format 1 have an "envelope":
see `frontier.store.legacy`.
"""


@dataclass(frozen=True, eq=False)
class Term:
    """``time @ coefficients @ age.T``, with coefficients of shape (time function, age function).

    Attributes
    ----------
    age
        Shape (age, age function). With both sexes, the female rows precede the male ones.
    time
        Shape (year + HORIZON, time function). The future rows give the forecast's mean.
    future_noise
        A lower triangular matrix (HORIZON, HORIZON) that turns standard normal draws into the
        forecast's new noise. That noise is multiplied by the scale of the first penalty.
    shared
        Whether all populations share one set of coefficients. If not, each has its own.
    positive
        Whether the coefficients are constrained to be positive.
    """

    name: str
    role: Role
    age: np.ndarray
    time: np.ndarray
    penalties: tuple[Penalty, ...]
    future_noise: np.ndarray | None = None
    shared: bool = False
    positive: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return self.time.shape[1], self.age.shape[1]

    @property
    def size(self) -> int:
        return self.time.shape[1] * self.age.shape[1]
