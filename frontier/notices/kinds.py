"""The kinds and severities of notices. Saved files hold these values, so never change one."""

from enum import StrEnum


class Severity(StrEnum):
    """How much a notice should lower the trust in a result. The mildest comes first.

    Examples
    --------
    >>> import frontier
    >>> [str(severity) for severity in frontier.Severity]
    ['note', 'approximate', 'caution', 'do not trust']
    """

    NOTE = "note"
    APPROXIMATE = "approximate"
    CAUTION = "caution"
    DO_NOT_TRUST = "do not trust"

    @property
    def rank(self) -> int:
        """The position in order of severity, from 0 for a note."""
        return list(Severity).index(self)


class Kind(StrEnum):
    """What a notice is about. Programs should test this, because the wording may change.

    Examples
    --------
    >>> import frontier
    >>> table = frontier.table("latest", "lag", populations="Japan")
    >>> any(notice.kind is frontier.Kind.FRONTIER_STEP for notice in table.attrs["notices"])
    True
    """

    VERDICT = "verdict"

    # About the counts.
    READING = "reading"  # what was assumed, converted or left out while a file was read
    IMPLAUSIBLE_COUNTS = "implausible counts"
    MODELLED_COUNTS = "modelled counts"  # estimates, or single ages split from groups
    SIMULATED = "simulated"
    MISSING_YEARS = "missing years"
    UNUSED_CELLS = "unused cells"
    OVERLAP = "overlap"  # the same people are in two populations
    NOT_COMPARABLE = "not comparable"  # years with a shock, or without a leading population

    # About the request.
    SELECTION = "selection"  # what was chosen for the user, or left out of a preset
    IGNORED_OPTION = "ignored option"

    # The findings behind a verdict.
    CONVERGENCE = "convergence"
    APPROXIMATION = "approximation"  # the quick fit, or a baseline
    SUNK_FRONTIER = "sunk frontier"
    POOR_FIT = "poor fit"
    PANDEMIC = "pandemic"  # its years were fitted as ordinary ones
    FORECAST_PACE = "forecast pace"
    FORECAST_RANKING = "forecast ranking"
    FORECAST_START = "forecast start"  # the fit misses the last observed years

    # About one table.
    METHOD = "method"  # how the figures were made, or how to read them
    OLD_AGES = "old ages"
    DATA_END = "data end"
    FRONTIER_STEP = "frontier step"
    RUNAWAY_FORECAST = "runaway forecast"
    CROSSOVER = "crossover"
    SCENARIO = "scenario"
    SCENARIO_EFFECT = "scenario effect"
    SCENARIO_PACE = "scenario pace"

    # About the library and the cache.
    STORAGE = "storage"
    EMPTY_LIBRARY = "empty library"
    NOT_CACHED = "not cached"

    OTHER = "other"  # plain text from a user, or from a file that recorded no kind


DOUBTS_ABOUT_COUNTS = (Kind.IMPLAUSIBLE_COUNTS, Kind.MODELLED_COUNTS)
"""The kinds of doubt that are about the data, and not about the result made from them."""
