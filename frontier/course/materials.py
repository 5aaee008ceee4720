"""The shipped results that lessons are made from, each with the code that reproduces it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from frontier.charts.captions import PLAIN_PEOPLE
from frontier.charts.snippets import command, python_call, reproducible, with_call
from frontier.data.populations import in_prose, name_of
from frontier.fits.fit import Fit
from frontier.store import shipped
from frontier.tables.making import build_table
from frontier.tables.request import Request

YEAR = 2019
"""The last year before the pandemic. Every population of the shipped fit has data for it."""
_USUAL_GRADUATION = "GBRTENW"


def course_fit() -> Fit:
    return shipped.fit(shipped.DEFAULT_FIT)


@dataclass(frozen=True)
class Setting:
    """The country and sex that a class works on."""

    code: str
    sex: str

    @property
    def people(self) -> str:
        return PLAIN_PEOPLE[self.sex]

    @property
    def subject(self) -> str:
        return f"{self.people} in {in_prose(self.code)}"

    @property
    def caption(self) -> str:
        return f"{name_of(self.code)}, {self.people}"

    @property
    def observed_years(self) -> list[int]:
        fit = course_fit()
        return list(map(int, fit.years[fit.has_data[fit.populations.index(self.code)]]))

    def table(self, name: str, **options: Any) -> pd.DataFrame:
        options = {"populations": [self.code]} | options
        table = build_table(course_fit().of_sex(self.sex), name, Request(**options))
        return with_call(table, "table", shipped.DEFAULT_FIT, name, **options, sex=self.sex)

    @property
    def _graduated(self) -> tuple[str, str]:
        years_by_code = dict(reversed(shipped.graduations()))  # keeps each country's first span
        code = self.code if self.code in years_by_code else _USUAL_GRADUATION
        return code, years_by_code[code]

    @property
    def graduation_caption(self) -> str:
        code, years = self._graduated
        instead = "" if code == self.code else f" (none is shipped for {in_prose(self.code)})"
        return f"A graduation of {in_prose(code)}, {years}{instead}"

    def graduation(self, method: str, **arguments: Any) -> pd.DataFrame:
        code, years = self._graduated
        table = getattr(shipped.graduation(code, years), method)(*arguments.values())
        options = {"data": "shipped", "populations": [code], "years": years}
        call = f"{method}({', '.join(map(repr, arguments.values()))})"
        shell_command = command("graduate", **options, table=method, **arguments)
        return reproducible(table, f"{python_call('graduate', **options)}.{call}", shell_command)
