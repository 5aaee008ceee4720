"""Lessons on death rates and their noise: the frontier, chance and smoothing."""

from collections.abc import Sequence
from functools import cache
from itertools import product

import pandas as pd

from frontier.charts import lessons as charts
from frontier.charts.snippets import with_call
from frontier.course import experiments
from frontier.course.materials import YEAR, Setting, course_fit
from frontier.course.questions import Lesson, MultipleChoice, NumericQuestion
from frontier.data.populations import in_prose, name_of
from frontier.store import shipped

USUAL_AGE = 70
RIVALS = ("JPN", "NOR", "ESP", "USA")
BIRTHS = (1000, experiments.SMALL_BIRTHS, 15_000, 60_000, experiments.RIVAL_BIRTHS)
SMOOTHINGS = (0, 3, 30, 300, 3000, 100_000, 10_000_000)
SHRINKAGES = (0, 0.3, 1, 3, 10, 100, 10_000)
_CHILDHOOD = (1, 14)


def the_frontier(setting: Setting, age: int = USUAL_AGE, rivals: Sequence[str] = RIVALS) -> Lesson:
    codes = list(dict.fromkeys([setting.code, *rivals]))
    table = setting.table("rates", populations=codes, years=[YEAR])
    everyone = setting.table("rates", populations=None, years=[YEAR], ages=[age])
    # Rounded first, so that a student who works from the printed figures gets the answer.
    rates = (1000 * table[table["age"] == age].set_index("population")["median"]).sort_values()
    shown = rates.map(lambda rate: float(f"{rate:.3g}"))
    lowest, other = (
        rates.index[0],
        setting.code if rates.index[0] != setting.code else rates.index[-1],
    )
    excess = 100 * (shown[other] / shown[lowest] - 1)
    questions: list[MultipleChoice | NumericQuestion] = [
        MultipleChoice(
            f"Who holds the frontier at age {age}?",
            sorted(map(name_of, codes)),
            name_of(lowest),
            "Its line is the lowest there.",
        ),
        NumericQuestion(
            f"At that age the rate in {in_prose(other)} is {shown[other]:g} per 1,000, and the "
            f"frontier's is {shown[lowest]:g}. By what percentage is it higher?",
            excess,
            1,
            f"That is {shown[other]:g} / {shown[lowest]:g} - 1.",
            decimals=0,
            unit="%",
            mistakes={
                100 + excess: "That is the ratio. Take away the 100%.",
                100 * (1 - shown[lowest] / shown[other]): "Divide by the frontier's rate.",
            },
        ),
    ]
    answer = (
        "No, and no. The lead differs by age, so the frontier is usually a patchwork that no "
        "country lives under. A new country can only lower it or leave it as it is: at age "
        f"{age} these {len(codes)} reach {shown[lowest]:g} per 1,000, and all "
        f"{len(course_fit().populations)} populations {1000 * everyone['median'].min():.3g}."
    )
    return Lesson(
        "At each age, one country has the lowest death rate. Join up those lowest rates, and you "
        "have the **frontier**.",
        charts.lowest_of(
            experiments.against_the_average(table), age, f"{setting.people.capitalize()}, {YEAR}"
        ),
        questions,
        ("Is the frontier one country? Can adding a country raise it?", answer),
    )


def _experiment(name: str, **options: float) -> pd.DataFrame:
    table = experiments.run(shipped.fit(experiments.FIT), name, **options)  # type: ignore[arg-type]
    return with_call(table, "experiment", name, **options)


def winning_by_chance(setting: Setting, births: int = experiments.SMALL_BIRTHS) -> Lesson:
    table = _experiment("chance", births=births)
    count, young = experiments.RIVALS + 1, table[table["age"].between(*_CHILDHOOD)]["share"].mean()
    questions = [
        NumericQuestion(
            "If chance favoured none of the six, what percentage would each hold?",
            100 / count,
            0.75,
            f"One in {count}.",
            unit="%",
        ),
        NumericQuestion(
            f"Read from the chart: about what percentage does the sixth hold at ages "
            f"{_CHILDHOOD[0]}-{_CHILDHOOD[1]}?",
            100 * young,
            8,
            "The average height of the area over those ages.",
            decimals=0,
            unit="%",
        ),
    ]
    return Lesson(
        "Six populations have exactly the **same** true death rates. Five are large, and the "
        "sixth may be small.",
        charts.chance_wins(table, births, experiments.RIVALS),
        questions,
        (
            "Iceland has about 4,000 births a year. Why does so small a population hold more "
            "than its sixth, and why most of all among children?",
            "A rate made from few deaths swings widely, and taking the minimum keeps only the "
            "lucky swings. Among children a small population often has no deaths at all, which "
            "no one can beat. So the empirical frontier flatters small countries, and we need a "
            "model of the rates that lie under the counts.",
        ),
    )


@cache
def _errors() -> pd.Series:
    """Return the mean percentage error under each pair of smoothing and shrinkage."""
    errors = {
        (smooth, shrink): _experiment("smoothing", smoothing=smooth, shrinkage=shrink)[
            "error"
        ].mean()
        for smooth, shrink in product(SMOOTHINGS, SHRINKAGES)
    }
    return 100 * pd.Series(errors)


def smoothing_and_shrinkage(setting: Setting, smoothing: float = 0, shrinkage: float = 0) -> Lesson:
    errors = _errors()
    ends = {
        "With neither": errors[0, 0],
        "With the most smoothing alone": errors[SMOOTHINGS[-1], 0],
        "With the most shrinkage alone": errors[0, SHRINKAGES[-1]],
    }
    listing = "; ".join(f"{name.lower()}, {error:.0f}%" for name, error in ends.items())
    best_smoothing, best_shrinkage = errors.idxmin()
    questions: list[MultipleChoice | NumericQuestion] = [
        MultipleChoice(
            "Try the ends of the sliders. When is the error largest?",
            list(ends),
            max(ends, key=ends.__getitem__),
            f"The errors are: {listing}.",
        ),
        NumericQuestion(
            "What is the smallest average error that you can reach, in %?",
            errors.min(),
            1,
            f"It takes a smoothing of {best_smoothing:,} and a shrinkage of {best_shrinkage:g}.",
            decimals=0,
            unit="%",
        ),
    ]
    return Lesson(
        "**Smoothing** borrows from neighbouring ages. **Shrinkage** borrows from other "
        "countries. Get close to the truth.",
        charts.smoothing(_experiment("smoothing", smoothing=smoothing, shrinkage=shrinkage)),
        questions,
        (
            "Why are the best settings at neither end?",
            "With none of either, the estimate copies the noise. Too much smoothing straightens "
            "real features, such as the rise in the late teens; too much shrinkage gives every "
            "country the same rates. A little bias buys a large cut in noise. The models "
            "estimate both amounts from the data.",
        ),
    )
