"""What a scenario changes, against the model's own forecast."""

import numpy as np

from frontier.data.populations import in_prose, join_with_and
from frontier.fits.scenarios import CATCHES_UP, LONG_TERM, Assumed
from frontier.notices.kinds import Kind, Severity
from frontier.notices.notice import (
    Notice,
)
from frontier.tables.lives import Lives, measure

_NAMED = 5  # populations; of more, a notice gives the range
_FAST_FALL = 0.05  # a year, over all ages; hardly any population has kept that up


def differences(fit: Assumed, rows: list[int], year: int) -> list[float]:
    """Each population's median period life expectancy under the scenario, less the forecast's."""
    lives = Lives(fit.year_rows([year]), 0)
    return [
        float(np.median(lives.expectancy(fit, row)) - np.median(lives.expectancy(fit.model, row)))
        for row in rows
    ]


def _falls(fit: Assumed, rows: list[int], year: int) -> dict[str, float]:
    """By code: the trend's fall from this year to the next, averaged over ages."""
    years, ages, falls = fit.year_rows([year, year + 1]), fit.age_rows(None), {}
    for row in rows:
        before, after = fit.sample.log_rates(row, years, ages, period=False).mean(axis=(0, 2))
        falls[fit.populations[row]] = -np.expm1(after - before)
    return falls


def _too_fast(fit: Assumed, rows: list[int]) -> list[Notice]:
    """A gap closes fastest halfway to its end."""
    halfway = int(fit.last_year + fit.scenario.value) // 2
    falls = {code: fall for code, fall in _falls(fit, rows, halfway).items() if fall > _FAST_FALL}
    if not falls:
        return []
    message = (
        f"Caution: to catch up by {fit.scenario.value:g}, {fit.sex} death rates in "
        f"{join_with_and([in_prose(code) for code in falls])} would have to fall by up to "
        f"{max(falls.values()):.0%} a year, on average over the ages. About 2% is usual."
    )
    return [Notice(message, Kind.SCENARIO_PACE, Severity.CAUTION, falls, fit.sex)]


def _stalled(fit: Assumed, rows: list[int]) -> list[Notice]:
    """Much of a long-term scenario is the pace that it starts from."""
    rising = [code for code, fall in _falls(fit, rows, fit.last_year).items() if fall < 0]
    if not rising:
        return []
    message = (
        f"Caution: the scenario starts from the pace of {fit.last_year}, when the model's trend of "
        f"{fit.sex} death rates is rising in {join_with_and([in_prose(code) for code in rising])}. "
        "It takes years to turn."
    )
    return [Notice(message, Kind.SCENARIO_PACE, Severity.CAUTION, rising, fit.sex)]


def notices(fit: Assumed, rows: list[int], year: int) -> list[Notice]:
    """Return what a scenario does to one sex's life expectancy, and any doubt about its pace."""
    gains, codes = differences(fit, rows, year), [fit.populations[row] for row in rows]
    if len(rows) > _NAMED:
        change = f"{min(gains):+.2f} to {max(gains):+.2f} years, by population"
    else:
        pairs = zip(gains, codes, strict=True)
        change = join_with_and([f"{gain:+.2f} years for {in_prose(code)}" for gain, code in pairs])
    message = (
        f"Against the forecast, {fit.scenario} changes the {fit.sex} period {measure(fit)} in "
        f"{year} by {change}."
    )
    found = [Notice(message, Kind.SCENARIO_EFFECT, populations=codes, sex=fit.sex, years=[year])]
    if fit.scenario.kind == CATCHES_UP:
        found += _too_fast(fit, rows)
    if fit.scenario.kind == LONG_TERM:
        found += _stalled(fit, rows)
    return found
