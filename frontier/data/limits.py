"""Limits on what is read. The whole HMD and the UN's files are well within them, and a file
within them is read in 4 GB."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from frontier.notices.errors import FrontierError

MAX_FILE_BYTES = 1_000 * 10**6
MAX_UNPACKED_BYTES = 4_000 * 10**6
MAX_BINARY_BYTES = 300 * 10**6
MAX_WORKBOOK_BYTES = 300 * 10**6
MAX_MEMBERS = 50_000
MAX_CELLS = 60_000_000
MAX_TEXT_CELLS = 120_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 16_384
MAX_AGE = 130
YEARS = (1500, 2200)
READ_AT_ONCE = 2**20  # bytes

_LOOSE_CELL_COST = 4

_share = ContextVar("share", default=1.0)


@contextmanager
def scaled(share: float) -> Iterator[None]:
    """Within this block the limits are a share of their usual size."""
    token = _share.set(share)
    try:
        yield
    finally:
        _share.reset(token)


def loose_cells() -> int:
    """The limit where each cell is a Python object, which takes several times a number's memory."""
    return MAX_CELLS // _LOOSE_CELL_COST


def check(amount: int, limit: int, what: str) -> None:
    """Refuse past a limit. ``what`` has a ``{}`` for the amount."""
    limit = int(limit * _share.get())
    if amount > limit:
        said = what.replace("{}", f"{amount:,}")
        raise FrontierError(f"{said}, and the limit is {limit:,}. Read a part at a time.")
