"""The catalogue of a fit's tables, from which the help, the API and the app are derived.

This module needs no NumPy, so that the command line's help can read it. An entry's rows are made
by the function of the same name in `frontier.tables.builders`, and its ``chart`` is one of the
`CHARTS` in `frontier.charts.standard.of_fits`.
"""

from dataclasses import dataclass
from enum import Enum

from frontier.notices.errors import FrontierError

GRID_YEARS = 50
PENSION_AGE = 65


class Years(Enum):
    """The years that a table has by default."""

    FITTED = "every fitted year"
    LAST = "the last fitted year"
    AHEAD = f"the last fitted year and the {GRID_YEARS} after it"
    MIDDLE = "the middle of the fitted years"
    SHOCKS = "the shock years"


class Ages(Enum):
    """The ages that a table has by default."""

    FITTED = "every fitted age"
    CLOSED = "every age to 120"
    FIRST = "the first fitted age"
    PENSION = f"age {PENSION_AGE}"


@dataclass(frozen=True)
class Table:
    """One of a fit's tables.

    Attributes
    ----------
    options
        The options of `frontier.table` that apply to the table.
    years, ages
        The default years and ages. A table's size is populations times years times ages.
    chart
        The name of the chart that shows it.
    narrowed
        The options whose values outside the fit are left out with a notice, and not refused.
        Released programs could give them any value, because they had no effect.
    """

    name: str
    title: str
    summary: str
    options: tuple[str, ...]
    years: Years | None
    ages: Ages | None
    chart: str
    narrowed: tuple[str, ...] = ()

    @property
    def python_name(self) -> str:
        """The name of the function that builds it, and of the fit's method that returns it."""
        return self.name.replace("-", "_")

    @property
    def is_of_whole_lives(self) -> bool:
        """Whether each value sums up all the remaining ages, as a life expectancy does."""
        return self.ages in (Ages.FIRST, Ages.PENSION)

    @property
    def defaults(self) -> str:
        """The table's default years and ages, in words."""
        return ", at ".join(default.value for default in (self.years, self.ages) if default)


_CELL_OPTIONS = ("years", "until", "ages", "sex")
_POPULATION_OPTIONS = ("populations", *_CELL_OPTIONS, "scenario")
_RATE_OPTIONS = (*_POPULATION_OPTIONS, "of_frontier", "draws")
_LIFE_TABLE_OPTIONS = (*_RATE_OPTIONS, "cohort")

_ENTRIES = (
    Table(
        "life-expectancy",
        "Life expectancy",
        "Life expectancy at an age, for periods or cohorts.",
        _LIFE_TABLE_OPTIONS,
        Years.FITTED,
        Ages.FIRST,
        chart="life_expectancy",
    ),
    Table(
        "life-table",
        "Life table",
        "Period life tables, or those of cohorts by their year of birth.",
        _LIFE_TABLE_OPTIONS,
        Years.LAST,
        Ages.CLOSED,
        chart="survivors",
    ),
    Table(
        "qx-grid",
        "Grid of qx",
        "The probability of dying, with a row for each age and a column for each year.",
        _RATE_OPTIONS,
        Years.AHEAD,
        Ages.CLOSED,
        chart="qx_grid",
    ),
    Table(
        "rates",
        "Death rates",
        "Death rates, with the observed ones if there are data.",
        (*_RATE_OPTIONS, "data"),
        Years.FITTED,
        Ages.FITTED,
        chart="rates",
    ),
    Table(
        "improvement",
        "Improvement",
        "The yearly change in the trend of the log death rate.",
        _RATE_OPTIONS,
        Years.FITTED,
        Ages.FITTED,
        chart="improvement",
    ),
    Table(
        "annuity",
        "Annuity",
        "The value of 1 a year for life, paid in advance.",
        (*_LIFE_TABLE_OPTIONS, "interest"),
        Years.FITTED,
        Ages.PENSION,
        chart="annuity",
    ),
    Table(
        "disparity",
        "Disparity",
        "Lifespan disparity: the life expectancy that a death takes away, on average.",
        _LIFE_TABLE_OPTIONS,
        Years.FITTED,
        Ages.FIRST,
        chart="disparity",
    ),
    Table(
        "sex-gap",
        "Sex gap",
        "The life expectancy of females less that of males.",
        tuple(option for option in _LIFE_TABLE_OPTIONS if option != "sex"),
        Years.FITTED,
        Ages.FIRST,
        chart="sex_gap",
    ),
    Table(
        "shocks",
        "Shocks",
        "The life expectancy lost against the trend in each shock year.",
        ("populations", "years", "ages", "sex", "draws"),
        Years.SHOCKS,
        Ages.FIRST,
        chart="shocks",
    ),
    Table(
        "frontier",
        "Frontier",
        "The frontier's death rates.",
        (*_CELL_OPTIONS, "draws"),
        Years.FITTED,
        Ages.FITTED,
        chart="rates",
    ),
    Table(
        "deviations",
        "Deviations",
        "How far each population's log death rate lies above the frontier's.",
        (*_POPULATION_OPTIONS, "draws"),
        Years.MIDDLE,
        Ages.FITTED,
        chart="deviations",
    ),
    Table(
        "lag",
        "Lag",
        "The life expectancy that a population loses by lagging the frontier.",
        (*_POPULATION_OPTIONS, "draws", "cohort"),
        Years.FITTED,
        Ages.FIRST,
        chart="lag",
        narrowed=("ages",),
    ),
    Table(
        "lag-by-age",
        "Lag by age",
        "The lag split into age groups of ten years.",
        _POPULATION_OPTIONS,
        Years.LAST,
        Ages.CLOSED,
        chart="lag_by_age",
        narrowed=("ages",),
    ),
    Table(
        "benchmark",
        "Benchmark",
        "The lag split into stages of life: infancy, childhood and so on.",
        _POPULATION_OPTIONS,
        Years.LAST,
        Ages.CLOSED,
        chart="lag_by_age",
        narrowed=("ages",),
    ),
    Table(
        "residuals",
        "Residuals",
        "The Pearson residuals of the observed deaths.",
        ("populations", *_CELL_OPTIONS, "data"),
        Years.FITTED,
        Ages.FITTED,
        chart="residuals",
        narrowed=("years", "ages"),
    ),
    Table(
        "diagnostics",
        "Diagnostics",
        "The verdict on the whole fit, and the figures behind it.",
        (),
        None,
        None,
        chart="diagnostics",
    ),
)
TABLES = {entry.name: entry for entry in _ENTRIES}


def table_named(name: str) -> Table:
    if name not in TABLES:
        raise FrontierError(f"There is no table {name!r}. Choose {', '.join(TABLES)}.")
    return TABLES[name]


def tables_taking(option: str) -> list[str]:
    """Return the names of the tables to which an option applies."""
    return [name for name, entry in TABLES.items() if option in entry.options]
