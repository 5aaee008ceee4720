"""The user's data library: one self-describing file a population."""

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


def _one(counts: Counts, code: str) -> Counts:
    """One population, without the sexes that it lacks."""
    own = counts.select([code])
    held = np.isfinite(own.deaths).any(axis=(0, 2, 3))
    sexes = tuple(sex for sex, present in zip(own.sexes, held, strict=True) if present)
    return replace(
        own, notices=(), sexes=sexes, deaths=own.deaths[:, held], exposure=own.exposure[:, held]
    )


def _renamed(own: Counts, code: str) -> Counts:
    """One population under another name."""
    old = own.populations[0]
    return replace(
        own,
        populations=(code,),
        releases={code: own.releases[old]} if old in own.releases else {},
        lower_open_ages={code: own.lower_open_ages[old]} if old in own.lower_open_ages else {},
    )


def _open_alike(old: Counts, new: Counts) -> bool:
    """Whether one population's open groups start at the same ages, in the years that both have."""
    held = [each.years[np.isfinite(each.deaths).any(axis=(0, 1, 3))] for each in (old, new)]
    shared = np.intersect1d(*held)
    one, other = (each.open_from()[0, np.isin(each.years, shared)] for each in (old, new))
    return old.open_ages == new.open_ages and np.array_equal(one, other)


def _follows(one: Counts, other: Counts) -> bool:
    """Whether one population's counts are a later release than the other's. Where the library
    did not record a date, the HMD's later release is the one with later years."""
    dates = [counts.releases.get(counts.populations[0]) for counts in (one, other)]
    if all(dates):
        return is_newer(*dates)
    return one.source == other.source == HMD and any(dates) and one.years[-1] > other.years[-1]


def _release(counts: Counts) -> str:
    date = counts.releases.get(counts.populations[0])
    return f"{f'the release of {date}' if date else 'an undated release'}, to {counts.years[-1]}"


def _refusal(old: Counts, new: Counts) -> FrontierError:
    name = name_of(new.populations[0])
    both = f"Your library holds {name} in {_release(old)}, and you gave {_release(new)}."
    if _follows(new, old):
        return FrontierError(f"{both} Nothing was added.", _TAKE_THE_NEWER)
    if _follows(old, new):
        return FrontierError(f"{both} Nothing was added.", _KEEP_OR_GO_BACK)
    return FrontierError(
        f"Your library already holds other counts for {name} ({old.source}). Nothing was added.",
        _REPLACE_OR_RENAME,
    )


class Library:
    """Writers take a lock and replace whole files, so readers need none."""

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
        """Changes whenever the library does."""
        found = ((path, path.stat()) for path in files.list_files(self.folder, "*.npz"))
        return tuple((str(path), stat.st_mtime_ns, stat.st_size) for path, stat in found)

    def entries(self) -> tuple[dict[str, dict[str, Any]], list[Notice]]:
        """What each population holds, and notices of files that cannot be read."""
        found, notices = {}, []
        for path in files.list_files(self.folder, "*.npz"):
            try:
                about = describe_file(path)
                found[about["populations"][0]] = about | {"path": path}
            except FrontierError as error:
                notices.append(Notice(error.message, Kind.STORAGE, advice=error.advice))
        return found, notices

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

    def _merged(self, new: Counts, overwrite: bool, newest: bool) -> tuple[Counts | None, str]:
        """What to store for one population, if anything, and the word for it."""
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
        # The later of two values stands, so the order matters only where they disagree.
        other_way = stack([new, old])
        agree = (
            _open_alike(old, new)
            and np.array_equal(merged.deaths, other_way.deaths, equal_nan=True)
            and np.array_equal(merged.exposure, other_way.exposure, equal_nan=True)
        )
        if agree:
            return (None, "unchanged") if merged.digest() == old.digest() else (merged, "extended")
        if newest and _follows(old, new):
            return None, "kept"
        if overwrite or (newest and _follows(new, old)):
            return new, "replaced"
        raise _refusal(old, new)

    def _set_aside(self, path: Path) -> None:
        copy = self.folder / "replaced" / f"{path.stem}-{time.time_ns()}.npz"
        write_bytes(copy, files.with_retries(path.read_bytes))

    def add(self, counts: Counts, overwrite: bool = False, newest: bool = False) -> dict[str, str]:
        """Store every population, or none. Replaced counts are kept in ``replaced/``."""
        if counts.simulated:
            raise FrontierError("These counts are simulated, and the library holds observed ones.")
        require_both(counts)
        outcomes = {}
        # Every file is written in full before the first one takes its place.
        with self._lock(), ExitStack() as undo, ExitStack() as pending:
            sweep(self.folder, locked=True)
            spellings = {code.casefold(): code for code in self.entries()[0]}
            for given in counts.populations:
                # Names that differ only in case are one population.
                is_stored = self._path(given).exists()
                code = given if is_stored else spellings.get(given.casefold(), given)
                new = _renamed(_one(counts, given), code)
                stored, outcomes[code] = self._merged(new, overwrite, newest)
                if outcomes[code] == "replaced":
                    self._set_aside(self._path(code))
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
