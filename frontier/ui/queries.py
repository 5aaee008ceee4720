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
    """A source of counts. ``data`` is the argument that selects it, or None for the library."""

    name: str
    key: object
    data: str | None
    upload: Counts | None = None

    @property
    def is_shipped(self) -> bool:
        return self.name == SHIPPED

    def or_practice(self) -> "Source":
        """Return this source, or the practice data in place of shipped results with no counts."""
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
            result: Empirical = empirical.empirical_result(data, **selection, record=record)
            function, subcommand = _EMPIRICAL[name]
            options = {"data": self.data, **selection}
            return reproducible(
                getattr(result, name)(),
                python_call(function, **options),
                command(subcommand, **options),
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
    ) -> "ChosenGraduation":
        data = self._input()
        options: dict[str, Any] = {"populations": [population], "years": years}

        def make() -> "Graduation":
            return graduation.graduate(
                data, **options, validation_year=extra_split, other_splits=True
            )

        return ChosenGraduation(
            self, cached((self.key, "graduation", options, extra_split), make), options
        )


SHIPPED_SOURCE = Source(SHIPPED, key=SHIPPED, data=SHIPPED)
PRACTICE_SOURCE = Source(PRACTICE, key=PRACTICE, data=PRACTICE)


@dataclass(frozen=True, eq=False)
class ChosenGraduation:
    """A graduation, with the source and the options that reproduce it."""

    source: Source
    result: "Graduation"
    options: dict[str, Any]

    def choose(
        self, validation_year: int, adjust_crossover: bool, weights: str
    ) -> "ChosenGraduation":
        graduated = self
        if validation_year not in self.result.validation_years:
            graduated = self.source.graduation(
                self.result.population, self.options["years"], validation_year
            )
        chosen: dict[str, Any] = {
            "validation_year": validation_year,
            "adjust_crossover": adjust_crossover,
        }
        if weights != "auto":
            chosen["weights"] = weights
        return ChosenGraduation(
            self.source, replace(graduated.result, **chosen), self.options | chosen
        )

    def table(self, method: str, *arguments: Any) -> pd.DataFrame:
        """Call one of the Graduation's methods, and return its table with the code for it."""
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
        """Return the residuals, or None for a shipped graduation, which has no counts."""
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
    """A fit with the sidebar's choices of sex and scenario.

    ``name`` is the argument that selects the fit in Python or in a command. ``whole`` has every sex
    that was fitted, and ``fit`` has only the chosen ``sex``.
    """

    key: str
    name: str
    whole: Fit
    sex: str | None = None
    scenario: str | None = None
    label: str = ""

    @property
    def fit(self) -> Fit:
        return self.whole.of_sex(self.sex) if self.sex else self.whole

    def with_scenario(self, scenario: str | None) -> "ChosenFit":
        return replace(self, scenario=scenario)

    def table(self, name: TableName, source: Source | None = None, **options: Any) -> pd.DataFrame:
        counts = source.counts() if source else None
        # The sidebar's choices go only to the tables that have a use for them.
        chosen = {"sex": self.sex, "scenario": self.scenario}
        options |= {key: chosen[key] for key in chosen if key in TABLES[name].options}

        def make() -> pd.DataFrame:
            # Passing one sex skips the crossover check, which takes as long as all the rates.
            is_all_rates = name == "rates" and "populations" not in options
            return fits.table(
                self.fit if is_all_rates else self.whole, name, data=counts, **options
            )

        with st.spinner("Working it out"):
            key = self.key, name, source.key if source else None, options
            table = cached(key, make, large="draws" in options)
        data = (source.data or LIBRARY) if source else None
        return with_call(table, "table", self.name, name, **options, data=data)

    def matching_source(self, sources: list[Source]) -> Source | None:
        """Return the first source whose counts can be shown beside this fit, if there is one.

        Simulated and observed figures are never mixed.
        """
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


def comparison_table(
    chosen: list[ChosenFit], name: str, source: Source | None, scenarios: list[str], **options: Any
) -> pd.DataFrame:
    """Return one table for several fits and scenarios, with the code that reproduces it."""
    counts = source.counts() if source else None
    labelled = {each.label: each.whole for each in chosen}

    def make() -> pd.DataFrame:
        # `compare` would fall back on the library, which this visitor may not be allowed to see.
        return overlay(labelled, name, Request(data=counts, **options), scenarios)

    fit_keys = [(each.key, each.label) for each in chosen]
    with st.spinner("Working it out"):
        table = cached((fit_keys, name, source.key if source else None, scenarios, options), make)
    names, data = [each.name for each in chosen], (source.data or LIBRARY) if source else None
    python = python_call("compare", names, name, **options, scenarios=scenarios or None, data=data)
    shell_command = command("compare", *names, table=name, **options, data=data)
    flags = [word for scenario in scenarios for word in ("--scenario", scenario)]
    return reproducible(table, python, f"{shell_command} {join_command(flags)}".strip())
