"""A table as it was found in a file, before anything is known of what it means."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

import numpy as np

from frontier.data.spans import describe
from frontier.notices.advice import Advice
from frontier.notices.errors import FrontierError
from frontier.notices.notice import Notice
from frontier.readers.cells import Column

COMPRESSED = (".gz", ".bz2", ".xz")
_MOST_RUNS = 12


class NoTable(FrontierError):
    """The refusal of a file or sheet that holds no counts.

    A folder or workbook may well contain such a one, so it can be passed over with a notice.
    """


def as_path(file: str) -> PurePosixPath:
    """Return a file's name as a path, whether it comes from any system or from inside a zip."""
    # macOS stores an accent separately from its letter, so the name would not match a typed one.
    return PurePosixPath(unicodedata.normalize("NFC", file).replace("\\", "/"))


def unpacked_path(file: str) -> PurePosixPath:
    """Return the path without a compression suffix: ``deaths.csv`` for ``deaths.csv.gz``."""
    path = as_path(file)
    return path.with_suffix("") if path.suffix.lower() in COMPRESSED else path


@dataclass(frozen=True)
class Publication:
    """What is known about a sheet's numbers from its publisher's layout.

    ``aliases`` maps each country's name to the publisher's code for it.
    """

    credit: str
    quantity: str | None
    population_date: str | None = None
    unit: float = 1.0
    aliases: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A header and its columns, which hold numbers or text.

    Attributes
    ----------
    name
        The sheet's name, if it is in a workbook.
    title
        All the text above the header.
    lines, widths
        Each row's line number, and its number of fields if that can vary, as in a text file.
    """

    file: str
    header: list[str]
    columns: list[Column]
    lines: np.ndarray
    name: str | None = None
    title: str = ""
    widths: np.ndarray | None = None
    delimiter: str | None = None
    notices: tuple[Notice, ...] = ()
    publication: Publication | None = None

    @property
    def origin(self) -> str:
        return f"{self.file}, sheet '{self.name}'" if self.name else self.file

    @property
    def stem(self) -> str:
        return unpacked_path(self.file).stem

    @property
    def clues(self) -> list[str]:
        """The texts that may say what the sheet holds, with the most reliable first."""
        return [self.title, self.name or "", self.stem]

    @property
    def last_row(self) -> int:
        return len(self.lines) - 1

    def only(self, kept: np.ndarray) -> "Sheet":
        """Return the sheet with only the rows where ``kept`` is true."""
        if kept.all():
            return self
        widths = None if self.widths is None else self.widths[kept]
        columns = [column[kept] for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[kept], widths=widths)

    def lines_of(self, rows: np.ndarray) -> str:
        """Return the rows' line numbers as text, such as ``lines 2-3, 8``. Long lists are cut."""
        runs = describe(self.lines[rows]).split(", ")
        if len(runs) > _MOST_RUNS:
            return f"{len(np.unique(rows)):,} lines: {', '.join(runs[:_MOST_RUNS])} and so on"
        return f"lines {', '.join(runs)}"

    def error(
        self, row: int, problem: str, advice: Advice | None = None, *, truncated: bool = False
    ) -> FrontierError:
        """Return the error for a problem in one row, which names the file and the line."""
        message = f"{self.origin}, line {self.lines[row]}: {problem}"
        if truncated:
            message += " The file looks truncated."
        return FrontierError(message, advice)
