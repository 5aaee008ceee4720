"""Tables for the pages, each with the Python and the command that give the same numbers."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd
import streamlit as st

from frontier.api import empirical, fits, graduation, life_tables
from frontier.api.data import LIBRARY, PRACTICE, SHIPPED, load_data
from frontier.charts.snippets import command, join_command, python_call, reproducible, with_call
from frontier.data.counts import Counts
from frontier.empirical.lowest_rates import Empirical
from frontier.fits.fit import Fit
from frontier.notices.errors import FrontierError
from frontier.options.choices import TableName
from frontier.tables.catalogue import TABLES
from frontier.tables.overlay import overlay
from frontier.tables.request import Request
from frontier.ui.session import cached

if TYPE_CHECKING:
    from frontier.graduation.tables import Graduation

# For each table of an Empirical: its function in Python, and its command.
_EMPIRICAL = {
    "surface": ("empirical_frontier", "empirical"),
    "contributions": ("contributions", "contributions"),
    "improvement": ("improvement", "improvement"),
    "record_life_expectancy": ("record_life_expectancy", "record"),
}
# The options that stand for the arguments of a Graduation's methods.
_ARGUMENTS = {"candidate": ("law", "threshold"), "life_table": ("convention",)}


@dataclass(frozen=True, eq=False)
class Source:
    """Where counts come from. ``data`` is what a user would pass for it; None is the library."""

    name: str
    key: object
    data: str | None
    upload: Counts | None = None

    @property
    def is_shipped(self) -> bool:
        return self.name == SHIPPED

    def with_counts(self) -> "Source":
        """No counts are shipped, so practice data stand in where they are needed."""
        return PRACTICE_SOURCE if self.is_shipped else self

    def counts(self) -> Counts:
        return cached(("counts", self.key), lambda: load_data(self.upload or self.data), large=True)

    def _input(self) -> Counts | str:
        return SHIPPED if self.is_shipped else self.counts()

    def empirical(self, name: str, **selection: Any) -> pd.DataFrame:
        record = name == "record_life_expectancy"
        if record:
            selection["ages"] = None
        data = self._input()

        def make() -> pd.DataFrame:
            result: Empirical = empirical.result(data, **selection, record=record)
            verb, word = _EMPIRICAL[name]
            options = {"data": self.data, **selection}
            return reproducible(
                getattr(result, name)(), python_call(verb, **options), command(word, **options)
            )

        return cached((self.key, name, selection), make)

    def life_table(self, **options: Any) -> pd.DataFrame:
        counts = self.counts()
        table = cached(
            (self.key, "life", options), lambda: life_tables.life_table(counts, **options)
        )
        return with_call(table, "life_table", **options, data=self.data)

    def graduation(
        self, population: str, years: tuple[int, int], extra_split: int | None = None
    ) -> "Graduated":
        data = self._input()
        options: dict[str, Any] = {"populations": [population], "years": years}

        def make() -> "Graduation":
            return graduation.graduate(
                data, **options, validation_year=extra_split, other_splits=True
            )

        return Graduated(
            self, cached((self.key, "graduation", options, extra_split), make), options
        )


SHIPPED_SOURCE = Source(SHIPPED, key=SHIPPED, data=SHIPPED)
PRACTICE_SOURCE = Source(PRACTICE, key=PRACTICE, data=PRACTICE)


@dataclass(frozen=True, eq=False)
class Graduated:
    source: Source
    result: "Graduation"
    options: dict[str, Any]

    def choose(self, validation_year: int, adjust_crossover: bool, weights: str) -> "Graduated":
        found = self
        if validation_year not in self.result.validation_years:
            found = self.source.graduation(
                self.result.population, self.options["years"], validation_year
            )
        chosen: dict[str, Any] = {
            "validation_year": validation_year,
            "adjust_crossover": adjust_crossover,
        }
        if weights != "auto":
            chosen["weights"] = weights
        return Graduated(self.source, replace(found.result, **chosen), self.options | chosen)

    def table(self, method: str, *arguments: Any) -> pd.DataFrame:
        """The result of one of a Graduation's methods."""
        options = {"data": self.source.data, **self.options}
        table = cached(
            (self.source.key, options, method, arguments),
            lambda: getattr(self.result, method)(*arguments),
        )
        call = python_call("graduate", **options, other_splits="split" in method)
        words = {"table": method.replace("_", "-")}
        words |= dict(zip(_ARGUMENTS.get(method, ()), arguments, strict=True))
        python = f"{call}.{method}({', '.join(map(repr, arguments))})"
        return reproducible(table, python, command("graduate", **options, **words))

    def residuals(self) -> pd.DataFrame | None:
        """None for a shipped graduation, which has no counts."""
        if self.source.is_shipped:
            return None
        options, counts = {"data": self.source.data, **self.options}, self.source.counts()
        table = cached(
            (self.source.key, options, "residuals"), lambda: self.result.residuals(counts)
        )
        loaded = python_call("load_data", data=self.source.data)
        python = f"{python_call('graduate', **options)}.residuals({loaded})"
        return reproducible(table, python, command("graduate", **options, table="residuals"))


