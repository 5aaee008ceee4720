"""From series of rates or probabilities, with no counts, to the schedules of a life table."""

from collections.abc import Iterator

import numpy as np

from frontier.data.populations import name_of
from frontier.data.rates import Rates, Schedule
from frontier.errors import FrontierError
from frontier.readers.columns import NO_YEAR
from frontier.readers.pairing import HIGH_RATE, RATES_ARE_LOW_UNTIL, USUAL_OPEN_AGE
from frontier.readers.series import Series


def _check(series: Series) -> None:
    if series.quantity == "probability":
        wrong, advice = series.values > 1, "a probability cannot be over 1"
    else:
        wrong = (series.values > HIGH_RATE) & (series.ages < RATES_ARE_LOW_UNTIL)
        advice = "rates must be per person, not per 1,000"
    if wrong.any():
        raise FrontierError(f"{series.origin}, line {series.lines[wrong][0]}: {advice}.")


def _schedules(series: Series) -> Iterator[Schedule]:
    for year, values, lines in zip(series.years, series.values, series.lines, strict=True):
        if not np.isfinite(values).any():
            continue
        # One year's rows may start later or stop sooner than another's.
        first, last = np.flatnonzero(lines)[[0, -1]]
        last_age = int(series.ages[last])
        yield Schedule(
            population=series.population,
            sex=series.sex,
            year=None if year == NO_YEAR else int(year),
            ages=series.ages[first : last + 1],
            values=values[first : last + 1],
            are_probabilities=series.quantity == "probability",
            is_open=(int(year), last_age) in series.open_cells or last_age == USUAL_OPEN_AGE,
        )


def to_rates(series: list[Series], notices: list[str]) -> Rates:
    found: dict[tuple[str, str, int | None], Schedule] = {}
    for each in series:
        _check(each)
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
    return Rates(list(found.values()), source, simulated, tuple(dict.fromkeys(notices)))
