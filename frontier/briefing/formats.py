"""The files that a briefing is exported as."""

from collections.abc import Callable

from frontier.briefing.content import Briefing
from frontier.briefing.workbook import to_workbook
from frontier.charts.web import page, pictures


def to_html(briefing: Briefing) -> bytes:
    """Return the briefing as one HTML file, with no scripts and no outside requests."""
    drawn = {
        name: pictures(*(section.exhibit.figure(section.title, each) for each in (False, True)))
        for name, section in briefing.sections.items()
        if section.exhibit
    }
    return page("briefing/page.html", briefing=briefing, pictures=drawn)


def to_slides(briefing: Briefing) -> bytes:
    from frontier.briefing.slides import deck_of  # python-pptx is slow to load

    return deck_of(briefing)


FORMATS: dict[str, Callable[[Briefing], bytes]] = {
    ".html": to_html,
    ".pptx": to_slides,
    ".xlsx": to_workbook,
}
