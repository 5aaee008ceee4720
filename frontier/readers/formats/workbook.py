"""Reading workbooks: .xlsx with openpyxl, and .xls, .xlsb and OpenDocument with calamine."""

import io
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from frontier.data import limits
from frontier.notices.errors import FrontierError
from frontier.readers.containers import open_zip
from frontier.readers.formats.header import Row, find_header, sheet_from_rows
from frontier.readers.formats.kinds import OLD_EXCEL
from frontier.readers.language.spelling import tidy
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet

_MIN_CELLS_PER_ROW = 10  # even an empty row takes memory

Book = dict[str, Callable[[], Iterable[Sequence[object]]]]
"""For each sheet's name, a function that returns its rows."""


def _open_with_openpyxl(name: str, content: bytes) -> Book:
    import openpyxl

    def rows(sheet: Any) -> Iterable[Sequence[object]]:
        sheet.reset_dimensions()  # the size that a sheet declares may be wrong
        return sheet.iter_rows(values_only=True)

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return {sheet.title: partial(rows, sheet) for sheet in book.worksheets}


def _open_with_calamine(name: str, content: bytes) -> Book:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def rows(title: str) -> Iterable[Sequence[object]]:
        sheet = book.get_sheet_by_name(title)
        last_row, last_column = sheet.end or (0, 0)
        cells = (last_row + 1) * (last_column + 1)
        limits.check(cells, limits.max_object_cells(), f"{name} has at least {{}} cells")
        for row in sheet.to_python(skip_empty_area=False):
            # calamine gives every number as a float, but a label must read 2001 and not 2001.0.
            yield [int(c) if isinstance(c, float) and c.is_integer() else c for c in row]

    return {title: partial(rows, title) for title in book.sheet_names}


def _rows_by_sheet(name: str, book: Book, wanted: Sequence[str]) -> dict[str, list[Row]]:
    titles = {tidy(title): title for title in book}
    if unknown := [title for title in wanted if tidy(title) not in titles]:
        raise FrontierError(f"{name} has no sheet {unknown[0]!r}. Choose from {', '.join(book)}.")
    found: dict[str, list[Row]] = {}
    cells = 0
    for title in [titles[tidy(title)] for title in wanted] or book:
        found[title] = []
        for row in book[title]():
            found[title].append(list(row))
            cells += max(len(row), _MIN_CELLS_PER_ROW)
            limits.check(cells, limits.max_object_cells(), f"{name} has at least {{}} cells")
    return found


def _read_workbook(name: str, content: bytes, wanted: Sequence[str]) -> dict[str, list[Row]]:
    if content.startswith(OLD_EXCEL):
        open_book = _open_with_calamine
        fault = "is an old or encrypted Excel file that cannot be opened. Save it as .xlsx or CSV."
    else:
        members = open_zip(name, io.BytesIO(content)).infolist()
        unpacked = sum(member.file_size for member in members)
        limits.check(unpacked, limits.MAX_WORKBOOK_BYTES, f"{name} unpacks to {{}} bytes")
        needs_calamine = any(
            member.filename in ("content.xml", "xl/workbook.bin") for member in members
        )
        open_book = _open_with_calamine if needs_calamine else _open_with_openpyxl
        fault = "is not an Excel workbook, or it is damaged."
    try:
        with warnings.catch_warnings(action="ignore"):
            return _rows_by_sheet(name, open_book(name, content), wanted)
    except (FrontierError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # whatever an XML parser raises, or a panic in calamine's Rust
        raise FrontierError(f"{name} {fault}") from error


def workbook_sheets(name: str, content: bytes, options: ReadOptions) -> list[Sheet | NoTable]:
    sheets: list[Sheet | NoTable] = []
    for title, rows in _read_workbook(name, content, options.sheets).items():
        header = find_header(rows, options)
        has_body = any(cell not in (None, "") for row in rows[header.row + 1 :] for cell in row)
        if header.score and has_body:
            sheet = sheet_from_rows(name, rows, range(1, len(rows) + 1), header.row)
            # A workbook's rows end at their last filled cell, so their widths say nothing.
            sheets.append(replace(sheet, name=title, widths=None))
        else:
            sheets.append(NoTable(f"{name}, sheet '{title}' has no header with years and ages."))
    return sheets
