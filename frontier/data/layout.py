"""Which column of a sheet holds what."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from frontier.data import labels
from frontier.data.counts import SEXES
from frontier.data.sheets import NoTable, Sheet
from frontier.errors import FrontierError

ROLES = (*labels.KEYS, *labels.QUANTITIES)


@dataclass(frozen=True)
class ReadOptions:
    """What a file leaves unsaid. ``columns`` maps one of `ROLES` to a header."""

    name: str | None = None
    sex: str | None = None
    quantity: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for what, value, choices in (
            ("sex", self.sex, SEXES),
            ("quantity", self.quantity, labels.QUANTITIES),
            ("decimal mark", self.decimal, (".", ",")),
            *(("column role", role, ROLES) for role in self.columns),
        ):
            if value is not None and value not in choices:
                raise FrontierError(f"There is no {what} {value!r}. Choose {' or '.join(choices)}.")


@dataclass(frozen=True)
class ValueColumn:
    """A column of numbers. In a matrix its header is also a year or an age."""

    index: int
    quantity: str | None
    sex: str | None = None
    year: int | None = None
    age: tuple[int, bool] | None = None


@dataclass(frozen=True)
class Layout:
    keys: dict[str, int]
    values: list[ValueColumn]


def _stem(sheet: Sheet) -> str:
    return PurePosixPath(sheet.file.replace("\\", "/")).stem


def clues(sheet: Sheet) -> list[str]:
    """Where a sheet may say what it holds, most telling first."""
    return [sheet.title, sheet.name or "", _stem(sheet)]


def refuse_other_products(sheet: Sheet, options: ReadOptions) -> None:
    """The HMD's other files have the same columns as its deaths, so go by title and name."""
    get = "Get Deaths_1x1.txt and Exposures_1x1.txt."
    first, stem = sheet.title.split("\n")[0], _stem(sheet)
    said = f"{first} {stem}"
    if re.search(r"(?i:\(cohort)|(?<![A-Za-z])c(Exposures|Mx)_", said):
        raise NoTable(f"{sheet.origin} is by birth cohort, not by calendar year. {get}")
    if found := re.search(
        r"(?i)^(?:.*, *)?(life expectancy|life tables?|births)\b.*modified", first
    ):
        raise NoTable(f"{sheet.origin} holds {found[1].lower()}, and no counts of deaths. {get}")
    if re.search(r"[fmb]ltper|E0per", stem):
        raise NoTable(f"{sheet.origin} holds life tables, and no counts of deaths. {get}")
    hmd_columns = sheet.header[-3:] == ["Female", "Male", "Total"]
    january = re.search(r"(?i)\b(1(st)? jan|jan(uary)? 1\b)", f"{first} {' '.join(sheet.header)}")
    if (
        options.quantity is None
        and not options.columns
        and (january or (hmd_columns and re.search(r"Population size|(\.| )Population5?$", said)))
    ):
        raise NoTable(
            f"{sheet.origin} holds populations on 1 January, which are not exposures (years such "
            "as 1914- and 1914+ mark territorial changes). Get Exposures_1x1.txt, or mid-year "
            "populations."
        )


def _quantity(sheet: Sheet, options: ReadOptions) -> str | None:
    found = [labels.quantity_in(clue) for clue in clues(sheet)]
    if options.quantity is None and {found[0], found[2]} == {"deaths", "exposure"}:
        raise FrontierError(
            f"{sheet.origin}, line 1: the title says {found[0]} but the file name says {found[2]}. "
            "Deaths and exposures look swapped."
        )
    return options.quantity or next(filter(None, found), None)


def _is_text(sheet: Sheet, index: int) -> bool:
    cells = [str(cell) for cell in sheet.columns[index][:50] if str(cell)]
    return bool(cells) and not any(re.fullmatch(r"[-\d\s.,'’eE+]+|nan", cell) for cell in cells)


def find_layout(sheet: Sheet, options: ReadOptions) -> Layout:
    """A long table, or a matrix with years or ages across."""
    keys: dict[str, int] = {}
    values: list[ValueColumn] = []
    headers = [labels.words(header) for header in sheet.header]
    for role, header in options.columns.items():
        if labels.words(header) not in headers:
            raise NoTable(
                f"{sheet.origin} has no column {header!r}. Its columns: {', '.join(sheet.header)}."
            )
        index = headers.index(labels.words(header))
        if role in labels.KEYS:
            keys[role] = index
        else:
            values.append(ValueColumn(index, role))
    taken = {*keys.values(), *(column.index for column in values)}
    mapped = {column.quantity for column in values}
    rest = [(index, text) for index, text in enumerate(sheet.header) if index not in taken]
    for index, header in rest:
        names = headers[index] in ("population", "pop") and _is_text(sheet, index)
        if key := "name" if names else labels.key_role(header):
            keys.setdefault(key, index)
        elif (found := labels.value_role(header)) and found[0] not in mapped:
            values.append(ValueColumn(index, *found))

    if "year" not in keys:
        values = [
            ValueColumn(i, None, year=y) for i, h in rest if (y := labels.parse_year(h))
        ] or values
        if values and values[0].year and values[0].index:
            keys.setdefault("age", values[0].index - 1)
    elif "age" not in keys:
        values = [
            ValueColumn(i, None, age=a) for i, h in rest if (a := labels.parse_age(h))
        ] or values
    if values and (values[0].year or values[0].age):
        used = {*keys.values(), *(column.index for column in values)}
        for index, header in rest:
            if index > values[0].index and index not in used and re.search(r"\d", header):
                raise FrontierError(
                    f"{sheet.origin}, line {sheet.lines[0] - 1}: the column {header!r} is not a "
                    "single year or age like the others."
                )

    if any(column.quantity for column in values):
        values = [column for column in values if column.quantity]
    else:
        quantity = _quantity(sheet, options)
        values = [ValueColumn(c.index, quantity, c.sex, c.year, c.age) for c in values]
    held = {column.quantity for column in values}
    spare = {"rate": "deaths" in held, "population": "exposure" in held}
    return Layout(keys, [column for column in values if not spare.get(column.quantity or "")])


def require_complete(sheet: Sheet, layout: Layout) -> None:
    first = layout.values[0] if layout.values else None
    lacking = [
        what
        for what, present in (
            ("year", "year" in layout.keys or (first and first.year)),
            ("age", "age" in layout.keys or (first and first.age)),
            ("deaths or exposure", first),
        )
        if not present
    ]
    if lacking:
        raise NoTable(
            f"{sheet.origin} has no column of {', nor of '.join(lacking)}. Its columns: "
            f"{', '.join(filter(None, sheet.header[:12]))}. Map them, as in --column age=NAME."
        )
    if first and first.quantity is None:
        raise NoTable(
            f"{sheet.origin} does not say whether it holds deaths or exposures. Put the word in "
            "its name, or set the quantity."
        )
