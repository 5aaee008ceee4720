"""The CSV files of the UN's World Population Prospects: estimates, in thousands."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from frontier.data.spans import describe
from frontier.notices.kinds import Kind
from frontier.notices.marks import ESTIMATES, with_mark
from frontier.notices.notice import Notice
from frontier.readers.cells import Column, factorize, map_cells, relabel
from frontier.readers.language.dates import MIDDLE, date_in, parse_year
from frontier.readers.language.spelling import mentions
from frontier.readers.options import ReadOptions
from frontier.readers.publishers.publications import only_countries, require_even_rows
from frontier.readers.sheet import NoTable, Publication, Sheet

_LABELS = {"Location": "country", "Time": "year", "AgeGrp": "age", "Sex": "sex"}
# These columns only repeat a row's location, variant, year, age and sex in other forms.
_DESCRIPTIONS = re.compile(
    r"SortOrder|LocID|Notes|ISO[23]_code|SDMX_code|LocType(?:ID|Name)|ParentID|VarID|Variant|"
    r"MidPeriod|AgeGrp(?:Start|Span)|SexID"
)
_FIRST_AGGREGATE = 900  # location codes from here on are aggregates; used if there are no ISO codes
_THOUSANDS = 1000.0


def _is_country(columns: dict[str, Column]) -> np.ndarray:
    if "ISO3_code" in columns:
        return map_cells(
            columns["ISO3_code"], lambda code: bool(re.fullmatch("[A-Z]{3}", str(code))), bool
        )
    return pd.to_numeric(np.asarray(columns["LocID"]), errors="coerce") < _FIRST_AGGREGATE


def _without_projections(sheet: Sheet, revision: int) -> Sheet:
    """Return the sheet without the years that are projections.

    The estimates of a revision end with the year before it, or on 1 January of its own year.
    """
    assert sheet.publication
    last = revision if sheet.publication.population_date not in (MIDDLE, None) else revision - 1
    years = map_cells(sheet.columns[1], lambda label: parse_year(label) or 0, np.int16)
    if not (later := years > last).any():
        return sheet
    finding = f"{sheet.origin}: the years {describe(np.unique(years[later]))} are projections"
    if later.all():
        raise NoTable(f"{finding}. Get the file of estimates, which starts in 1950.")
    notice = Notice(f"{finding}, and are left out.", Kind.SELECTION)
    return replace(sheet.only(~later), notices=(*sheet.notices, notice))


def in_plain_layout(sheet: Sheet, options: ReadOptions) -> Sheet | None:
    """Return the sheet with ordinary headers, or None if it is not the UN's."""
    if not {"LocID", "Location", "Time", "AgeGrp"} <= set(sheet.header):
        return None
    require_even_rows(sheet)
    columns = dict(zip(sheet.header, sheet.columns, strict=True))
    plain = {ours: columns[theirs] for theirs, ours in _LABELS.items() if theirs in columns}
    plain["country"] = relabel(plain["country"], str)
    # The exposures have the same headers as the populations, so only the file's name tells.
    is_exposure = options.quantity == "exposure" or mentions(sheet.stem, "exposures?")
    for header, column in columns.items():
        if header not in _LABELS and not _DESCRIPTIONS.fullmatch(header):
            plain[re.sub("^Pop", "Exposure", header) if is_exposure else header] = column

    revision = re.search(r"WPP(\d{4})", sheet.stem)
    credit = f"UN World Population Prospects {revision[1] if revision else ''}".strip()
    is_july = re.search(r"Population(?:BySingleAge|ByAge5Group)", sheet.stem)
    first_rows = np.unique(factorize(plain["country"])[0], return_index=True)[1].tolist()
    codes = columns.get("ISO3_code", columns["LocID"])
    publication = Publication(
        with_mark(credit, ESTIMATES),
        quantity=None,
        population_date=MIDDLE if is_july else date_in(sheet.stem),
        unit=_THOUSANDS,
        aliases={plain["country"][row]: str(codes[row]) for row in first_rows if codes[row]},
    )
    sheet = replace(
        sheet,
        header=list(plain),
        columns=list(plain.values()),
        widths=None,
        publication=publication,
    )
    sheet = only_countries(sheet, _is_country(columns), options)
    return _without_projections(sheet, int(revision[1])) if revision else sheet
