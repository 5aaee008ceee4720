"""The lessons in order, in two classes of 50 minutes."""

from collections.abc import Callable
from typing import NamedTuple

from frontier.course import forecasting, life_tables, old_ages, rates
from frontier.course.questions import Lesson

CLASSES = {1: "Death rates and their noise", 2: "Life tables and forecasts"}


class Slot(NamedTuple):
    """A lesson's place in the course. ``class_number`` is the number of its class.

    ``make`` takes a `Setting`, and then the options that a student can change.
    """

    class_number: int
    minutes: int
    make: Callable[..., Lesson]


LESSONS = {
    "1. The frontier": Slot(1, 10, rates.the_frontier),
    "2. Winning by chance": Slot(1, 10, rates.winning_by_chance),
    "3. Smoothing": Slot(1, 10, rates.smoothing_and_shrinkage),
    "4. The oldest ages": Slot(1, 10, old_ages.the_oldest_ages),
    "5. Thresholds": Slot(1, 10, old_ages.threshold_probabilities),
    "6. A life table": Slot(2, 15, life_tables.building_a_life_table),
    "7. Cohorts": Slot(2, 10, life_tables.period_against_cohort),
    "8. Improvement": Slot(2, 10, forecasting.improvement_factors),
    "9. Forecasts": Slot(2, 15, forecasting.judging_a_forecast),
}
