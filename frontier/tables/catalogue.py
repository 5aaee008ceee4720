"""A fit's tables by name: what each takes, and how a request for one is met."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from numbers import Integral
from typing import NamedTuple

import numpy as np
import pandas as pd

from frontier.data.counts import BOTH, Counts
from frontier.data.populations import Populations, join_with_and, preset_notices
from frontier.data.spans import parse_list
from frontier.fits.fit import Fit, as_written
from frontier.fits.scenarios import Assumed, Scenario, assuming
from frontier.notices.errors import FrontierError
from frontier.notices.stamps import concatenate
from frontier.tables import actuarial, assumptions, lags, life_tables, longevity, rates, sexes
from frontier.tables.improvement import improvement
from frontier.tables.lives import Lives, Row, closed_ages, rows_of
from frontier.tables.rates import Which

MAX_DRAWN_VALUES = 2_000_000
GRID_YEARS = 50
_TOLD_YEARS_AHEAD = 30  # when a scenario's difference is told, if the table names no future year


@dataclass(frozen=True)
class Request:
    """The options of `frontier.table`."""

    populations: Populations = None
    years: Which = None
    ages: Which = None
    until: int | None = None
    cohort: bool = False
    of_frontier: bool = False
    counts: Counts | None = None
    interest: float | None = None
    draws: int | None = None
    scenario: str | None = None

    def rows(self, fit: Fit) -> list[Row]:
        return list(rows_of(fit, self.populations, self.of_frontier))

    def when(self, fit: Fit) -> np.ndarray:
        return fit.year_rows(self.years, self.until)

    def starts(self, fit: Fit) -> list[int]:
        """The ages from which lives are counted."""
        return list(fit.ages[:1] if self.ages is None else fit.ages[fit.age_rows(self.ages)])

    def lives(self, fit: Fit) -> list[Lives]:
        return [Lives.of(fit, self.when(fit), age, self.cohort) for age in self.starts(fit)]


def _deviations(fit: Fit, asked: Request) -> pd.DataFrame:
    when = asked.years if asked.until is None else (int(fit.years[0]), asked.until)
    return rates.deviations(fit, asked.populations, when, asked.ages, asked.draws)


def _frontier(fit: Fit, asked: Request) -> pd.DataFrame:
    return rates.frontier(fit, asked.years, asked.ages, asked.until, asked.draws)


def _rates(fit: Fit, asked: Request) -> pd.DataFrame:
    cells = asked.populations, asked.years, asked.ages, asked.until
    return rates.rates(fit, *cells, asked.counts, asked.draws)


def _of_lives(summary: Callable[..., pd.DataFrame]) -> Callable[[Fit, Request], pd.DataFrame]:
    def make(fit: Fit, asked: Request) -> pd.DataFrame:
        who = fit, asked.populations, asked.years, asked.until
        how = asked.cohort, asked.of_frontier, asked.draws
        return concatenate([summary(*who, age, *how) for age in asked.starts(fit)])

    return make


def _life_table(fit: Fit, asked: Request) -> pd.DataFrame:
    if not asked.cohort:
        return life_tables.period(fit, asked.rows(fit), asked.when(fit), asked.ages, asked.draws)
    births = life_tables.birth_years(fit, asked.years)
    return life_tables.cohort(fit, asked.rows(fit), births, asked.ages, asked.draws)


def _qx_grid(fit: Fit, asked: Request) -> pd.DataFrame:
    return life_tables.qx_grid(fit, asked.rows(fit), asked.when(fit), asked.ages, asked.draws)


def _improvement(fit: Fit, asked: Request) -> pd.DataFrame:
    return improvement(fit, asked.rows(fit), asked.when(fit), asked.ages, asked.draws)


def _annuity(fit: Fit, asked: Request) -> pd.DataFrame:
    how = asked.rows(fit), asked.interest, asked.draws
    return concatenate([actuarial.annuity(fit, lives, *how) for lives in asked.lives(fit)])


def _disparity(fit: Fit, asked: Request) -> pd.DataFrame:
    how = asked.rows(fit), asked.draws
    return concatenate([actuarial.disparity(fit, lives, *how) for lives in asked.lives(fit)])


def _shocks(fit: Fit, asked: Request) -> pd.DataFrame:
    who = fit, asked.populations, asked.years
    return concatenate([longevity.shocks(*who, age, asked.draws) for age in asked.starts(fit)])


def _benchmark(group_starts: tuple[int, ...], fit: Fit, asked: Request) -> pd.DataFrame:
    years = [asked.until] if asked.years is None else list(asked.when(fit) + fit.years[0])
    return concatenate(
        [lags.benchmark(fit, asked.populations, year, group_starts) for year in years]
    )


def _lag(fit: Fit, asked: Request) -> pd.DataFrame:
    return lags.lag(fit, asked.populations, asked.when(fit), asked.draws)


def _residuals(fit: Fit, asked: Request) -> pd.DataFrame:
    assert asked.counts is not None
    return rates.residuals(fit, asked.counts, asked.populations)


class Table(NamedTuple):
    """``make`` is given one sex at a time, if ``by_sex``. ``of_lives`` tables have one value for
    all the ages from a first one, where the others have one for each age."""

    make: Callable[[Fit, Request], pd.DataFrame]
    takes: tuple[str, ...] = ("draws", "scenario")
    of_lives: bool = False
    by_sex: bool = True


TABLES = {
    "deviations": Table(_deviations),
    "frontier": Table(_frontier, takes=("draws",)),
    "rates": Table(_rates),
    "life-expectancy": Table(_of_lives(longevity.life_expectancy), of_lives=True),
    "life-table": Table(_life_table),
    "qx-grid": Table(_qx_grid),
    "improvement": Table(_improvement),
    "annuity": Table(_annuity, takes=("draws", "scenario", "interest"), of_lives=True),
    "disparity": Table(_disparity, of_lives=True),
    "sex-gap": Table(_of_lives(longevity.sex_gap), of_lives=True, by_sex=False),
    "shocks": Table(_shocks, takes=("draws",), of_lives=True),
    "benchmark": Table(partial(_benchmark, lags.GROUP_STARTS), takes=("scenario",)),
    "lag": Table(_lag, of_lives=True),
    "lag-by-age": Table(partial(_benchmark, lags.EVEN_GROUP_STARTS), takes=("scenario",)),
    "residuals": Table(_residuals, takes=()),
    "diagnostics": Table(lambda fit, _: rates.diagnostics(fit), takes=(), by_sex=False),
}


def _check(name: str, asked: Request) -> None:
    if asked.until is not None and asked.years is not None:
        raise FrontierError("Give either the years or the last year (until), not both.")
    for option in ("draws", "scenario", "interest"):
        if getattr(asked, option) is not None and option not in TABLES[name].takes:
            takers = [other for other, table in TABLES.items() if option in table.takes]
            raise FrontierError(
                f"The table {name} takes no {option}. That is for {join_with_and(takers)}."
            )
    if asked.scenario is not None and asked.of_frontier:
        raise FrontierError("A scenario is about a population, not the frontier. Leave out one.")
    if asked.cohort and name in ("qx-grid", "improvement"):
        raise FrontierError(f"The table {name} is by calendar year. For cohorts, use life-table.")
    if asked.cohort and name == "life-table" and asked.until is not None:
        raise FrontierError(
            "A cohort's life table runs to its end. Give years of birth, not until."
        )


def _with_defaults(fit: Fit, name: str, asked: Request) -> Request:
    if name == "annuity" and asked.ages is None:
        return replace(asked, ages=[actuarial.usual_age(fit)])
    if asked.years is None and asked.until is None:
        if name == "life-table":
            return replace(asked, years=[fit.last_year])
        if name == "qx-grid":
            return replace(asked, years=(fit.last_year, fit.last_year + GRID_YEARS))
    return asked


def _value_count(fit: Fit, name: str, asked: Request) -> int:
    """In one draw of one sex."""
    populations = 1 if name == "frontier" else len(asked.rows(fit))
    years = len(parse_list(as_written(asked.years), "years")) or len(asked.when(fit))
    if asked.years is None and name == "shocks":
        years = len(fit.settings.shock_years or ())
    if asked.years is None and asked.until is None and name == "deviations":
        years = 1
    usual_ages = closed_ages(fit) if name in ("life-table", "qx-grid") else fit.ages
    ages = len(parse_list(as_written(asked.ages), "ages"))
    return populations * years * (ages or (1 if TABLES[name].of_lives else len(usual_ages)))


def _with_enough_draws(fit: Fit, draws: int, values_in_one: int) -> Fit:
    held = fit.posterior.draws
    if not isinstance(draws, Integral) or not 1 <= draws <= held:
        raise FrontierError(f"This fit holds {held:,} draws. Ask for a number from 1 to {held}.")
    if draws * values_in_one > MAX_DRAWN_VALUES:
        room = MAX_DRAWN_VALUES // values_in_one
        raise FrontierError(
            f"These draws would be {draws * values_in_one:,} values, and a table takes "
            f"{MAX_DRAWN_VALUES:,}. Choose fewer populations, years or ages"
            + (f", or at most {room} draw{'s' if room > 1 else ''}." if room else ".")
            + " Tables of equally many draws hold the same ones, so the parts can be joined."
        )
    return fit if draws <= fit.sample.draws else replace(fit, table_draws=held)


def _beside_the_forecast(fit: Assumed, name: str, asked: Request) -> pd.DataFrame:
    """A table under a scenario, with its difference from the model's own forecast."""
    make = TABLES[name].make
    table = make(fit, asked)
    if TABLES[name].of_lives:
        column = "value" if asked.draws else "median"
        table["difference"] = table[column] - make(fit.model, asked)[column]
    year = fit.last_year if asked.cohort else int(fit.years[0] + asked.when(fit)[-1])
    if year <= fit.last_year:
        year = fit.last_year + _TOLD_YEARS_AHEAD
    for sex in fit.sexes:
        one_sex = assuming(fit.model.of_sex(sex), fit.scenario)
        told = assumptions.notices(one_sex, fit.population_rows(asked.populations), year)
        table.attrs["notices"] += tuple(told)
    return table


