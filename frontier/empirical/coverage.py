"""Years whose figures do not compare with the others': a leader is absent, or a shock struck."""

from collections.abc import Iterable, Sequence

import numpy as np

from frontier.data.populations import join_some, name_of

SHOCKS = {
    "war and influenza": range(1914, 1920),
    "war": range(1939, 1946),
    "pandemic": range(2020, 2023),
}
NO_CAVEAT = "none"
_MOST_NAMED = 2


def nearest_years(present: np.ndarray) -> np.ndarray:
    """By (population, year): the position of the nearest year in which it has data."""
    places = np.arange(present.shape[1])
    apart = np.abs(places[:, None] - places)
    return np.array([np.where(held, apart, len(places)).argmin(axis=1) for held in present])


def missed(present: np.ndarray, leads: np.ndarray) -> np.ndarray:
    """By (population, year): it has no data, and it ``leads`` in the nearest year that it has."""
    return np.asarray(~present & np.take_along_axis(leads, nearest_years(present), axis=1))


def caveat(years: Iterable[int], absent: Sequence[str], *more: str) -> str:
    """A few words on what is wrong with these years, or `NO_CAVEAT`."""
    struck = [name for name, span in SHOCKS.items() if set(span) & set(years)]
    said = [*more, *struck]
    if absent:
        said.append(f"no data for {join_some(sorted(map(name_of, absent)), _MOST_NAMED)}")
    return "; ".join(said) or NO_CAVEAT
