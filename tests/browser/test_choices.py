"""A choice holds from page to page, and never changes without a word."""

import re

import pytest

from tests.browser.steps import answer, choose, expect, go, settle, subtitle, title

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_sex_is_one_choice_and_back_takes_one_press_a_page(visitor):
    page = visitor("empirical")
    choose(page, "Sex", "Males")
    answer(page, "Type the years", "1970-2010")
    expect(subtitle(page)).to_contain_text("Males, 19 populations, 1970-2010")
    go(page, "Model", "Forecasts")
    expect(subtitle(page)).to_contain_text("Males, anchored")
    choose(page, "Country", "Spain")
    go(page, "Model", "Benchmark a country")
    expect(title(page)).to_contain_text(re.compile(r"\bmen in Spain .* \d+\w\w of 38"))
    for heading in ("Forecasts", "Empirical frontier"):
        page.go_back()
        expect(page.get_by_role("heading", level=1)).to_have_text(heading)
        settle(page)
    expect(subtitle(page)).to_contain_text("Males, 19 populations, 1970-2010")
    answer(page, "Type the years", "lately")
    expect(page.get_by_text("Years: cannot read “lately”")).to_be_visible()


def test_a_fit_of_one_sex_gives_way_to_its_twin(visitor):
    page = visitor("forecasts?fit=anchored-female")
    expect(subtitle(page)).to_contain_text("Females, anchored model of 1961-2019")
    choose(page, "Sex", "Males")
    expect(subtitle(page)).to_contain_text("Males, anchored model of 1961-2019")


def test_a_link_takes_the_command_lines_names(visitor):
    page = visitor("forecasts?population=GBR_SCO&compare=JPN&sex=male&scenario=long-term:1.5")
    expect(title(page)).to_contain_text("Assumption: Scotland: period life expectancy")
    expect(subtitle(page)).to_contain_text("Males")
    expect(page.get_by_text("Assumed: improvement settles at 1.5% a year")).to_be_visible()
    expect(page.get_by_text("The link asks for")).to_have_count(0)


def test_a_link_that_cannot_be_honoured_says_so(visitor):
    page = visitor("forecasts?country=Atlantis&fit=mine&colour=red")
    said = page.get_by_test_id("stAlert").filter(has_text="The link asks for")
    for words in ("“Atlantis” under Country", "“mine” under Fit", "no use for the link's colour"):
        expect(said).to_contain_text(words)
    expect(said).to_contain_text("This shows England and Wales")


def test_a_group_takes_effect_at_once_and_says_whom_it_lacks(visitor):
    page = visitor("empirical?data=practice&populations=nordic")
    expect(page.get_by_text("The preset nordic lacks Iceland")).to_be_visible()
    expect(subtitle(page)).to_contain_text("4 populations")
    settle(page)
    page.get_by_role("button", name="The paper's 19").click()
    page.keyboard.press("Escape")
    expect(subtitle(page)).to_contain_text("19 populations")
