"""Annuity values and lifespan disparity from a fit."""

from collections.abc import Sequence
from functools import partial
from numbers import Real

import pandas as pd

from frontier.fits.fit import Fit
from frontier.life_tables.arithmetic import annuity_due, life_disparity
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.notices.stamps import add_notices
from frontier.tables.catalogue import PENSION_AGE
from frontier.tables.lives import Lives, Row

USUAL_INTEREST = 0.03
INTEREST_RATES = (-0.05, 0.25)


def usual_age(fit: Fit) -> int:
    """Return an annuity's default age: the pension age if it is fitted, or else the first age."""
    return PENSION_AGE if PENSION_AGE in fit.ages else int(fit.ages[0])


def annuity(
    fit: Fit, lives: Lives, rows: Sequence[Row], interest: float | None, draws: int | None = None
) -> pd.DataFrame:
    """Return the value of 1 a year for life, paid in advance."""
    rate, (low, high) = USUAL_INTEREST if interest is None else interest, INTEREST_RATES
    if not isinstance(rate, Real) or not low <= float(rate) <= high:
        raise FrontierError(
            f"The interest rate is a fraction from {low} to {high}, not {interest!r}. For 3% a "
            "year, write 0.03."
        )
    value = partial(annuity_due, interest=rate, infant_sex=lives.infant_sex(fit))
    table = lives.table(fit, rows, lambda row: lives.summary(fit, row, value), draws)
    table["interest"] = rate
    if interest is None:
        add_notices(table, Notice(f"Using interest of {rate:.0%} a year.", Kind.SELECTION))
    if not lives.cohort:
        message = (
            "Period values hold one year's death rates fixed. For a pension, use the cohort's."
        )
        add_notices(table, Notice(message, Kind.METHOD))
    return table


def disparity(
    fit: Fit, lives: Lives, rows: Sequence[Row], draws: int | None = None
) -> pd.DataFrame:
    """Return e-dagger: the life expectancy that a death takes away, on average."""
    value = partial(life_disparity, infant_sex=lives.infant_sex(fit))
    return lives.table(fit, rows, lambda row: lives.summary(fit, row, value), draws)
