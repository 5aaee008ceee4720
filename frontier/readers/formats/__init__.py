"""From a file's bytes to sheets: one module for each kind of file."""

from frontier.errors import FrontierError
from frontier.readers.formats.frames import parquet_sheet
from frontier.readers.formats.text import text_sheet
from frontier.readers.formats.workbook import workbook_sheets
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet

# How each kind of file begins.
_XLSX = b"PK"
_PARQUET = b"PAR1"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def sheets_of(name: str, content: bytes, options: ReadOptions) -> list[Sheet | NoTable]:
    """Every table in a file, by what it holds and not by its name."""
    if content.startswith(_XLSX):
        return workbook_sheets(name, content, options)
    if content.startswith(_PARQUET):
        return [parquet_sheet(name, content)]
    if content.startswith(_OLD_EXCEL):
        raise FrontierError(f"{name} is an old or encrypted Excel file. Save it as .xlsx or CSV.")
    try:
        return [text_sheet(name, content, options)]
    except NoTable as nothing:
        return [nothing]
