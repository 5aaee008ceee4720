"""A request for one of a fit's tables: its options, checked and completed from the catalogue."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from frontier.data.counts import Counts
from frontier.data.populations import Populations, join_with_and
from frontier.data.spans import Spans, describe, parse_spans
from frontier.fits.fit import MAX_FORECAST, Fit
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.options.notices import ignored_option
from frontier.tables.actuarial import usual_age
from frontier.tables.catalogue import GRID_YEARS, Ages, Table, Years, tables_taking
from frontier.tables.lives import Lives, Row, closed_ages, rows_of

# Ignoring one of these would answer a different question, so a table refuses them instead.
_NEVER_IGNORED = ("draws", "scenario", "interest")
_OPTION_DESCRIPTIONS = {
    "populations": "a choice of populations",
    "years": "a choice of years",
    "until": "a last year",
    "ages": "a choice of ages",
    "sex": "a choice of sex",
    "cohort": "cohorts",
    "of_frontier": "the frontier in a population's place",
    "data": "observed counts",
}
_MAX_NAMES = 6  # the most tables that a notice lists as taking an ignored option


@dataclass(frozen=True)
class Request:
    """The options of `frontier.table`, with its ``data`` already read."""

    populations: Populations = None
    years: Spans | None = None
    ages: Spans | None = None
    until: int | None = None
    cohort: bool = False
    of_frontier: bool = False
    data: Counts | None = None
    interest: float | None = None
    draws: int | None = None
    scenario: str | None = None
    sex: str | None = None

    def given(self) -> list[str]:
        """Return the names of the options that are not at their defaults."""
        flags = {"cohort": self.cohort or None, "of_frontier": self.of_frontier or None}
        return [name for name, value in (vars(self) | flags).items() if value is not None]

    def rows(self, fit: Fit) -> list[Row]:
        """Return the positions of the populations, or ``[None]`` for the frontier."""
        return list(rows_of(fit, self.populations, self.of_frontier))

    def when(self, fit: Fit) -> np.ndarray:
        """Return the positions of the years."""
        return fit.year_rows(self.years, self.until)

    def lives(self, fit: Fit) -> list[Lives]:
        """Return the lives that start at each of the ages."""
        return [Lives(self.when(fit), int(start), self.cohort) for start in fit.age_rows(self.ages)]

    def size(self, fit: Fit, entry: Table) -> int:
        """Return the number of values in one draw of one sex, once the defaults are filled in."""
        populations = len(self.rows(fit)) if "populations" in entry.options else 1
        years = len(self.when(fit)) if self.until else len(parse_spans(self.years, "years"))
        return populations * max(years, 1) * len(parse_spans(self.ages, "ages"))


def _refuse_contradictions(entry: Table, request: Request) -> None:
    if request.until is not None and request.years is not None:
        raise FrontierError("Give either the years or the last year (until), not both.")
    for option in _NEVER_IGNORED:
        if option in request.given() and option not in entry.options:
            takers = join_with_and(tables_taking(option))
            raise FrontierError(f"The table {entry.name} takes no {option}. That is for {takers}.")
    if request.scenario is not None and request.of_frontier:
        raise FrontierError("A scenario is about a population, not the frontier. Leave out one.")
    if request.cohort and entry.name in ("qx-grid", "improvement"):
        raise FrontierError(
            f"The table {entry.name} is by calendar year. For cohorts, use life-table."
        )
    if request.cohort and entry.name == "life-table" and request.until is not None:
        raise FrontierError(
            "A cohort's life table runs to its end. Give years of birth, not until."
        )


def not_taken_notice(entry: Table, option: str) -> Notice:
    """Return the notice that an option has no meaning for a table."""
    takers = tables_taking(option)
    reason = f"The table {entry.name} does not take {_OPTION_DESCRIPTIONS[option]}"
    if len(takers) <= _MAX_NAMES:
        reason += f"; only {join_with_and(takers)} do"
    return ignored_option(option, f"{reason}.")


def _ignored_options(fit: Fit, entry: Table, request: Request) -> dict[str, Notice]:
    """Return a notice for each option that was given and can have no effect."""
    ignored = {
        name: not_taken_notice(entry, name) for name in request.given() if name not in entry.options
    }
    reasons = {}
    if request.of_frontier and entry.name == "rates" and not fit.has_frontier:
        reasons["of_frontier"] = f"The {fit.settings.variant} variant has no frontier."
    elif request.of_frontier and "of_frontier" not in ignored:
        reasons["populations"] = "The frontier is that of all the fit's populations."
        reasons["data"] = "The frontier has no observed rates."
    if request.draws is not None:
        reasons["data"] = "A table of draws has no observed rates."
    given = [name for name in request.given() if name in reasons]
    return {name: ignored_option(name, reasons[name]) for name in given} | ignored


def _default_years(fit: Fit, entry: Table) -> Spans | None:
    defaults: dict[Years | None, Spans] = {
        Years.FITTED: (int(fit.years[0]), fit.last_year),
        Years.LAST: fit.last_year,
        Years.AHEAD: (fit.last_year, fit.last_year + GRID_YEARS),
        Years.SHOCKS: list(fit.settings.shock_years or [fit.last_year]),  # refused if none
    }
    return defaults.get(entry.years)


def _default_ages(fit: Fit, entry: Table) -> Spans | None:
    first = int(fit.ages[0])
    defaults: dict[Ages | None, Spans] = {
        Ages.FITTED: (first, int(fit.ages[-1])),
        Ages.CLOSED: (first, int(closed_ages(fit)[-1])),
        Ages.FIRST: first,
        Ages.PENSION: usual_age(fit),
    }
    return defaults.get(entry.ages)


def _narrowed(fit: Fit, entry: Table, request: Request) -> tuple[Request, list[Notice]]:
    """Return the request without the values that the entry leaves out, and notices of those."""
    possible = {
        "years": range(fit.years[0], fit.last_year + MAX_FORECAST + 1),
        "ages": closed_ages(fit) if entry.ages is Ages.CLOSED else fit.ages,
    }
    changes: dict[str, Any] = {}
    notices = []
    for option in entry.narrowed:
        values = parse_spans(getattr(request, option), option)
        changes[option] = [value for value in values if value in possible[option]] or None
        if outside := set(values) - set(possible[option]):
            reason = f"This fit has no {option} {describe(outside)}."
            if changes[option]:
                notices.append(Notice(f"{reason} They are left out.", Kind.SELECTION))
            else:
                notices.append(ignored_option(option, reason))
    return replace(request, **changes), notices


def completed(fit: Fit, entry: Table, request: Request) -> tuple[Request, list[Notice]]:
    """Return the completed request, and a notice for each option that the table ignores.

    The request gains the table's default years and ages, and loses the ignored options.
    """
    _refuse_contradictions(entry, request)
    ignored = _ignored_options(fit, entry, request)
    defaults = {each.name: each.default for each in fields(Request) if each.name in ignored}
    request = replace(request, **defaults)  # type: ignore[arg-type]
    request, notices = _narrowed(fit, entry, request)
    if request.years is None and request.until is None:
        request = replace(request, years=_default_years(fit, entry))
    if request.ages is None:
        request = replace(request, ages=_default_ages(fit, entry))
    return request, [*ignored.values(), *notices]
