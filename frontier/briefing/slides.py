"""A briefing as slides: the main findings, then a finding and chart per slide, then the method."""

import io
from collections.abc import Sequence
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Inches, Pt

from frontier.briefing import slide_charts
from frontier.briefing.content import Briefing
from frontier.briefing.sections import Section
from frontier.briefing.slide_charts import INK, QUIET, rgb
from frontier.export.spreadsheets import printable

_ACCENT = "#0072B2"
_TITLE_ONLY = 5  # among the template's layouts
_TWO_LINES = 145  # the number of characters that fit on two lines of a title
# In inches: left, top, width and height.
_SLIDE = (13.333, 7.5)
_TITLE = (0.6, 0.35, 12.1, 1.1)
_CAPTION = (0.6, 1.5, 8.5, 0.55)
_CHART = (0.5, 2.05, 8.7, 4.85)
_POINTS = (9.4, 1.6, 3.45, 5.2)
_BODY = (0.6, 1.7, 12.1, 5.0)
_FOOT = (0.6, 6.95, 11.4, 0.4)
_NUMBER = (12.1, 6.95, 0.7, 0.4)

Box = tuple[float, float, float, float]


def _inches(box: Box) -> tuple[int, ...]:
    return tuple(map(Inches, box))


def _write(
    slide: Any, lines: Sequence[str], box: Box, size: int, colour: str = INK, shape: Any = None
) -> Any:
    shape = shape or slide.shapes.add_textbox(0, 0, 1, 1)
    shape.left, shape.top, shape.width, shape.height = _inches(box)
    frame = shape.text_frame
    frame.text = printable("\n".join(lines))
    frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
    for paragraph in frame.paragraphs:
        paragraph.alignment, paragraph.space_after = PP_ALIGN.LEFT, Pt(0.7 * size)
        for run in paragraph.runs:
            run.font.size, run.font.color.rgb = Pt(size), rgb(colour)
            run.font.bold = shape.is_placeholder
    return frame


def _slide(deck: Any, title: str, notes: Sequence[str], box: Box = _TITLE, size: int = 26) -> Any:
    slide = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY])
    _write(slide, [title], box, size, shape=slide.shapes.title).vertical_anchor = MSO_ANCHOR.MIDDLE
    stripe = slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *_inches((0, box[1], 0.22, box[3])))
    stripe.fill.solid()
    stripe.fill.fore_color.rgb = rgb(_ACCENT)
    stripe.line.fill.background()
    stripe.shadow.inherit = False
    slide.notes_slide.notes_text_frame.text = printable("\n".join(notes))
    return slide


def _findings(deck: Any, briefing: Briefing) -> None:
    slide = _slide(deck, "Three findings", briefing.method)
    for number, finding in enumerate(briefing.findings):
        top = 1.7 + 1.45 * number
        _write(slide, [str(number + 1)], (0.6, top - 0.1, 0.8, 0.9), 44, _ACCENT)
        _write(slide, [f"{finding}."], (1.4, top, 11.2, 1.3), 24)
    _write(slide, briefing.method[1:2], (1.4, 6.1, 11.2, 0.6), 16, QUIET)


def _section(deck: Any, section: Section) -> None:
    size = 26 if len(section.title) <= _TWO_LINES else 22
    slide = _slide(
        deck, section.title, [*section.printed_points, *section.printed_details], size=size
    )
    if section.exhibit is None:
        _write(slide, section.printed_points, _BODY, 22)
        return
    _write(slide, [section.exhibit.caption], _CAPTION, 14, QUIET)
    slide_charts.draw(slide, section.exhibit, _inches(_CHART))
    _write(
        slide,
        section.printed_points,
        _POINTS,
        17 if len("".join(section.printed_points)) < 330 else 15,
    )


def deck_of(briefing: Briefing) -> bytes:
    deck = Presentation()
    deck.slide_width, deck.slide_height = map(Inches, _SLIDE)
    about = deck.core_properties
    about.title, about.author, about.comments = printable(briefing.title)[:255], "Frontier", ""
    about.last_modified_by = "Frontier"

    cover = _slide(deck, briefing.title, [briefing.source], (0.6, 2.2, 12.1, 1.5), 42)
    _write(cover, [briefing.subtitle], (0.6, 3.8, 12.1, 0.7), 22, QUIET)
    foot = briefing.short_source
    if briefing.fit.judgement.verdict != "trusted":
        _write(cover, [briefing.verdict], (0.6, 4.6, 12.1, 1.2), 18, QUIET)
        foot += f" Verdict on the fit: {briefing.fit.judgement.verdict}."
    _findings(deck, briefing)
    for section in briefing.sections.values():
        _section(deck, section)
    last = _slide(deck, "Method, checks and sources", briefing.notices)
    _write(last, [*briefing.method, briefing.verdict, briefing.source], _BODY, 17)
    for number, slide in enumerate(list(deck.slides)[1:], 2):
        _write(slide, [foot], _FOOT, 11, QUIET)
        _write(slide, [str(number)], _NUMBER, 11, QUIET)
    buffer = io.BytesIO()
    deck.save(buffer)
    return buffer.getvalue()
