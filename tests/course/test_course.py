"""The lessons' answers, worked out again from what a student sees."""

import html
import math
import re
from pathlib import Path

import pytest

import frontier
from frontier.course import forecasting, life_tables, old_ages, rates
from frontier.course.materials import Setting
from frontier.course.questions import MultipleChoice, NumericQuestion, feedback
from frontier.course.syllabus import LESSONS
from frontier.data.populations import name_of

# A leader, a laggard with a graduation of its own, a tiny country, and one whose data start late.
SETTINGS = [
    Setting("JPN", "female"),
    Setting("GBRTENW", "male"),
    Setting("ISL", "female"),
    Setting("KOR", "male"),
]
for_each_setting = pytest.mark.parametrize("setting", SETTINGS, ids=lambda each: each.code)


def numbers(words):
    return [float(each.replace(",", "")) for each in re.findall(r"\d[\d,]*(?:\.\d+)?", words)]


def test_there_are_two_classes_of_fifty_minutes():
    minutes = [
        sum(s.minutes for s in LESSONS.values() if s.class_number == each) for each in (1, 2)
    ]
    assert minutes == [50, 50]


@for_each_setting
def test_the_key_is_marked_right_and_a_slip_gets_its_hint(setting):
    for slot in LESSONS.values():
        for question in slot.make(setting).questions:
            if isinstance(question, MultipleChoice):
                right = [each for each in question.options if feedback(question, each, True)[0]]
                assert len(right) == 1 and question.solution.startswith(right[0])
                continue
            printed = float(re.match(r"-?[\d,]+(\.\d+)?", question.solution)[0].replace(",", ""))
            assert feedback(question, printed, True) == (True, f"Right: {question.solution}")
            assert feedback(question, printed, False) == (True, "Right.")
            for wrong in (printed + 3 * question.tolerance + 1, *question.mistakes):
                is_right, said = feedback(question, wrong, True)
                assert is_right == (abs(wrong - question.answer) <= question.tolerance)
                assert is_right or question.working not in said


def test_feedback_says_which_way_and_why():
    question = NumericQuestion(
        "?", 25, 1, "Worked.", unit="%", mistakes={125: "That is the ratio."}
    )
    assert feedback(question, 125, True) == (False, "Too high. That is the ratio.")
    assert feedback(question, 0.25, True) == (False, "Too low. Give it as a percentage.")


@for_each_setting
@pytest.mark.parametrize("age", life_tables.AGES)
def test_a_life_table_can_be_built_from_the_printed_figures(setting, age):
    lesson = life_tables.building_a_life_table(setting, age)
    m, q, alive, _, lived, ahead, _ = (
        [(numbers(cell) or [None])[0] for cell in lesson.table[column]]
        for column in ("mx", *life_tables.COLUMNS)
    )
    worked = [
        1 - math.exp(-m[0]),
        alive[1] * (1 - q[1]),
        alive[3] * q[3],
        (alive[4] + alive[5]) / 2,
        lived[1] + ahead[2],
        ahead[5] / alive[5],
    ]
    assert (lesson.table == "?").sum().tolist() == [0, 0, 1, 1, 1, 1, 1, 1]
    assert all(q.is_right(each) for q, each in zip(lesson.questions, worked, strict=True))
    assert not lesson.questions[3].is_right(alive[4])


@for_each_setting
def test_the_frontiers_lesson_plots_the_ages_that_it_speaks_of(setting):
    lesson = rates.the_frontier(setting, age=50)
    assert {layer["encoding"]["x"]["field"] for layer in lesson.figure.spec["layer"]} == {"age"}
    codes = list({setting.code, *rates.RIVALS})
    table = frontier.table(
        "latest", "rates", populations=codes, sex=setting.sex, years=[2019], ages=[50]
    )
    lowest = table.loc[table["median"].idxmin(), "population"]
    assert lesson.questions[0].answer == name_of(lowest)
    own, _, best = numbers(lesson.questions[1].text)
    assert best == pytest.approx(1000 * table["median"].min(), rel=0.005)
    assert lesson.questions[1].is_right(100 * (own / best - 1))


