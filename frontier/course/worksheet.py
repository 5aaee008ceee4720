"""The course as a worksheet to print."""

from frontier.charts.captions import capitalised
from frontier.charts.web import page, pictures
from frontier.course.materials import Setting
from frontier.course.syllabus import CLASSES, LESSONS
from frontier.data.populations import HMD_CREDIT


def to_html(setting: Setting, with_key: bool) -> bytes:
    """Return every lesson as the app first shows it. The answer key starts on a new page."""
    lessons = {name: slot.make(setting) for name, slot in LESSONS.items()}
    return page(
        "course/worksheet.html",
        subject=capitalised(setting.subject),
        classes=CLASSES,
        slots=LESSONS,
        lessons=lessons,
        pictures={name: pictures(lesson.figure)["wide"] for name, lesson in lessons.items()},
        with_key=with_key,
        credit=HMD_CREDIT,
    )
