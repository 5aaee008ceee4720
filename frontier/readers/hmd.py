"""What is particular to the Human Mortality Database's files: their names, titles and layout."""

import csv
import io
import re
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from frontier.data import limits
from frontier.data.populations import NAMES
from frontier.readers.labels import words
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet

SIDE_FOLDERS = {"InputDB", "DOCS", "CHECKS"}
PRODUCT_RANKS = {"deaths_1x1": 0, "exposures_1x1": 0, "deaths_lexis": 1, "mx_1x1": 2}
"""The products that give counts. Where a population has several for its deaths, the lowest wins."""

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
    """Which of `PRODUCT_RANKS` a file is, by its name."""
    found = _WANTED.fullmatch(path.name)
    return found["product"].lower() if found else None


def is_other_product(path: PurePosixPath) -> bool:
    return not product_of(path) and bool(_OTHER.fullmatch(path.name))


def code_in_path(path: PurePosixPath) -> str | None:
    """The code in ``CODE.Deaths_1x1.txt`` or ``CODE/STATS/Deaths_1x1.txt``."""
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
    """The population of a title such as ``Iceland, Deaths (period 1x1)``."""
    found = re.match(
        r"\s*([^\n]+?)\s*,\s*(?:Deaths|Exposure|Death rates|Life tables)[^,\n]*\(", title
    )
    if not found:
        return None
    name = re.sub(r"(?i),? *(total|national) population|(?<=civilian) population", "", found[1])
    return _CODE_OF_TITLE.get(words(name), name.strip())


def vintage_of(sheet: Sheet) -> str | None:
    """The date of its release, which the title gives."""
    found = re.search(r"Last modified: *([^;,\n]+)", sheet.title)
    return found[1].strip() if found else None


def ends_with_total(sheet: Sheet) -> bool:
    """As the HMD's layout does, even where the title has been cut off."""
    return sheet.header[-1] == "Total"


def refuse_other_products(sheet: Sheet, options: ReadOptions) -> None:
    """The HMD's other files have the same columns as its deaths, so go by title and name."""
    get = "Get Deaths_1x1.txt and Exposures_1x1.txt."
    heading = sheet.title.split("\n")[0]
    heading_and_name = f"{heading} {sheet.stem}"
    if re.search(r"(?i:\(cohort)|(?<![A-Za-z])c(Exposures|Mx)_", heading_and_name):
        raise NoTable(f"{sheet.origin} is by birth cohort, not by calendar year. {get}")
    if options.rates_of:  # the HMD's life tables hold them
        return
    found = re.search(r"(?i)^(?:.*, *)?(life expectancy|life tables?|births)\b.*modified", heading)
    if found:
        raise NoTable(f"{sheet.origin} holds {found[1].lower()}, and no counts of deaths. {get}")
    if re.search(r"[fmb]ltper|E0per", sheet.stem):
        raise NoTable(f"{sheet.origin} holds life tables, and no counts of deaths. {get}")

    heading_and_header = " ".join([heading, *sheet.header])
    says_january = re.search(r"(?i)\b(1(st)? jan|jan(uary)? 1\b)", heading_and_header)
    is_population_file = sheet.header[-3:] == _COUNT_COLUMNS and re.search(
        r"Population size|(\.| )Population5?$", heading_and_name
    )
    user_knows_better = options.quantity is not None or options.columns
    if (says_january or is_population_file) and not user_knows_better:
        raise NoTable(
            f"{sheet.origin} holds populations on 1 January, which are not exposures (years such "
            "as 1914- and 1914+ mark territorial changes). Get Exposures_1x1.txt, or mid-year "
            "populations."
        )


def _cells(column: pd.Series) -> np.ndarray:
    if column.dtype == "category":
        return np.asarray(column.cat.categories, object)[column.cat.codes]
    return column.to_numpy()


def tidy_sheet(name: str, text: str, head: list[str]) -> Sheet | None:
    """The fast way through a file just as it was published. Anything odd gives None, and is left
    to the careful way. ``head`` is the first lines of the ``text``."""
    rows = [row for row, line in enumerate(head[:_HEADER_LINES]) if _HEADER.fullmatch(line)]
    if not rows:
        return None
    header_row = rows[0]
    header = head[header_row].split()
    counts = [index for index, column in enumerate(header) if column in _COUNT_COLUMNS]
    try:
        table = pd.read_csv(
            io.BytesIO(text.encode()),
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
