"""Digests of the code that decides a result, so that changed code never serves an old one."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from frontier.system.files import list_files
from frontier.system.paths import shipped

PACKAGE = Path(__file__).parents[1]

# Folders and files of this package. A test holds them to all that fitting and scoring import.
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
        # As text, so that a checkout's line endings do not count.
        hasher.update(path.read_text(encoding="utf-8").encode())
    return hasher.hexdigest()[:_LENGTH]


@cache
def model_digest() -> str:
    """Of all that turns counts and settings into a fit."""
    return _digest([*_python_files(MODEL_CODE), *list_files(shipped("stan"), "**/*.stan")])


@cache
def compiled_digest() -> str:
    """Of the functions that are compiled, and of the constants that they take in."""
    return _digest(_python_files(["inference/compiled", "models/model.py", "models/likelihood.py"]))


@cache
def scoring_digest() -> str:
    """Of what else turns a fit and later counts into scores."""
    return _digest(_python_files(SCORING_CODE))
