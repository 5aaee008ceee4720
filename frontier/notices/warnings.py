"""Python warnings about doubtful results, for users who do not look at the notices."""

import warnings
from collections.abc import Iterable

from frontier.notices.kinds import Severity
from frontier.notices.notice import Notice


class FrontierWarning(UserWarning):
    """The base class of Frontier's warnings. Its ``notices`` are the doubts that it reports.

    Examples
    --------
    >>> import frontier
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", frontier.FrontierWarning)
    ...     fit = frontier.load_fit("paper-linear")
    """

    notices: tuple[Notice, ...] = ()


class CautionWarning(FrontierWarning):
    """Warns that a result has the verdict "caution", or a notice of that severity.

    Examples
    --------
    >>> import frontier
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", frontier.CautionWarning)
    ...     fit = frontier.load_fit("paper-linear")
    >>> print(caught[0].message)
    Verdict: caution. The frontier has sunk below every population ...
    """


class DoNotTrustWarning(FrontierWarning):
    """Warns that a result has the verdict "do not trust", or a notice of that severity.

    Examples
    --------
    Stop a program before it uses such a result:

    >>> import frontier
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", frontier.DoNotTrustWarning)
    ...     table = frontier.table("latest", "life-expectancy", populations="Japan")
    """


def warn_of_doubts(notices: Iterable[Notice], stacklevel: int) -> None:
    """Issue one warning with all the doubts among these notices, if there are any.

    ``stacklevel`` counts as in `warnings.warn`, from the caller of this function.
    """
    doubts = tuple(notice for notice in notices if notice.is_doubt)
    if not doubts:
        return
    is_untrustworthy = any(doubt.severity is Severity.DO_NOT_TRUST for doubt in doubts)
    warning = (DoNotTrustWarning if is_untrustworthy else CautionWarning)("\n".join(doubts))
    warning.notices = doubts
    warnings.warn(warning, stacklevel=stacklevel + 1)
