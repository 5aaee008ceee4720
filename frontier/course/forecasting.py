"""Lessons on the future: improvement factors, and judging a forecast."""

import numpy as np
import pandas as pd

from frontier.charts import improvement as improvement_charts
from frontier.charts import lessons as charts
from frontier.charts.snippets import with_call
from frontier.course.materials import YEAR, Setting
from frontier.course.questions import Lesson, MultipleChoice, NumericQuestion
from frontier.store import shipped

USUAL_AGE = 70
USUAL_ORIGIN = 1999
_SPAN = 10  # years
_COMPARED_AGES = (30, 60, 90)
_GOOD_GUESS = 1  # year of life


def improvement_factors(setting: Setting, age: int = USUAL_AGE) -> Lesson:
    years = [year for year in (YEAR - 40, YEAR - 20, YEAR) if year - 1 in setting.observed_years]
    table = setting.table("improvement", years=years)
    rates = setting.table("rates", years=[YEAR - _SPAN, YEAR], ages=[age])
    before, after = (float(f"{1000 * rate:.3g}") for rate in rates["median"])
    fall = 100 * (1 - (after / before) ** (1 / _SPAN))
    now = table[table["year"] == YEAR].set_index("age")["median"][list(_COMPARED_AGES)]
    falls = improvement_charts.as_fall(now)
    questions: list[MultipleChoice | NumericQuestion] = [
        NumericQuestion(
            f"At age {age} the rate was {before:g} per 1,000 in {YEAR - _SPAN}, and {after:g} in "
            f"{YEAR}. By what percentage did it fall each year? A rise is negative.",
            fall,
            0.051,
            f"That is 1 - ({after:g} / {before:g})^(1/{_SPAN}).",
            decimals=2,
            unit="%",
            mistakes={
                100 * (1 - after / before) / _SPAN: "Falls compound: take the tenth root.",
                100 * (1 - after / before): "That is for all ten years.",
            },
        ),
        NumericQuestion(
            f"At that pace, what is the rate per 1,000 in {YEAR + _SPAN}?",
            after**2 / before,
            after / 100,
            f"That is {after:g} × {after:g} / {before:g}.",
            decimals=2 if after > 1 else 3,
            mistakes={2 * after - before: "It changes by the same share, not the same amount."},
        ),
        MultipleChoice(
            f"In {YEAR}, at which of these ages is the line highest?",
            [f"Age {each}" for each in _COMPARED_AGES],
            f"Age {falls.idxmax()}",
            f"The falls are {', '.join(falls.map('{:z.1f}%'.format))}.",
        ),
    ]
    return Lesson(
        "An **improvement factor** is the share by which a death rate falls in a year. "
        "Projections are built from these.",
        improvement_charts.by_age(table, setting.people.capitalize()),
        questions,
        (
            "Would you carry the latest factors on for 50 years? What would you do instead?",
            "Factors wander from decade to decade, and small differences compound: at 1% a year a "
            f"rate halves in {np.log(0.5) / np.log(0.99):.0f} years, and at 3% in "
            f"{np.log(0.5) / np.log(0.97):.0f}. So projections start from today's factors and "
            "blend them into a long-term rate.",
        ),
    )


def _forecasts(sex: str) -> pd.DataFrame:
    table = with_call(shipped.past_forecasts(), "experiment", "forecasts")
    return table[table["sex"] == sex]


def origins(setting: Setting) -> list[int]:
    """Return the last fitted years of the shipped past forecasts for this country."""
    table = _forecasts(setting.sex)
    return list(map(int, table.loc[table["population"] == setting.code, "origin"].unique()))


def life_expectancy_at_origin(setting: Setting, origin: int) -> float:
    return float(setting.table("life-expectancy", years=[origin])["median"].iloc[0])


def _describe_error(opening: str, forecast: float, truth: float) -> str:
    miss = round(forecast, 1) - round(truth, 1)
    by = f"{abs(miss):.1f} too {'high' if miss > 0 else 'low'}" if miss else "just right"
    return f"{opening} {forecast:.1f}, {by}"


def _coverage(setting: Setting, forecasts: pd.DataFrame) -> NumericQuestion:
    """Return the question on coverage. ``forecasts`` has every population's, from one origin."""
    ends = forecasts[forecasts["year"] == YEAR].set_index("population")
    truth = setting.table("life-expectancy", populations=list(ends.index), years=[YEAR])
    covered = int(truth.set_index("population")["median"].between(ends["q05"], ends["q95"]).sum())
    return NumericQuestion(
        f"The model forecast {len(ends)} populations from that year. If its 90% ranges are "
        "honest, about how many should hold what happened?",
        0.9 * len(ends),
        1,
        f"Nine in ten. In fact {covered} did. Neighbours share their surprises, so one such count "
        "can stray far.",
        decimals=0,
        mistakes={len(ends): "Ranges that always hold are too wide."},
    )


def judging_a_forecast(
    setting: Setting, origin: int | None = None, guess: float | None = None, revealed: bool = False
) -> Lesson:
    """Return the lesson on forecasts. Its first question asks for the ``guess``."""
    origin = origin or max(USUAL_ORIGIN, origins(setting)[0])
    everyone = _forecasts(setting.sex).query("origin == @origin")
    model = everyone[everyone["population"] == setting.code]
    lives = setting.table("life-expectancy", years=setting.observed_years)
    known, end = lives.set_index("year")["median"], model[model["year"] == YEAR].iloc[0]
    first = setting.observed_years[0]
    linear = known[origin] + (known[origin] - known[first]) * (YEAR - origin) / (origin - first)
    inside = "held" if end["q05"] <= known[YEAR] <= end["q95"] else "missed"
    rivals = [
        _describe_error(f"The model, fitted up to {origin}, said", end["median"], known[YEAR]),
        f"Its 90% range, {end['q05']:.1f} to {end['q95']:.1f}, {inside} the truth",
        _describe_error(f"A straight line from {first} said", linear, known[YEAR]),
    ]
    if guess is not None:
        rivals.insert(0, _describe_error("You said", guess, known[YEAR]))
    question = NumericQuestion(
        f"It is {origin}, and life expectancy is {known[origin]:.1f}. What will it be in {YEAR}?",
        known[YEAR],
        _GOOD_GUESS,
        f"{'. '.join(rivals)}.",
    )
    return Lesson(
        f"Go back to {origin}. You know only the past of {setting.subject}. Make your own "
        "forecast, and then see what happened.",
        charts.your_forecast(lives, model, YEAR, guess, revealed, setting.caption),
        [question, _coverage(setting, everyone)],
        (
            "Suppose that your guess beat the model. Are you the better forecaster?",
            "Not on one case: that may be luck, and you have heard how the story went on. Judge "
            "a method over many countries and starting years, against a simple baseline, and by "
            "whether its ranges hold as often as they claim.",
        ),
    )
