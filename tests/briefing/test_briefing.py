import base64
import re
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pptx
import pytest

import frontier
from frontier.briefing.content import build
from tests.simulated import world

NAMES = ["<script>alert(1)</script>", "**x**", "=1+1"]


@pytest.fixture(scope="module")
def odd_fit():
    return replace(frontier.fit(world(names=NAMES)[0], cache=False), simulated=True)


def test_the_words_carry_the_fits_numbers():
    briefing = build(frontier.load_fit("anchored-male"), "United States", 2040)
    standing, _, catching_up, ahead = (section.text for section in briefing.sections)
    totals = (
        frontier.table("anchored-male", "benchmark")
        .query("age_group == 'all'")
        .set_index("population")["median"]
    )
    life = frontier.table("anchored-male", "life-expectancy", populations="USA", years=[2040]).iloc[
        0
    ]
    assert f"lost {totals['USA']:.1f} years" in standing
    assert f"ranks {totals.rank()['USA']:.0f}th of 19" in standing
    assert catching_up.startswith("No, it is falling behind")
    assert f"{life['median']:.1f} years (90% range {life['q05']:.1f} to {life['q95']:.1f})" in ahead
    assert briefing.verdict.startswith("Verdict: trusted")
    assert "Max Planck Institute" in briefing.source


def test_both_sexes_get_their_sections_the_shock_and_the_gap(tmp_path):
    fit = frontier.load_fit("latest")
    texts = {section.heading: section.text for section in build(fit, "USA").sections}
    lost = frontier.table(fit, "shocks", populations="USA", sex="male").set_index("year")["median"]
    assert lost.idxmax() == 2021
    assert "2021 was the worst" in (said := texts["Males: What the shock cost"])
    assert f"it cost {lost[2021]:.1f} years" in said
    gap = frontier.table(fit, "sex-gap", populations="USA", years=[2054])["median"][0]
    assert f"For 2054 the forecast is {gap:.1f} years" in texts["The sex gap"]
    assert texts["Females: What lies ahead"] != texts["Males: What lies ahead"]
    book = openpyxl.load_workbook(frontier.report(fit, "USA", tmp_path / "a.xlsx"))
    assert {"Females, Standings", "Males, Standings", "Sex gap"} <= set(book.sheetnames)


def test_a_year_after_a_populations_data_is_told_as_an_estimate():
    briefing = build(frontier.load_fit("anchored-female"), "NZL_NM")
    standing, *_, ahead = (section.text for section in briefing.sections)
    assert "lost an estimated" in standing
    assert "is estimated at" in ahead and "came to" not in ahead


def test_a_variant_without_a_frontier_still_looks_ahead():
    assert [s.heading for s in build(frontier.load_fit("paper-independent"), "JPN").sections] == [
        "What lies ahead"
    ]


def test_the_web_page_is_whole_and_keeps_names_as_text(odd_fit, tmp_path):
    page = frontier.report(odd_fit, NAMES[0], tmp_path / "a.html").read_text()
    assert "<script" not in page and "&lt;script&gt;" in page
    assert "Simulated data" in page and "Verdict: approximate" in page
    pictures = re.findall(r'src="([^"]*)"', page)
    assert len(pictures) == 4 and all(source.startswith("data:") for source in pictures)
    drawn = ElementTree.fromstring(base64.b64decode(pictures[0].split(",")[1]))
    assert set(NAMES) <= set(drawn.itertext())


def test_the_slides(odd_fit, tmp_path):
    deck = pptx.Presentation(frontier.report(odd_fit, "**x**", tmp_path / "a.pptx"))
    cover, *slides = deck.slides
    assert cover.shapes.title.text == "Simulated data: **x** and the mortality frontier"
    assert "Verdict: approximate" in cover.shapes[1].text
    assert [len(slide.shapes) for slide in slides] == [3] * 4


def test_the_workbook_holds_no_formula(odd_fit, tmp_path):
    book = openpyxl.load_workbook(frontier.report(odd_fit, "=1+1", tmp_path / "a.xlsx"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {"Standings", "Life expectancy", "About"} <= set(book.sheetnames)
