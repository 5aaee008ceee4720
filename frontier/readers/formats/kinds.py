"""Telling a file's kind and compression from its first bytes."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from frontier.notices.errors import FrontierError
from frontier.readers.sheet import NoTable, as_path

OLD_EXCEL = b"\xd0\xcf\x11\xe0"

_START_BYTES = 300
_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_KINDS = {
    rb"PK[\x03\x05]|" + OLD_EXCEL: "workbook",
    rb"PAR1": "parquet",
    rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01": "stata",
}
_FROM_R = 'In R, write it as CSV: write.csv({}, "counts.csv", row.names = FALSE)'
_UNSUPPORTED = {
    rb"[XB]\n\x00|B\n[\x02\x03]\x00|A\n[23]\n": "an R object (.rds). "
    + _FROM_R.format('readRDS("FILE")'),
    rb"RD[XAB][23]\n": "an R workspace (.rda). " + _FROM_R.format('get(load("FILE"))'),
    rb"\$FL[23]": "an SPSS file. In SPSS, save it as CSV.",
    rb"%PDF": "a PDF. Get the table as CSV or Excel from its publisher.",
    rb"(?s).{257}ustar": "a tar archive. Unpack it, and give its folder.",
}


def start_of(file: IO[bytes], count: int = _START_BYTES) -> bytes:
    start = file.read(count)
    file.seek(0)
    return start


@contextmanager
def unpacked(name: str, file: IO[bytes]) -> Iterator[IO[bytes]]:
    """Yield the file as a decompressed stream, which is never held in memory whole.

    Damage shows only while the stream is read, and is then raised as a FrontierError.
    """
    try:
        start = start_of(file)
        for signature, unpack in _COMPRESSIONS.items():
            if re.match(signature, start):
                file = unpack(file)
        yield file
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError) as error:
        if isinstance(error, OSError) and error.errno:  # the disk's fault, and not the file's
            raise
        raise FrontierError(f"{name} is damaged or truncated. Download it again.") from error


def kind_of(name: str, file: IO[bytes]) -> str:
    """Return "workbook", "parquet", "stata" or "text". Raise for a known but unsupported kind."""
    start = start_of(file)
    for signature, what in _UNSUPPORTED.items():
        if re.match(signature, start):
            raise NoTable(f"{name} is {what.replace('FILE', as_path(name).name)}")
    return next((kind for signature, kind in _KINDS.items() if re.match(signature, start)), "text")
