"""Finding the data files among paths, folders, zips and uploads. Zips are read in place."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from frontier.data import limits
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers.publishers import hmd
from frontier.readers.sheet import unpacked_path

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".ods")  # these are zips too, but each is read as one file
_R_FILES = (".rds", ".rda", ".rdata")  # these are refused, with advice on how to export them
_TABLES = (
    ".txt",
    ".csv",
    ".tsv",
    ".tab",
    ".dat",
    ".xls",
    ".parquet",
    ".dta",
    *_WORKBOOKS,
    *_R_FILES,
)
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")  # a zip that has members, and an empty one
_SIDE_FOLDERS = {*hmd.SIDE_FOLDERS, "__MACOSX"}


@dataclass(frozen=True)
class Upload:
    """A file that is in memory."""

    name: str
    content: bytes


@dataclass(frozen=True)
class Source:
    """One file to read.

    If it is a ``member`` of a folder or zip, it may turn out to hold no table, which is no error.
    """

    name: str
    size: int
    open: Callable[[], IO[bytes]]
    member: bool = False
    folder: str = ""

    @property
    def path(self) -> PurePosixPath:
        return unpacked_path(self.name)

    @property
    def hmd_code(self) -> str | None:
        return hmd.code_in_path(self.folder / self.path)


def _open_member(archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> IO[bytes]:
    """Open a file in a zip. It yields at most its declared size, on which limits are checked."""
    try:
        return archive.open(info)
    except (zipfile.BadZipFile, EOFError, RuntimeError, NotImplementedError) as error:
        raise FrontierError(f"{name} is damaged or encrypted. Download it again.") from error


def open_zip(name: str, file: Path | io.BytesIO) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(file)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise FrontierError(f"{name} is damaged or truncated. Download it again.") from error
    limits.check(len(archive.infolist()), limits.MAX_MEMBERS, f"{name} has {{}} members")
    return archive


def _expand(source: Source, file: Path | io.BytesIO, zips: ExitStack) -> Iterator[Source]:
    """Yield the members of a zip, or the file itself if it is not a zip."""
    if isinstance(file, Path):
        with file.open("rb") as opened:
            start = opened.read(4)
    else:
        start = file.read(4)
    if start not in _ZIP_STARTS or source.path.suffix.lower() in _WORKBOOKS:
        yield source
        return
    limits.check(source.size, limits.MAX_FILE_BYTES, f"{source.name} has {{}} bytes")
    archive = zips.enter_context(open_zip(source.name, file))
    for info in archive.infolist():
        if not info.is_dir():
            name = f"{source.name}/{info.filename}"
            yield Source(
                name, info.file_size, partial(_open_member, archive, info, name), member=True
            )


def _sources_on_disk(path: Path, zips: ExitStack, member: bool = False) -> Iterator[Source]:
    if path.is_file():
        folder = "" if path.is_absolute() else Path.cwd().as_posix()
        source = Source(str(path), path.stat().st_size, lambda: path.open("rb"), member, folder)
        if member and path.suffix.lower() != ".zip":
            yield source
        else:
            yield from _expand(source, path, zips)
    elif path.is_dir():
        found = []
        for child in path.rglob("*"):
            found.append(child)
            limits.check(len(found), limits.MAX_MEMBERS, f"{path} has at least {{}} files")
        for child in sorted(found, key=lambda child: child.parts):  # Windows would ignore case
            is_hidden = any(part.startswith(".") for part in child.relative_to(path).parts)
            if child.is_file() and not is_hidden:
                yield from _sources_on_disk(child, zips, member=True)
    else:
        raise FrontierError(f"There is no file or folder {path}.")


def _data_files(members: list[Source]) -> list[Source]:
    """Return the members of a folder or zip that should be read.

    Of the HMD's many products, only each population's best source of deaths and its best source of
    exposures are kept.
    """
    tables = [
        source
        for source in members
        if source.path.suffix.lower() in _TABLES
        and not source.path.name.startswith((".", "~$"))
        and _SIDE_FOLDERS.isdisjoint(source.path.parts)
    ]
    products = {source: product for source in tables if (product := hmd.product_of(source.path))}
    if not products:
        return tables

    def population_and_role(source: Source) -> tuple[str | None, bool]:
        """Return the file's population, and whether it gives exposures rather than deaths."""
        return source.hmd_code, products[source] in hmd.FOR_EXPOSURES

    ranks = {source: hmd.PRODUCT_RANKS[product] for source, product in products.items()}
    best_rank: dict[tuple[str | None, bool], int] = {}
    for source, rank in ranks.items():
        best_rank[population_and_role(source)] = min(
            rank, best_rank.get(population_and_role(source), rank)
        )

    chosen = []
    for source in tables:
        if source not in products:
            if not hmd.is_other_product(source.path):
                chosen.append(source)
        elif ranks[source] == best_rank[population_and_role(source)]:
            # It must hold counts, so a fault in it is an error and not a notice.
            chosen.append(replace(source, member=False))
    return chosen


def gather(inputs: list[str | Path | Upload], zips: ExitStack) -> tuple[list[Source], list[Notice]]:
    """Return the files to read, and notices about those that were passed over.

    ``zips`` closes the archives, since Windows will not move or delete one that is left open.
    """
    chosen, notices = [], []
    for item in inputs:
        if isinstance(item, Upload):
            name = item.name
            source = Source(name, len(item.content), partial(io.BytesIO, item.content))
            found = list(_expand(source, io.BytesIO(item.content), zips))
        else:
            name = str(item)
            found = list(_sources_on_disk(Path(item).expanduser(), zips))
        wanted = _data_files(found) if all(source.member for source in found) else found
        if not wanted:
            raise FrontierError(
                f"{name} holds no data files. Expected the HMD's Deaths_1x1.txt and "
                "Exposures_1x1.txt, or tables as CSV, a workbook, Parquet or Stata."
            )
        if skipped := len(found) - len(wanted):
            message = f"{name}: {skipped:,} other files are not needed and were passed over."
            notices.append(Notice(message, Kind.READING))
        chosen += wanted
    for source in chosen:
        limits.check(source.size, limits.MAX_FILE_BYTES, f"{source.name} has {{}} bytes")
    total = sum(source.size for source in chosen)
    limits.check(total, limits.MAX_UNPACKED_BYTES, "The data files unpack to {} bytes")
    return chosen, notices
