"""Writing tables as CSV or Excel, so that a spreadsheet never takes text for a formula."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from frontier.notices.errors import FrontierError
from frontier.notices.notice import as_notices

MAX_EXCEL_ROWS = 100_000
"""The limit is low because a workbook is built in memory, at about 500 bytes a cell."""
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ROWS_AT_ONCE = 50_000
_MEASURED_ROWS = 50
_WIDEST_COLUMN = 80  # characters


def _escape_formula(value: object) -> object:
    looks_like_formula = isinstance(value, str) and value.startswith(_FORMULA_STARTS)
    return f"'{value}" if looks_like_formula else value


def csv_parts(table: pd.DataFrame, header: bool = True) -> Iterator[str]:
    """Yield a table as CSV, in parts to save memory. Text that looks like a formula is escaped."""
    text_columns = table.select_dtypes(exclude=["number", "bool"]).columns
    for start in range(0, max(len(table), 1), _ROWS_AT_ONCE):
        part = table.iloc[start : start + _ROWS_AT_ONCE]
        safe = part.assign(**{name: part[name].map(_escape_formula) for name in text_columns})
        yield safe.to_csv(index=False, header=header, float_format="%.10g", lineterminator="\n")
        header = False


def to_csv(table: pd.DataFrame) -> str:
    return "".join(csv_parts(table))


def printable(text: str) -> str:
    """Replace with spaces the control characters that Excel and PowerPoint's XML cannot hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", text)


def _format_sheet(sheet: Any, formats: Mapping[str, str]) -> None:
    from openpyxl.styles import Alignment, Font

    wrapped = Alignment(wrap_text=True, vertical="top")
    for header, *cells in sheet.columns:
        number_format = formats.get(header.value)
        measured = [header] if number_format else [header, *cells[:_MEASURED_ROWS]]
        width = max(len(str(cell.value)) for cell in measured)
        sheet.column_dimensions[header.column_letter].width = np.clip(width + 2, 8, _WIDEST_COLUMN)
        header.font = Font(bold=True)
        for cell in (header, *cells):
            if isinstance(cell.value, str):
                cell.data_type = "s"  # otherwise "=1+1" would be a formula
                if len(cell.value) > _WIDEST_COLUMN:
                    cell.alignment = wrapped
            elif number_format:
                cell.number_format = number_format


def to_excel(
    tables: Mapping[str, pd.DataFrame],
    about: Iterable[str] = (),
    formats: Mapping[str, str] | None = None,
) -> bytes:
    """Return a workbook with a sheet for each table, and one for their sources and notices.

    ``formats`` maps columns to Excel's number formats. They round what is shown, and not what is
    stored.
    """
    if (longest := max(map(len, tables.values()), default=0)) > MAX_EXCEL_ROWS:
        raise FrontierError(
            f"The table has {longest:,} rows, and a workbook takes {MAX_EXCEL_ROWS:,}. Write it as "
            "CSV, or select less."
        )
    about_lines = list(about)
    for table in tables.values():
        if "source" in table.attrs:
            # A workbook's reader has no use for advice on arguments, flags or controls.
            messages = [notice.message for notice in as_notices(table.attrs.get("notices", ()))]
            about_lines += [f"Source: {table.attrs['source']}", *messages]
    sheets = {**tables, "About": pd.DataFrame({"about": list(dict.fromkeys(about_lines))})}
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="openpyxl") as writer:
        for name, table in sheets.items():
            clean = table.map(lambda value: printable(value) if isinstance(value, str) else value)
            clean.to_excel(writer, sheet_name=name, index=False, freeze_panes=(1, 0))
            _format_sheet(writer.sheets[name], formats or {})
    return buffer.getvalue()
