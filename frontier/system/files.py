"""What Windows and macOS do otherwise with files."""

import re
import shutil
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from frontier.notices.errors import FrontierError

T = TypeVar("T")

IS_WINDOWS = sys.platform == "win32"
PATIENCE = 2.0  # seconds
_PAUSE = 0.02
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\..*)?", re.I)
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')


def with_retries(action: Callable[[], T]) -> T:
    """Windows denies a file while it is being replaced, and replacing one while it is open.

    A page, a virus scanner or an indexer soon lets go, so ``action`` is tried again.
    """
    deadline = time.monotonic() + PATIENCE
    while IS_WINDOWS and time.monotonic() < deadline:
        with suppress(PermissionError):
            return action()
        time.sleep(_PAUSE)
    return action()


def reason(error: OSError) -> str:
    said = f"{error.strerror or error}".rstrip(".")
    may_be_open = IS_WINDOWS and isinstance(error, PermissionError)
    return f"{said}. If another program has it open, close it there" if may_be_open else said


class Denied(FrontierError):
    """A stored file that may well be sound, and must not be replaced as a damaged one."""


def denied(path: Path | str, error: PermissionError) -> Denied:
    return Denied(f"Could not read {path}: {reason(error)}.")


def remove(path: Path) -> None:
    try:
        with_retries(partial(path.unlink, missing_ok=True))
    except OSError as error:
        raise FrontierError(f"Could not remove {path}: {reason(error)}.") from error


def discard_folder(folder: Path) -> None:
    """As far as it can be."""
    with suppress(OSError):
        with_retries(partial(shutil.rmtree, folder))


def why_windows_refuses(name: str) -> str | None:
    """Written to, some such names lose the data without an error."""
    if found := _FORBIDDEN.search(name):
        return f"Windows allows no {found[0]!r} in a name"
    if found := _DEVICE.fullmatch(name):
        return f"Windows keeps the name {found[1]} for a device"
    return "Windows drops a dot or a space that ends a name" if name.endswith((".", " ")) else None


def require_possible(path: Path) -> None:
    names = path.parts[1:] if path.anchor else path.parts
    for name in names if IS_WINDOWS else ():
        if name != ".." and (why := why_windows_refuses(name)):
            raise FrontierError(f"Could not write {path}: {why}. Choose another name.")


def list_files(folder: Path, pattern: str) -> list[Path]:
    """In one order on every system, and without the ``._`` twins that macOS leaves on drives."""
    found = (path for path in folder.glob(pattern) if not path.name.startswith("."))
    return sorted(found, key=lambda path: path.parts)
