"""Turning a file's bytes into sheets, with one module for each kind of file."""

from typing import IO

from frontier.data import limits
from frontier.readers.formats.frames import parquet_sheet, stata_sheet
from frontier.readers.formats.kinds import kind_of, unpacked
from frontier.readers.formats.text import text_sheet
from frontier.readers.formats.workbook import workbook_sheets
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet


def _read_all(name: str, file: IO[bytes], limit: int) -> bytes:
    content = bytearray()
    while part := file.read(limits.READ_AT_ONCE):
        content += part
        limits.check(len(content), limit, f"{name} has at least {{}} bytes")
    return bytes(content)


def sheets_of(name: str, packed: IO[bytes], options: ReadOptions) -> list[Sheet | NoTable]:
    """Return every table in a file. The kind of file is told from its content, not its name."""
    try:
        with unpacked(name, packed) as file:
            kind = kind_of(name, file)
            if kind == "text":
                return [text_sheet(name, file, options)]
            if kind == "workbook":
                return workbook_sheets(
                    name, _read_all(name, file, limits.MAX_BINARY_BYTES), options
                )
            read = parquet_sheet if kind == "parquet" else stata_sheet
            return [read(name, _read_all(name, file, limits.MAX_BINARY_BYTES))]
    except NoTable as refusal:
        return [refusal]
