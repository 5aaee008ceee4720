"""Lessons on graduation: where the data end, and how to read threshold probabilities."""

import numpy as np
import pandas as pd

from frontier.charts import graduation as charts
from frontier.charts.graduation import LAW_NAMES
from frontier.course.materials import Setting
from frontier.course.questions import Lesson, MultipleChoice, NumericQuestion
from frontier.graduation.readings import LATE_AGES, given_law

USUAL_THRESHOLD = 70
_YOUNGER, _OLDER = 90, 115
_BANDS = {"under 80": 80, "80-89": 90, "90-94": 95, "95-99": 100, "100 or more": np.inf}
_LATE = 90


def threshold_limits(setting: Setting) -> tuple[int, int]:
    """Return the range of threshold ages to offer: from 60 to the last that both sexes have."""
    return 60, int(setting.graduation("thresholds").groupby("sex")["threshold"].max().min())


def the_oldest_ages(
    setting: Setting, law: str = "gompertz", threshold: int = USUAL_THRESHOLD
) -> Lesson:
    rates = setting.graduation("rates")
    candidate = setting.graduation("candidate", law=law, threshold=threshold)
    name = f"{law.capitalize()} from age {threshold}"
    band = (1000 * rates[rates["sex"] == setting.sex].set_index("age")[["q05", "q95"]]).round()
    ratios = {age: band["q95"][age] / band["q05"][age] for age in (_YOUNGER, _OLDER)}
    low, high = band.loc[_OLDER]
    questions: list[MultipleChoice | NumericQuestion] = [
        MultipleChoice(
            f"At which age is the average for {setting.people} less sure?",
            [f"At {age}" for age in ratios],
            f"At {max(ratios, key=ratios.__getitem__)}",
            " ".join(
                f"At {age} the band's top is {r:.2f} times its foot." for age, r in ratios.items()
            ),
        ),
        NumericQuestion(
            f"At {_OLDER} its band runs from {low:,.0f} to {high:,.0f} deaths per 1,000 "
            "person-years. Under the higher rate m, what percentage die within the year? Use "
            "1 - exp(-m).",
            -100 * np.expm1(-high / 1000),
            1,
            f"That is 1 - exp(-{high / 1000:g}). A rate can pass 1, but a probability cannot.",
            decimals=0,
            unit="%",
            mistakes={high / 10: "That is the rate.", 100 * np.exp(-high / 1000): "Those survive."},
        ),
    ]
    answer = (
        "The choice matters little where there are many deaths, and much where there are none. "
        "A law that starts late is fitted to few deaths, so even a Gompertz line can come out "
        "flat. The method averages all the candidates, and its band widens to admit the doubt."
    )
    if len(candidate):
        answer += (
            f" Here, with {LAW_NAMES[law]} from age {threshold}, the rates past {LATE_AGES[0]} "
            f"{charts.describe_late_rise(candidate)}."
        )
    return Lesson(
        "Past 100 there are few people to count, and past 110 almost none. From some age a "
        "**law** must take over from the data.",
        charts.average(rates, None, setting.graduation_caption, (80, 125), candidate, name),
        questions,
        ("Try both laws, and early and late thresholds. Where does your choice matter?", answer),
    )


def threshold_probabilities(setting: Setting, law: str = "logistic") -> Lesson:
    table = setting.graduation("thresholds")
    of_sex = table[table["sex"] == setting.sex]
    given = given_law(of_sex, law)
    bands = pd.cut(given["threshold"], [0, *_BANDS.values()], right=False, labels=list(_BANDS))
    shares = (100 * given.groupby(bands, observed=False)["probability"].sum()).round()
    late = shares[[name for name, end in _BANDS.items() if end > _LATE]]
    of_law = round(100 * of_sex.loc[of_sex["law"] == law, "probability"].sum())
    questions = [
        NumericQuestion(
            f"Given this law, how probable is a threshold of {_LATE} or more for {setting.people}?",
            late.sum(),
            1,
            f"That is {' + '.join(late.map('{:.0f}'.format))}.",
            decimals=0,
            unit="%",
            mistakes={100 - late.sum(): f"That is for under {_LATE}."},
        ),
        NumericQuestion(
            f"The {LAW_NAMES[law]} law itself has probability {of_law}%. How probable is it that "
            f"this is the law, and that it starts at {_LATE} or more?",
            of_law * late.sum() / 100,
            1,
            f"That is {of_law}% of {late.sum():.0f}%.",
            decimals=0,
            unit="%",
            mistakes={late.sum(): "That takes the law as given."},
        ),
    ]
    return Lesson(
        "Each age is tried as the **threshold** from which a law takes over. Its probability says "
        "how well that candidate did against the others.",
        charts.thresholds(table, law, setting.graduation_caption),
        questions,
        (
            "The most probable threshold often changes with the data. Does that make the life "
            "table unreliable?",
            "No. Neighbouring thresholds give almost the same rates, so the data cannot choose "
            "between them and need not. The table averages over them all. A probability compares "
            "the candidates: it does not say that ageing changes at that age.",
        ),
        pd.DataFrame(
            {"Threshold": [f"Probability, {setting.people}"]}
            | {name: [f"{share:.0f}%"] for name, share in shares.items()}
        ),
    )
