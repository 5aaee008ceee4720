"""Tables for the pages, each with the Python and the command that give the same numbers."""

import shlex
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from frontier.api import empirical, fits, graduation
from frontier.api.data import LIBRARY, PRACTICE, SHIPPED, load_data
from frontier.data.counts import Counts
from frontier.data.populations import PAPER
from frontier.empirical import Empirical
from frontier.errors import FrontierError
from frontier.fits.fit import Fit
from frontier.ui.session import kept

if TYPE_CHECKING:
    from frontier.graduation.result import Graduation

_EMPIRICAL = {
    "surface": ("empirical_frontier", "empirical"),
    "contributions": ("contributions", "contributions"),
    "improvement": ("improvement", "improvement"),
    "record_life_expectancy": ("record_life_expectancy", "record"),
}


def _written(options: dict[str, Any]) -> dict[str, Any]:
    """Options as a user would write them: spans as text, and the paper's populations by name."""
    written = {}
    for name, value in options.items():
        if isinstance(value, tuple):
            value = f"{value[0]}-{value[1]}"
        if name == "populations" and isinstance(value, list) and set(value) == set(PAPER):
            value = "paper"
        if value is not None and value is not False:
            written[name] = value
    return written


def python_call(verb: str, *arguments: str, **options: Any) -> str:
    named = [f"{name}={value!r}" for name, value in _written(options).items()]
    return f"frontier.{verb}({', '.join([*map(repr, arguments), *named])})"


def command(*words: str, **options: Any) -> str:
    parts = ["frontier", *words]
    for name, value in _written(options).items():
        parts.append(f"--{name.replace('_', '-')}")
        if value is not True:
            parts.append(",".join(map(str, value)) if isinstance(value, list) else str(value))
    return shlex.join(parts)


def reproducible(table: pd.DataFrame, python: str, line: str) -> pd.DataFrame:
    table = table.copy(deep=False)
    table.attrs = table.attrs | {"python": python, "command": line}
    return table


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
        return Source(PRACTICE, PRACTICE, PRACTICE) if self.is_shipped else self

    def counts(self) -> Counts:
        return kept(("counts", self.key), lambda: load_data(self.upload or self.data), large=True)

    def _input(self) -> Counts | str:
        return SHIPPED if self.is_shipped else self.counts()

    def empirical(self, name: str, **selection: Any) -> pd.DataFrame:
        record = name.startswith("record")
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

        return kept((self.key, name, selection), make)

    def life_table(self, **options: Any) -> pd.DataFrame:
        counts = self.counts()
        table = kept((self.key, "life", options), lambda: graduation.life_table(counts, **options))
        options["data"] = self.data
        return reproducible(
            table, python_call("life_table", **options), command("life-table", **options)
        )

    def graduation(
        self, population: str, years: tuple[int, int], extra_split: int | None = None
    ) -> "Graduated":
        data, options = self._input(), dict[str, Any](populations=[population], years=years)

        def make() -> "Graduation":
            return graduation.graduate(
                data, **options, validation_year=extra_split, other_splits=True
            )

        return Graduated(self, kept((self.key, "graduation", options, extra_split), make), options)


@dataclass(frozen=True, eq=False)
class Graduated:
    source: Source
    result: "Graduation"
    options: dict[str, Any]

    def choose(self, validation_year: int, adjust_crossover: bool) -> "Graduated":
        found = self
        if validation_year not in self.result.validation_years:
            found = self.source.graduation(
                self.result.population, self.options["years"], validation_year
            )
        chosen: dict[str, Any] = {
            "validation_year": validation_year,
            "adjust_crossover": adjust_crossover,
        }
        return Graduated(self.source, replace(found.result, **chosen), self.options | chosen)

    def table(self, method: str, *arguments: Any) -> pd.DataFrame:
        """The result of one of a Graduation's methods."""
        options = {"data": self.source.data, **self.options}
        table = kept(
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
        table = kept((self.source.key, options, "residuals"), lambda: self.result.residuals(counts))
        loaded = python_call("load_data", data=self.source.data)
        python = f"{python_call('graduate', **options)}.residuals({loaded})"
        return reproducible(table, python, command("graduate", **options, table="residuals"))


_ARGUMENTS = {"candidate": ("law", "threshold"), "life_table": ("convention",)}


@dataclass(frozen=True, eq=False)
class ChosenFit:
    """``name`` is what a user would pass for it."""

    key: str
    name: str
    fit: Fit

    def table(self, name: str, source: Source | None = None, **options: Any) -> pd.DataFrame:
        counts = source.counts() if source else None

        def make() -> pd.DataFrame:
            return fits.table(self.fit, name, data=counts, **options)

        table = kept((self.key, name, source.key if source else None, options), make)
        options["data"] = (source.data or LIBRARY) if source else None
        return reproducible(
            table,
            python_call("table", self.name, name, **options),
            command("table", self.name, name, **options),
        )

    def matching(self, sources: list[Source]) -> Source | None:
        """Counts that may stand beside this fit. Simulated and observed never mix."""
        for source in sources:
            if not source.is_shipped and (source.name == PRACTICE) <= self.fit.simulated:
                try:
                    counts = source.counts()
                except FrontierError:
                    continue
                if counts.simulated == self.fit.simulated and set(counts.populations) & set(
                    self.fit.populations
                ):
                    return source
        return None
