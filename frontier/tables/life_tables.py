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
from frontier.notices.notice import Notice
from frontier.tables.lives import (
    Lives,
    Row,
    closed_age_rows,
    closed_ages,
    code_of,
    extra_ages,
    life_table_notices,
)
from frontier.tables.quantiles import medians, quantiles, summarised, tidy

_MIN_DISCREPANCY = 0.005  # years; a smaller difference is invisible at two decimals


def cohorts_followed(fit: Fit) -> tuple[int, int]:
    """Return the first and last birth years of the cohorts that the fit can follow.

    Such a cohort passes through at least one fitted age within the fit's years or its forecast, and
    reaches the last age before the forecast ends.
    """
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


def _life_tables(
    fit: Fit, row: Row, years: np.ndarray, ages: np.ndarray, rates: np.ndarray, draws: int | None
) -> pd.DataFrame:
    """Return one population's life tables, from ``rates`` of shape (draw, year, age)."""
    infant_sex = fit.sex if ages[0] == 0 else None
    keys = {"population": [code_of(fit, row)], "year": years}
    if draws:
        drawn_rates = summarised(rates, draws).swapaxes(0, 1).astype(float)
        columns = closed_columns(drawn_rates, infant_sex, ends_life=bool(extra_ages(fit)))
        return tidy(keys | {"draw": 1 + np.arange(draws), "age": ages}, **columns)
    columns = closed_columns(medians(rates).astype(float), infant_sex, bool(extra_ages(fit)))
    # Medians do not add up, so the median life expectancy is not quite that of the median rates.
    columns["ex_q05"], columns["ex"], columns["ex_q95"] = quantiles(expectancies(rates, infant_sex))
    return tidy(keys | {"age": ages}, **columns)


def _cohort_tables(
    fit: Fit, row: Row, births: np.ndarray, draws: int | None
) -> Iterator[pd.DataFrame]:
    ages = closed_ages(fit)
    years = _years_lived_in(fit, births)
    rates = Lives(years, 0).rates(fit, row)
    for birth in births:
        year_rows = birth + ages - fit.years[0] - years[0]
        covered_ages = np.flatnonzero(year_rows >= 0)
        cohort_rates = rates[:, None, year_rows[covered_ages], covered_ages]
        yield _life_tables(fit, row, np.array([birth]), ages[covered_ages], cohort_rates, draws)


def _years_lived_in(fit: Fit, births: np.ndarray) -> np.ndarray:
    first, last = births[[0, -1]] + closed_ages(fit)[[0, -1]] - fit.years[0]
    return np.arange(max(first, 0), last + 1)


def _notices(fit: Fit, table: pd.DataFrame) -> list[Notice]:
    notices = []
    if (table["age"] > fit.ages[-1]).any():
        message = f"Rates past age {fit.ages[-1]} are extended by a logistic curve."
        notices.append(Notice(message, Kind.OLD_AGES))
    if "ex_q05" in table:
        discrepancy = (table["ex"] - table["Tx"] / table["lx"]).abs().max()
        if discrepancy > _MIN_DISCREPANCY:
            message = (
                "ex is the median life expectancy, and the other columns follow from the median "
                f"rates. Medians do not add up exactly, so Tx / lx is up to {discrepancy:.2f} "
                "from it."
            )
            notices.append(Notice(message, Kind.METHOD))
    return notices


def _select_ages(fit: Fit, tables: Sequence[pd.DataFrame], ages: Spans | None) -> pd.DataFrame:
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
    """Return a period life table for each year. ``ages`` selects the rows to show."""
    years, lives = when + fit.years[0], Lives(when, 0)
    tables = [
        _select_ages(
            fit,
            [_life_tables(fit, row, years, closed_ages(fit), lives.rates(fit, row), draws)],
            ages,
        )
        for row in rows
    ]
    table = pd.concat(tables, ignore_index=True).assign(kind="period")
    return fit.stamp(table, *life_table_notices(fit, rows, when), *_notices(fit, table))


def cohort(
    fit: Fit,
    rows: Sequence[Row],
    births: np.ndarray,
    ages: Spans | None = None,
    draws: int | None = None,
) -> pd.DataFrame:
    """Return a life table for each birth ``year``. ``calendar_year`` is when an age is reached."""
    tables = [
        _select_ages(fit, list(_cohort_tables(fit, row, births, draws)), ages) for row in rows
    ]
    table = pd.concat(tables, ignore_index=True).assign(kind="cohort")
    years = _years_lived_in(fit, births)
    notices = [*life_table_notices(fit, rows, years), *_notices(fit, table)]
    if (early := births[births + fit.ages[0] < fit.years[0]]).size:
        message = (
            f"The tables of those born in {describe(early)} start at their age in {fit.years[0]}, "
            "when the fit begins."
        )
        notices.append(Notice(message, Kind.METHOD))
    # A row's status depends on its calendar year, not on the year of birth.
    calendar_years = table["year"] + table["age"]
    stamped = fit.stamp(table.assign(year=calendar_years), *notices, years=years + fit.years[0])
    return stamped.assign(year=table["year"], calendar_year=calendar_years)


def qx_grid(
    fit: Fit,
    rows: Sequence[Row],
    when: np.ndarray,
    ages: Spans | None = None,
    draws: int | None = None,
) -> pd.DataFrame:
    """Return the period tables' qx, with a row for each age and a column for each year."""
    age_rows, lives, parts = closed_age_rows(fit, ages), Lives(when, 0), []
    keys = {"draw": 1 + np.arange(draws)} if draws else {}
    keys["age"] = closed_ages(fit)[age_rows]
    for row in rows:
        rates = lives.rates(fit, row)
        rates = summarised(rates, draws) if draws else medians(rates)[None]
        dying = dying_within_a_year(rates.astype(float), lives.infant_sex(fit))
        if extra_ages(fit):
            dying[..., -1] = 1
        columns = {
            str(year): dying[:, index, age_rows] for index, year in enumerate(when + fit.years[0])
        }
        parts.append(tidy({"population": [code_of(fit, row)], **keys}, **columns))
    table = pd.concat(parts, ignore_index=True)
    notices = [*life_table_notices(fit, rows, when), *_notices(fit, table)]
    if when[-1] >= len(fit.years):
        message = f"The fitted years end in {fit.last_year}, and the rest is projected."
        notices.append(Notice(message, Kind.METHOD))
    return fit.stamp(table, *notices, years=when + fit.years[0])
