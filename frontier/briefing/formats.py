"""A briefing as a web page, as slides and as a workbook."""

import base64
import io
from collections.abc import Callable
from importlib.resources import files
from typing import Any

from frontier.briefing.content import Briefing
from frontier.export import printable, to_excel


def to_html(briefing: Briefing) -> bytes:
    """One file with no scripts and no outside requests."""
    import jinja2

    template = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    pictures = [base64.b64encode(s.figure.svg().encode()).decode() for s in briefing.sections]
    return (
        jinja2.Template(template, autoescape=True)
        .render(briefing=briefing, pictures=pictures)
        .encode()
    )


def to_slides(briefing: Briefing) -> bytes:
    from pptx import Presentation
    from pptx.enum.text import PP_ALIGN
    from pptx.util import Inches, Pt

    deck = Presentation()
    deck.slide_width, deck.slide_height = Inches(13.333), Inches(7.5)

    def write(
        slide: Any, lines: list[str], box: tuple[float, ...], size: int, shape: Any = None
    ) -> None:
        shape = shape or slide.shapes.add_textbox(0, 0, 1, 1)
        shape.left, shape.top, shape.width, shape.height = map(Inches, box)
        shape.text_frame.text = printable("\n".join(lines))
        shape.text_frame.word_wrap = True
        for paragraph in shape.text_frame.paragraphs:
            paragraph.alignment, paragraph.space_after = PP_ALIGN.LEFT, Pt(size / 2)
            for run in paragraph.runs:
                run.font.size = Pt(size)

    def titled(title: str, top: float, size: int) -> Any:
        slide = deck.slides.add_slide(deck.slide_layouts[5])
        write(slide, [title], (0.5, top, 12.3, 1.0), size, slide.shapes.title)
        return slide

    cover = titled(briefing.title, 1.5, 40)
    write(cover, [briefing.subtitle, briefing.verdict], (0.5, 2.8, 12.3, 2.2), 20)
    write(cover, [*briefing.notices[:6], briefing.source], (0.5, 5.3, 12.3, 1.9), 12)
    for section in briefing.sections:
        slide = titled(section.heading, 0.3, 32)
        write(slide, [section.text], (0.5, 1.5, 3.8, 5.2), 18)
        picture = slide.shapes.add_picture(
            io.BytesIO(section.figure.png()), Inches(4.5), Inches(1.3)
        )
        shrink = min(Inches(8.4) / picture.width, Inches(5.8) / picture.height)
        picture.width, picture.height = int(picture.width * shrink), int(picture.height * shrink)
    buffer = io.BytesIO()
    deck.save(buffer)
    return buffer.getvalue()


def to_workbook(briefing: Briefing) -> bytes:
    said = [briefing.title, briefing.subtitle, briefing.verdict]
    said += [section.text for section in briefing.sections]
    return to_excel(briefing.tables, [*said, *briefing.notices, briefing.source])


FORMATS: dict[str, Callable[[Briefing], bytes]] = {
    ".html": to_html,
    ".pptx": to_slides,
    ".xlsx": to_workbook,
}
