"""From bytes to a header and columns, whatever the format, encoding and delimiter."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from frontier.data import labels, limits
from frontier.data.sources import open_zip
from frontier.errors import FrontierError

_HEADER_SEARCH = 100  # lines


class NoTable(FrontierError):
    """A file or sheet without counts, which a folder or workbook may well hold."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table as found. Columns hold numbers or text, and ``lines`` each row's line number."""

    file: str
    name: str | None
    title: str
    header: list[str]
    columns: list[np.ndarray]
    lines: np.ndarray
    widths: np.ndarray | None = None
    delimiter: str | None = None
    notices: tuple[str, ...] = ()

    @property
    def origin(self) -> str:
        return f"{self.file}, sheet '{self.name}'" if self.name else self.file

    def error(self, row: int, problem: str) -> FrontierError:
        return FrontierError(f"{self.origin}, line {self.lines[row]}: {problem}")


def _decode(name: str, content: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    start = content[:400]
    marks = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32"}
    marks |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
    marked = next((codec for mark, codec in marks.items() if start.startswith(mark)), None)
    if not marked and start.count(0) > len(start) / 3:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or marked or "utf-8").lstrip("\ufeff"), ()
    except LookupError as error:
        raise FrontierError(f"There is no encoding {encoding!r}. Try utf-8 or cp1252.") from error
    except UnicodeError as error:
        if encoding or marked or 0 in start:
            raise NoTable(
                f"{name} is not text in {encoding or marked or 'any encoding'}."
            ) from error
    notice = (
        f"{name} is not UTF-8 and was read as Windows-1252. If names look wrong, set the encoding."
    )
    return content.decode("cp1252", errors="replace"), (notice,)


def _header_score(cells: Sequence[object], mapped: Iterable[str]) -> int:
    """How many cells read as column names. A header has two or more."""
    texts = [str(cell).strip() for cell in cells if cell is not None and str(cell).strip()]
    wanted = {labels.words(header) for header in mapped}
    keys = [text for text in texts if labels.key_role(text) or labels.words(text) in wanted]
    years = [year for text in texts if (year := labels.parse_year(text))]
    if not keys:
        return len(years) if len(set(years)) == len(years) >= max(2, len(texts) - 1) else 0
    return (
        len(keys)
        + len(years)
        + sum(bool(labels.value_role(text) or labels.parse_age(text)) for text in texts)
    )


def _find_header(rows: list[list[object]], mapped: Iterable[str]) -> tuple[int, int]:
    """The best score, and the first row that has it."""
    scores = [_header_score(row, mapped) for row in rows[:_HEADER_SEARCH]]
    if max(scores, default=0) < 2:
        # Unknown names: the first full row of text that has numbers under it.
        for index, (row, below) in enumerate(pairwise(rows[:_HEADER_SEARCH])):
            numeric = [sum(bool(re.match(r"\s*\d", str(c))) for c in r) for r in (row, below)]
            if len(row) == len(below) >= 3 and all(row) and numeric[0] == 0 and numeric[1] >= 3:
                return 1, index
        return 0, 0
    return max(scores), scores.index(max(scores))


def _from_rows(
    file: str,
    name: str | None,
    rows: list[list[object]],
    lines: Sequence[int],
    at: int,
    delimiter: str | None = None,
    notices: tuple[str, ...] = (),
) -> Sheet:
    def text(cell: object) -> str:
        return "" if cell is None else str(cell).strip()

    title = "\n".join(" ".join(filter(None, map(text, row))) for row in rows[:at]).strip()
    header = [text(cell) for cell in rows[at]]
    kept = [i for i in range(at + 1, len(rows)) if rows[i] != rows[at] and any(map(text, rows[i]))]
    if not kept:
        raise NoTable(f"{file} has a header on line {lines[at]} and no rows under it.")
    widths = np.array([len(rows[index]) for index in kept])
    if widths[0] == len(header) + 1 and text(rows[kept[0]][-1]) and labels.parse_year(header[0]):
        header.insert(0, "")  # R leaves out the header of its row names
    limits.check(len(kept) * int(widths.max()), limits.MAX_CELLS, f"{file} has {{}} cells")
    header += [""] * (int(widths.max()) - len(header))
    body = np.full((len(kept), len(header)), "", dtype=object)
    for row, index in zip(body, kept, strict=True):
        row[: len(rows[index])] = [
            cell if isinstance(cell, float) else text(cell) for cell in rows[index]
        ]
    numbers = np.asarray(lines)[kept]
    found = widths if delimiter else None
    return Sheet(file, name, title, header, list(body.T), numbers, found, delimiter, notices)


def _split(lines: Iterable[str], delimiter: str) -> tuple[list[list[object]], list[int]]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[list[object]] = []
    numbers = [1]
    for row in reader:
        rows.append(list(row))
        numbers.append(reader.line_num + 1)
    return rows, numbers


def _clean_columns(name: str, text: str, head: list[str], at: int) -> Sheet | None:
    """The fast way through a tidy HMD file. Anything odd is left to the careful way."""
    header = head[at].split()
    counts = range(len(header) - 3, len(header))
    try:
        table = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=r"\s+",
            skiprows=at + 1,
            header=None,
            dtype={i: float if i in counts else "category" for i in range(len(header))},
            na_values={index: ["."] for index in counts},
            keep_default_na=False,
            skip_blank_lines=False,
            quoting=csv.QUOTE_NONE,
            low_memory=False,
        )
    except ValueError:
        return None
    if table.shape[1] != len(header) or table.select_dtypes("category").isna().any(axis=None):
        return None
    limits.check(table.size, limits.MAX_CELLS, f"{name} has {{}} cells")
    columns = [
        np.asarray(column.cat.categories, object)[column.cat.codes]
        if column.dtype == "category"
        else column.to_numpy()
        for _, column in table.items()
    ]
    lines = np.arange(len(table)) + at + 2
    return Sheet(name, None, "\n".join(head[:at]).strip(), header, columns, lines, None, " ")


