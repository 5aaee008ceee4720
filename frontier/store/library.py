"""The user's data library, which has one self-describing file for each population."""

import hashlib
import re
import time
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from frontier.data.combine import stack
from frontier.data.counts import Counts, require_both
from frontier.data.populations import HMD, name_of, preset_notices, resolve
from frontier.data.releases import is_newer
from frontier.notices.advice import Advice
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.store.countsfile import describe_file, load_counts, save_counts
from frontier.system import files
from frontier.system.atomic import atomic, restored_on_failure, sweep, write_bytes
from frontier.system.paths import home

EMPTY = Notice(
    "Your data library is empty.",
    Kind.EMPTY_LIBRARY,
    advice=Advice(
        python='Get real counts with no account by `frontier.download(source="eurostat")` (or '
        '"un") and keep them, or your own files, with `frontier.add_data`. Or try simulated counts '
        'with `data="practice"`.',
        command="Get real counts with no account by `frontier data download --source eurostat` "
        "(or `un`), add files with `frontier data add PATH`, or try simulated counts with "
        "`--data practice`.",
        app="Download or upload counts on the page Your data, or choose the practice data.",
    ),
)
_TAKE_THE_NEWER = Advice(
    python="To take the newer, pass `replace=True`.",
    command="To take the newer, add --replace.",
    app="To take the newer, tick “Replace stored counts that differ”.",
)
_KEEP_OR_GO_BACK = Advice(
    python="Keep the newer and add the rest with `newest=True`, or go back to the older with "
    "`replace=True`.",
    command="Keep the newer and add the rest with --newest, or go back to the older with "
    "--replace.",
    app="Tick “Keep the newest release of each population” to keep the newer and add the rest, or "
    "“Replace stored counts that differ” to go back to the older.",
)
_REPLACE_OR_RENAME = Advice(
    python="Replace them with `replace=True`, or read the new ones under another `name`.",
    command="Replace them with --replace, or add the new ones under another name with --name.",
    app="Tick “Replace stored counts that differ”, or give the new ones another “Name of the "
    "population”.",
)


def _one_population(counts: Counts, code: str) -> Counts:
    """Return one population's counts, without the sexes for which it has no deaths."""
    selected = counts.select([code])
    has_deaths = np.isfinite(selected.deaths).any(axis=(0, 2, 3))
    sexes = tuple(sex for sex, present in zip(selected.sexes, has_deaths, strict=True) if present)
    return replace(
        selected,
        notices=(),
        sexes=sexes,
        deaths=selected.deaths[:, has_deaths],
        exposure=selected.exposure[:, has_deaths],
    )


def _renamed(counts: Counts, code: str) -> Counts:
    """Return one population's counts under another code."""
    old_code = counts.populations[0]
    return replace(
        counts,
        populations=(code,),
        releases={code: counts.releases[old_code]} if old_code in counts.releases else {},
        lower_open_ages={code: counts.lower_open_ages[old_code]}
        if old_code in counts.lower_open_ages
        else {},
    )


def _has_same_open_ages(old: Counts, new: Counts) -> bool:
    """Return whether the open age groups start at the same ages, in the years that both have."""
    years_with_data = [
        each.years[np.isfinite(each.deaths).any(axis=(0, 1, 3))] for each in (old, new)
    ]
    shared = np.intersect1d(*years_with_data)
    one, other = (each.open_from()[0, np.isin(each.years, shared)] for each in (old, new))
    return old.open_ages == new.open_ages and np.array_equal(one, other)


def _is_later_release(one: Counts, other: Counts) -> bool:
    """Return whether ``one`` is a later release of a population than ``other``.

    If both are the HMD's and only one has a date, the later release is the one with later years.
    """
    dates = [counts.releases.get(counts.populations[0]) for counts in (one, other)]
    if all(dates):
        return is_newer(*dates)
    return one.source == other.source == HMD and any(dates) and one.years[-1] > other.years[-1]


def _describe_release(counts: Counts) -> str:
    date = counts.releases.get(counts.populations[0])
    return f"{f'the release of {date}' if date else 'an undated release'}, to {counts.years[-1]}"


def _conflict_error(old: Counts, new: Counts) -> FrontierError:
    name = name_of(new.populations[0])
    conflict = (
        f"Your library holds {name} in {_describe_release(old)}, and you gave "
        f"{_describe_release(new)}."
    )
    if _is_later_release(new, old):
        return FrontierError(f"{conflict} Nothing was added.", _TAKE_THE_NEWER)
    if _is_later_release(old, new):
        return FrontierError(f"{conflict} Nothing was added.", _KEEP_OR_GO_BACK)
    return FrontierError(
        f"Your library already holds other counts for {name} ({old.source}). Nothing was added.",
        _REPLACE_OR_RENAME,
    )


