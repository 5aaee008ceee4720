"""What is particular to the Human Mortality Database's files: their names, titles and layout."""

import csv
import io
import re
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from frontier.data import limits
from frontier.data.populations import NAMES
from frontier.readers.cells import Column
from frontier.readers.language.spelling import words
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet

SIDE_FOLDERS = {"InputDB", "DOCS", "CHECKS"}
FOR_DEATHS = ("deaths_1x1", "deaths_lexis", "mx_1x1", "deaths_5x1")
FOR_EXPOSURES = ("exposures_1x1", "population", "exposures_5x1")
PRODUCT_RANKS = {name: rank for own in (FOR_DEATHS, FOR_EXPOSURES) for rank, name in enumerate(own)}
"""The products that give counts. Of those for deaths, or for exposures, the lowest rank is read."""

_WANTED = re.compile(rf"(?:(?P<code>[^.]+)\.)?(?P<product>{'|'.join(PRODUCT_RANKS)})\.txt", re.I)
_OTHER = re.compile(
    r"(?:[^.]+\.)?(?:(?:c?Mx|c?Exposures|Deaths|[fmb]lt(?:per|coh)|E0(?:per|coh))_(?:\d+x\d+|lexis)"
    r"|Births|Population5?|E0per|E0coh)\.txt",
    re.I,
)
_CODE = re.compile(r"[A-Z][A-Z0-9_]*|\d+")
_HEADER = re.compile(r" *(PopName +)?Year +Age +(Cohort +)?Female +Male +Total *")
_HEADER_LINES = 5
_COUNT_COLUMNS = ["Female", "Male", "Total"]
_CODE_OF_TITLE = {name.casefold(): code for code, name in NAMES.items()} | {
    "republic of korea": "KOR",
    "the united states of america": "USA",
    "czech republic": "CZE",
    "france civilian": "FRACNP",
    "england and wales civilian": "GBRCENW",
    "new zealand maori": "NZL_MA",
    "new zealand non maori": "NZL_NM",
}


def product_of(path: PurePosixPath) -> str | None:
    """Return which of `PRODUCT_RANKS` a file's name shows it to be, or None."""
    found = _WANTED.fullmatch(path.name)
    return found["product"].lower() if found else None


def is_other_product(path: PurePosixPath) -> bool:
    return not product_of(path) and bool(_OTHER.fullmatch(path.name))


def code_in_path(path: PurePosixPath) -> str | None:
    """Return the code in ``CODE.Deaths_1x1.txt`` or ``CODE/STATS/Deaths_1x1.txt``, or None."""
    found = _WANTED.fullmatch(path.name)
    if not found:
        return None
    if found["code"] and _CODE.fullmatch(found["code"]):
        return found["code"]
    folders = path.parent.parts
    if len(folders) >= 2 and folders[-1].upper() == "STATS":
        return folders[-2].removesuffix(".zip")
    return None


def name_in_title(title: str) -> str | None:
    """Return the population in a title such as ``Iceland, Deaths (period 1x1)``, or None."""
    products = "Deaths|Exposure|Death rates|Life tables|Population size"
    found = re.match(rf"\s*([^\n]+?)\s*,\s*(?:{products})[^,\n]*\(", title)
    if not found:
        return None
    name = re.sub(r"(?i),? *(total|national) population|(?<=civilian) population", "", found[1])
    return _CODE_OF_TITLE.get(words(name), name.strip())


def release_of(sheet: Sheet) -> str | None:
    """Return the date of the sheet's release, if its title gives one."""
    found = re.search(r"Last modified: *([^;,\n]+)", sheet.title)
    return found[1].strip() if found else None


def has_total_last(sheet: Sheet) -> bool:
    """Return whether the last column is Total, which shows the HMD's layout even with no title."""
    return sheet.header[-1] == "Total"


def is_population_file(sheet: Sheet) -> bool:
    """Return whether this is the HMD's file of populations.

    They are those of 1 January, although the title does not say so.
    """
    is_named = re.fullmatch(r"(?:.*\.)?Population5?", sheet.stem) and sheet.delimiter == " "
    is_titled = re.match(r".*Population size.*Last modified", sheet.title)
    return sheet.header[-3:] == _COUNT_COLUMNS and bool(is_named or is_titled)


def refuse_other_products(sheet: Sheet, options: ReadOptions) -> None:
    """Raise if the sheet is an HMD product that holds no usable counts.

    Several have the same columns as the deaths, so they are told by their title and name.
    """
    get = "Get Deaths_1x1.txt and Exposures_1x1.txt."
    heading = sheet.title.split("\n")[0]
    heading_and_name = f"{heading} {sheet.stem}"
    if re.search(r"(?i:\(cohort)|(?<![A-Za-z])c(Exposures|Mx)_", heading_and_name):
        raise NoTable(f"{sheet.origin} is by birth cohort, not by calendar year. {get}")
    if options.rates_of:  # the HMD's life tables do hold rates
        return
    found = re.search(r"(?i)^(?:.*, *)?(life expectancy|life tables?|births)\b.*modified", heading)
    if found:
        raise NoTable(f"{sheet.origin} holds {found[1].lower()}, and no counts of deaths. {get}")
    if re.search(r"[fmb]ltper|E0per", sheet.stem):
        raise NoTable(f"{sheet.origin} holds life tables, and no counts of deaths. {get}")


def _cells(column: pd.Series) -> Column:
    return column.array if column.dtype == "category" else column.to_numpy()


def sheet_as_published(name: str, blocks: list[str], head: list[str]) -> Sheet | None:
    """Read an unaltered HMD file quickly.

    Return None if anything is unusual, so that the general text reader takes over. ``head`` holds
    the first lines of ``blocks``.
    """
    rows = [row for row, line in enumerate(head[:_HEADER_LINES]) if _HEADER.fullmatch(line)]
    if not rows:
        return None
    header_row = rows[0]
    header = head[header_row].split()
    counts = [index for index, column in enumerate(header) if column in _COUNT_COLUMNS]
    try:
        table = pd.read_csv(
            io.BytesIO("".join(blocks).rstrip().encode()),
            sep=r"\s+",
            skiprows=header_row + 1,
            header=None,
            dtype={index: float if index in counts else "category" for index in range(len(header))},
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
    header_line = header_row + 1
    return Sheet(
        name,
        header,
        columns=[_cells(column) for _, column in table.items()],
        lines=header_line + 1 + np.arange(len(table)),
        title="\n".join(head[:header_row]).strip(),
        delimiter=" ",
    )
