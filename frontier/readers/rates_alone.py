"""Turning series of rates or probabilities, without counts, into schedules for life tables."""

from collections.abc import Iterator

import numpy as np

from frontier.data.populations import name_of
from frontier.data.rates import Rates, Schedule
from frontier.notices.errors import FrontierError
from frontier.notices.notice import Notice, without_repeats
from frontier.readers.pairing.open_groups import USUAL_OPEN_AGE
from frontier.readers.pairing.stand_ins import HIGH_RATE, RATES_ARE_LOW_UNTIL
from frontier.readers.tables.columns import NO_YEAR
from frontier.readers.tables.series import Series


def _check_range(series: Series) -> None:
    grid = series.grid
    if series.quantity == "probability":
        wrong, problem = grid.values > 1, "a probability cannot be over 1"
    else:
        wrong = (grid.values > HIGH_RATE) & (grid.ages < RATES_ARE_LOW_UNTIL)
        problem = "rates must be per person, not per 1,000"
    if wrong.any():
        raise FrontierError(f"{series.origin}, line {grid.lines[wrong][0]}: {problem}.")


def _schedules(series: Series) -> Iterator[Schedule]:
    grid = series.grid
    by_year = zip(grid.years, grid.values, grid.lines, grid.open_from, strict=True)
    for year, values, lines, open_age in by_year:
        if not np.isfinite(values).any():
            continue
        # One year's rows may start later or stop sooner than another's.
        first, last = np.flatnonzero(lines)[[0, -1]]
        last_age = int(grid.ages[last])
        yield Schedule(
            population=series.population,
            sex=series.sex,
            year=None if year == NO_YEAR else int(year),
            ages=grid.ages[first : last + 1],
            values=values[first : last + 1],
            are_probabilities=series.quantity == "probability",
            is_open=last_age in (open_age, USUAL_OPEN_AGE),
        )


def to_rates(series: list[Series], notices: list[Notice]) -> Rates:
    """Return the series as one schedule for each population, sex and year."""
    found: dict[tuple[str, str, int | None], Schedule] = {}
    for each in series:
        _check_range(each)
        for schedule in _schedules(each):
            key = schedule.population, schedule.sex, schedule.year
            if key in found:
                raise FrontierError(
                    f"{each.origin} repeats the {each.sex} rates of {name_of(each.population)} "
                    "that another file or sheet gives. Read one of them."
                )
            found[key] = schedule
    if not found:
        raise FrontierError(f"{series[0].origin}: every rate is missing.")
    source = "; ".join(dict.fromkeys(each.credit for each in series))
    simulated = any(each.simulated for each in series)
    return Rates(list(found.values()), source, simulated, without_repeats(notices))
