"""Comparing the HMD's releases, which are identified by the date in a file's title.

Each release may revise every earlier year.
"""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache

import pandas as pd


@lru_cache
def _date(release: str | None) -> datetime:
    """Return the date of a release. A missing or unreadable date counts as the oldest."""
    date = pd.to_datetime(release or "", errors="coerce", format="mixed", dayfirst=True, utc=True)
    return datetime.min if pd.isna(date) else date.tz_localize(None).to_pydatetime()


def newest(releases: Iterable[str | None]) -> str | None:
    return max(releases, key=_date, default=None)


def is_newer(release: str | None, other: str | None) -> bool:
    """Return whether both releases have known dates and the first is the later."""
    return _date(release) > _date(other) > datetime.min
