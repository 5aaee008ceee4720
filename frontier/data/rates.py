"""Death rates or probabilities that come with no counts."""

from dataclasses import dataclass

import numpy as np

from frontier.notices.notice import Notice


@dataclass(frozen=True, eq=False)
class Schedule:
    """The values of one population, sex and year at consecutive ``ages``, with NaN for gaps.

    ``year`` is None if the file gives none. If ``is_open`` is true, the last age is an open age
    group.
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
