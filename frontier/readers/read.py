"""The one way in for files, folders, zips, uploads and DataFrames. Its stages:

containers   folders, zips and uploads -> the files worth reading
formats      a file's bytes -> sheets, each a header and columns
columns      which column of a sheet holds what
rows         which rows hold counts, with their labels
series       a sheet -> a year-by-age array for each population, sex and quantity
pairing      deaths with their exposures -> Counts
rates_alone  or, for a life table, rates with no counts -> Rates
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from frontier.data import limits
from frontier.data.counts import Counts
from frontier.data.populations import resolve
from frontier.data.rates import Rates
from frontier.errors import FrontierError
from frontier.readers.containers import Source, Upload, gather
from frontier.readers.formats import sheets_of
from frontier.readers.formats.frames import frame_sheet
from frontier.readers.labels import RATES_ALONE
from frontier.readers.options import ReadOptions
from frontier.readers.pairing import to_counts
from frontier.readers.rates_alone import to_rates
from frontier.readers.releases import only_newest
from frontier.readers.series import Series, read_sheet
from frontier.readers.sheet import NoTable, Sheet

Input: TypeAlias = str | Path | Upload | pd.DataFrame

_PARSED_AHEAD = 2
_OUTLINED_FILES = 4
_OUTLINED_COLUMNS = 40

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
    return sheets_of(source.name, source.load(), options)


def _parsed(
    sources: list[Source], options: ReadOptions
) -> Iterator[tuple[Source, list[Sheet | NoTable]]]:
    """Each file's sheets, in order. The next files are parsed meanwhile."""
    with ThreadPoolExecutor(_PARSED_AHEAD) as pool:
        ahead: deque[Future[list[Sheet | NoTable]]] = deque()
        for index, source in enumerate(sources):
            for later in sources[index + len(ahead) : index + 1 + _PARSED_AHEAD]:
                ahead.append(pool.submit(copy_context().run, _sheets, later, options))
            yield source, ahead.popleft().result()


def _narrow(sources: list[Source], populations: str | Iterable[str] | None) -> list[Source]:
    """Where every file's name says whose it is, only the wanted ones are opened."""
    codes = [source.hmd_code or "" for source in sources]
    if populations is None or not sources or not all(codes):
        return sources
    wanted = resolve(populations, list(dict.fromkeys(codes)))
    return [source for source in sources if source.hmd_code in wanted]


def _series(
    inputs: Sequence[Input], options: ReadOptions, populations: str | Iterable[str] | None = None
) -> tuple[list[Series], list[str]]:
    frames = [item for item in inputs if isinstance(item, pd.DataFrame)]
    sources, notices = gather([item for item in inputs if not isinstance(item, pd.DataFrame)])
    series: list[Series] = []
    for frame in frames:
        found, said = read_sheet(frame_sheet("DataFrame", frame), options, None)
        series += found
        notices += said

    refusals: list[NoTable] = []
    for source, sheets in _parsed(sources if frames else _narrow(sources, populations), options):
        passed: list[NoTable] = []
        for sheet in sheets:
            try:
                if isinstance(sheet, NoTable):
                    raise sheet
                found, said = read_sheet(sheet, options, source.hmd_code)
                series += found
                notices += said
            except NoTable as nothing:
                passed.append(nothing)
        nothing_read = len(passed) == len(sheets)
        chosen_sheet_failed = bool(options.sheets and passed)
        if (nothing_read or chosen_sheet_failed) and not source.member:
            # The longest refusal is that of the sheet which came nearest to being read.
            raise max(passed, key=lambda refusal: len(str(refusal)))
        refusals += passed
        cells = sum(each.values.size for each in series)
        limits.check(cells, 2 * limits.MAX_CELLS, "The files hold at least {} numbers")
    if not series:
        raise refusals[0] if refusals else FrontierError("No files were given.")
    if options.newest:
        series = only_newest(series, notices)
    return series, [*notices, *(f"Passed over: {refusal}" for refusal in refusals)]


def read(
    inputs: Sequence[Input],
    options: ReadOptions | None = None,
    populations: str | Iterable[str] | None = None,
) -> Counts:
    """Read everything, or raise one error that names the file and line. See docs/data.md."""
    counts = to_counts(*_series(inputs, options or ReadOptions(), populations))
    if populations is None:
        return counts
    return replace(counts.select(populations), notices=counts.notices)


def read_rates(inputs: Sequence[Input], options: ReadOptions) -> Rates | None:
    """Rates or probabilities alone. None if the files hold none, or hold counts too."""
    try:
        series, notices = _series(inputs, options)
    except NoTable:
        return None
    if any(each.quantity not in RATES_ALONE for each in series):
        return None
    return to_rates(series, notices)


def outline(inputs: Sequence[str | Path | Upload]) -> tuple[list[str], list[str]]:
    """The sheet names and column headers of the first files, for a user to map."""
    try:
        sources, _ = gather(list(inputs))
        found = [
            sheet
            for source in sources[:_OUTLINED_FILES]
            for sheet in _sheets(source, ReadOptions())
        ]
    except FrontierError:
        return [], []
    sheets = [sheet for sheet in found if isinstance(sheet, Sheet)]
    names = [sheet.name for sheet in sheets if sheet.name]
    headers = [header for sheet in sheets for header in sheet.header[:_OUTLINED_COLUMNS] if header]
    return list(dict.fromkeys(names)), list(dict.fromkeys(headers))
