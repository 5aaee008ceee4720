"""Atomic writes, which either replace the whole file or leave it as it was."""

import os
import platform
import re
import time
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from frontier.notices.errors import FrontierError
from frontier.system import files

_MACHINE = f"{zlib.crc32(platform.node().encode()):08x}"
# A temporary file's name identifies the machine and process that write it. The pattern matches no
# other file, so it is safe to sweep a user's own folder.
_PARTIAL = re.compile(r"\.[0-9a-f]{32}(?:-(?P<machine>[0-9a-f]{8})-(?P<pid>\d{1,9}))?\.partial")
_ABANDONED_SECONDS = 3600


@contextmanager
def atomic(target: Path) -> Iterator[Path]:
    """Yield a temporary path to write to, which replaces ``target`` when the block succeeds."""
    files.require_valid_name(target)
    temporary = target.with_name(f".{uuid.uuid4().hex}-{_MACHINE}-{os.getpid()}.partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        sweep(target.parent)
        yield temporary
        with files.with_retries(lambda: temporary.open("rb+")) as written:
            os.fsync(written.fileno())
        files.with_retries(lambda: temporary.replace(target))
    except OSError as error:
        raise FrontierError(
            f"Could not write {target}: {files.reason(error)}. Nothing stored was changed."
        ) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_bytes(target: Path, content: bytes) -> None:
    with atomic(target) as temporary:
        temporary.write_bytes(content)


@contextmanager
def restored_on_failure(target: Path) -> Iterator[None]:
    """Restore ``target`` to its present state if the block raises a `FrontierError`.

    This is for files that must change together, where a later write may fail.
    """

    def content() -> bytes | None:
        return files.with_retries(target.read_bytes) if target.exists() else None

    before = content()
    try:
        yield
    except FrontierError:
        if before is None:
            files.remove(target)
        elif content() != before:
            write_bytes(target, before)
        raise


def _is_abandoned(path: Path) -> bool:
    if not (name := _PARTIAL.fullmatch(path.name)):
        return False
    if name["machine"] == _MACHINE and name["pid"] == str(os.getpid()):
        return False
    if name["machine"] == _MACHINE and not psutil.pid_exists(int(name["pid"])):
        return True
    return path.stat().st_mtime < time.time() - _ABANDONED_SECONDS


def sweep(folder: Path, locked: bool = False) -> None:
    """Remove the temporary files that killed processes left behind.

    If the caller has ``locked`` the folder, no other process is writing there, so all are removed.
    """
    for path in folder.glob(".*.partial"):
        with suppress(OSError):
            if locked or _is_abandoned(path):
                path.unlink()
