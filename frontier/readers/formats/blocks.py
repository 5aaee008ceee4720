"""Reading the body of a large text file a block of lines at a time, in a few bytes per cell.

Arrow splits a block whose lines all have the same layout. Any other block is split line by line, so
the result is the same as for a small file.
"""

import csv
import io
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from frontier.data import limits
from frontier.readers.ahead import map_ahead
from frontier.readers.cells import Column, require_free_memory
from frontier.readers.formats.header import Row, body_of
from frontier.readers.sheet import Sheet

# A column with more distinct cells than these limits is kept as text instead of as codes.
_MAX_DISTINCT_IN_SAMPLE = 500  # among the first _SAMPLE_CELLS of a block
_SAMPLE_CELLS = 1_000
_MAX_DISTINCT = 20_000  # in the whole column


def split(text: str, delimiter: str, first_line: int = 1) -> tuple[list[Row], list[int]]:
    """Return the rows, and the line on which each begins, followed by the line after the last."""
    lines: Iterable[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    numbers = [first_line]
    for row in reader:
        rows.append(list(row))
        numbers.append(first_line + reader.line_num)
    return rows, numbers


def _compact(cells: pa.Array) -> pa.Array:
    """Return the cells without surrounding spaces, and as codes if few of them differ."""
    if pc.count_distinct(cells[:_SAMPLE_CELLS]).as_py() > _MAX_DISTINCT_IN_SAMPLE:
        return pc.utf8_trim_whitespace(cells)
    coded = cells.dictionary_encode()
    return pa.DictionaryArray.from_arrays(coded.indices, pc.utf8_trim_whitespace(coded.dictionary))


def _split_at_spaces(block: str) -> list[pa.Array] | None:
    lines = pc.ascii_trim_whitespace(pa.array(block.removesuffix("\n").split("\n")))
    rows = pc.ascii_split_whitespace(lines)
    cells, width = rows.flatten(), len(rows[0])
    if pc.count_distinct(rows.value_lengths()).as_py() > 1:
        return None
    return [cells.take(np.arange(place, len(cells), width)) for place in range(width)]


def _split_at_delimiter(block: str, delimiter: str) -> list[pa.Array] | None:
    odd_spacing = ("  ", "\t", "\n ", " \n") if delimiter == " " else (f'{delimiter} "', '\n "')
    if '"' in block and (block[0] == " " or any(spacing in block for spacing in odd_spacing)):
        return None
    first_rows, _ = split(block[: block.find("\n")], delimiter)
    if not first_rows or not 0 < len(first_rows[0]) <= limits.MAX_COLUMNS:
        return None
    names, content = [str(place) for place in range(len(first_rows[0]))], block.encode()
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(content),
            pyarrow.csv.ReadOptions(
                use_threads=False, block_size=len(content) + 1, column_names=names
            ),
            pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return [column.combine_chunks() for column in table.columns]


def _regular_columns(block: str, delimiter: str, header: Row) -> list[pa.Array] | None:
    """Return a block's columns, or None if it must be split line by line.

    Every line must be one row of the same width, and none may be empty or repeat the header.
    """
    require_free_memory()
    if delimiter == " " and '"' not in block:
        columns = _split_at_spaces(block)
    else:
        columns = _split_at_delimiter(block, delimiter)
    if not columns or len(columns[0]) != block.count("\n", 0, -1) + 1:
        return None
    columns = [_compact(column) for column in columns]
    for unwanted in ([""] * len(columns), [str(cell).strip() for cell in header]):
        matches = pa.scalar(True)
        for column, cell in zip(columns, unwanted, strict=False):
            matches = pc.and_(matches, pc.equal(column, cell))
            if not matches.true_count:
                break
        else:
            return None
    return columns


class _GrowingColumn:
    def __init__(self, empty_rows: int) -> None:
        self.known = {"": 0}
        self.codes = [np.zeros(empty_rows, np.int8)]
        self.texts: list[pa.Array] = []

    def add(self, cells: pa.Array) -> None:
        if not self.texts:
            is_coded = isinstance(cells, pa.DictionaryArray)
            if is_coded and len(self.known) + len(cells.dictionary) <= _MAX_DISTINCT:
                distinct = cells.dictionary.to_pylist()
                codes = [self.known.setdefault(text, len(self.known)) for text in distinct]
                smallest = np.min_scalar_type(-len(self.known))
                self.codes.append(np.array(codes, smallest)[cells.indices.to_numpy()])
                return
            known = pa.array(list(self.known))
            self.texts, self.codes = [known.take(codes) for codes in self.codes], []
        self.texts.append(cells.cast(pa.string()))

    def finish(self) -> Column:
        if self.texts:
            return pd.arrays.ArrowExtensionArray(pa.chunked_array(self.texts))
        return pd.Categorical.from_codes(np.concatenate(self.codes), list(self.known))


class _GrowingSheet:
    def __init__(self, start: Sheet) -> None:
        self.start, self.rows = start, 0
        self.columns: list[_GrowingColumn] = []
        self.lines: list[np.ndarray] = []
        self.widths: list[np.ndarray] = []

    def add(self, columns: list[pa.Array], lines: np.ndarray, widths: np.ndarray) -> None:
        self.columns += [_GrowingColumn(self.rows) for _ in columns[len(self.columns) :]]
        self.rows += len(lines)
        prefix = f"{self.start.file} has at least {{}}"
        limits.check(self.rows, limits.MAX_ROWS, f"{prefix} rows")
        limits.check(self.rows * len(self.columns), limits.MAX_TEXT_CELLS, f"{prefix} cells")
        for place, column in enumerate(self.columns):
            is_there = place < len(columns)
            column.add(columns[place] if is_there else _compact(pa.repeat("", len(lines))))
        self.lines.append(lines.astype(np.int32))
        self.widths.append(widths.astype(np.int16))

    def finish(self) -> Sheet:
        return replace(
            self.start,
            header=self.start.header + [""] * (len(self.columns) - len(self.start.header)),
            columns=[self.columns.pop(0).finish() for _ in range(len(self.columns))],
            lines=np.concatenate(self.lines),
            widths=np.concatenate(self.widths),
        )


def _to_arrow(columns: Iterable[Column]) -> list[pa.Array]:
    return [_compact(pa.array(column, pa.string())) for column in columns]


def append_blocks(start: Sheet, header: Row, line: int, blocks: Iterable[str]) -> Sheet:
    """Return the sheet ``start`` with the rows of ``blocks`` added. They begin on ``line``."""
    assert start.delimiter and start.widths is not None
    require_free_memory()
    sheet = _GrowingSheet(start)
    sheet.add(_to_arrow(start.columns), start.lines, start.widths)
    for block, columns in map_ahead(
        partial(_regular_columns, delimiter=start.delimiter, header=header), blocks
    ):
        if columns:
            count = len(columns[0])
            sheet.add(columns, line + np.arange(count), np.full(count, len(columns)))
            line += count
        else:
            body = body_of(start.file, *split(block, start.delimiter, line), header)
            sheet.add(_to_arrow(body.cells.T), body.lines, body.widths)
            line += block.count("\n")
    return sheet.finish()
