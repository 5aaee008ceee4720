"""Text files, whatever their encoding and delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterable
from dataclasses import replace

from frontier.errors import FrontierError
from frontier.readers import hmd
from frontier.readers.formats.header import SEARCHED_LINES, Row, find_header, sheet_from_rows
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet

# UTF-32's marks come first, since one of them begins with one of UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# How much of a file's start is looked at, for its encoding, for HTML, and for its header.
_ENCODING_BYTES = 400
_HTML_CHARACTERS = 2000
_HEADER_CHARACTERS = 200_000

_HTML = re.compile(r"(?is)\s*(<\?xml.*?>\s*)?(<!--.*?-->\s*)?<(!doctype|html|head|body)")
# What a header's score is worth with each. Spaces also split a title, so they are the last resort.
_DELIMITERS = {"\t": 1, ";": 1, ",": 1, "|": 1, " ": 0.25}


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, if a file's first bytes show it."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    # In UTF-16, every other byte of plain text is zero.
    if start.count(0) > len(start) / 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def _decode(name: str, content: bytes, chosen: str | None) -> tuple[str, tuple[str, ...]]:
    """The text, and a notice if its encoding is a guess."""
    start = content[:_ENCODING_BYTES]
    encoding = chosen or _wide_encoding(start)
    try:
        return content.decode(encoding or "utf-8").lstrip("\ufeff"), ()
    except LookupError as error:
        raise FrontierError(f"There is no encoding {chosen!r}. Try utf-8 or cp1252.") from error
    except UnicodeError as error:
        if encoding or 0 in start:
            raise NoTable(f"{name} is not text in {encoding or 'any encoding'}.") from error
    notice = (
        f"{name} is not UTF-8 and was read as Windows-1252. If names look wrong, set the encoding."
    )
    return content.decode("cp1252", errors="replace"), (notice,)


def _split(lines: Iterable[str], delimiter: str) -> tuple[list[Row], list[int]]:
    """The rows, and the line on which each begins."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    numbers = [1]
    for row in reader:
        rows.append(list(row))
        numbers.append(reader.line_num + 1)
    return rows, numbers


def _delimited_sheet(name: str, text: str, head: list[str], options: ReadOptions) -> Sheet:
    headers = {mark: find_header(_split(head, mark)[0], options) for mark in _DELIMITERS}
    delimiter = max(headers, key=lambda mark: headers[mark].score * _DELIMITERS[mark])
    if not headers[delimiter].score:
        raise NoTable(f"{name} has no header row that names a year and an age. See the template.")
    rows, lines = _split(io.StringIO(text), delimiter)
    return replace(sheet_from_rows(name, rows, lines, headers[delimiter].row), delimiter=delimiter)


def text_sheet(name: str, content: bytes, options: ReadOptions) -> Sheet:
    text, notices = _decode(name, content, options.encoding)
    if _HTML.match(text[:_HTML_CHARACTERS]):
        raise FrontierError(
            f"{name}, line 1: this is an HTML page, probably a login page saved in place of the "
            "data. Log in, and download the file again."
        )
    if "\r" in text:
        text = re.sub(r"\r*\n|\r", "\n", text)
    text = text.rstrip("\x1a\x00 \n")  # \x1a is DOS's end-of-file mark
    if not text or text.isspace():
        raise NoTable(f"{name} is empty.")

    head = text[:_HEADER_CHARACTERS].split("\n", SEARCHED_LINES)[:SEARCHED_LINES]
    if not notices and (sheet := hmd.tidy_sheet(name, text, head)):
        return sheet
    try:
        return replace(_delimited_sheet(name, text, head, options), notices=notices)
    except csv.Error as error:
        raise NoTable(f"{name} cannot be split into fields: {error}.") from error
