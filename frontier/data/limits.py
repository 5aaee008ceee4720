"""Limits on what is read. Each is well above what the whole HMD needs."""

from frontier.errors import FrontierError

MAX_FILE_BYTES = 1_000 * 10**6
MAX_UNPACKED_BYTES = 4_000 * 10**6
MAX_WORKBOOK_BYTES = 300 * 10**6
MAX_MEMBERS = 50_000
MAX_CELLS = 60_000_000
MAX_AGE = 130
YEARS = (1500, 2200)


def check(amount: int, limit: int, what: str) -> None:
    """Refuse past a limit. ``what`` has a ``{}`` for the amount."""
    if amount > limit:
        said = what.replace("{}", f"{amount:,}")
        raise FrontierError(f"{said}, and the limit is {limit:,}. Read a part at a time.")
