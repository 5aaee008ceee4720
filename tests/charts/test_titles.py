"""A chart's words and legend say no more than its numbers do."""

import re
from xml.etree import ElementTree

import pytest

import frontier
from frontier.charts import empirical, lags, lives
from tests.simulated import world


def drawn_words(figure):
    return [words for words in ElementTree.fromstring(figure.svg(titled=False)).itertext() if words]


def test_the_record_is_not_told_of_a_year_without_japan():
    table = frontier.record_life_expectancy("shipped", years="2010-2024")
    figure, record = empirical.record(table, ["JPN"], ""), table.set_index("year")
    doubtful = table[table["population"] != "JPN"]
    assert len(doubtful) and doubtful["caveat"].str.contains("no data for Japan").all()
    year = int(re.search(r"years in (\d+)", figure.title)[1])
    assert record.loc[year, ["population", "caveat"]].tolist() == ["JPN", "none"]
    assert f"was {record.loc[year, 'life_expectancy']:.1f} years" in figure.title
    assert any("no data for Japan" in words for words in drawn_words(figure))


def test_a_short_or_struck_decade_is_marked_and_left_out_of_the_title():
    def figure(years):
        return empirical.improvement(frontier.improvement("shipped", years=years), "")

    assert figure("2000-2022").title == figure("2000-2019").title
    assert "2020-2022: no trend" in drawn_words(figure("2000-2022"))
    assert "only 3 years; pandemic" in figure("2000-2022").subtitle
    assert "%" not in figure("2020-2022").title


@pytest.mark.parametrize(
    ("year", "verb", "stroke"),
    [(2008, "was", ""), (2019, "is estimated at", "dotted"), (2030, "is forecast at", "dashed")],
)
def test_fitted_estimated_and_forecast_read_and_look_differently(year, verb, stroke):
    table = frontier.table("anchored-female", "life-expectancy", populations="NZL_NM", until=2030)
    figure = lives.life_expectancy(table[table["year"] <= year], "life expectancy", 2019, "")
    assert f"life expectancy {verb} " in figure.title
    assert re.findall("dotted|dashed", figure.subtitle)[-1:] == stroke.split()


def test_a_tie_has_its_own_colour():
    figure = empirical.holders(frontier.empirical_frontier("shipped"), ["JPN"], "")
    scale = figure.spec["layer"][0]["encoding"]["color"]["scale"]
    assert scale["domain"] == ["Japan", "Another population", "A tie"]
    assert len(set(scale["range"])) == 3


def test_the_previews_legend_has_distinct_figures():
    words = drawn_words(empirical.counts_map(world(1, ages=(0, 99))[0].to_frame()))
    legend = words[words.index("Age") + 1 : words.index("Deaths per 1,000")]
    assert len(set(map(float, legend))) == len(legend) > 2


def test_bars_carry_their_values_and_estimates_a_star():
    table = frontier.table("anchored-female", "lag", years=[2019])
    words = drawn_words(lags.standings(table, "JPN", [], ""))
    assert set(table["median"].map("{:.1f}".format)) <= set(words)
    assert len([name for name in words if name.endswith(" *")]) == sum(table["status"] != "fitted")