@dataclass(frozen=True, eq=False)
class ChosenFit:
    """``name`` is what a user would pass for it. Of a fit of both sexes, pages show one ``sex``."""

    key: str
    name: str
    whole: Fit
    sex: str | None = None
    scenario: str | None = None
    label: str = ""

    @property
    def fit(self) -> Fit:
        return self.whole.of_sex(self.sex) if self.sex else self.whole

    def under(self, scenario: str | None) -> "ChosenFit":
        return replace(self, scenario=scenario)

    def table(self, name: TableName, source: Source | None = None, **options: Any) -> pd.DataFrame:
        counts = source.counts() if source else None
        # The sidebar's choices go only to the tables that have a use for them.
        chosen = {"sex": self.sex, "scenario": self.scenario}
        options |= {key: chosen[key] for key in chosen if key in TABLES[name].options}

        def make() -> pd.DataFrame:
            # For every population at once, the check for crossovers would double the wait.
            of_all = name == "rates" and "populations" not in options
            return fits.table(self.fit if of_all else self.whole, name, data=counts, **options)

        with st.spinner("Working it out"):
            key = self.key, name, source.key if source else None, options
            table = cached(key, make, large="draws" in options)
        data = (source.data or LIBRARY) if source else None
        return with_call(table, "table", self.name, name, **options, data=data)

    def matching(self, sources: list[Source]) -> Source | None:
        """Counts that may stand beside this fit. Simulated and observed never mix."""
        for source in sources:
            if source.is_shipped or (source.name == PRACTICE and not self.fit.simulated):
                continue
            try:
                counts = source.counts()
            except FrontierError:
                continue
            in_common = set(counts.populations) & set(self.fit.populations)
            if in_common and counts.simulated == self.fit.simulated:
                return source
        return None


def compared(
    chosen: list[ChosenFit], name: str, source: Source | None, scenarios: list[str], **options: Any
) -> pd.DataFrame:
    counts = source.counts() if source else None
    labelled = {each.label: each.whole for each in chosen}

    def make() -> pd.DataFrame:
        # Not `compare`, which would fall back on a library that this visitor may not see.
        return overlay(labelled, name, Request(data=counts, **options), scenarios)

    whose = [(each.key, each.label) for each in chosen]
    with st.spinner("Working it out"):
        table = cached((whose, name, source.key if source else None, scenarios, options), make)
    names, data = [each.name for each in chosen], (source.data or LIBRARY) if source else None
    python = python_call("compare", names, name, **options, scenarios=scenarios or None, data=data)
    line = command("compare", *names, table=name, **options, data=data)
    flags = [word for scenario in scenarios for word in ("--scenario", scenario)]
    return reproducible(table, python, f"{line} {join_command(flags)}".strip())
