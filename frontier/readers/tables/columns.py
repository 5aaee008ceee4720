"""Working out what each column of a sheet holds."""

import re
from dataclasses import dataclass, replace

from frontier.data.populations import join_some
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers.cells import has_numbers, sample
from frontier.readers.language import labels
from frontier.readers.language.ages import Ages, parse_age_labels
from frontier.readers.language.dates import is_span_of_years, parse_year
from frontier.readers.language.spelling import words
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet
from frontier.readers.tables.life_table_columns import is_life_table, life_table_columns
from frontier.readers.tables.refusals import GROUPED_YEARS

_MOST_NAMED = 30
NO_YEAR = 1
"""The placeholder year for rates whose file gives no year."""


@dataclass(frozen=True)
class ValueColumn:
    """A column of numbers. In a matrix its header is also a year or an age."""

    index: int
    quantity: str | None = None
    sex: str | None = None
    year: int | None = None
    ages: Ages | None = None


@dataclass(frozen=True)
class Layout:
    """The roles of a sheet's columns. ``keys`` maps the role of a column of labels to its index."""

    keys: dict[str, int]
    values: list[ValueColumn]

    @property
    def taken(self) -> set[int]:
        return {*self.keys.values(), *(column.index for column in self.values)}

    @property
    def lacking(self) -> list[str]:
        """The roles that no column fills. "deaths" stands for any column of numbers."""
        has = {
            "year": "year" in self.keys or any(column.year for column in self.values),
            "age": "age" in self.keys or any(column.ages for column in self.values),
            "deaths": bool(self.values),
        }
        return [role for role, is_there in has.items() if not is_there]


def _is_text(sheet: Sheet, index: int) -> bool:
    cells = sample(sheet.columns[index])
    return bool(cells) and not any(re.fullmatch(r"[-\d\s.,'’eE+]+", cell) for cell in cells)


def _mapped_by_user(sheet: Sheet, options: ReadOptions) -> Layout:
    layout = Layout({}, [])
    if sheet.publication:  # its headers are known, and have been renamed
        return layout
    headers = [words(header) for header in sheet.header]
    for role, header in options.columns.items():
        if words(header) not in headers:
            raise NoTable(
                f"{sheet.origin} has no column {header!r}. Its columns: {', '.join(sheet.header)}."
            )
        # An exact match comes first, because a sheet can have both Dx and dx.
        index = (
            sheet.header.index(header) if header in sheet.header else headers.index(words(header))
        )
        if role in labels.KEYS:
            layout.keys[role] = index
        else:
            layout.values.append(ValueColumn(index, quantity=role))
    return layout


def _with_known_headers(
    sheet: Sheet, mapped: Layout, headers: dict[int, str], options: ReadOptions
) -> Layout:
    value_role = labels.rates_role if options.rates_of else labels.value_role
    keys, values = dict(mapped.keys), []
    mapped_quantities = {column.quantity for column in mapped.values}
    letters = {index: header for index, header in headers.items() if header in ("H", "M", "F")}
    roles = {index: value_role(header) for index, header in headers.items()}
    if len(letters) > 1:  # M can mean male or female, depending on the other letters
        sexes = labels.parse_sexes(list(letters.values()))
        roles |= {index: (None, sex) for index, sex in zip(letters, sexes, strict=True)}
    for index, header in headers.items():
        # A column called "population" holds either names or numbers of people.
        holds_names = words(header) in ("population", "pop") and _is_text(sheet, index)
        key = "name" if holds_names else labels.key_role(header)
        if key:
            keys.setdefault(key, index)
        elif found := roles[index]:
            quantity, sex = found
            if quantity not in mapped_quantities:
                values.append(ValueColumn(index, quantity, sex))
    own = life_table_columns(sheet, {column.index: column.quantity for column in values})
    return Layout(keys, mapped.values + [column for column in values if column.index not in own])


def _as_matrix(layout: Layout, headers: dict[int, str]) -> Layout | None:
    """Return the layout of a matrix, whose headers are years or ages, or None if it is not one."""
    keys, values = dict(layout.keys), []
    if "year" not in keys:
        years = {index: parse_year(header) for index, header in headers.items()}
        values = [ValueColumn(index, year=year) for index, year in years.items() if year]
    elif "age" not in keys:
        found = zip(headers, parse_age_labels(list(headers.values())), strict=True)
        values = [ValueColumn(index, ages=ages) for index, ages in found if ages]
    return Layout(keys, values) if values else None


