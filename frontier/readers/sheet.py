"""A table as it was found in a file, before anything is known of what it means."""

from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np

from frontier.errors import FrontierError


class NoTable(FrontierError):
    """A file or sheet without counts, which a folder or workbook may well hold."""


def as_path(file: str) -> PurePosixPath:
    """A file's name from any system, or from inside a zip."""
    return PurePosixPath(file.replace("\\", "/"))


@dataclass(frozen=True, eq=False)
class Sheet:
    """Columns hold numbers or text.

    Attributes
    ----------
    name
        The sheet's own, in a workbook.
    title
        All that stands above the header.
    lines, widths
        Each row's line number, and its number of fields where a text file may vary in that.
    """

    file: str
    header: list[str]
    columns: list[np.ndarray]
    lines: np.ndarray
    name: str | None = None
    title: str = ""
    widths: np.ndarray | None = None
    delimiter: str | None = None
    notices: tuple[str, ...] = ()

    @property
    def origin(self) -> str:
        return f"{self.file}, sheet '{self.name}'" if self.name else self.file

    @property
    def stem(self) -> str:
        return as_path(self.file).stem

    @property
    def clues(self) -> list[str]:
        """Where it may say what it holds, most telling first."""
        return [self.title, self.name or "", self.stem]

    @property
    def last_row(self) -> int:
        return len(self.lines) - 1

    def error(self, row: int, problem: str, truncated: bool = False) -> FrontierError:
        said = f"{self.origin}, line {self.lines[row]}: {problem}"
        return FrontierError(f"{said} The file looks truncated." if truncated else said)
