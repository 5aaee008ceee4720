"""Limits on the size of what is read.

The whole HMD and the UN's files are well within them. A file that is within them can be read in 4
GB of memory.
"""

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

_OBJECT_MEMORY_FACTOR = 4

_share = ContextVar("share", default=1.0)


@contextmanager
def scaled(share: float) -> Iterator[None]:
    """Multiply every limit by ``share`` for the duration of this block."""
    token = _share.set(share)
    try:
        yield
    finally:
        _share.reset(token)


def max_object_cells() -> int:
    """Return the limit on cells that are read as Python objects, which take more memory."""
    return MAX_CELLS // _OBJECT_MEMORY_FACTOR


def check(amount: int, limit: int, what: str) -> None:
    """Raise if an amount is over a limit.

    ``what`` is the start of the message, with ``{}`` where the amount goes.
    """
    limit = int(limit * _share.get())
    if amount > limit:
        problem = what.replace("{}", f"{amount:,}")
        raise FrontierError(f"{problem}, and the limit is {limit:,}. Read a part at a time.")
