"""The web page, the slides and the workbook."""

import base64
import io
import re
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pptx
import pytest

import frontier
from frontier.briefing.content import build
from frontier.briefing.formats import FORMATS
from tests.simulated import world

NAMES = ["<script>alert(1)</script>", "**x**", "=1+1"]


@pytest.fixture(scope="module")
def odd_fit():
    return replace(frontier.fit(world(names=NAMES)[0], cache=False), simulated=True)


@pytest.fixture(scope="module")
def usa():
    return build(frontier.load_fit("latest"), "United States")


def words_on(slide):
    return " ".join(shape.text for shape in slide.shapes if shape.has_text_frame)


def charts_on(slide):
    return [shape.chart for shape in slide.shapes if shape.has_chart]


def test_the_slides_lead_with_findings_and_have_one_native_chart_each(usa):
    deck = pptx.Presentation(io.BytesIO(FORMATS[".pptx"](usa)))
    _, findings, *middle, method = deck.slides
    assert len(usa.findings) == 3 and all(each in words_on(findings) for each in usa.findings)
    assert "Max Planck Institute" in words_on(method) and "Verdict: trusted" in words_on(method)
    assert "R-hat" in method.notes_slide.notes_text_frame.text
    slides = dict(zip(usa.sections, middle, strict=True))
    assert {"Women", "Men", "Pandemic", "Assumptions", "Scenario"} <= set(slides)
    for topic, slide in slides.items():
        assert slide.shapes.title.text == usa.section(topic).title
        assert usa.section(topic).details[0] in slide.notes_slide.notes_text_frame.text
        (chart,) = charts_on(slide)
        assert chart.part.chart_workbook.xlsx_part.blob.startswith(b"PK"), "its data can be edited"
        assert "R-hat" not in words_on(slide)
    for shape in (shape for slide in deck.slides for shape in slide.shapes):
        assert shape.left + shape.width <= deck.slide_width
        assert shape.top + shape.height <= deck.slide_height

    lost = frontier.table("latest", "shocks", populations="USA")
    (chart,) = charts_on(slides["Pandemic"])
    assert list(chart.plots[0].categories) == ["2020", "2021", "2022"]
    assert [value for bars in chart.series for value in bars.values] == pytest.approx(
        lost["median"].tolist()
    )
    assert all(bars.data_labels.show_value for bars in chart.series)

    ahead = frontier.table("latest", "life-expectancy", populations="USA", years=[2054])["median"]
    (chart,) = charts_on(slides["Forecast"])
    names = chart._chartSpace.xpath(".//c:dLbl//a:t/text()")
    assert names == [f"Women {ahead[0]:.1f}", f"Men {ahead[1]:.1f}"]
    lengths = [len(line.values) for line in charts_on(slides["Scenario"])[0].series]
    assert lengths == sorted(lengths, reverse=True), "or LibreOffice leaves some out"


def test_the_workbook_has_names_units_rounding_and_definitions(usa):
    book = openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"](usa)))
    assert book.sheetnames[:3] == ["Findings", "Key figures", "Definitions"]
    assert {"Females, Standings", "Males, Standings", "Sex gap"} <= set(book.sheetnames)
    defined = {row[1] for row in book["Definitions"].iter_rows(values_only=True)}
    for name in book.sheetnames[3:-1]:
        first = {head.value: cell for head, cell in book[name].iter_cols(max_row=2)}
        assert {name.split(", ")[-1], *first} - {"sex"} <= defined
        assert first["name"].value != first["population"].value and first["unit"].value
        assert first["median"].number_format == "0.00"
    assert book["Key figures"]["A2"].value == "United States"


def test_the_web_page_is_whole_and_keeps_names_as_text(odd_fit, tmp_path):
    page = frontier.report(odd_fit, NAMES[0], tmp_path / "a.html").read_text("utf-8")
    assert "<script" not in page and "&lt;script&gt;" in page
    assert "Simulated data" in page and "Verdict: approximate" in page
    pictures = re.findall(r'src(?:set)?="([^"]*)"', page)
    assert len(pictures) == 2 * 6 and all(source.startswith("data:") for source in pictures)
    drawn = ElementTree.fromstring(base64.b64decode(pictures[1].split(",")[1]))
    assert {f"{rank}. {name}" for rank, name in enumerate(NAMES, 1)} <= set(drawn.itertext())


def test_every_slide_has_a_doubtful_verdict_and_no_chart_a_formula(odd_fit, tmp_path):
    deck = pptx.Presentation(frontier.report(odd_fit, "=1+1", tmp_path / "a.pptx"))
    assert deck.slides[0].shapes.title.text == "Simulated data: =1+1 and the mortality frontier"
    for slide in deck.slides:
        assert "approximate" in words_on(slide) and "simulated" in words_on(slide).lower()
        for chart in charts_on(slide):
            sheet = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob))
            assert "f" not in {cell.data_type for row in sheet.active for cell in row}


def test_the_workbook_holds_no_formula(odd_fit, tmp_path):
    book = openpyxl.load_workbook(frontier.report(odd_fit, "=1+1", tmp_path / "a.xlsx"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {"Standings", "Life expectancy", "About"} <= set(book.sheetnames)
