"""The course on paper."""

from frontier.charts.captions import sentence
from frontier.charts.web import page, pictures
from frontier.course.materials import Setting
from frontier.course.syllabus import CLASSES, LESSONS
from frontier.data.populations import HMD_CREDIT


def to_html(setting: Setting, with_key: bool) -> bytes:
    """Every lesson as the app first shows it. The key starts on a page of its own."""
    lessons = {name: slot.make(setting) for name, slot in LESSONS.items()}
    return page(
        "course/worksheet.html",
        whom=sentence(setting.whom),
        classes=CLASSES,
        slots=LESSONS,
        lessons=lessons,
        pictures={name: pictures(lesson.figure)["wide"] for name, lesson in lessons.items()},
        with_key=with_key,
        credit=HMD_CREDIT,
    )
