"""Limits on what is read. Each is well above what the whole HMD needs."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from frontier.errors import FrontierError

MAX_FILE_BYTES = 1_000 * 10**6
MAX_UNPACKED_BYTES = 4_000 * 10**6
MAX_WORKBOOK_BYTES = 300 * 10**6
MAX_MEMBERS = 50_000
MAX_CELLS = 60_000_000
MAX_AGE = 130
YEARS = (1500, 2200)


_share = ContextVar("share", default=1.0)


@contextmanager
def scaled(share: float) -> Iterator[None]:
    """Within this block the limits are a share of their usual size."""
    token = _share.set(share)
    try:
        yield
    finally:
        _share.reset(token)


def check(amount: int, limit: int, what: str) -> None:
    """Refuse past a limit. ``what`` has a ``{}`` for the amount."""
    limit = int(limit * _share.get())
    if amount > limit:
        said = what.replace("{}", f"{amount:,}")
        raise FrontierError(f"{said}, and the limit is {limit:,}. Read a part at a time.")
