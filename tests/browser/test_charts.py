"""What is on the screen."""

import re

import pytest

from benchmarks.driver import CHART
from tests.browser.steps import expect, hovered, settle, subtitle, title

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_lines_are_named_and_one_hover_shows_them_all(visitor):
    page = visitor("forecasts?country=Scotland&compare=Japan")
    expect(title(page)).to_contain_text("Scotland: period life expectancy at birth is forecast at")
    expect(page.locator(f"{CHART} .mark-text text")).to_contain_text(["Scotland", "Japan"])
    assert re.fullmatch(r"Year\s+\d{4}\s+Japan\s+8.*\s+Scotland\s+[78].*", hovered(page).strip())


def test_years_without_data_read_as_estimates(visitor):
    page = visitor("forecasts?fit=anchored-female&country=NZL_NM&ahead=0")
    expect(title(page)).to_contain_text(re.compile("New Zealand.* is estimated at .* in 2019"))
    expect(subtitle(page)).to_contain_text("dotted is estimated, with no data")
    expect(page.locator(f"{CHART} .mark-line path[stroke-dasharray='2,3']")).to_have_count(1)


def test_years_that_do_not_compare_are_marked_on_the_chart(visitor):
    page = visitor("empirical?view=Record+life+expectancy&years=1990-2024")
    expect(page.locator(CHART)).to_contain_text("no data for Japan")
    expect(title(page)).not_to_contain_text("2024")
    page = visitor("improvement?years=2000-2022")
    expect(page.locator(CHART)).to_contain_text("2020-2022: no trend")
    expect(title(page)).to_contain_text("in 2000-2019")


def test_a_late_gompertz_law_is_told_as_level(visitor):
    page = visitor("lessons?lesson=4.+The+oldest+ages&lesson_threshold=105")
    expect(title(page)).to_have_text("Gompertz from age 105: past age 110 its rates are level")


def check_the_screen(page, path):
    width, height = page.viewport_size.values()
    box = page.locator(CHART).first.bounding_box()
    assert box["y"] + box["height"] <= height, title(page).inner_text()
    assert box["x"] + box["width"] <= width and box["height"] > 200
    if path == "lessons":
        question = page.locator("[class*=st-key-answer-]").first.bounding_box()
        assert question["x"] >= box["x"] + box["width"]
        assert question["y"] + question["height"] <= height


@pytest.mark.parametrize(
    "path", ["", "improvement", "forecasts", "benchmark", "lessons", "briefing"]
)
def test_every_tabs_chart_is_on_the_screen_when_presenting_too(visitor, path):
    page = visitor(path)
    expect(page.locator(CHART).first).to_be_visible()
    tabs = page.get_by_role("tab").filter(has_not_text="Method").all()
    for order in (tabs[1:], tabs[-2::-1]):
        for tab in [None, *order]:
            if tab:
                tab.click()
            settle(page)
            check_the_screen(page, path)
        page.get_by_text("Present", exact=True).click()


def test_a_large_screen_holds_the_whole_chart_too(visitor):
    page = visitor("?present=true", viewport={"width": 1920, "height": 1080})
    settle(page)
    check_the_screen(page, "")
