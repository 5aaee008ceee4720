"""Eurostat's deaths (demo_magec) and populations (demo_pjan), in its bulk and SDMX-CSV layouts."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers import advice
from frontier.readers.cells import Column, as_text, factorize, map_cells, relabel
from frontier.readers.language import labels
from frontier.readers.language.dates import START, date_in, parse_year
from frontier.readers.options import ReadOptions
from frontier.readers.publishers.publications import only_countries, require_even_rows
from frontier.readers.sheet import NoTable, Publication, Sheet

CREDIT = "Eurostat"
DATASETS = {"demo_magec": "deaths", "demo_pjan": "population"}
BULK_HEADER = re.compile(r"(?:\w+,)+\w+\\(?:TIME_PERIOD|time)\b")
COUNTRIES = {
    "AD": "Andorra",
    "AL": "Albania",
    "AM": "Armenia",
    "AT": "Austria",
    "AZ": "Azerbaijan",
    "BA": "Bosnia and Herzegovina",
    "BE": "Belgium",
    "BG": "Bulgaria",
    "BY": "Belarus",
    "CH": "Switzerland",
    "CY": "Cyprus",
    "CZ": "Czechia",
    "DE": "Germany",
    "DK": "Denmark",
    "EE": "Estonia",
    "EL": "Greece",
    "ES": "Spain",
    "FI": "Finland",
    "FR": "France",
    "GE": "Georgia",
    "HR": "Croatia",
    "HU": "Hungary",
    "IE": "Ireland",
    "IS": "Iceland",
    "IT": "Italy",
    "LI": "Liechtenstein",
    "LT": "Lithuania",
    "LU": "Luxembourg",
    "LV": "Latvia",
    "MC": "Monaco",
    "MD": "Moldova",
    "ME": "Montenegro",
    "MK": "North Macedonia",
    "MT": "Malta",
    "NL": "Netherlands",
    "NO": "Norway",
    "PL": "Poland",
    "PT": "Portugal",
    "RO": "Romania",
    "RS": "Serbia",
    "RU": "Russia",
    "SE": "Sweden",
    "SI": "Slovenia",
    "SK": "Slovakia",
    "SM": "San Marino",
    "TR": "Türkiye",
    "UA": "Ukraine",
    "UK": "United Kingdom",
    "XK": "Kosovo",
}
# The same countries in other borders. They are read only when asked for.
OTHER_BORDERS = {"DE_TOT": "Germany (with the former GDR)", "FX": "France (metropolitan)"}
NEW_BORDERS = {"DE": 1991}
"""The year whose 1 January is the first in new borders, if the files lack the old borders then."""
_NAMES = COUNTRIES | OTHER_BORDERS
_CODES = {name: code for code, name in _NAMES.items()}
_LABELLED_AGGREGATE = re.compile(r"Euro(?:pean| area)|.* including |Metropolitan")
_FLAGGED = r"^([\d.]+|:) ?([a-z]+)$"
_DIMENSIONS = ("freq", "unit", "sex", "age", "geo")
_UNITS = {"yr": "life expectancies or other ages", "year": "life expectancies or other ages"}
_GET_COUNTS = advice.sentence("Get demo_magec and demo_pjan, or", advice.DOWNLOAD_EUROSTAT)


def _code(cell: object) -> str:
    """Return the code of a cell that Eurostat's data browser labelled: ``SE`` for ``SE:Sweden``."""
    return str(cell).split(":")[0].strip()


def _from_bulk(sheet: Sheet) -> tuple[dict[str, Column], dict[str, Column]]:
    """Return the bulk layout's dimensions, and each year's values without their flags.

    The dimensions share the first column, where commas separate them.
    """
    names = sheet.header[0].split("\\")[0].split(",")
    is_complete = map_cells(
        sheet.columns[0], lambda cell: str(cell).count(",") == len(names) - 1, bool
    )
    if not is_complete.all():
        row = int(is_complete.argmin())
        problem = f"{sheet.columns[0][row]!r} does not give {','.join(names)}."
        raise sheet.error(row, problem, truncated=row == sheet.last_row)

    def dimension(place: int) -> Column:
        return relabel(sheet.columns[0], lambda cell: cell.split(",")[place])

    def without_flags(column: Column) -> Column:
        if (texts := as_text(column)).null_count:
            return column
        bare = pc.replace_substring_regex(texts, _FLAGGED, r"\1")
        return pd.arrays.ArrowExtensionArray(bare)

    years = zip(sheet.header[1:], sheet.columns[1:], strict=True)
    dimensions = {name: dimension(place) for place, name in enumerate(names)}
    return dimensions, {year: without_flags(column) for year, column in years}


