"""The constants of `anchored`, which benchmarks/tune_anchored.py chose on data up to 1996."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """The fixed settings of the model's priors. docs/models.md gives the symbol of each.

    Memories, reaches and reversions are in years.
    """

    drift: float = 0.02
    """The yearly fall in the log rate that is expected of adults."""
    drift_sd: float = 0.004
    """The prior sd of the true yearly fall around ``drift``."""
    trend_memory: float = 6.0
    """How long the common trend keeps its slope."""
    departure_memory: float = 12.0
    """How long a population's departure keeps its slope."""
    departure_reversion: float = 200.0
    """How long the departure itself lasts. No back-test is long enough to estimate this. With a
    smaller value, a forecast erases most of what differs between populations."""
    age_reach: float = 15.0
    """How far apart two ages can be and still move together."""
    ages_together: float = 0.4
    """The share of the variance that all ages have in common."""
    young_size: float = 1.5
    """The size of effects in youth, relative to middle age."""
    old_size: float = 0.7
    """The size of effects at age 100, relative to middle age."""
    period_memory: float = 0.7
    """How long a period effect lasts."""
    shock_memory: float = 6.0
    """How far apart two shock years can be and still have similar effects."""
    sex_gap_ends: float = 0.5
    """The size of changes in the sex gap in childhood and at age 100, relative to adulthood."""
    future_noise: float = 0.7
    """The size of a forecast's new trend and departure noise, relative to the fitted size."""


CONSTANTS = Constants()
