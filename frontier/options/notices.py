"""Notices about options that did not do what the user may have meant."""

from frontier.notices.advice import Advice
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice


def ignored_option(option: str, reason: str) -> Notice:
    """Return the notice that an option had no effect. ``reason`` is a sentence that says why."""
    flag = "--" + option.replace("_", "-")
    advice = Advice(f"So `{option}` was ignored.", f"So {flag} was ignored.", "")
    return Notice(reason, Kind.IGNORED_OPTION, advice=advice)


def pair_notices(**options: object) -> list[Notice]:
    """Return a notice for each option that was given as a pair of years with a gap between them.

    Such a pair is read as two single years, because existing programs rely on that. Users may
    expect a span, which is what a pair means for ``years`` and ``ages``.
    """
    notices = []
    for name, years in options.items():
        if not isinstance(years, tuple) or len(years) != 2:
            continue
        if not all(str(year).isdecimal() for year in years):
            continue
        first, last = map(int, years)
        if last - first > 1:
            message = (
                f"`{name}=({first}, {last})` is read as those two years alone. For every year "
                f'from one to the other, write `{name}="{first}-{last}"`.'
            )
            notices.append(Notice(message, Kind.SELECTION))
    return notices
