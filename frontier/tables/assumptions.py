"""Notices on how a scenario differs from the model's own forecast."""

import numpy as np

from frontier.data.populations import in_prose, join_with_and
from frontier.fits.scenarios import CATCHES_UP, LONG_TERM, Assumed
from frontier.notices.kinds import Kind, Severity
from frontier.notices.notice import Notice
from frontier.tables.lives import Lives, measure

_MAX_NAMES = 5  # for more populations than this, a notice gives only the range
_FAST_FALL = 0.05  # a year, over all ages; hardly any population has kept that up


def differences(fit: Assumed, rows: list[int], year: int) -> list[float]:
    """Return the scenario's change in each population's median period life expectancy."""
    lives = Lives(fit.year_rows([year]), 0)
    return [
        float(np.median(lives.expectancy(fit, row)) - np.median(lives.expectancy(fit.model, row)))
        for row in rows
    ]


def _yearly_falls(fit: Assumed, rows: list[int], year: int) -> dict[str, float]:
    """Return each population's fall in trend rates in the next year, averaged over ages."""
    years, ages, falls = fit.year_rows([year, year + 1]), fit.age_rows(None), {}
    for row in rows:
        before, after = fit.sample.log_rates(row, years, ages, period=False).mean(axis=(0, 2))
        falls[fit.populations[row]] = -np.expm1(after - before)
    return falls


def _fast_catch_up_notices(fit: Assumed, rows: list[int]) -> list[Notice]:
    """Return a caution if catching up needs too fast a fall. The fall is fastest halfway."""
    halfway = int(fit.last_year + fit.scenario.value) // 2
    falls = {
        code: fall for code, fall in _yearly_falls(fit, rows, halfway).items() if fall > _FAST_FALL
    }
    if not falls:
        return []
    message = (
        f"Caution: to catch up by {fit.scenario.value:g}, {fit.sex} death rates in "
        f"{join_with_and([in_prose(code) for code in falls])} would have to fall by up to "
        f"{max(falls.values()):.0%} a year, on average over the ages. About 2% is usual."
    )
    return [Notice(message, Kind.SCENARIO_PACE, Severity.CAUTION, falls, fit.sex)]


def _rising_start_notices(fit: Assumed, rows: list[int]) -> list[Notice]:
    """Return a caution if a long-term scenario starts from rising rates.

    The starting pace decides much of such a scenario's result.
    """
    rising = [code for code, fall in _yearly_falls(fit, rows, fit.last_year).items() if fall < 0]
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
    if len(rows) > _MAX_NAMES:
        change = f"{min(gains):+.2f} to {max(gains):+.2f} years, by population"
    else:
        pairs = zip(gains, codes, strict=True)
        change = join_with_and([f"{gain:+.2f} years for {in_prose(code)}" for gain, code in pairs])
    message = (
        f"Against the forecast, {fit.scenario} changes the {fit.sex} period {measure(fit)} in "
        f"{year} by {change}."
    )
    all_notices = [
        Notice(message, Kind.SCENARIO_EFFECT, populations=codes, sex=fit.sex, years=[year])
    ]
    if fit.scenario.kind == CATCHES_UP:
        all_notices += _fast_catch_up_notices(fit, rows)
    if fit.scenario.kind == LONG_TERM:
        all_notices += _rising_start_notices(fit, rows)
    return all_notices
