"""Handling two releases of one population that are read together."""

from frontier.data.populations import name_of
from frontier.data.releases import is_newer, newest
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers import advice
from frontier.readers.tables.series import Series


def refuse_two_releases(one: Series, other: Series) -> None:
    """Raise if two series that disagree come from different releases."""
    for newer, older in ((one, other), (other, one)):
        if is_newer(newer.release, older.release):
            raise FrontierError(
                f"{name_of(one.population)} is given in two releases, which differ: that of "
                f"{older.release} ({older.origin}) and that of {newer.release} ({newer.origin}).",
                advice.sentence(
                    "To take each population whole from its newest release,", advice.NEWEST
                ),
            )


def only_newest(series: list[Series], notices: list[Notice]) -> list[Series]:
    """Return the series, less those that have a newer release for their population and quantity."""
    releases: dict[tuple[str, str], str | None] = {}
    for each in series:
        key = each.population, each.quantity
        releases[key] = newest([each.release, releases.get(key)])
    kept = []
    for each in series:
        release = releases[each.population, each.quantity]
        if is_newer(release, each.release):
            message = (
                f"{name_of(each.population)}: the release of {release} is taken, and not that of "
                f"{each.release}."
            )
            notices.append(Notice(message, Kind.SELECTION, populations=[each.population]))
        else:
            kept.append(each)
    return kept