def _text_sheet(name: str, content: bytes, encoding: str | None, mapped: list[str]) -> Sheet:
    text, notices = _decode(name, content, encoding)
    if re.match(r"(?is)\s*(<\?xml.*?>\s*)?(<!--.*?-->\s*)?<(!doctype|html|head|body)", text[:2000]):
        raise FrontierError(
            f"{name}, line 1: this is an HTML page, probably a login page saved in place of the "
            "data. Log in, and download the file again."
        )
    if "\r" in text:
        text = re.sub(r"\r*\n|\r", "\n", text)
    text = text.rstrip("\x1a\x00 \n")
    head = text[:200_000].split("\n", _HEADER_SEARCH)[:_HEADER_SEARCH]
    for at, line in enumerate(head[:5]):
        is_hmd = re.fullmatch(r" *(PopName +)?Year +Age +(Cohort +)?Female +Male +Total *", line)
        if is_hmd and not notices and (sheet := _clean_columns(name, text, head, at)):
            return sheet
    try:
        found = {mark: _find_header(_split(head, mark)[0], mapped) for mark in "\t;,| "}
        # Splitting at spaces also finds words in a title, so it is the last resort.
        delimiter = max(found, key=lambda mark: found[mark][0] / (4 if mark == " " else 1))
        if not found[delimiter][0]:
            raise NoTable(
                f"{name} is empty." if not text.strip() else
                f"{name} has no header row that names a year and an age. See the template."
            )  # fmt: skip
        rows, lines = _split(io.StringIO(text), delimiter)
    except csv.Error as error:
        raise NoTable(f"{name} cannot be split into fields: {error}.") from error
    return _from_rows(name, None, rows, lines, found[delimiter][1], delimiter, notices)


def _workbook(
    name: str, content: bytes, wanted: Sequence[str], mapped: list[str]
) -> list[Sheet | NoTable]:
    import openpyxl

    unpacked = sum(info.file_size for info in open_zip(name, io.BytesIO(content)).infolist())
    limits.check(unpacked, limits.MAX_WORKBOOK_BYTES, f"{name} unpacks to {{}} bytes")
    grids: dict[str, list[list[object]]] = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            titles = {labels.tidy(sheet.title): sheet for sheet in book.worksheets}
            if unknown := [title for title in wanted if labels.tidy(title) not in titles]:
                raise FrontierError(
                    f"{name} has no sheet {unknown[0]!r}. Choose from {', '.join(book.sheetnames)}."
                )
            for sheet in [titles[labels.tidy(title)] for title in wanted] or titles.values():
                sheet.reset_dimensions()
                rows, cells = grids.setdefault(sheet.title, []), 0
                for row in sheet.iter_rows(values_only=True):
                    rows.append(list(row))
                    cells += max(len(row), 10)
                    limits.check(cells, limits.MAX_CELLS // 4, f"{name} has at least {{}} cells")
    except FrontierError:
        raise
    except Exception as error:  # openpyxl raises whatever its XML parser does
        raise FrontierError(f"{name} is not an Excel workbook, or it is damaged.") from error
    sheets: list[Sheet | NoTable] = []
    for title, rows in grids.items():
        score, at = _find_header(rows, mapped)
        if score and any(cell is not None for row in rows[at + 1 :] for cell in row):
            sheets.append(_from_rows(name, title, rows, range(1, len(rows) + 1), at))
        else:
            sheets.append(NoTable(f"{name}, sheet '{title}' has no header with years and ages."))
    return sheets


def from_frame(name: str, frame: pd.DataFrame) -> Sheet:
    """A DataFrame as a sheet. Its index counts as columns if it is named or the table is wide."""
    limits.check(frame.size, limits.MAX_CELLS, f"{name} has {{}} cells")
    if frame.empty:
        raise NoTable(f"{name} has no rows.")
    if any(frame.index.names) or all(labels.parse_year(column) for column in frame.columns):
        frame = frame.reset_index(names=[level or "age" for level in frame.index.names])
    columns = [
        column.to_numpy(float, na_value=np.nan)
        if pd.api.types.is_float_dtype(column)
        else column.astype(object).where(column.notna(), "").astype(str).to_numpy(object)
        for _, column in frame.items()
    ]
    return Sheet(name, None, "", list(map(str, frame.columns)), columns, np.arange(len(frame)) + 1)


def _parquet(name: str, content: bytes) -> Sheet:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(io.BytesIO(content))
        cells = file.metadata.num_rows * file.metadata.num_columns
        limits.check(cells, limits.MAX_CELLS, f"{name} has {{}} cells")
        return from_frame(name, file.read().to_pandas())
    except (pa.ArrowException, OSError) as error:
        raise FrontierError(f"{name} is a damaged or truncated Parquet file.") from error


def sheets_of(
    name: str, content: bytes, wanted: Sequence[str], encoding: str | None, mapped: list[str]
) -> list[Sheet | NoTable]:
    """Every table in a file, by what it holds and not by its name."""
    if content.startswith(b"PK"):
        return _workbook(name, content, wanted, mapped)
    if content.startswith(b"PAR1"):
        return [_parquet(name, content)]
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise FrontierError(f"{name} is an old or encrypted Excel file. Save it as .xlsx or CSV.")
    try:
        return [_text_sheet(name, content, encoding, mapped)]
    except NoTable as nothing:
        return [nothing]
