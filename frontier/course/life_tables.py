"""Lessons on life tables: building one, and periods against cohorts."""

from collections.abc import Sequence

import pandas as pd

from frontier.charts import lessons as charts
from frontier.course.materials import YEAR, Setting, course_fit
from frontier.course.questions import Lesson, MultipleChoice, NumericQuestion
from frontier.tables.catalogue import PENSION_AGE

USUAL_AGE = 80
AGES = (70, 94)
COLUMNS = {
    "qx": "the probability of dying within a year of age x",
    "lx": "how many of 100,000 newborns reach age x",
    "dx": "how many of them die at age x",
    "Lx": "the years that they live at age x",
    "Tx": "the years that they live from age x on",
    "ex": "the years left, on average, at age x",
}
_DECIMALS = {"mx": 5, "qx": 5, "lx": 0, "dx": 0, "Lx": 0, "Tx": 0, "ex": 2}
# Each column's blank is in its own row, so that no question needs another's answer.
_BLANK_ROWS = {"qx": 0, "lx": 2, "dx": 3, "Lx": 4, "Tx": 1, "ex": 5}
_ROWS = 6
_LATER_AGE = 80


def _questions(rows: pd.DataFrame, printed: pd.DataFrame) -> dict[str, NumericQuestion]:
    """Return a question for each column. ``printed`` has the same rows, formatted for display."""
    m, q, alive, died, lived, ahead = (rows[name].to_numpy() for name in list(_DECIMALS)[:-1])

    def ask(
        column: str, rule: str, tolerance: float, working: str, mistakes: dict[float, str]
    ) -> NumericQuestion:
        row = _BLANK_ROWS[column]
        answer = ahead[row] / alive[row] if column == "ex" else rows[column].iloc[row]
        text = f"Work out {column} at age {rows['age'].iloc[row]}: {rule}."
        return NumericQuestion(
            text, answer, tolerance, f"That is {working}.", _DECIMALS[column], mistakes=mistakes
        )

    sums = [
        ask(
            "qx",
            "it is 1 - exp(-mx)",
            max(2e-5, (m[0] - q[0]) / 3),
            f"1 - exp(-{printed['mx'].iloc[0]})",
            {m[0]: "That is mx. Those who die are at risk for only part of the year."},
        ),
        ask(
            "lx",
            "those of the age before, less the share qx who died",
            3,
            f"{printed['lx'].iloc[1]} × (1 - {printed['qx'].iloc[1]})",
            {alive[1] * (1 - q[2]): "Take qx from the age before.", died[1]: "Those died."},
        ),
        ask(
            "dx",
            "it is lx times qx",
            2,
            f"{printed['lx'].iloc[3]} × {printed['qx'].iloc[3]}",
            {alive[3] * m[3]: "Use qx, not mx."},
        ),
        ask(
            "Lx",
            "about the mean of those who start the year and those who end it",
            died[4] / 10,
            f"({printed['lx'].iloc[4]} + {printed['lx'].iloc[5]}) / 2, near enough; "
            "dx / mx is exact",
            {alive[4]: "Those who die live only about half of the year."},
        ),
        ask(
            "Tx",
            "its Lx, and all the years lived at later ages",
            3,
            f"{printed['Lx'].iloc[1]} + {printed['Tx'].iloc[2]}",
            {ahead[2] - lived[1]: "Tx is summed from the oldest age upwards."},
        ),
        ask(
            "ex",
            "share out Tx among those who are alive",
            0.055,
            f"{printed['Tx'].iloc[5]} / {printed['lx'].iloc[5]}",
            {ahead[5] / 100_000: "Divide by lx, not by the 100,000 who were born."},
        ),
    ]
    return dict(zip(COLUMNS, sums, strict=True))


def building_a_life_table(
    setting: Setting, age: int = USUAL_AGE, asked: Sequence[str] = tuple(COLUMNS)
) -> Lesson:
    """Return the lesson on life tables. Its table stops at the last column ``asked`` for."""
    table = setting.table("life-table", years=[YEAR])
    rows = table[table["age"].between(age, age + _ROWS - 1)].reset_index(drop=True)
    printed = pd.DataFrame(
        {name: rows[name].map(f"{{:,.{n}f}}".format) for name, n in _DECIMALS.items()}
    )
    sums, shown = _questions(rows, printed), printed.loc[:, : asked[-1]].copy()
    for column in asked:
        shown.loc[_BLANK_ROWS[column], column] = "?"
    shown.insert(0, "Age", rows["age"].astype(str))
    column, lives = asked[-1], table.set_index("age")["ex"]
    return Lesson(
        "A life table follows 100,000 newborns through one year's death rates, **mx**. Each "
        "column is made from those before it.",
        charts.life_table_column(table, column, COLUMNS[column], f"{setting.caption}, {YEAR}"),
        [sums[each] for each in asked],
        (
            f"Life expectancy at birth is {lives[0]:.1f}. Why can someone aged {PENSION_AGE} "
            f"expect more than {lives[0] - PENSION_AGE:.1f} further years?",
            f"The figure at birth counts those who die young. Someone aged {PENSION_AGE} has "
            f"escaped that, and can expect {lives[PENSION_AGE]:.1f} more years.",
        ),
        shown,
    )


def period_against_cohort(setting: Setting, age: int = PENSION_AGE) -> Lesson:
    years = setting.observed_years[0], YEAR
    period, cohort = (
        setting.table("life-expectancy", years=years, ages=[age], cohort=each)
        for each in (False, True)
    )
    first, now = (
        [round(table["median"].iloc[end], 1) for table in (period, cohort)] for end in (0, -1)
    )
    later = max(_LATER_AGE, age + 10)
    higher = "The same" if first[0] == first[1] else "Cohort" if first[1] > first[0] else "Period"
    questions: list[MultipleChoice | NumericQuestion] = [
        MultipleChoice(
            f"Which was higher in {years[0]}?",
            ["Period", "Cohort", "The same"],
            higher,
            f"The period figure is {first[0]}, and the cohort's {first[1]}.",
        ),
        NumericQuestion(
            f"For those aged {age} in {YEAR}, which year's death rate at age {later} goes into "
            "the cohort figure?",
            YEAR + later - age,
            0,
            f"They reach that age {later - age} years later.",
            decimals=0,
            mistakes={YEAR: "That is the period figure's."},
        ),
        NumericQuestion(
            f"In {YEAR} the period figure is {now[0]}, and the cohort's is forecast at {now[1]}. A "
            "fund pays 10,000 a year for life. How much more is that for each member than the "
            "period figure suggests? Less is negative.",
            10_000 * (now[1] - now[0]),
            100,
            f"That is 10,000 × ({now[1]} - {now[0]}).",
            decimals=0,
        ),
    ]
    last_year = course_fit().last_year
    return Lesson(
        "**Period** life expectancy freezes one year's death rates. **Cohort** life expectancy "
        "follows people through the rates of the years that they live in.",
        charts.period_and_cohort(period, cohort, last_year, setting.caption),
        questions,
        (
            "Which line is smoother, and which is the less certain? Why?",
            "The cohort's is smoother, since each point averages the good and bad years of "
            "decades. It is also the less certain at its end: those people are still alive, so "
            "their figure rests on a forecast.",
        ),
    )
