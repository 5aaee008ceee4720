"""The constants of `anchored` that benchmarks/tune_anchored.py settled, on data up to 1996."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """docs/models.md gives each one's symbol. Memories, reaches and reversions are in years."""

    drift: float = 0.02
    """The yearly fall in the log rate that is expected of adults."""
    drift_sd: float = 0.004
    """How far the true fall may be from that."""
    trend_memory: float = 6.0
    """How long the common trend keeps its slope."""
    departure_memory: float = 12.0
    """How long a population's departure keeps its slope."""
    departure_reversion: float = 200.0
    """How long the departure itself lasts. No back-test is long enough to settle it: with less,
    a forecast erases most of what differs between populations."""
    age_reach: float = 15.0
    """How far apart two ages can be and still move together."""
    ages_together: float = 0.4
    """The share of the variance that all ages have in common."""
    young_size: float = 1.5
    """The size of effects in youth, against middle age."""
    old_size: float = 0.7
    """The size of effects at 100, against middle age."""
    period_memory: float = 0.7
    """How long a period effect lasts."""
    shock_memory: float = 6.0
    """How far apart two shock years can be and still strike alike."""
    sex_gap_ends: float = 0.5
    """The size of changes in the sex gap in childhood and at 100, against adulthood."""
    future_noise: float = 0.7
    """The size of a forecast's new trend and departure noise, against the fitted size."""


CONSTANTS = Constants()
