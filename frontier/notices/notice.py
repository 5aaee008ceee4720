"""Notices: messages for the user, with attributes that say what each one is about."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

from frontier.notices.advice import Advice, Front, with_advice
from frontier.notices.kinds import Kind, Severity


class Notice(str):
    """Something that the user should know about a result.

    A notice is a string, so it can be printed, searched and saved as one. Its attributes say what
    it concerns, so that no program has to read its words. It cannot be changed.

    Parameters
    ----------
    message : str
        One or more full sentences.
    kind : Kind
        What the notice is about.
    severity : Severity
        How much it should lower the trust in the result.
    populations : iterable of str
        The codes of the populations that it concerns. If there are none, it concerns all.
    sex : str, optional
        The sex that it concerns. None stands for every sex.
    years : iterable of int
        The calendar years that it concerns. If there are none, it concerns all.
    summary : str
        One short sentence for a banner or a slide. By default, this is the message.
    advice : Advice, optional
        What to do, if that differs between Python, the command line and the app.

    Examples
    --------
    >>> import frontier
    >>> counts = frontier.load_data("practice")
    >>> notice = counts.notices[0]
    >>> notice
    'These counts are simulated, for practice. They are not observations.'
    >>> notice.kind, notice.severity
    (<Kind.SIMULATED: 'simulated'>, <Severity.NOTE: 'note'>)
    """

    message: str
    kind: Kind
    severity: Severity
    populations: tuple[str, ...]
    sex: str | None
    years: tuple[int, ...]
    summary: str
    advice: Advice | None

    def __new__(
        cls,
        message: str,
        kind: Kind = Kind.OTHER,
        severity: Severity = Severity.NOTE,
        populations: Iterable[str] = (),
        sex: str | None = None,
        years: Iterable[int] = (),
        summary: str = "",
        advice: Advice | None = None,
    ) -> Self:
        advice = Advice(*map(str, advice)) if advice else None
        notice = super().__new__(cls, with_advice(message, advice, "python"))
        vars(notice).update(
            message=str(message),
            kind=Kind(kind),
            severity=Severity(severity),
            populations=tuple(dict.fromkeys(map(str, populations))),
            sex=sex,
            years=tuple(sorted(set(map(int, years)))),
            summary=str(summary or message),
            advice=advice,
        )
        return notice

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A notice cannot be changed.")

    def __reduce__(self) -> tuple[Any, ...]:
        return Notice, tuple(vars(self).values())

    def __deepcopy__(self, memo: object) -> Self:
        # pandas copies a table's attrs in nearly every operation.
        return self

    @property
    def is_doubt(self) -> bool:
        """Whether the severity is "caution" or "do not trust"."""
        return self.severity.rank >= Severity.CAUTION.rank

    def concerns(
        self,
        populations: Iterable[str] | None = None,
        sexes: Iterable[str] | None = None,
        years: Iterable[int] | None = None,
    ) -> bool:
        """Say whether this notice applies to some part of a result.

        Parameters
        ----------
        populations, sexes, years : iterable, optional
            The population codes, sexes and calendar years in that part. None stands for all.

        Returns
        -------
        bool
            True if the notice concerns at least one of the populations, sexes and years.

        Examples
        --------
        >>> import frontier
        >>> notice = frontier.Notice("Latvia has few deaths.", populations=["LVA"])
        >>> notice.concerns(["LVA", "SWE"]), notice.concerns(["SWE"])
        (True, False)
        """

        def overlaps(concerned: Iterable[object], shown: Iterable[object] | None) -> bool:
            return not concerned or shown is None or not set(concerned).isdisjoint(shown)

        # What concerns one sex also concerns the total that it is part of.
        own_sexes = [self.sex, "total"] if self.sex else []
        return (
            overlaps(self.populations, populations)
            and overlaps(own_sexes, sexes)
            and overlaps(self.years, years)
        )

    def text_for(self, front: Front) -> str:
        """Return the text with its advice in the terms of one front.

        Parameters
        ----------
        front : {"python", "command", "app"}
            Where the text will be shown.

        Returns
        -------
        str
            The message, and any advice with that front's arguments, flags or controls.

        Examples
        --------
        >>> import frontier
        >>> (notice,) = frontier.list_data().attrs["notices"]
        >>> notice.text_for("command")
        'Your data library is empty. ... `frontier data add PATH`...'
        """
        return with_advice(self.message, self.advice, front)


def replace_notice(notice: Notice, **changes: Any) -> Notice:
    """Return a copy of a notice with some attributes changed."""
    if "message" in changes and notice.summary == notice.message:
        changes.setdefault("summary", "")
    return Notice(**(vars(notice) | changes))


def as_notices(texts: Iterable[str]) -> tuple[Notice, ...]:
    """Return the texts as notices. Plain text becomes a note of no particular kind."""
    return tuple(text if isinstance(text, Notice) else Notice(text) for text in texts)


def _merge(one: Notice, other: Notice) -> Notice:
    """Merge two notices of the same text into one that concerns all that either concerns."""
    return replace_notice(
        one,
        populations=one.populations and other.populations and one.populations + other.populations,
        sex=one.sex if one.sex == other.sex else None,
        years=one.years and other.years and one.years + other.years,
    )


def without_repeats(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """Return the notices in order, with each text only once."""
    by_text: dict[str, Notice] = {}
    for notice in notices:
        earlier = by_text.setdefault(notice, notice)
        if earlier is not notice:
            by_text[notice] = _merge(earlier, notice)
    return tuple(by_text.values())


def to_records(notices: Iterable[Notice]) -> list[dict[str, Any]]:
    """Return the notices as values that JSON can hold."""
    return [dict(vars(notice)) for notice in as_notices(notices)]


def from_records(records: Iterable[Mapping[str, Any]]) -> tuple[Notice, ...]:
    """Return the notices that `to_records` wrote. Damaged ones raise ValueError or TypeError."""
    return tuple(Notice(**record) for record in records)
