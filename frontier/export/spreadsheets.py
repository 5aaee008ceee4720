"""Tables on their way out: marked with their origin, and with text kept as text."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from frontier.notices.errors import FrontierError

MAX_EXCEL_ROWS = 100_000
"""A workbook is built in memory, at about 500 bytes a cell."""
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ROWS_AT_ONCE = 50_000
_MEASURED_ROWS = 50
_WIDEST_COLUMN = 80  # characters


def _as_text(value: object) -> object:
    risky = isinstance(value, str) and value.startswith(_FORMULA_STARTS)
    return f"'{value}" if risky else value


def csv_parts(table: pd.DataFrame, header: bool = True) -> Iterator[str]:
    """CSV in which a spreadsheet finds no formula, in parts that take little memory."""
    text = table.select_dtypes(exclude=["number", "bool"]).columns
    for start in range(0, max(len(table), 1), _ROWS_AT_ONCE):
        part = table.iloc[start : start + _ROWS_AT_ONCE]
        safe = part.assign(**{name: part[name].map(_as_text) for name in text})
        yield safe.to_csv(index=False, header=header, float_format="%.10g", lineterminator="\n")
        header = False


def to_csv(table: pd.DataFrame) -> str:
    return "".join(csv_parts(table))


def printable(text: str) -> str:
    """Without the control characters that XML, and so Excel and PowerPoint, cannot hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", text)


def _dress(sheet: Any, formats: Mapping[str, str]) -> None:
    from openpyxl.styles import Alignment, Font

    wrapped = Alignment(wrap_text=True, vertical="top")
    for head, *cells in sheet.columns:
        form = formats.get(head.value)
        measured = [head] if form else [head, *cells[:_MEASURED_ROWS]]
        width = max(len(str(cell.value)) for cell in measured)
        sheet.column_dimensions[head.column_letter].width = np.clip(width + 2, 8, _WIDEST_COLUMN)
        head.font = Font(bold=True)
        for cell in (head, *cells):
            if isinstance(cell.value, str):
                cell.data_type = "s"  # or "=1+1" would be a formula
                if len(cell.value) > _WIDEST_COLUMN:
                    cell.alignment = wrapped
            elif form:
                cell.number_format = form


def to_excel(
    tables: Mapping[str, pd.DataFrame],
    about: Iterable[str] = (),
    formats: Mapping[str, str] | None = None,
) -> bytes:
    """A workbook with a sheet for each table, and one of their sources and notices.

    ``formats`` are Excel's, by column. They round what is shown, and not what is stored.
    """
    if (longest := max(map(len, tables.values()), default=0)) > MAX_EXCEL_ROWS:
        raise FrontierError(
            f"The table has {longest:,} rows, and a workbook takes {MAX_EXCEL_ROWS:,}. Write it as "
            "CSV, or select less."
        )
    said = list(about)
    for table in tables.values():
        if "source" in table.attrs:
            said += [f"Source: {table.attrs['source']}", *table.attrs.get("notices", ())]
    sheets = {**tables, "About": pd.DataFrame({"about": list(dict.fromkeys(said))})}
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="openpyxl") as writer:
        for name, table in sheets.items():
            clean = table.map(lambda value: printable(value) if isinstance(value, str) else value)
            clean.to_excel(writer, sheet_name=name, index=False, freeze_panes=(1, 0))
            _dress(writer.sheets[name], formats or {})
    return buffer.getvalue()
