"""Splitting a population's grouped ages into single ones. Open groups stay as they are."""

from collections.abc import Iterator

import numpy as np

from frontier.data.counts import SEXES
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers.pairing.layers import Layer

INFANT_EXCESS = 10
"""Where age 0 is inside a group, its rate is assumed to be this many times the smooth curve."""
# Death rates fall by far more from age 1 to 2 than from 3 to 4, so their curve is smooth on a scale
# that stretches the first years: age, plus this many times its log.
_CHILDHOOD_STRETCH = 5

_INFANTS_ASSUMED = Notice(
    "age 0 is inside a group, so infant mortality is not known. It is assumed to be "
    f"{INFANT_EXCESS} times what the ages after it suggest.",
    Kind.READING,
)
_GROUPS_SPLIT = Notice(
    "grouped ages are split into single ones by the penalised composite link model. Each group "
    "keeps its total.",
    Kind.READING,
)


def _runs(values: np.ndarray, widths: np.ndarray, start: int, stop: int) -> Iterator[list[int]]:
    """Yield each run of consecutive groups that have values, as the indices of their first ages."""
    run: list[int] = []
    while start < stop:
        if np.isfinite(values[start]):
            run.append(start)
        elif run:
            yield run
            run = []
        start += int(widths[start])
    if run:
        yield run


def ungroup(
    layer: Layer,
    sexes: tuple[str, ...],
    ages: np.ndarray,
    open_from: np.ndarray,
    remarks: list[Notice],
    exposure: np.ndarray | None = None,
) -> None:
    """Split the layer's age groups into single ages, in place.

    If ``exposure`` is given, deaths are split so that the death rates are smooth.
    """
    if not layer.is_grouped:
        return
    # Loading SciPy would slow every other reading by half a second.
    from threadpoolctl import threadpool_limits

    from frontier.readers.pairing.composite_link import split_groups, split_in_proportion

    are_deaths = layer.series[0].quantity == "deaths"
    positions = ages + are_deaths * _CHILDHOOD_STRETCH * np.log(ages + 0.5)
    with threadpool_limits(1):
        for sex, year in np.argwhere((layer.widths > 1).any(axis=2)):
            values, widths = layer.values[sex, year], layer.widths[sex, year]
            # Age 0 does not lie on a smooth curve with the other ages, so it is kept as given.
            has_infants = ages[0] == 0
            start = int(has_infants and widths[0] == 1)
            for run in _runs(values, widths, start, int((ages < open_from[year]).sum())):
                part = slice(run[0], run[-1] + widths[run[-1]])
                offset = np.ones(widths[run].sum())
                if exposure is not None and np.isfinite(exposure[sex, year, part]).all():
                    offset = exposure[sex, year, part].copy()
                if are_deaths and has_infants and run[0] == 0:
                    offset[0] *= INFANT_EXCESS
                    remarks.append(_INFANTS_ASSUMED)
                both = layer.values[:2, year, part].sum(axis=0)
                if sexes == SEXES and sexes[sex] == "total" and np.isfinite(both).all():
                    values[part] = split_in_proportion(values[run], widths[run], both)
                else:
                    values[part] = split_groups(values[run], widths[run], offset, positions[part])
                for origins in (layer.lines, layer.owners):
                    origins[sex, year, part] = np.repeat(origins[sex, year, run], widths[run])
    layer.widths[...] = 1
    remarks.append(_GROUPS_SPLIT)
