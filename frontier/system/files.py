"""File operations that allow for the differences of Windows and macOS."""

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
_RETRY_SECONDS = 0.02
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\..*)?", re.I)
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')


def with_retries(action: Callable[[], T]) -> T:
    """Run a file operation. On Windows, retry it for a short time if permission is denied.

    Windows refuses to open a file while it is being replaced, and to replace one while it is open.
    An app page, a virus scanner or an indexer usually releases the file soon.
    """
    deadline = time.monotonic() + PATIENCE
    while IS_WINDOWS and time.monotonic() < deadline:
        with suppress(PermissionError):
            return action()
        time.sleep(_RETRY_SECONDS)
    return action()


def reason(error: OSError) -> str:
    """Return the cause of an error for a message, with a hint if the file may be open elsewhere."""
    cause = f"{error.strerror or error}".rstrip(".")
    may_be_open = IS_WINDOWS and isinstance(error, PermissionError)
    return f"{cause}. If another program has it open, close it there" if may_be_open else cause


class Denied(FrontierError):
    """Access to a stored file was denied. It may be intact, so never treat it as damaged."""


def denied(path: Path | str, error: PermissionError) -> Denied:
    return Denied(f"Could not read {path}: {reason(error)}.")


def remove(path: Path) -> None:
    try:
        with_retries(partial(path.unlink, missing_ok=True))
    except OSError as error:
        raise FrontierError(f"Could not remove {path}: {reason(error)}.") from error


def discard_folder(folder: Path) -> None:
    """Remove a folder as far as possible, and ignore any failure."""
    with suppress(OSError):
        with_retries(partial(shutil.rmtree, folder))


def why_windows_refuses(name: str) -> str | None:
    """Return the reason that a file name is invalid on Windows, or None if it is valid.

    Writing to some of these names would lose the data without an error.
    """
    if match := _FORBIDDEN.search(name):
        return f"Windows allows no {match[0]!r} in a name"
    if match := _DEVICE.fullmatch(name):
        return f"Windows keeps the name {match[1]} for a device"
    return "Windows drops a dot or a space that ends a name" if name.endswith((".", " ")) else None


def require_valid_name(path: Path) -> None:
    """Raise if the system is Windows and a part of the path is not a valid name there."""
    names = path.parts[1:] if path.anchor else path.parts
    for name in names if IS_WINDOWS else ():
        if name != ".." and (why := why_windows_refuses(name)):
            raise FrontierError(f"Could not write {path}: {why}. Choose another name.")


def list_files(folder: Path, pattern: str) -> list[Path]:
    """Return the files that match a pattern, in the same order on every system.

    Hidden files are left out, such as the ``._`` files that macOS leaves on drives.
    """
    visible = (path for path in folder.glob(pattern) if not path.name.startswith("."))
    return sorted(visible, key=lambda path: path.parts)