def table_of(fit: Fit, name: str, asked: Request, sex: str | None = None) -> pd.DataFrame:
    """Of a fit of both sexes, ``sex`` is the one to show."""
    if name not in TABLES:
        raise FrontierError(f"There is no table {name!r}. Choose {', '.join(TABLES)}.")
    _check(name, asked)
    asked = _with_defaults(fit, name, asked)
    shown = fit.sexes if sex is None or sex == fit.sex else fit.of_sex(sex).sexes
    by_sex = TABLES[name].by_sex and fit.sex == BOTH
    if asked.draws is not None:
        values = _value_count(fit, name, asked) * (len(shown) if by_sex else 1)
        fit = _with_enough_draws(fit, asked.draws, values)

    def make(part: Fit) -> pd.DataFrame:
        if asked.scenario is None:
            return TABLES[name].make(part, asked)
        return _beside_the_forecast(assuming(part, Scenario.parse(asked.scenario)), name, asked)

    if not by_sex:
        table = make(fit)
    elif name == "rates" and not asked.draws:  # one sex's too must say where they cross the other's
        table = sexes.rates_of_both(make(fit.of_sex("female")), make(fit.of_sex("male")), shown)
    else:
        table = sexes.side_by_side({each: make(fit.of_sex(each)) for each in shown})
    table.attrs["notices"] += tuple(preset_notices(asked.populations, fit.populations))
    return table
