"""Writes that either happen whole or leave the old file as it was."""

import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from frontier.errors import FrontierError

_PARTIAL = ".partial"
_ABANDONED_SECONDS = 3600


@contextmanager
def atomic(target: Path) -> Iterator[Path]:
    """A temporary path to write to, which replaces ``target`` once the block has finished."""
    temporary = target.with_name(f".{uuid.uuid4().hex}{_PARTIAL}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        temporary.replace(target)
    except OSError as error:
        raise FrontierError(
            f"Could not write {target}: {error.strerror or error}. Nothing stored was changed."
        ) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_bytes(target: Path, content: bytes) -> None:
    with atomic(target) as temporary:
        temporary.write_bytes(content)


def sweep(folder: Path) -> None:
    """Remove what killed writers left behind more than an hour ago."""
    for path in folder.glob(f".*{_PARTIAL}"):
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                path.unlink()