def _from_long(sheet: Sheet) -> tuple[dict[str, Column], dict[str, Column]]:
    """Return the long layout's dimensions, and its columns of years and values.

    The dimensions are the columns with lower-case headers. The rest hold labels or flags.
    """
    columns = dict(zip(map(_code, sheet.header), sheet.columns, strict=True))
    value = "OBS_VALUE" if "OBS_VALUE" in columns else "values"
    values = {"year": relabel(columns["TIME_PERIOD"], _code), "value": columns.pop(value)}
    return {name: relabel(columns[name], _code) for name in columns if name.islower()}, values


def _is_long(sheet: Sheet) -> bool:
    header = set(map(_code, sheet.header))
    return {"geo", "unit", "TIME_PERIOD"} <= header and bool(header & {"OBS_VALUE", "values"})


def _refuse_other_datasets(sheet: Sheet, dimensions: dict[str, Column]) -> None:
    table = f"{sheet.origin} is a Eurostat table"
    units = {str(unit).lower() for unit in pd.unique(dimensions.get("unit", np.array([])))}
    if others := sorted(units - {"nr", "number", "per", "person"}):
        what = _UNITS.get(others[0], f"figures in the unit {others[0].upper()}")
        raise NoTable(f"{table} of {what}, and holds no counts.", _GET_COUNTS)
    if lacking := [name for name in ("sex", "age", "geo") if name not in dimensions]:
        raise NoTable(f"{table} that is not by {lacking[0]}.", _GET_COUNTS)
    for name, column in dimensions.items():
        if name not in _DIMENSIONS and len(factorize(column)[1]) > 1:
            raise NoTable(f"{table} that is also by {name}.", _GET_COUNTS)


def _flag_notices(sheet: Sheet) -> list[Notice]:
    """Return one notice if any figure has a flag, and otherwise none."""
    for header, column in zip(sheet.header, sheet.columns, strict=True):
        if parse_year(header) or header.startswith("OBS_FLAG"):
            pattern = _FLAGGED if parse_year(header) else "[a-z]"
            if pc.any(pc.match_substring_regex(as_text(column), pattern)).as_py():
                message = "flags, such as b for a break in a series, are set aside."
                return [Notice(f"{sheet.origin}: {message}", Kind.READING)]
    return []


def _quantity(sheet: Sheet, order: list[str], options: ReadOptions) -> tuple[str, list[Notice]]:
    """Return the quantity that the sheet holds, with a notice if that is a guess.

    The bulk layout does not name its dataset.
    """
    if options.quantity:
        return options.quantity, []
    clues = " ".join([*(str(column[0]) for column in sheet.columns[:2]), sheet.stem]).lower()
    for dataset, quantity in DATASETS.items():
        if re.search(rf"{dataset}(?![a-z])", clues):
            return quantity, []
    if other := re.search(r"(?<![a-z])(?:demo|hlth|proj|migr|cens)_[a-z0-9_]+", clues):
        raise NoTable(
            f"{sheet.origin} is Eurostat's {other[0]}, and not deaths by age last birthday or "
            "populations on 1 January.",
            advice.combine(
                _GET_COUNTS, advice.sentence("If it does hold those,", advice.SET_QUANTITY)
            ),
        )
    if named := labels.quantity_in(sheet.stem):
        return named, []
    dataset = "demo_magec" if order.index("sex") < order.index("age") else "demo_pjan"
    guess = Notice(
        f"{sheet.origin} does not say what it holds. It is assumed to be {DATASETS[dataset]}, as "
        f"its columns are in the order of Eurostat's {dataset}.",
        Kind.READING,
        advice=advice.sentence("If not,", advice.SET_QUANTITY),
    )
    return DATASETS[dataset], [guess]


def _is_country(geo: str) -> bool:
    if re.fullmatch(r"[A-Z0-9_-]+", geo):
        return bool(re.fullmatch("[A-Z]{2}", geo)) and geo not in ("EU", "EA", *OTHER_BORDERS)
    return not _LABELLED_AGGREGATE.match(geo)


def in_plain_layout(sheet: Sheet, options: ReadOptions) -> Sheet | None:
    """Return the sheet with ordinary headers and country names, or None if it is not Eurostat's."""
    is_bulk = BULK_HEADER.match(sheet.header[0])
    if not is_bulk and not _is_long(sheet):
        return None
    require_even_rows(sheet)
    dimensions, values = _from_bulk(sheet) if is_bulk else _from_long(sheet)
    _refuse_other_datasets(sheet, dimensions)
    quantity, notices = _quantity(sheet, list(dimensions), options)

    geo = dimensions["geo"]
    columns = {
        "country": relabel(geo, lambda code: _NAMES.get(code, code)),
        "sex": dimensions["sex"],
        "age": dimensions["age"],
        **values,
    }
    publication = Publication(CREDIT, quantity, date_in(sheet.stem) or START, aliases=_CODES)
    plain = replace(
        sheet,
        header=list(columns),
        columns=list(columns.values()),
        widths=None,
        notices=(*sheet.notices, *notices, *_flag_notices(sheet)),
        publication=publication,
    )
    return only_countries(plain, map_cells(geo, _is_country, bool), options)
