"""Each doubt reaches the results that it concerns, and a result has one verdict."""

import re
import warnings
from dataclasses import replace

import pytest

import frontier
from frontier import CautionWarning, DoNotTrustWarning, Kind, Notice
from frontier.briefing.content import build
from frontier.charts.standard import figure_of
from frontier.data.plausibility import doubts_about
from frontier.store import shipped
from frontier.tables.catalogue import TABLES
from tests.simulated import world


@pytest.fixture(scope="module")
def eastern(hmd):
    counts = hmd("RUS,UKR,BLR,LVA,SWE")
    return frontier.fit(counts, sex="both", years="1975-1999", ages="20-80", cache=False)


def kinds(table):
    return [notice.kind for notice in table.attrs["notices"]]


def test_the_verdicts_reason_is_a_sentence_on_both_sexes(eastern):
    line = "Verdict: caution. The forecast for Latvia and Russia is out of line."
    assert eastern.judgement.line == build(eastern, "SWE").verdict == line


@pytest.mark.parametrize(
    ("population", "sex", "year", "is_doubted"),
    [
        ("LVA", "female", 2020, True),
        ("LVA", "female", 1990, False),
        ("RUS", "male", 2020, True),
        ("RUS", "female", 2020, False),
        ("SWE", "male", 2020, False),
    ],
)
def test_a_table_has_the_doubts_that_concern_it(eastern, population, sex, year, is_doubted):
    table = eastern.life_expectancy(populations=population, sex=sex, years=year)
    assert (Kind.FORECAST_PACE in kinds(table)) == is_doubted
    assert kinds(table).count(Kind.VERDICT) == 1


def test_a_cohort_is_doubted_for_the_years_that_it_lives_through(eastern):
    assert Kind.FORECAST_PACE in kinds(eastern.annuity(populations="LVA", years=1995, cohort=True))


@pytest.mark.parametrize(("population", "name"), [("LVA", "Latvia"), ("RUS", "Russia")])
def test_a_forecast_slide_gives_the_doubt_about_its_own_population(eastern, population, name):
    section = build(eastern, population).section("Forecast")
    assert section.title.endswith("but the forecast is in doubt")
    assert f"The forecast for {name} is out of line" in section.printed_points[-1]


def test_the_slide_of_another_population_has_no_doubt(eastern):
    section = build(eastern, "SWE").section("Forecast")
    assert "doubt" not in section.title and not section.doubts


@pytest.mark.parametrize("name", sorted(set(TABLES) - {"sex-gap", "shocks", "residuals"}))
def test_every_table_of_a_fit_has_its_one_verdict(name):
    fit = frontier.load_fit("paper-quadratic")
    table = frontier.table(fit, name, populations="JPN", years=1990)
    assert {*table["verdict"], fit.diagnostics.verdict, fit.judgement.verdict} == {"caution"}


def test_a_chart_of_several_fits_has_one_verdict():
    table = frontier.compare(["anchored-female", "paper-quadratic"], populations="JPN")
    line = figure_of(table).source_line
    assert re.findall("trusted|caution", line) == ["caution"]


def test_shipped_graduations_speak_only_of_their_own_counts():
    for population, years in shipped.graduations():
        assert {notice.kind for notice in shipped.graduation(population, years).notices} == {
            Kind.UNUSED_CELLS
        }


def test_a_cached_fit_does_not_repeat_an_earlier_calls_notices():
    counts = world()[0]
    first = frontier.fit(replace(counts, notices=("From the first call.",)))
    second = frontier.fit(counts, years="1980-1999", ages="50-89")
    assert second.seconds == first.seconds
    assert [notice.kind for notice in first.notices] == [Kind.OTHER, Kind.SELECTION]
    assert second.notices == ()


def test_a_selection_keeps_the_notices_that_concern_it():
    notices = Notice("On A.", populations=["A"]), Notice("On 1980.", years=[1980]), "On all."
    counts = replace(world()[0], notices=notices)
    assert counts.select("B", years="1990-1999").notices == ("On all.",)
    assert counts.select("A").notices == notices


@pytest.mark.parametrize(
    ("call", "category"),
    [
        (lambda: frontier.load_fit("paper-quadratic"), CautionWarning),
        (lambda: frontier.table("paper-quadratic", "lag", years=2000), CautionWarning),
        (lambda: shipped.fit("paper-quadratic").rates(years=2090), DoNotTrustWarning),
        (lambda: frontier.compare("paper-linear", populations="JPN", years=2000), CautionWarning),
        (lambda: frontier.report("paper-quadratic", "FIN", "a.xlsx"), DoNotTrustWarning),
        (lambda: frontier.fit(world(size=1e8, years=43)[0], shock_years="none"), CautionWarning),
    ],
)
def test_a_doubt_is_one_typed_warning_at_the_users_line(call, category, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.warns(category) as caught:
        call()
    (warning,) = caught
    assert warning.filename == __file__
    assert warning.message.notices[0].kind is Kind.VERDICT


def test_a_sound_result_gives_no_warning():
    with warnings.catch_warnings(action="error", category=frontier.FrontierWarning):
        assert frontier.fit(world()[0]).life_expectancy(until=2020)["verdict"][0] == "approximate"
        assert frontier.graduate("shipped").rates()["verdict"][0] == "trusted"


def test_a_command_prints_a_doubt_and_does_not_also_warn(cli):
    with warnings.catch_warnings(record=True, action="always") as caught:
        done = cli("table", "paper-quadratic", "lag", "--years", 2000)
    assert done.err.count("Verdict: caution.") == 1
    assert not [each for each in caught if issubclass(each.category, frontier.FrontierWarning)]


def test_a_saved_chart_gives_the_doubt_about_what_it_draws(eastern):
    table = eastern.life_expectancy(sex="female", until=2030)
    for code, is_doubted in (("LVA", True), ("SWE", False)):
        title = frontier.plot(table[table["population"] == code]).to_dict()["title"]
        assert ("Latvia is out of line" in " ".join(title["subtitle"])) == is_doubted


def test_scores_have_no_doubt_about_a_population_that_is_not_scored(eastern, hmd):
    assert Kind.FORECAST_PACE not in kinds(frontier.assess(eastern, hmd("SWE")))
    assert Kind.FORECAST_PACE in kinds(frontier.assess(eastern, hmd("LVA")))


@pytest.fixture
def misread():
    """B's male deaths of 1999 are far too many."""
    counts = world(sexes=("female", "male"))[0]
    counts.deaths[1, 1, -1] *= 50
    return replace(counts, notices=doubts_about(counts))


@pytest.mark.parametrize("sex", ["female", "male"])
def test_a_doubt_about_counts_goes_wherever_those_counts_do(misread, sex):
    fit = frontier.fit(misread, sex=sex, years="1980-1995")
    tables = [
        frontier.assess(fit, misread),
        fit.rates(data=misread, years=1999),
        fit.residuals(data=misread),
        frontier.compare(fit, data=misread),
        frontier.life_table(misread, sex=sex, years=1999),
    ]
    assert [Kind.IMPLAUSIBLE_COUNTS in kinds(each) for each in tables] == [sex == "male"] * 5
    assert Kind.IMPLAUSIBLE_COUNTS not in kinds(fit.rates(populations="A", data=misread))


def test_a_graduation_warns_of_its_counts(misread):
    with pytest.warns(frontier.FrontierWarning, match="too high for human mortality"):
        frontier.graduate(misread, populations="B", sex="male")
