"""The HMD's releases, known by the date in a file's title. Each may revise every earlier year."""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache

import pandas as pd


@lru_cache
def _date(release: str | None) -> datetime:
    """One that cannot be read counts as the oldest."""
    date = pd.to_datetime(release or "", errors="coerce", format="mixed", dayfirst=True, utc=True)
    return datetime.min if pd.isna(date) else date.tz_localize(None).to_pydatetime()


def newest(releases: Iterable[str | None]) -> str | None:
    return max(releases, key=_date, default=None)


def is_newer(release: str | None, other: str | None) -> bool:
    """Only if both dates are known."""
    return _date(release) > _date(other) > datetime.min
