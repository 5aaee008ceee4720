"""The cache of fits and scores, keyed by a hash of their data, settings and model code."""

import hashlib
import json
import re
import time
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
from filelock import FileLock, Timeout

from frontier.assessment.backtest import BacktestSettings
from frontier.data.counts import Counts
from frontier.fits.fit import Fit
from frontier.fits.settings import FitSettings
from frontier.inference.fitting import fit_counts
from frontier.notices.advice import Advice
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice, from_records, to_records
from frontier.store.fitfile import NewerFormat, read_fit, read_summary, write_fit
from frontier.store.legacy.records import upgrade_scores
from frontier.system import files
from frontier.system.atomic import sweep, write_bytes
from frontier.system.digests import model_digest, scoring_digest
from frontier.system.paths import home
from frontier.system.progress import Progress, quiet

SCORES_VERSION = 2
_SECONDS_A_DAY = 24 * 60 * 60
KEY = re.compile(r"[0-9a-f]{16}")


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def fit_key(counts: Counts, settings: FitSettings) -> str:
    return digest(counts.digest(), counts.source, asdict(settings), model_digest())


def backtest_key(counts: Counts, settings: BacktestSettings) -> str:
    return digest(fit_key(counts, settings.fit), asdict(settings), scoring_digest())


class FitCache:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or home() / "fits"

    def path(self, key: str) -> Path:
        return self.folder / f"{key}.nc"

    def paths(self) -> list[Path]:
        return files.list_files(self.folder, "*.nc")

    def _lock(self, key: str) -> FileLock:
        (self.folder / "locks").mkdir(parents=True, exist_ok=True)
        return FileLock(self.folder / "locks" / key)

    def get(self, key: str) -> Fit | None:
        """Return the cached fit, or None if there is no such fit or its file is damaged."""
        try:
            return read_fit(self.path(key)) if self.path(key).exists() else None
        except (NewerFormat, files.Denied):
            raise
        except FrontierError:
            return None

    def fit(self, counts: Counts, settings: FitSettings, progress: Progress = quiet) -> Fit:
        """Return the cached fit, or make and cache it. If two processes ask at once, one waits."""
        key = fit_key(counts, settings)
        with self._lock(key):
            if fit := self.get(key):
                return fit
            was_damaged = self.path(key).exists()
            fit = fit_counts(counts, settings, progress)
            try:
                write_fit(fit, self.path(key))
            except FrontierError as error:
                notice = Notice(f"The fit is not cached. {error}", Kind.NOT_CACHED)
                return replace(fit, notices=(*fit.notices, notice))
        if was_damaged:
            notice = Notice("The cached fit was damaged, and has been made again.", Kind.STORAGE)
            return replace(fit, notices=(*fit.notices, notice))
        return fit

    def adopt(self, content: bytes, name: str) -> str:
        """Check that the content of a fit's file is valid, store it, and return its key."""
        read_fit(content, name)
        key = hashlib.sha256(content).hexdigest()[:16]
        write_bytes(self.path(key), content)
        return key

    def listing(self) -> pd.DataFrame:
        """Return each fit's id, description, verdict, time saved and size, newest first."""
        rows = []
        for path in self.paths():
            try:
                description, verdict = read_summary(path)
            except NewerFormat:
                description, verdict = "saved by a newer Frontier", "unreadable"
            except files.Denied:
                description, verdict = "access is denied", "unreadable"
            except FrontierError:
                description, verdict = "damaged", "unreadable"
            with suppress(FileNotFoundError):
                stat = path.stat()
                saved = datetime.fromtimestamp(stat.st_mtime).isoformat(" ", "seconds")
                rows.append((path.stem, description, verdict, saved, round(stat.st_size / 1e6, 1)))
        table = pd.DataFrame(rows, columns=["id", "description", "verdict", "saved", "megabytes"])
        return table.sort_values("saved", ascending=False, ignore_index=True)

    def prune(self, keys: list[str] | None = None, older_than_days: float = 0) -> list[str]:
        """Remove these fits, or else all fits and scores past an age, and return their keys.

        A fit that is still being made is left alone.
        """
        for key in keys or []:
            if not (KEY.fullmatch(key) and self.path(key).exists()):
                advice = Advice(python="", command="See `frontier cache list`.", app="")
                raise FrontierError(f"The cache holds no fit {key}.", advice)
        sweep(self.folder)
        everything = [*self.paths(), *files.list_files(self.folder, "scores/*.json")]
        removed = []
        for path in list(map(self.path, keys)) if keys else everything:
            with suppress(Timeout, FileNotFoundError), self._lock(path.stem).acquire(timeout=0):
                if path.stat().st_mtime <= time.time() - older_than_days * _SECONDS_A_DAY:
                    files.remove(path)
                    removed.append(path.stem)
        return removed

    def scores(self, key: str) -> pd.DataFrame | None:
        """Return saved back-test scores, or None if they are missing or cannot be read."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            saved = json.loads((self.folder / "scores" / f"{key}.json").read_bytes())
            if saved["format_version"] < SCORES_VERSION:
                saved = upgrade_scores(saved)
            if saved["format_version"] <= SCORES_VERSION:
                table = pd.DataFrame(saved["columns"])
                table.attrs = saved["attrs"] | {"notices": from_records(saved["attrs"]["notices"])}
                return table
        return None

    def save_scores(self, key: str, table: pd.DataFrame) -> None:
        saved = {
            "format_version": SCORES_VERSION,
            "columns": table.to_dict("list"),
            "attrs": table.attrs | {"notices": to_records(table.attrs["notices"])},
        }
        write_bytes(self.folder / "scores" / f"{key}.json", json.dumps(saved).encode())
