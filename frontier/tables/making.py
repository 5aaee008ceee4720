"""Build any requested table of a fit: for each sex, under any scenario, and with enough draws."""

from dataclasses import replace
from typing import Any

import pandas as pd

from frontier.data.counts import BOTH
from frontier.data.populations import preset_notices
from frontier.fits.fit import Fit
from frontier.fits.scenarios import Assumed, Scenario, apply_scenario
from frontier.notices.errors import FrontierError
from frontier.notices.stamps import add_notices, set_contents
from frontier.tables import assumptions, builders, sexes
from frontier.tables.catalogue import Table, table_named
from frontier.tables.request import Request, completed

MAX_DRAWN_VALUES = 2_000_000
_USUAL_YEARS_AHEAD = 30  # a scenario's effect is quoted this far ahead if no future year is shown


def _with_enough_draws(fit: Fit, draws: int, values_per_draw: int) -> Fit:
    available = fit.posterior.draws
    if not 1 <= draws <= available:
        raise FrontierError(
            f"This fit holds {available:,} draws. Ask for a number from 1 to {available}."
        )
    if draws * values_per_draw > MAX_DRAWN_VALUES:
        max_draws = MAX_DRAWN_VALUES // values_per_draw
        raise FrontierError(
            f"These draws would be {draws * values_per_draw:,} values, and a table takes "
            f"{MAX_DRAWN_VALUES:,}. Choose fewer populations, years or ages"
            + (
                f", or at most {max_draws} draw{'s' if max_draws > 1 else ''}."
                if max_draws
                else "."
            )
            + " Tables of equally many draws hold the same ones, so the parts can be joined."
        )
    return fit if draws <= fit.sample.draws else replace(fit, table_draws=available)


def _build(fit: Fit, entry: Table, request: Request) -> pd.DataFrame:
    table: pd.DataFrame = getattr(builders, entry.python_name)(fit, request)
    return table


def _under_scenario(fit: Assumed, entry: Table, request: Request) -> pd.DataFrame:
    """Return a table under a scenario, with its difference from the model's own forecast."""
    table = _build(fit, entry, request)
    if entry.is_of_whole_lives:
        column = "value" if request.draws else "median"
        table["difference"] = table[column] - _build(fit.model, entry, request)[column]
    year = fit.last_year if request.cohort else int(fit.years[0] + request.when(fit)[-1])
    if year <= fit.last_year:
        year = fit.last_year + _USUAL_YEARS_AHEAD
    rows = fit.population_rows(request.populations)
    for sex in fit.sexes:
        add_notices(table, *assumptions.notices(fit.of_sex(sex), rows, year))
    return table


def about_fit(fit: Fit) -> dict[str, Any]:
    """Return what a chart must know of the fit behind a table, as plain values."""
    return {
        "sex": fit.sex,
        "population_count": len(fit.populations),
        "variant": fit.settings.variant,
        "years": [int(fit.years[0]), fit.last_year],
        "ages": [int(fit.ages[0]), int(fit.ages[-1])],
    }


def build_table(fit: Fit, name: str, asked: Request) -> pd.DataFrame:
    """Return the table of this name."""
    entry = table_named(name)
    shown_sexes = fit.sexes if asked.sex in (None, fit.sex) else fit.of_sex(str(asked.sex)).sexes
    asked, ignored = completed(fit, entry, asked)
    is_by_sex = "sex" in entry.options and fit.sex == BOTH
    if asked.draws is not None:
        values = asked.size(fit, entry) * (len(shown_sexes) if is_by_sex else 1)
        fit = _with_enough_draws(fit, asked.draws, values)

    def make(part: Fit) -> pd.DataFrame:
        if asked.scenario is None:
            return _build(part, entry, asked)
        return _under_scenario(apply_scenario(part, Scenario.parse(asked.scenario)), entry, asked)

    if not is_by_sex:
        table = make(fit)
    elif name == "rates" and not asked.draws:
        # Both sexes are computed even if one is shown, so that crossovers can be marked.
        table = sexes.rates_of_both(
            make(fit.of_sex("female")), make(fit.of_sex("male")), shown_sexes
        )
    else:
        table = sexes.side_by_side({each: make(fit.of_sex(each)) for each in shown_sexes})
    add_notices(table, *ignored, *preset_notices(asked.populations, fit.populations))
    return set_contents(table, f"fit/{name}", **about_fit(fit))