class Library:
    """The stored counts. Writers take a lock and replace whole files, so readers need no lock."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or home() / "library"

    def _path(self, code: str) -> Path:
        # The hash keeps names apart that differ only in case or in unsafe characters.
        digest = hashlib.sha256(code.encode()).hexdigest()[:8]
        return self.folder / f"{re.sub(r'[^A-Za-z0-9_]', '_', code)[:40]}-{digest}.npz"

    def _lock(self) -> FileLock:
        self.folder.mkdir(parents=True, exist_ok=True)
        return FileLock(self.folder / ".lock")

    def state(self) -> tuple[tuple[str, int, int], ...]:
        """Return a value that changes whenever the library does, for use as a cache key."""
        stats = ((path, path.stat()) for path in files.list_files(self.folder, "*.npz"))
        return tuple((str(path), stat.st_mtime_ns, stat.st_size) for path, stat in stats)

    def entries(self) -> tuple[dict[str, dict[str, Any]], list[Notice]]:
        """Return each stored population's description, and a notice for each unreadable file."""
        by_code, notices = {}, []
        for path in files.list_files(self.folder, "*.npz"):
            try:
                about = describe_file(path)
                by_code[about["populations"][0]] = about | {"path": path}
            except FrontierError as error:
                notices.append(Notice(error.message, Kind.STORAGE, advice=error.advice))
        return by_code, notices

    def load(self, populations: str | Iterable[str] | None = None) -> Counts:
        entries, notices = self.entries()
        if not entries:
            cause = notices[0] if notices else EMPTY
            raise FrontierError(cause.message, cause.advice)
        try:
            codes = list(entries) if populations is None else resolve(populations, list(entries))
        except FrontierError as error:
            message = " ".join([error.message, *(notice.message for notice in notices)])
            raise FrontierError(message, notices[0].advice if notices else None) from None
        counts = stack([load_counts(entries[code]["path"]) for code in codes])
        return replace(counts, notices=(*notices, *preset_notices(populations, codes)))

    def _merge_with_stored(
        self, new: Counts, overwrite: bool, newest: bool
    ) -> tuple[Counts | None, str]:
        """Return the counts to store for one population, or None, and the name of the outcome."""
        code = new.populations[0]
        if not self._path(code).exists():
            return new, "added"
        try:
            old = load_counts(self._path(code))
        except FrontierError as error:
            if overwrite and not isinstance(error, files.Denied):
                return new, "replaced"
            raise
        merged = stack([old, new])
        # In `stack` the later value wins, so the two orders differ only where the counts disagree.
        other_way = stack([new, old])
        agree = (
            _has_same_open_ages(old, new)
            and np.array_equal(merged.deaths, other_way.deaths, equal_nan=True)
            and np.array_equal(merged.exposure, other_way.exposure, equal_nan=True)
        )
        if agree:
            return (None, "unchanged") if merged.digest() == old.digest() else (merged, "extended")
        if newest and _is_later_release(old, new):
            return None, "kept"
        if overwrite or (newest and _is_later_release(new, old)):
            return new, "replaced"
        raise _conflict_error(old, new)

    def _back_up(self, path: Path) -> None:
        copy = self.folder / "replaced" / f"{path.stem}-{time.time_ns()}.npz"
        write_bytes(copy, files.with_retries(path.read_bytes))

    def add(self, counts: Counts, overwrite: bool = False, newest: bool = False) -> dict[str, str]:
        """Store every population, or none. Replaced counts are kept in ``replaced/``."""
        if counts.simulated:
            raise FrontierError("These counts are simulated, and the library holds observed ones.")
        require_both(counts)
        outcomes = {}
        # Every new file is written in full before any stored file is replaced.
        with self._lock(), ExitStack() as undo, ExitStack() as pending:
            sweep(self.folder, locked=True)
            spellings = {code.casefold(): code for code in self.entries()[0]}
            for given in counts.populations:
                # Names that differ only in case are one population.
                is_stored = self._path(given).exists()
                code = given if is_stored else spellings.get(given.casefold(), given)
                new = _renamed(_one_population(counts, given), code)
                stored, outcomes[code] = self._merge_with_stored(new, overwrite, newest)
                if outcomes[code] == "replaced":
                    self._back_up(self._path(code))
                if stored:
                    undo.enter_context(restored_on_failure(self._path(code)))
                    save_counts(stored, pending.enter_context(atomic(self._path(code))))
        return outcomes

    def remove(self, populations: str | Iterable[str]) -> tuple[str, ...]:
        with self._lock(), ExitStack() as undo:
            entries = self.entries()[0]
            if not entries:
                raise FrontierError(EMPTY.message, EMPTY.advice)
            codes = resolve(populations, list(entries))
            for code in codes:
                undo.enter_context(restored_on_failure(entries[code]["path"]))
                files.remove(entries[code]["path"])
        return codes
