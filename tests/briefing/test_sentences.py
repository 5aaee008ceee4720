"""Every population's briefing, read against the public tables."""

import re
from functools import cache

import pytest

import frontier
from frontier.briefing.content import build
from frontier.data.populations import LATEST, name_of

SEXES = {"women": "female", "men": "male"}


@cache
def latest():
    return frontier.load_fit("latest")


@cache
def lags(sex):
    """Everyone's in 2024, by name."""
    table = frontier.table(latest(), "lag", sex=sex, years=[2024])
    return table.set_index(table["population"].map(name_of))["median"]


def numbers(words):
    return [float(each) for each in re.findall(r"(?<![\d.])-?\d+\.\d+", words)]


def rounded(values, digits=1):
    return pytest.approx(list(values), abs=0.51 / 10**digits)


def clause_on(people, title):
    """What a title says of women or of men."""
    parts = title.split(", and men ")
    return parts[0 if people == "women" else -1]


def check_the_standing(section, code, people, last_seen):
    everyone, text = lags(SEXES[people]), " ".join(section.points)
    own = everyone[name_of(code)]
    rank = re.search(rf"{people} in .* (\d+)\w\w of 38 populations", section.title)[1]
    assert int(rank) == 1 + (everyone < own).sum()
    assert numbers(section.title) == rounded([own])
    assert ("estimated to rank" in section.title) == (last_seen < 2024)
    # Hong Kong leads the women, and its data end in 2020.
    assert "estimated" in section.title or people == "men"
    for said in section.points[1:]:
        named = everyone[[name in said for name in everyone.index]]
        if "level with" in said:
            assert len(named) and (named - own).abs().max() <= 0.2
        elif "no data" not in said:
            place = {"Next": int(rank) - 1, "The": 1, "Second": 2}[said.split()[0]]
            assert list(named.index) == [everyone.sort_values().index[place - 1]]
            assert numbers(said) == rounded(named)
    assert ("The closest" in text) == (rank != "1")


def check_the_ages(section, people, bands):
    width = bands["age_group"].map(lambda group: 31 if group == "90+" else 10)
    worst = bands.loc[(bands["median"] / width).idxmax()]
    assert f"lose most at ages {worst['age_group']}" in clause_on(people, section.title)
    (said,) = (point for point in section.points if point.startswith(f"For {people},"))
    assert numbers(said)[:1] == rounded([worst["median"]], 2)


def check_the_trend(section, people, before, now, leads):
    (said,) = (point for point in section.points if point.startswith(f"For {people} "))
    assert numbers(said) == rounded([before, now])
    clause = clause_on(people, section.title)
    if re.search("gained|closer", clause):
        assert now < before
    elif re.search("behind|slipped", clause):
        assert now > before
    else:
        assert "no clear change" in clause and abs(now - before) < 0.5
    assert not (leads and re.search("gained on|behind|catch", clause))


def check_the_pandemic(section, people, lost):
    clause = clause_on(people, section.title)
    if "no clear loss" in clause:
        assert lost["q05"].max() <= 0 or lost["median"].max() < 0.05
    else:
        assert numbers(clause) == rounded([lost["median"].max()])
        year = lost.loc[lost["median"].idxmax(), "year"]
        assert any(point.startswith(f"For {people}, {year} was worst") for point in section.points)