@pytest.mark.parametrize("law", ["gompertz", "logistic"])
@pytest.mark.parametrize("threshold", [70, 95, 105])
def test_what_is_said_of_a_law_is_what_its_line_does(law, threshold):
    lesson = old_ages.the_oldest_ages(SETTINGS[1], law, threshold)
    drawn = lesson.figure.tables[1].pivot(index="age", columns="sex", values="mx")
    first, last = old_ages.LATE_AGES
    rises = (drawn.loc[last] / drawn.loc[first]) ** (1 / (last - first)) - 1
    for said in (lesson.figure.title, lesson.discussion[1].split("Here,")[1]):
        assert ("rise" in said) == (rises > 0.005).any()
        assert ("level" in said) == (rises.abs() < 0.005).any()


def test_threshold_answers_add_up_the_graduations_probabilities():
    table = frontier.graduate("shipped", populations="GBRTENW", years="2010-2012").thresholds()
    own = table.query("sex == 'male' and law == 'logistic'")
    late = own.query("threshold >= 90")["probability"].sum()
    given, joint = old_ages.threshold_probabilities(SETTINGS[1]).questions
    assert given.answer == pytest.approx(100 * late / own["probability"].sum(), abs=1.5)
    assert joint.answer == pytest.approx(100 * late, abs=1.5)


@for_each_setting
def test_an_improvement_factor_compounds(setting):
    factor, ahead, _ = forecasting.improvement_factors(setting).questions
    before, after = (
        1000
        * frontier.table(
            "latest",
            "rates",
            populations=setting.code,
            sex=setting.sex,
            years=[2009, 2019],
            ages=[70],
        )["median"]
    )
    assert before * (1 - factor.answer / 100) ** 10 == pytest.approx(after, rel=0.01)
    assert after * (1 - factor.answer / 100) ** 10 == pytest.approx(ahead.answer, rel=0.015)


def test_what_happened_is_kept_back_until_the_guess_is_in():
    setting = SETTINGS[0]
    before, after = (forecasting.judging_a_forecast(setting, 1999, 85, each) for each in (0, 1))
    assert before.figure.table["year"].max() == 1999
    truth = frontier.table("latest", "life-expectancy", populations="JPN", years=[2019])["median"][
        0
    ]
    assert after.figure.title == f"In 2019 life expectancy was {truth:.1f}"
    assert f"You said 85.0, {round(truth, 1) - 85:.1f} too low" in after.questions[0].solution


def test_the_worksheet_is_for_one_country_and_its_key_is_optional(cli, tmp_path):
    with_key = frontier.worksheet("Norway", tmp_path / "a.html", sex="male").read_text("utf-8")
    done = cli("worksheet", "--population", "NOR", "--no-key", "--out", tmp_path / "b.html")
    without = (tmp_path / "b.html").read_text("utf-8")
    assert done.code == 0 and "Men in Norway" in with_key and "Women in Norway" in without
    assert "<h1>Key" not in without
    questions, key = map(html.unescape, with_key.split("<h1>Key"))
    for slot in LESSONS.values():
        for question in slot.make(Setting("NOR", "male")).questions:
            assert question.text in questions
            assert question.solution in key and question.solution not in questions
    assert all(each.startswith("data:") for each in re.findall(r'src="([^"]*)"', with_key))


@pytest.mark.parametrize(
    ("population", "name", "sex", "said"),
    [
        ("Atlantis", "a.html", "male", "Atlantis"),
        ("nordic", "a.html", "male", "one population"),
        ("NOR", "a.pdf", "male", "End a.pdf in .html"),
        ("NOR", "a.html", "total", "total"),
        ("NOR", "a.html", "both", "both"),
    ],
)
def test_a_bad_worksheet_is_explained(population, name, sex, said, tmp_path):
    with pytest.raises(frontier.FrontierError, match=said):
        frontier.worksheet(population, tmp_path / name, sex=sex)


def test_the_glossary_covers_the_life_tables_columns():
    manual = (Path(__file__).parents[2] / "docs" / "models.md").read_text(encoding="utf-8")
    terms = re.findall(r"^\| (?:.*?, )?(\w+) \|", manual.split("## Glossary")[1], re.M)
    assert {"mx", *life_tables.COLUMNS} <= set(terms)
