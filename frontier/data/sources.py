"""From files, folders, zips and uploads to the files worth reading. Zips are never unpacked."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

from frontier.data import limits
from frontier.errors import FrontierError

_TABLES = (".txt", ".csv", ".tsv", ".tab", ".dat", ".xlsx", ".xlsm", ".parquet")
_HMD_WANTED = re.compile(
    r"(?:(?P<code>[^.]+)\.)?(?P<kind>Deaths_1x1|Exposures_1x1|Deaths_lexis|Mx_1x1)\.txt", re.I
)
_HMD_OTHER = re.compile(
    r"(?:[^.]+\.)?(?:(?:c?Mx|c?Exposures|Deaths|[fmb]lt(?:per|coh)|E0(?:per|coh))_(?:\d+x\d+|lexis)"
    r"|Births|Population5?|E0per|E0coh)\.txt",
    re.I,
)


@dataclass(frozen=True)
class Upload:
    """A file that is in memory."""

    name: str
    content: bytes


@dataclass(frozen=True)
class Source:
    """One file. A ``member`` of a folder or zip may turn out to hold no table."""

    name: str
    size: int
    load: Callable[[], bytes]
    member: bool = False
    folder: str = ""

    @property
    def path(self) -> PurePosixPath:
        return PurePosixPath(self.name.replace("\\", "/"))

    @property
    def hmd_code(self) -> str | None:
        """The code in ``CODE.Deaths_1x1.txt`` or ``CODE/STATS/Deaths_1x1.txt``."""
        found = _HMD_WANTED.fullmatch(self.path.name)
        if found and found["code"] and re.fullmatch(r"[A-Z][A-Z0-9_]*|\d+", found["code"]):
            return found["code"]
        parts = (PurePosixPath(self.folder) / self.path).parts
        if found and len(parts) > 2 and parts[-2].upper() == "STATS":
            return parts[-3].removesuffix(".zip")
        return None


def _read_member(archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> bytes:
    try:
        with archive.open(info) as member:
            # Never more than the declared size, which the limits were checked against.
            return member.read(info.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError) as error:
        raise FrontierError(f"{name} is damaged or encrypted. Download it again.") from error


def open_zip(name: str, file: Path | io.BytesIO) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(file)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise FrontierError(f"{name} is damaged or truncated. Download it again.") from error
    limits.check(len(archive.infolist()), limits.MAX_MEMBERS, f"{name} has {{}} members")
    return archive


def _expand(source: Source, file: Path | io.BytesIO) -> Iterator[Source]:
    """The members of a zip, or any other file itself."""
    if isinstance(file, Path):
        with file.open("rb") as opened:
            start = opened.read(4)
    else:
        start = file.read(4)
    if start not in (b"PK\x03\x04", b"PK\x05\x06") or source.path.suffix.lower() in (
        ".xlsx",
        ".xlsm",
    ):
        yield source
        return
    limits.check(source.size, limits.MAX_FILE_BYTES, f"{source.name} has {{}} bytes")
    archive = open_zip(source.name, file)
    for info in archive.infolist():
        if not info.is_dir():
            name = f"{source.name}/{info.filename}"
            yield Source(name, info.file_size, partial(_read_member, archive, info, name), True)


def _on_disk(path: Path, member: bool = False) -> Iterator[Source]:
    if path.is_file():
        folder = "" if path.is_absolute() else Path.cwd().as_posix()
        source = Source(str(path), path.stat().st_size, path.read_bytes, member, folder)
        yield from (
            _expand(source, path) if not member or path.suffix.lower() == ".zip" else [source]
        )
    elif path.is_dir():
        found = []
        for child in path.rglob("*"):
            found.append(child)
            limits.check(len(found), limits.MAX_MEMBERS, f"{path} has at least {{}} files")
        for child in sorted(found):
            if child.is_file() and not any(
                p.startswith(".") for p in child.relative_to(path).parts
            ):
                yield from _on_disk(child, member=True)
    else:
        raise FrontierError(f"There is no file or folder {path}.")


def _choose(members: list[Source]) -> list[Source]:
    """Of the HMD's many products, deaths and exposures by single age and year."""
    tables = [
        source
        for source in members
        if source.path.suffix.lower() in _TABLES
        and not source.path.name.startswith((".", "~$"))
        and not {"InputDB", "DOCS", "CHECKS", "__MACOSX"} & set(source.path.parts)
    ]
    ranks = {"deaths_1x1": 0, "exposures_1x1": 0, "deaths_lexis": 1, "mx_1x1": 2}
    named = {
        s: found["kind"].lower() for s in tables if (found := _HMD_WANTED.fullmatch(s.path.name))
    }
    if not named:
        return tables

    def owner(source: Source) -> tuple[str, bool]:
        return source.hmd_code or "", named[source].startswith("exposures")

    best: dict[tuple[str, bool], int] = {}
    for source, kind in named.items():
        best[owner(source)] = min(ranks[kind], best.get(owner(source), 9))
    return [
        replace(source, member=source not in named)
        for source in tables
        if (
            ranks[named[source]] == best[owner(source)]
            if source in named
            else not _HMD_OTHER.fullmatch(source.path.name)
        )
    ]


def gather(inputs: list[str | Path | Upload]) -> tuple[list[Source], list[str]]:
    """The files to read, and notices about those passed over."""
    chosen, notices = [], []
    for item in inputs:
        if isinstance(item, Upload):
            name = item.name
            source = Source(name, len(item.content), partial(bytes, item.content))
            found = list(_expand(source, io.BytesIO(item.content)))
        else:
            name = str(item)
            found = list(_on_disk(Path(item).expanduser()))
        wanted = _choose(found) if all(source.member for source in found) else found
        if not wanted:
            raise FrontierError(
                f"{name} holds no data files. Expected the HMD's Deaths_1x1.txt and "
                "Exposures_1x1.txt, or CSV, Excel or Parquet tables."
            )
        if passed := len(found) - len(wanted):
            notices.append(f"{name}: {passed:,} other files are not needed and were passed over.")
        chosen += wanted
    for source in chosen:
        limits.check(source.size, limits.MAX_FILE_BYTES, f"{source.name} has {{}} bytes")
    total = sum(source.size for source in chosen)
    limits.check(total, limits.MAX_UNPACKED_BYTES, "The data files unpack to {} bytes")
    return chosen, notices
