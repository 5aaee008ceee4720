"""Reading text files, whatever their encoding and delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import IO

from frontier.data import limits
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers.formats.blocks import append_blocks, split
from frontier.readers.formats.header import SEARCHED_LINES, find_header, sheet_from_rows
from frontier.readers.formats.kinds import start_of
from frontier.readers.options import ReadOptions
from frontier.readers.publishers import eurostat, hmd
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
HEADER_CHARACTERS = 100_000
BLOCK_CHARACTERS = 2_000_000
_MAX_LINE_LENGTH = 1_000_000
_MAX_LINES_IN_A_CELL = 1000
_HMD_BLOCKS = 4  # any one population's HMD file is shorter than this many blocks

_HTML = re.compile(r"(?is)\s*(<\?xml.*?>\s*)?(<!--.*?-->\s*)?<(!doctype|html|head|body)")
# The weight of a header's score under each delimiter. Spaces also split titles, so they count less.
_DELIMITERS = {"\t": 1, ";": 1, ",": 1, "|": 1, " ": 0.25}


def _wide_encoding(start: bytes) -> str | None:
    """Return the encoding if a file's first bytes show UTF-16 or UTF-32, and otherwise None."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    # In UTF-16, every other byte of plain text is zero.
    if start.count(0) > len(start) / 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def _blocks(name: str, text: IO[str]) -> Iterator[str]:
    """Yield the text in blocks of whole lines. A block does not end inside a quoted cell."""
    size = 0
    while block := text.read(BLOCK_CHARACTERS if size else HEADER_CHARACTERS):
        rest, quotes = [], block.count('"') if '"' in block else 0
        for _ in range(_MAX_LINES_IN_A_CELL):
            rest.append(line := text.readline(_MAX_LINE_LENGTH))
            if len(line) == _MAX_LINE_LENGTH:
                raise NoTable(f"{name} has a line of over {_MAX_LINE_LENGTH:,} characters.")
            quotes += line.count('"')
            if quotes % 2 == 0:
                break
        block += "".join(rest)
        size += len(block)
        limits.check(size, limits.MAX_FILE_BYTES, f"{name} has at least {{}} bytes")
        if "\r" in block:
            block = block.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        yield block.rstrip("\x1a\x00")  # \x1a is DOS's end-of-file mark


def _delimiter_and_header(name: str, head: str, options: ReadOptions) -> tuple[str, int]:
    if eurostat.BULK_HEADER.match(head):  # its first column contains commas
        return "\t", 0
    headers = {mark: find_header(split(head, mark)[0], options) for mark in _DELIMITERS}
    delimiter = max(headers, key=lambda mark: headers[mark].score * _DELIMITERS[mark])
    if not headers[delimiter].score:
        raise NoTable(f"{name} has no header row that names a year and an age. See the template.")
    return delimiter, headers[delimiter].row


def _sheet(name: str, blocks: Iterator[str], options: ReadOptions) -> Sheet:
    start = next(blocks, "").lstrip("\ufeff")
    if _HTML.match(start[:_HTML_CHARACTERS]):
        raise FrontierError(
            f"{name}, line 1: this is an HTML page, probably a login page saved in place of the "
            "data. Log in, and download the file again."
        )
    if not start.strip():
        raise NoTable(f"{name} is empty.")

    head = start.split("\n", SEARCHED_LINES)[:SEARCHED_LINES]
    next_blocks = list(islice(blocks, _HMD_BLOCKS))
    if len(next_blocks) < _HMD_BLOCKS and (
        sheet := hmd.sheet_as_published(name, [start, *next_blocks], head)
    ):
        return sheet
    delimiter, header_row = _delimiter_and_header(name, "\n".join(head), options)
    rows, lines = split(start, delimiter)
    sheet = replace(sheet_from_rows(name, rows, lines, header_row), delimiter=delimiter)
    if not next_blocks:
        return sheet
    return append_blocks(sheet, rows[header_row], lines[-1], chain(next_blocks, blocks))


def _read_in_encoding(
    name: str, file: IO[bytes], encoding: str, errors: str, options: ReadOptions
) -> Sheet:
    file.seek(0)
    try:
        text = io.TextIOWrapper(file, encoding, errors, newline="")
    except LookupError as error:
        raise FrontierError(f"There is no encoding {encoding!r}. Try utf-8 or cp1252.") from error
    try:
        return _sheet(name, _blocks(name, text), options)
    except csv.Error as error:
        raise NoTable(f"{name} cannot be split into fields: {error}.") from error
    finally:
        text.detach()  # or it would close the file


def text_sheet(name: str, file: IO[bytes], options: ReadOptions) -> Sheet:
    start = start_of(file, _ENCODING_BYTES)
    encoding = options.encoding or _wide_encoding(start)
    try:
        return _read_in_encoding(name, file, encoding or "utf-8", "strict", options)
    except UnicodeError as error:
        if encoding or 0 in start:
            raise NoTable(f"{name} is not text in {encoding or 'any encoding'}.") from error
    notice = Notice(
        f"{name} is not UTF-8 and was read as Windows-1252. If names look wrong, set the encoding.",
        Kind.READING,
    )
    return replace(_read_in_encoding(name, file, "cp1252", "replace", options), notices=(notice,))
