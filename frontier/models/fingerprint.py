"""A digest of the code that decides a fit, so that a changed model never serves an old result."""

import hashlib
from functools import cache
from pathlib import Path

from frontier.paths import shipped


@cache
def model_digest() -> str:
    hasher = hashlib.sha256()
    for path in (
        *sorted(Path(__file__).parent.rglob("*.py")),
        *sorted(shipped("stan").rglob("*.stan")),
    ):
        hasher.update(path.read_text(encoding="utf-8").encode())
    return hasher.hexdigest()
