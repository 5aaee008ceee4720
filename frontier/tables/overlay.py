"""Several fits, sexes and scenarios in one table, beside what was observed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import get_args

import pandas as pd

from frontier.data.counts import BOTH
from frontier.fits.fit import Fit
from frontier.fits.scenarios import MODEL, Scenario
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice, replace_notice, without_repeats
from frontier.notices.stamps import concatenate, set_contents
from frontier.notices.verdicts import verdict_notice
from frontier.options.choices import ComparableTable
from frontier.tables import actuarial, observed
from frontier.tables.lives import closed_ages, measure
from frontier.tables.making import about_fit, build_table
from frontier.tables.request import Request

TABLES = get_args(ComparableTable)
YEARS_AHEAD = 30


def _require_comparable(fits: Mapping[str, Fit], name: str, request: Request) -> None:
    if name not in TABLES:
        raise FrontierError(f"The table {name!r} cannot be compared. Choose {', '.join(TABLES)}.")
    if not fits:
        raise FrontierError("There is nothing to compare. Choose a fit.")
    simulated = {fit.simulated for fit in fits.values()}
    if request.data is not None:
        simulated.add(request.data.simulated)
    if len(simulated) > 1:
        raise FrontierError("Simulated and observed results never mix. Compare one kind at a time.")
    last_ages = {closed_ages(fit)[-1] for fit in fits.values()}
    if name not in ("rates", "improvement") and len(last_ages) > 1:
        measures = "; ".join(f"{label} gives the {measure(fit)}" for label, fit in fits.items())
        raise FrontierError(
            f"These fits measure different things: {measures}. Compare their rates."
        )


def _default_ages(fits: Sequence[Fit], name: str) -> list[int]:
    youngest = max(int(fit.ages[0]) for fit in fits)
    if name in ("life-expectancy", "disparity"):
        return [youngest]
    return [max(actuarial.usual_age(fit) for fit in fits)]


def _sexes(label: str, fit: Fit, sex: str | None) -> tuple[str, ...]:
    if sex in (None, BOTH):
        return fit.sexes
    if sex not in fit.sexes:
        raise FrontierError(f"{label} has no sex {sex!r}: it is of {' and '.join(fit.sexes)}.")
    return (str(sex),)


def _labelled_table(label: str, fit: Fit, name: str, request: Request) -> pd.DataFrame:
    """Return the table of one fit, one sex and one scenario."""
    try:
        table = build_table(fit, name, request if name == "rates" else replace(request, data=None))
    except FrontierError as error:
        raise FrontierError(f"{label}: {error.message}", error.advice) from error
    if name == "life-expectancy" and request.data is not None and not request.cohort:
        table["observed"] = observed.life_expectancy(fit, request.data, table)
    return table.assign(fit=label, sex=fit.sex, scenario=request.scenario or MODEL)


def _notices(fits: Mapping[str, Fit], tables: Mapping[str, pd.DataFrame]) -> tuple[Notice, ...]:
    """Return all the notices. Verdicts, and notices that only some fits have, name their fit."""
    notices = []
    for label, fit in fits.items():
        for notice in tables[label].attrs["notices"]:
            if notice.kind is Kind.VERDICT:
                notices.append(verdict_notice(fit.verdict, notice.summary, label))
            elif all(notice in table.attrs["notices"] for table in tables.values()):
                notices.append(notice)
            else:
                notices.append(replace_notice(notice, message=f"{notice.message} (For {label}.)"))
    return without_repeats(notices)


def overlay(
    fits: Mapping[str, Fit], name: str, asked: Request, scenarios: Sequence[str]
) -> pd.DataFrame:
    """Return one table with each fit's own forecast and its forecast under each scenario.

    ``fits`` maps each label to its fit.
    """
    _require_comparable(fits, name, asked)
    sex, asked = asked.sex, replace(asked, sex=None)
    if asked.ages is None:
        asked = replace(asked, ages=_default_ages(list(fits.values()), name))
    if asked.years is None and asked.until is None:
        asked = replace(asked, until=max(fit.last_year for fit in fits.values()) + YEARS_AHEAD)
    if asked.populations is None:
        first, *rest = fits.values()
        shared = [code for code in first.populations if all(code in f.populations for f in rest)]
        if not shared:
            raise FrontierError("These fits have no population in common. Choose others.")
        asked = replace(asked, populations=shared)
    futures = [None, *dict.fromkeys(str(Scenario.parse(each)) for each in scenarios)]
    by_fit = {}
    for label, fit in fits.items():
        lines = product(_sexes(label, fit, sex), futures)
        parts = [
            _labelled_table(label, fit.of_sex(s), name, replace(asked, scenario=f))
            for s, f in lines
        ]
        by_fit[label] = concatenate(parts)
    table = concatenate(list(by_fit.values()))
    table.attrs["notices"] = _notices(fits, by_fit)
    if "difference" in table:
        table["difference"] = table["difference"].fillna(0)
    first_columns = ["fit", "scenario", "population", "sex"]
    table = table[[*first_columns, *table.columns.drop(first_columns)]]
    table.attrs["source"] = "; ".join(dict.fromkeys(fit.source for fit in fits.values()))
    if "observed" in table and table["observed"].notna().any() and asked.data is not None:
        table.attrs["source"] = "; ".join(dict.fromkeys([table.attrs["source"], asked.data.source]))
    return set_contents(table, f"compare/{name}", **about_fit(next(iter(fits.values()))))
