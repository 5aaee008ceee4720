"""The one way in for files, folders, zips, uploads and DataFrames."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from frontier.data import limits
from frontier.data.assemble import assemble
from frontier.data.counts import Counts
from frontier.data.layout import ReadOptions
from frontier.data.pieces import Piece, read_sheet
from frontier.data.populations import resolve
from frontier.data.sheets import NoTable, Sheet, from_frame, sheets_of
from frontier.data.sources import Source, Upload, gather
from frontier.errors import FrontierError

Input: TypeAlias = str | Path | Upload | pd.DataFrame

TEMPLATE = """\
population,sex,year,age,deaths,exposure
Example,female,2020,0,30,10000
Example,female,2020,1,2,10100
Example,female,2020,2,1,10050
Example,male,2020,0,38,10500
Example,male,2020,1,3,10600
Example,male,2020,2,2,10550
"""


def _sheets(source: Source, options: ReadOptions) -> list[Sheet | NoTable]:
    mapped = list(options.columns.values())
    return sheets_of(source.name, source.load(), options.sheets, options.encoding, mapped)


def _parsed(
    sources: list[Source], options: ReadOptions
) -> Iterator[tuple[Source, list[Sheet | NoTable]]]:
    """Each file's sheets, in order. The next two files are parsed meanwhile."""
    with ThreadPoolExecutor(2) as pool:
        ahead: deque[Future[list[Sheet | NoTable]]] = deque()
        for index, source in enumerate(sources):
            for later in sources[index + len(ahead) : index + 3]:
                ahead.append(pool.submit(copy_context().run, _sheets, later, options))
            yield source, ahead.popleft().result()


def _narrow(sources: list[Source], populations: str | Iterable[str] | None) -> list[Source]:
    """Where every file's name says whose it is, only the wanted ones are opened."""
    codes = [source.hmd_code or "" for source in sources]
    if populations is None or not sources or not all(codes):
        return sources
    wanted = resolve(populations, list(dict.fromkeys(codes)))
    return [source for source in sources if source.hmd_code in wanted]


def read(
    inputs: Sequence[Input],
    options: ReadOptions | None = None,
    populations: str | Iterable[str] | None = None,
) -> Counts:
    """Read everything, or raise one error that names the file and line. See docs/data.md."""
    options = options or ReadOptions()
    frames = [item for item in inputs if isinstance(item, pd.DataFrame)]
    sources, notices = gather([item for item in inputs if not isinstance(item, pd.DataFrame)])
    pieces: list[Piece] = []
    for frame in frames:
        found, said = read_sheet(from_frame("DataFrame", frame), options, None)
        pieces += found
        notices += said

    refusals: list[NoTable] = []
    for source, sheets in _parsed(sources if frames else _narrow(sources, populations), options):
        passed: list[NoTable] = []
        for sheet in sheets:
            try:
                if isinstance(sheet, NoTable):
                    raise sheet
                found, said = read_sheet(sheet, options, source.hmd_code)
                pieces += found
                notices += said
            except NoTable as nothing:
                passed.append(nothing)
        asked_for = len(passed) == len(sheets) or (options.sheets and len(passed))
        if asked_for and not source.member:
            raise max(passed, key=lambda refusal: len(str(refusal)))
        refusals += passed
        cells = sum(piece.values.size for piece in pieces)
        limits.check(cells, 2 * limits.MAX_CELLS, "The files hold at least {} numbers")
    if not pieces:
        raise refusals[0] if refusals else FrontierError("No files were given.")
    counts = assemble(pieces, [*notices, *(f"Passed over: {refusal}" for refusal in refusals)])
    if populations is None:
        return counts
    return replace(counts.select(populations), notices=counts.notices)


def outline(inputs: Sequence[str | Path | Upload]) -> tuple[list[str], list[str]]:
    """The sheet names and column headers of the first files, for a user to map."""
    try:
        found = [
            s for source in gather(list(inputs))[0][:4] for s in _sheets(source, ReadOptions())
        ]
    except FrontierError:
        return [], []
    sheets = [sheet for sheet in found if isinstance(sheet, Sheet)]
    headers = dict.fromkeys(header for sheet in sheets for header in sheet.header[:40] if header)
    return list(dict.fromkeys(sheet.name for sheet in sheets if sheet.name)), list(headers)
