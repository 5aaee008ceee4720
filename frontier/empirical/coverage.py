"""Find the years that are not comparable with others, because of a missing leader or a shock."""

from collections.abc import Iterable, Sequence

import numpy as np

from frontier.data.populations import join_some, name_of

SHOCKS = {
    "war and influenza": range(1914, 1920),
    "war": range(1939, 1946),
    "pandemic": range(2020, 2023),
}
NO_CAVEAT = "none"
_SEPARATOR = "; "
_MOST_NAMED = 2


def nearest_years(present: np.ndarray) -> np.ndarray:
    """Return the position of each population's nearest year with data: shape (population, year)."""
    positions = np.arange(present.shape[1])
    distances = np.abs(positions[:, None] - positions)
    return np.array(
        [np.where(has_data, distances, len(positions)).argmin(axis=1) for has_data in present]
    )


def is_missing_leader(present: np.ndarray, leads: np.ndarray) -> np.ndarray:
    """Return where a population has no data, but ``leads`` in its nearest year with data.

    The arguments and the result have shape (population, year).
    """
    return np.asarray(~present & np.take_along_axis(leads, nearest_years(present), axis=1))


def caveat(years: Iterable[int], absent: Sequence[str], *more: str) -> str:
    """Return a few words on why these years are not comparable, or `NO_CAVEAT`."""
    shocks = [name for name, span in SHOCKS.items() if set(span) & set(years)]
    reasons = [*more, *shocks]
    if absent:
        reasons.append(f"no data for {join_some(sorted(map(name_of, absent)), _MOST_NAMED)}")
    return _SEPARATOR.join(reasons) or NO_CAVEAT


def reasons_in(caveats: Iterable[str]) -> list[str]:
    """Return the distinct reasons that `caveat` joined to make these caveats."""
    return list(dict.fromkeys(reason for each in caveats for reason in each.split(_SEPARATOR)))