@pytest.mark.slow
@pytest.mark.parametrize("code", LATEST)
def test_the_sentences_agree_with_the_numbers(code):
    def table(name, **options):
        return frontier.table(latest(), name, populations=[code], **options)

    briefing = build(latest(), code)
    sections, ahead = briefing.sections, table("life-expectancy", years=[2054])
    seen = int(ahead["last_observed"][0])
    for people, sex in SEXES.items():
        check_the_standing(sections[people.capitalize()], code, people, seen)
        bands = table("lag-by-age", sex=sex, years=[seen]).query("age_group != 'all'")
        check_the_ages(sections["Ages"], people, bands)
        before, now = table("lag", sex=sex, years=[seen - 10, seen])["median"]
        check_the_trend(sections["Trend"], people, before, now, lags(sex).idxmin() == name_of(code))
        if seen >= 2020:
            check_the_pandemic(sections["Pandemic"], people, table("shocks", sex=sex))
    assert (seen < 2020) == sections["Pandemic"].title.endswith("is not known")

    assert ("part of the pandemic" in sections["Pandemic"].title) == (seen in (2020, 2021))
    if name_of(code) in (lags("female").idxmin(), lags("male").idxmin()):
        assert briefing.scenario == "long-term:1.2"

    forecast = sections["Forecast"]
    assert numbers(forecast.title) == rounded(ahead["median"])
    assert forecast.points[0].startswith(f"In {seen}, the last year with data")
    assert numbers(forecast.points[0]) == rounded(table("life-expectancy", years=[seen])["median"])
    assert numbers(forecast.points[1]) == rounded(ahead[["q05", "q95"]].to_numpy().ravel())

    assumed = table("life-expectancy", years=[2054], scenario=briefing.scenario)["median"]
    assert numbers(sections["Scenario"].points[1]) == rounded(assumed)
    for people, gain in zip(SEXES, assumed.round(1) - ahead["median"].round(1), strict=True):
        way = "higher" if gain > 0 else "lower"
        said = f"{abs(gain):.1f} years {way}" if gain else "no different"
        assert f"{said} for {people}" in sections["Scenario"].title

    for said in [*briefing.findings, *(section.title for section in sections.values())]:
        assert re.search(r"\b([Ww]omen|men)\b", said) or said.endswith("is not known")
        assert not re.search(r"\bnan\b|-0\.0\b", said)


def test_a_wide_band_does_not_win_by_its_width():
    bands = frontier.table("anchored-male", "benchmark", populations="GBR_SCO").iloc[:-1]
    assert bands.loc[bands["median"].idxmax(), "age_group"] == "45-59"
    assert bands.loc[bands["per_age"].idxmax(), "age_group"] != "45-59"
    assert "45-59" not in build(frontier.load_fit("anchored-male"), "GBR_SCO").section("Ages").title


def test_neighbouring_bands_are_told_as_one():
    details = build(latest(), "GBRTENW").section("Trend").details
    assert details[1].endswith("widened at ages 10+.")


def test_a_distant_neighbour_in_rank_is_not_called_level():
    said = build(frontier.load_fit("anchored-male"), "USA").section("Men").points[1]
    assert said.startswith("Next above comes")


def test_a_year_after_a_populations_data_is_told_as_an_estimate():
    briefing = build(frontier.load_fit("anchored-female"), "NZL_NM")
    assert "are estimated to rank" in briefing.findings[0]
    assert briefing.findings[1].startswith("From 1998 to 2008")
    forecast = briefing.section("Forecast")
    assert forecast.points[0].startswith("In 2008, the last year with data")
    assert any(said.startswith("For 2019 it is estimated at") for said in forecast.details)


def test_a_runaway_forecast_is_doubted_in_its_title():
    finland, japan = (build(frontier.load_fit("paper-quadratic"), code) for code in ("FIN", "JPN"))
    for topic in ("Forecast", "Assumptions", "Scenario"):
        assert finland.section(topic).title.endswith("but the forecast is in doubt")
        assert "doubt" not in japan.section(topic).title
    assert "doubt" in finland.findings[-1]
    assert (
        finland.section("Forecast")
        .printed_points[-1]
        .startswith("Do not trust the forecast for Finland")
    )


def test_a_variant_without_a_frontier_still_looks_ahead():
    briefing = build(frontier.load_fit("paper-independent"), "JPN")
    assert list(briefing.sections) == ["Forecast", "Assumptions", "Scenario"]
    assert len(briefing.findings) == 3
    assert "knows nothing of the pandemic" in briefing.section("Assumptions").printed_points[-1]
