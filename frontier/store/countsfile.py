"""Counts on disk: a NumPy archive without pickles, stamped with its format's version."""

import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from frontier.data.counts import Counts
from frontier.data.spans import describe
from frontier.notices.advice import Advice
from frontier.notices.errors import FrontierError
from frontier.store.legacy.records import upgrade_counts
from frontier.system import files

FORMAT_VERSION = 3
_ARRAYS = ("years", "ages", "deaths", "exposure")
_LABELS = ("populations", "sexes", "open_ages", "sources", "notices")
_DAMAGE_ERRORS = (
    OSError,
    ValueError,
    KeyError,
    TypeError,
    EOFError,
    zipfile.BadZipFile,
    zlib.error,
)
_ADD_AGAIN = Advice(
    python="Add its data again, with `replace=True`.",
    command="Add its data again, with --replace.",
    app="Add its data again, and tick “Replace stored counts that differ”.",
)


@contextmanager
def _opened(path: Path) -> Iterator[tuple[dict[str, Any], Any]]:
    try:
        with (
            files.with_retries(lambda: path.open("rb")) as file,
            np.load(file, allow_pickle=False) as arrays,
        ):
            about = json.loads(arrays["about"].tobytes())
            if about["format_version"] > FORMAT_VERSION:
                raise FrontierError(f"{path} was written by a newer Frontier. Upgrade to read it.")
            yield upgrade_counts(about), arrays
    except FrontierError:
        raise
    except PermissionError as error:
        raise files.denied(path, error) from error
    except _DAMAGE_ERRORS as error:
        raise FrontierError(f"{path} is damaged.", _ADD_AGAIN) from error


def describe_file(path: Path) -> dict[str, Any]:
    """Return the description of a file's counts. This is quick, as the arrays are not read."""
    with _opened(path) as (about, _):
        return about


def load_counts(path: Path) -> Counts:
    with _opened(path) as (about, arrays):
        fields: dict[str, Any] = {name: tuple(about[name]) for name in _LABELS}
        fields["releases"] = dict(about["releases"])
        fields["lower_open_ages"] = {
            code: {int(year): age for year, age in by_year.items()}
            for code, by_year in about["lower_open_ages"].items()
        }
        return Counts(
            **fields, **{name: arrays[name] for name in _ARRAYS}, simulated=about["simulated"]
        )


def save_counts(counts: Counts, path: Path) -> None:
    ages = describe(counts.ages)
    about = {name: getattr(counts, name) for name in (*_LABELS, "simulated")} | {
        "format_version": FORMAT_VERSION,
        "releases": dict(counts.releases),
        "lower_open_ages": {
            code: dict(by_year) for code, by_year in counts.lower_open_ages.items()
        },
        "years": describe(counts.years[np.isfinite(counts.deaths).any(axis=(0, 1, 3))]),
        "ages": f"{ages}+" if counts.ages[-1] in counts.open_ages else ages,
    }
    arrays: dict[str, Any] = {name: getattr(counts, name) for name in _ARRAYS}
    with path.open("wb") as file:
        np.savez(file, about=np.frombuffer(json.dumps(about).encode(), np.uint8), **arrays)
