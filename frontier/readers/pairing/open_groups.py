"""Finding where each year's open age group starts, so that deaths and exposures share it."""

import numpy as np

from frontier.data.spans import describe
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers.pairing.layers import Layer

# A last age that is not labelled as open is taken as open if it is the HMD's 110, or if it is old
# and its count exceeds _OPEN_RATIO times that of the age before, plus _OPEN_MARGIN.
USUAL_OPEN_AGE = 110
_YOUNGEST_OPEN_AGE = 85
_OPEN_RATIO = 1.2
_OPEN_MARGIN = 20
_NEAR_EXTINCTION_AGE = 99  # single ages that reach this can be summed into an open group


def _last_age_index(layer: Layer) -> int:
    return int(np.flatnonzero(np.isfinite(layer.values).any(axis=(0, 1))).max(initial=0))


def _evident_open_age(layer: Layer, ages: np.ndarray) -> int | None:
    """Return the layer's last age if it looks like an open group, and otherwise None."""
    place, totals = _last_age_index(layer), np.nansum(layer.values, axis=(0, 1))
    has_jump = place > 0 and totals[place] > _OPEN_RATIO * totals[place - 1] + _OPEN_MARGIN
    is_old = ages[place] >= _YOUNGEST_OPEN_AGE and layer.widths[..., place].max() == 1
    is_open = ages[place] == ages[-1] == USUAL_OPEN_AGE or (
        is_old and has_jump and totals[place - 1]
    )
    return int(ages[place]) if is_open else None


def open_ages(layers: list[Layer], ages: np.ndarray, remarks: list[Notice]) -> np.ndarray:
    """Return each year's open age, which is the youngest that any layer has.

    It is infinite in every year if no layer has an open group.
    """
    labelled = {age for layer in layers for age in np.unique(layer.open_from)}
    for layer in layers:
        if np.isinf(layer.open_from).all() and (age := _evident_open_age(layer, ages)):
            layer.open_from[...] = age
            if age not in labelled:
                message = f"the last age, {age}, is taken as open ({age} and over)."
                remarks.append(Notice(message, Kind.READING))
    by_year = np.min([layer.open_from.min(axis=0) for layer in layers], axis=0)
    known = np.isfinite(by_year)
    if not known.any():
        return by_year
    in_all_layers = np.all([layer.has_year for layer in layers], axis=0) & known
    by_year = np.minimum(by_year, by_year[in_all_layers if in_all_layers.any() else known].max())
    # A group that the open age would cut in two joins the open group.
    for layer in layers:
        is_cut = (ages < by_year[:, None]) & (ages + layer.widths > by_year[:, None])
        by_year = np.minimum(by_year, np.where(is_cut, ages, np.inf).min(axis=(0, 2)))
    return by_year


def pool(
    layer: Layer,
    open_from: np.ndarray,
    ages: np.ndarray,
    remarks: list[Notice],
    adds_up: bool = True,
) -> None:
    """Add the older ages into each year's open group, in place.

    The group's value is missing if the older ages stop too early, or if they are rates, which do
    not add up.
    """
    reaches_the_end = ages[_last_age_index(layer)] >= _NEAR_EXTINCTION_AGE
    pooled_ages = []
    for age in np.unique(open_from[np.isfinite(open_from)]).astype(int).tolist():
        place = age - ages[0]
        older = layer.values[..., place:]
        given = np.isfinite(older)
        own_open = layer.open_from
        chosen = (open_from == age) & (
            given[..., 1:].any(axis=2) | ((own_open > age) & np.isfinite(own_open))
        )
        if not (chosen := chosen & given.any(axis=2)).any():
            continue
        has_open_group = (given & (ages[place:] == own_open[..., None])).any(axis=2)
        is_whole = adds_up & np.where(np.isfinite(own_open), has_open_group, reaches_the_end)
        sums = np.where(is_whole, np.nansum(older, axis=2), np.nan)
        older[chosen] = np.nan
        older[chosen, 0] = sums[chosen]
        pooled_ages.append(age)
    layer.widths[:, ages >= open_from[:, None]] = 1
    if pooled_ages:
        message = f"ages from {describe(pooled_ages)} are pooled, since some counts stop there."
        remarks.append(Notice(message, Kind.READING))
