"""Period and cohort life tables from a fit, and its grid of qx."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from frontier.data.spans import Spans, describe, parse_spans
from frontier.fits.fit import Fit
from frontier.life_tables.arithmetic import closed_columns, dying_within_a_year, expectancies
from frontier.models.bases import HORIZON
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import (
    Notice,
)
from frontier.tables.lives import (
    Lives,
    Row,
    closed_age_rows,
    closed_ages,
    code_of,
    extra_ages,
    notices_on,
)
from frontier.tables.quantiles import medians, quantiles, summarised, tidy

_VISIBLE = 0.005  # years, in a table of two decimals


def cohorts_followed(fit: Fit) -> tuple[int, int]:
    """The first and last born whom the fit sees at one of its ages, and can follow to the end."""
    return int(fit.years[0] - fit.ages[-1]), int(fit.last_year + HORIZON - closed_ages(fit)[-1])


def birth_years(fit: Fit, years: Spans | None) -> np.ndarray:
    first, last = cohorts_followed(fit)
    births = np.array(parse_spans(years, "years"), dtype=int)
    if not births.size or births[0] < first or births[-1] > last:
        raise FrontierError(
            f"This fit cannot follow those born in {describe(births) or 'no year'}. With cohort, "
            f"the years are years of birth: choose them within {first}-{last}."
        )
    return births


def _tables(
    fit: Fit, row: Row, years: np.ndarray, ages: np.ndarray, rates: np.ndarray, draws: int | None
) -> pd.DataFrame:
    """From ``rates`` of shape (draw, year, age)."""
    infants = fit.sex if ages[0] == 0 else None
    keys = {"population": [code_of(fit, row)], "year": years}
    if draws:
        each = summarised(rates, draws).swapaxes(0, 1).astype(float)
        columns = closed_columns(each, infants, ends_life=bool(extra_ages(fit)))
        return tidy(keys | {"draw": 1 + np.arange(draws), "age": ages}, **columns)
    columns = closed_columns(medians(rates).astype(float), infants, bool(extra_ages(fit)))
    # Medians do not add up, so the median life expectancy is not quite that of the median rates.
    columns["ex_q05"], columns["ex"], columns["ex_q95"] = quantiles(expectancies(rates, infants))
    return tidy(keys | {"age": ages}, **columns)


def _cohorts(fit: Fit, row: Row, births: np.ndarray, draws: int | None) -> Iterator[pd.DataFrame]:
    ages = closed_ages(fit)
    years = _years_lived_in(fit, births)
    rates = Lives(years, 0).rates(fit, row)
    for birth in births:
        places = birth + ages - fit.years[0] - years[0]
        seen = np.flatnonzero(places >= 0)
        own = rates[:, None, places[seen], seen]
        yield _tables(fit, row, np.array([birth]), ages[seen], own, draws)


def _years_lived_in(fit: Fit, births: np.ndarray) -> np.ndarray:
    first, last = births[[0, -1]] + closed_ages(fit)[[0, -1]] - fit.years[0]
    return np.arange(max(first, 0), last + 1)


def _notices(fit: Fit, table: pd.DataFrame) -> list[Notice]:
    notices = []
    if (table["age"] > fit.ages[-1]).any():
        message = f"Rates past age {fit.ages[-1]} are extended by a logistic curve."
        notices.append(Notice(message, Kind.OLD_AGES))
    if "ex_q05" in table:
        apart = (table["ex"] - table["Tx"] / table["lx"]).abs().max()
        if apart > _VISIBLE:
            message = (
                "ex is the median life expectancy, and the other columns follow from the median "
                f"rates. Medians do not add up exactly, so Tx / lx is up to {apart:.2f} from it."
            )
            notices.append(Notice(message, Kind.METHOD))
    return notices


def _shown(fit: Fit, tables: Sequence[pd.DataFrame], ages: Spans | None) -> pd.DataFrame:
    table = pd.concat(tables, ignore_index=True)
    wanted = table["age"].isin(fit.ages[0] + closed_age_rows(fit, ages))
    if not wanted.any():
        raise FrontierError(
            f"These cohorts were past those ages when the fit begins, in {fit.years[0]}. Choose "
            f"ages from {table['age'].min()}."
        )
    return table[wanted].reset_index(drop=True)


def period(
    fit: Fit,
    rows: Sequence[Row],
    when: np.ndarray,
    ages: Spans | None = None,
    draws: int | None = None,
) -> pd.DataFrame:
    """A life table of each year's rates. ``ages`` chooses its rows."""
    years, lives = when + fit.years[0], Lives(when, 0)
    tables = [
        _shown(
            fit, [_tables(fit, row, years, closed_ages(fit), lives.rates(fit, row), draws)], ages
        )
        for row in rows
    ]
    table = pd.concat(tables, ignore_index=True).assign(kind="period")
    return fit.stamp(table, *notices_on(fit, rows, when), *_notices(fit, table))


def cohort(
    fit: Fit,
    rows: Sequence[Row],
    births: np.ndarray,
    ages: Spans | None = None,
    draws: int | None = None,
) -> pd.DataFrame:
    """A life table of those born in each ``year``, who reach each age in ``calendar_year``."""
    tables = [_shown(fit, list(_cohorts(fit, row, births, draws)), ages) for row in rows]
    table = pd.concat(tables, ignore_index=True).assign(kind="cohort")
    years = _years_lived_in(fit, births)
    notices = [*notices_on(fit, rows, years), *_notices(fit, table)]
    if (early := births[births + fit.ages[0] < fit.years[0]]).size:
        message = (
            f"The tables of those born in {describe(early)} start at their age in {fit.years[0]}, "
            "when the fit begins."
        )
        notices.append(Notice(message, Kind.METHOD))
    # A row's status is that of the year in which it is lived.
    lived_in = table["year"] + table["age"]
    stamped = fit.stamp(table.assign(year=lived_in), *notices, years=years + fit.years[0])
    return stamped.assign(year=table["year"], calendar_year=lived_in)


def qx_grid(
    fit: Fit,
    rows: Sequence[Row],
    when: np.ndarray,
    ages: Spans | None = None,
    draws: int | None = None,
) -> pd.DataFrame:
    """The period tables' qx, with a row for each age and a column for each year."""
    places, lives, parts = closed_age_rows(fit, ages), Lives(when, 0), []
    keys = {"draw": 1 + np.arange(draws)} if draws else {}
    keys["age"] = closed_ages(fit)[places]
    for row in rows:
        rates = lives.rates(fit, row)
        rates = summarised(rates, draws) if draws else medians(rates)[None]
        dying = dying_within_a_year(rates.astype(float), lives.infant_sex(fit))
        if extra_ages(fit):
            dying[..., -1] = 1
        columns = {str(year): dying[:, at, places] for at, year in enumerate(when + fit.years[0])}
        parts.append(tidy({"population": [code_of(fit, row)], **keys}, **columns))
    table = pd.concat(parts, ignore_index=True)
    notices = [*notices_on(fit, rows, when), *_notices(fit, table)]
    if when[-1] >= len(fit.years):
        message = f"The fitted years end in {fit.last_year}, and the rest is projected."
        notices.append(Notice(message, Kind.METHOD))
    return fit.stamp(table, *notices, years=when + fit.years[0])
