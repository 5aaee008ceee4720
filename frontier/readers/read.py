"""Reading files, folders, zips, uploads and DataFrames. All go through these stages:

containers   folders, zips and uploads -> the files worth reading
formats      a file's bytes -> sheets, each a header and columns
publishers   Eurostat's or the UN's sheet -> one with ordinary headers
tables       a sheet -> a year-by-age grid for each population, sex and quantity
pairing      deaths with their exposures -> Counts, with warnings if they do not look right
rates_alone  or, for a life table, rates with no counts -> Rates
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from frontier.data import limits
from frontier.data.counts import Counts
from frontier.data.populations import resolve
from frontier.data.rates import Rates
from frontier.notices.errors import NO_MEMORY, FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers.ahead import map_ahead
from frontier.readers.containers import Source, Upload, gather
from frontier.readers.formats import sheets_of
from frontier.readers.formats.frames import frame_sheet
from frontier.readers.language.labels import RATES_ALONE
from frontier.readers.options import ReadOptions
from frontier.readers.pairing.by_population import to_counts
from frontier.readers.pairing.releases import only_newest
from frontier.readers.publishers import eurostat, un
from frontier.readers.rates_alone import to_rates
from frontier.readers.sheet import COMPRESSED, NoTable, Sheet
from frontier.readers.tables.series import Series, read_sheet

Input: TypeAlias = str | Path | Upload | pd.DataFrame

_SMALL_BYTES = 5_000_000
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


def _in_plain_layout(sheet: Sheet, options: ReadOptions) -> Sheet:
    return eurostat.in_plain_layout(sheet, options) or un.in_plain_layout(sheet, options) or sheet


def _pop_sheet(sheets: list[Sheet | NoTable], options: ReadOptions) -> Sheet:
    """Remove and return the first sheet, so that its memory is freed once it has been read."""
    sheet = sheets.pop(0)
    if isinstance(sheet, NoTable):
        raise sheet
    return _in_plain_layout(sheet, options)


def _sheets(source: Source, options: ReadOptions) -> list[Sheet | NoTable]:
    with source.open() as file:
        return sheets_of(source.name, file, options)


def _parse_files(
    sources: list[Source], options: ReadOptions
) -> Iterator[tuple[Source, list[Sheet | NoTable]]]:
    """Yield each file with its sheets, in order. Small files are parsed ahead on other threads."""
    are_small = all(s.size < _SMALL_BYTES and not s.name.endswith(COMPRESSED) for s in sources)
    if are_small and len(sources) > 1:
        return map_ahead(lambda source: _sheets(source, options), sources)
    return ((source, _sheets(source, options)) for source in sources)


def _wanted_sources(sources: list[Source], populations: str | Iterable[str] | None) -> list[Source]:
    """Return only the wanted populations' files, if every file's path names its population."""
    codes = [source.hmd_code or "" for source in sources]
    if populations is None or not sources or not all(codes):
        return sources
    wanted = resolve(populations, list(dict.fromkeys(codes)))
    return [source for source in sources if source.hmd_code in wanted]


def _read_inputs(
    inputs: Sequence[Input], options: ReadOptions
) -> tuple[list[Series], list[Notice]]:
    if not inputs:
        raise FrontierError("No files were given.")
    frames = [item for item in inputs if isinstance(item, pd.DataFrame)]
    files = [item for item in inputs if not isinstance(item, pd.DataFrame)]
    with ExitStack() as zips:
        sources, notices = gather(files, zips)
        series, sheet_notices = _read_sources(frames, sources, options)
    return series, notices + sheet_notices


def _cell_count(sheet: Sheet | NoTable) -> int:
    return len(sheet.lines) * len(sheet.columns) if isinstance(sheet, Sheet) else 0


def _read_sources(
    frames: list[pd.DataFrame], sources: list[Source], options: ReadOptions
) -> tuple[list[Series], list[Notice]]:
    notices: list[Notice] = []
    series: list[Series] = []

    def add(sheet: Sheet, code: str | None) -> None:
        sheet_series, sheet_notices = read_sheet(sheet, options, code)
        series.extend(sheet_series)
        notices.extend(sheet_notices)

    for frame in frames:
        add(_in_plain_layout(frame_sheet("DataFrame", frame), options), None)

    refusals: dict[NoTable, list[str]] = {}  # each with the populations of the rest of its file
    for source, sheets in _parse_files(
        sources if frames else _wanted_sources(sources, options.wanted), options
    ):
        sizes = [_cell_count(sheet) for sheet in sheets]
        refused: dict[NoTable, int] = {}
        earlier = len(series)
        for size in sizes:
            try:
                add(_pop_sheet(sheets, options), source.hmd_code)
            except NoTable as refusal:
                refused[refusal] = size
        is_nothing_read = len(refused) == len(sizes)
        is_chosen_sheet_refused = bool(options.sheets and refused)
        if (is_nothing_read or is_chosen_sheet_refused) and not source.member:
            # The largest sheet is the one that was most likely meant to be read.
            raise max(refused, key=refused.__getitem__)
        for error in refused:
            refusals[error] = [each.population for each in series[earlier:]]
        cells = sum(each.grid.values.size for each in series)
        limits.check(cells, 2 * limits.MAX_CELLS, "The files hold at least {} numbers")
    if not series and refusals:
        raise next(iter(refusals))
    if options.newest:
        series = only_newest(series, notices)
    for error, codes in refusals.items():
        message = f"Passed over: {error.message}"
        notices.append(Notice(message, Kind.READING, populations=codes, advice=error.advice))
    return series, notices


def read(
    inputs: Sequence[Input],
    options: ReadOptions | None = None,
    populations: str | Iterable[str] | None = None,
) -> Counts:
    """Return the counts in all the inputs, or raise one error that names the file and line.

    docs/data.md describes what can be read.
    """
    wanted = populations if isinstance(populations, str | None) else tuple(populations)
    options = replace(options or ReadOptions(), wanted=wanted)
    try:
        return to_counts(*_read_inputs(inputs, options), options)
    except MemoryError:
        raise FrontierError(NO_MEMORY) from None


def read_rates(inputs: Sequence[Input], options: ReadOptions) -> Rates | None:
    """Return the inputs' rates or probabilities, or None if they hold none or also hold counts."""
    try:
        series, notices = _read_inputs(inputs, options)
    except NoTable:
        return None
    if not series or any(each.quantity not in RATES_ALONE for each in series):
        return None
    return to_rates(series, notices)


def outline(inputs: Sequence[str | Path | Upload]) -> tuple[list[str], list[str]]:
    """Return the sheet names and column headers of the first files, for a user to choose from."""
    try:
        with ExitStack() as zips:
            sources = gather(list(inputs), zips)[0][:_OUTLINED_FILES]
            found = [sheet for source in sources for sheet in _sheets(source, ReadOptions())]
    except FrontierError:
        return [], []
    sheets = [sheet for sheet in found if isinstance(sheet, Sheet)]
    names = [sheet.name for sheet in sheets if sheet.name]
    headers = [header for sheet in sheets for header in sheet.header[:_OUTLINED_COLUMNS] if header]
    return list(dict.fromkeys(names)), list(dict.fromkeys(headers))