def _with_unheaded_labels(sheet: Sheet, layout: Layout, is_matrix: bool) -> Layout:
    """Add columns of labels whose headers were not recognised.

    A column of sexes is recognised by its cells, and a matrix's ages by standing just before the
    years.
    """
    keys, first_value = dict(layout.keys), min((c.index for c in layout.values), default=0)
    free = [index for index in range(len(sheet.header)) if index not in layout.taken]
    for index in free:
        if "sex" not in keys and not any(column.sex for column in layout.values):
            cells = sample(sheet.columns[index])
            sexes = labels.parse_sexes(cells)
            is_spelt = any(len(cell) > 1 for cell in cells) or {"female", "male"} <= set(sexes)
            if is_spelt and {"female", "male"} & set(sexes) and sexes.count(None) < len(sexes) / 2:
                keys["sex"] = index
    before = [index for index in free if index < first_value and index != keys.get("sex")]
    if is_matrix and "year" not in keys and before:
        keys.setdefault("age", before[-1])
    return Layout(keys, layout.values)


def _refuse_odd_headers(sheet: Sheet, matrix: Layout | None, headers: dict[int, str]) -> None:
    """Raise for grouped years, or for a mistyped year or age whose column would be dropped."""
    where = f"{sheet.origin}, line {sheet.lines[0] - 1}"
    if matrix is None:
        if spans := [header for header in headers.values() if is_span_of_years(header)]:
            raise FrontierError(f"{where}: {GROUPED_YEARS.format(spans[0])}")
        return
    taken = matrix.taken
    for index, header in headers.items():
        if index > matrix.values[0].index and index not in taken and re.search(r"\d", header):
            raise FrontierError(
                f"{where}: the column {header!r} is not a single year or age like the others."
            )


def _quantity_of_sheet(sheet: Sheet, options: ReadOptions) -> str | None:
    if options.quantity:
        return options.quantity
    if sheet.publication:
        return sheet.publication.quantity
    if any(map(labels.mentions_probabilities, sheet.clues)):
        return "probability" if options.rates_of else None
    in_title, in_sheet_name, in_file_name = map(labels.quantity_in, sheet.clues)
    if {in_title, in_file_name} == {"deaths", "exposure"}:
        raise FrontierError(
            f"{sheet.origin}, line 1: the title says {in_title} but the file name says "
            f"{in_file_name}. Deaths and exposures look swapped."
        )
    quantity = in_title or in_sheet_name or in_file_name
    return None if quantity == "deaths" and is_life_table(sheet) else quantity


def _rates_alone(sheet: Sheet, values: list[ValueColumn]) -> list[ValueColumn]:
    """Return the columns of mx, or else those of qx.

    A sheet with exposures or populations is a table of counts, and keeps all its columns.
    """
    if len(values) == 1 and not values[0].quantity and sheet.header[values[0].index] == "m":
        values = [ValueColumn(values[0].index, "rate")]  # a lone "m" is the rate, and not "male"
    held = {column.quantity for column in values}
    if held & {"exposure", "population"}:
        return values
    best = next((quantity for quantity in labels.RATES_ALONE if quantity in held), None)
    return [column for column in values if column.quantity == best] or values


def _without_unneeded(values: list[ValueColumn]) -> list[ValueColumn]:
    """Drop the columns of populations and rates, unless they must stand in for missing counts."""
    held = {column.quantity for column in values}
    unneeded = {"population"} if "exposure" in held else set()
    if "deaths" in held and held & {"exposure", "population"}:
        unneeded.add("rate")
    return [column for column in values if column.quantity not in unneeded]


def find_layout(sheet: Sheet, options: ReadOptions) -> Layout:
    """Return the layout of a long table, or of a matrix with years or ages across."""
    mapped = _mapped_by_user(sheet, options)
    taken = mapped.taken
    headers = {index: header for index, header in enumerate(sheet.header) if index not in taken}
    layout = _with_known_headers(sheet, mapped, headers, options)
    matrix = _as_matrix(layout, headers)
    if matrix or "year" not in layout.keys:
        _refuse_odd_headers(sheet, matrix, headers)
    layout = _with_unheaded_labels(sheet, matrix or layout, is_matrix=bool(matrix))

    values = [column for column in layout.values if column.quantity]
    if not values:
        quantity = _quantity_of_sheet(sheet, options)
        values = [replace(column, quantity=quantity) for column in layout.values]
    values = _rates_alone(sheet, values) if options.rates_of else _without_unneeded(values)
    if "year" not in layout.keys:
        year = options.year or (NO_YEAR if options.rates_of else None)
        values = [replace(column, year=column.year or year) for column in values]
    return Layout(layout.keys, values)


def unused_columns(sheet: Sheet, layout: Layout) -> list[Notice]:
    """Return a notice that names any columns of numbers that the layout leaves out."""
    taken = layout.taken
    names = [
        repr(header) if header else f"column {index + 1} (no header)"
        for index, header in enumerate(sheet.header)
        if index not in taken and has_numbers(sheet.columns[index])
    ]
    if not names:
        return []
    message = f"{sheet.origin}: the numbers under {join_some(names, _MOST_NAMED)} are not used."
    return [Notice(message, Kind.READING)]
