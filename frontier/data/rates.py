"""Death rates or probabilities that come with no counts."""

from dataclasses import dataclass

import numpy as np

from frontier.notices.notice import Notice


@dataclass(frozen=True, eq=False)
class Schedule:
    """One population, sex and year's values at consecutive ``ages``; NaN where there is none.

    ``year`` is None if the file gives none. With ``is_open`` the last age holds all above it.
    """

    population: str
    sex: str
    year: int | None
    ages: np.ndarray
    values: np.ndarray
    are_probabilities: bool
    is_open: bool


@dataclass(frozen=True, eq=False)
class Rates:
    schedules: list[Schedule]
    source: str
    simulated: bool
    notices: tuple[Notice, ...]
