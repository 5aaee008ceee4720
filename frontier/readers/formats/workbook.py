"""Excel workbooks."""

import io
import warnings
from collections.abc import Sequence
from dataclasses import replace

from frontier.data import limits
from frontier.errors import FrontierError
from frontier.readers import labels
from frontier.readers.containers import open_zip
from frontier.readers.formats.header import Row, find_header, sheet_from_rows
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet

# A cell is a Python object here, and so takes several times the memory of a number in an array.
_CELL_COST = 4
_LEAST_ROW_CELLS = 10  # even an empty row takes room


def _rows_by_sheet(name: str, content: bytes, wanted: Sequence[str]) -> dict[str, list[Row]]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    by_title = {labels.tidy(sheet.title): sheet for sheet in book.worksheets}
    for title in wanted:
        if labels.tidy(title) not in by_title:
            raise FrontierError(
                f"{name} has no sheet {title!r}. Choose from {', '.join(book.sheetnames)}."
            )
    found: dict[str, list[Row]] = {}
    for title in map(labels.tidy, wanted) if wanted else by_title:
        sheet = by_title[title]
        sheet.reset_dimensions()  # the size that a sheet declares may be wrong
        rows: list[Row] = []
        cells = 0
        for row in sheet.iter_rows(values_only=True):
            rows.append(list(row))
            cells += max(len(row), _LEAST_ROW_CELLS)
            limits.check(cells, limits.MAX_CELLS // _CELL_COST, f"{name} has at least {{}} cells")
        found[sheet.title] = rows
    return found


def workbook_sheets(name: str, content: bytes, options: ReadOptions) -> list[Sheet | NoTable]:
    unpacked = sum(info.file_size for info in open_zip(name, io.BytesIO(content)).infolist())
    limits.check(unpacked, limits.MAX_WORKBOOK_BYTES, f"{name} unpacks to {{}} bytes")
    try:
        with warnings.catch_warnings(action="ignore"):
            rows_by_sheet = _rows_by_sheet(name, content, options.sheets)
    except FrontierError:
        raise
    except Exception as error:  # openpyxl raises whatever its XML parser does
        raise FrontierError(f"{name} is not an Excel workbook, or it is damaged.") from error

    sheets: list[Sheet | NoTable] = []
    for title, rows in rows_by_sheet.items():
        header = find_header(rows, options)
        has_body = any(cell is not None for row in rows[header.row + 1 :] for cell in row)
        if header.score and has_body:
            sheet = sheet_from_rows(name, rows, range(1, len(rows) + 1), header.row)
            # A workbook's rows end at their last filled cell, so their widths say nothing.
            sheets.append(replace(sheet, name=title, widths=None))
        else:
            sheets.append(NoTable(f"{name}, sheet '{title}' has no header with years and ages."))
    return sheets
