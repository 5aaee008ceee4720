"""Hashes of the code behind a result, so that a cached result is not reused after a change."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from frontier.system.files import list_files
from frontier.system.paths import shipped

PACKAGE = Path(__file__).parents[1]

# Folders and files of this package. A test checks that they cover what fitting and scoring import.
MODEL_CODE = (
    "models",
    "inference",
    "fits",
    "data/counts.py",
    "data/plausibility.py",
    "life_tables/arithmetic.py",
    "notices",
    "options",
)
SCORING_CODE = ("assessment", "tables")

_LENGTH = 16


def _python_files(names: Iterable[str]) -> list[Path]:
    files: list[Path] = []
    for name in names:
        path = PACKAGE / name
        files += list_files(path, "**/*.py") if path.is_dir() else [path]
    return files


def _digest(files: Iterable[Path]) -> str:
    hasher = hashlib.sha256()
    for path in files:
        # Read as text, so that a checkout's line endings do not count.
        hasher.update(path.read_text(encoding="utf-8").encode())
    return hasher.hexdigest()[:_LENGTH]


@cache
def model_digest() -> str:
    """Return a hash of all the code that turns counts and settings into a fit."""
    return _digest([*_python_files(MODEL_CODE), *list_files(shipped("stan"), "**/*.stan")])


@cache
def compiled_digest() -> str:
    """Return a hash of the compiled functions and of the constants that are compiled into them."""
    return _digest(_python_files(["inference/compiled", "models/model.py", "models/likelihood.py"]))


@cache
def scoring_digest() -> str:
    """Return a hash of the further code that turns a fit and later counts into scores."""
    return _digest(_python_files(SCORING_CODE))
