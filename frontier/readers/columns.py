"""Which column of a sheet holds what."""

import re
from dataclasses import dataclass, replace

from frontier.errors import FrontierError
from frontier.readers import labels
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet

_SAMPLED_CELLS = 50
_LISTED_COLUMNS = 12
_STANDS_IN_FOR = {"rate": "deaths", "population": "exposure"}
NO_YEAR = 1
"""Stands for the year of rates that give none."""


@dataclass(frozen=True)
class ValueColumn:
    """A column of numbers. In a matrix its header is also a year or an age."""

    index: int
    quantity: str | None = None
    sex: str | None = None
    year: int | None = None
    age: tuple[int, bool] | None = None


@dataclass(frozen=True)
class Layout:
    """``keys`` gives the place of each column of labels, by its role."""

    keys: dict[str, int]
    values: list[ValueColumn]

    @property
    def taken(self) -> set[int]:
        return {*self.keys.values(), *(column.index for column in self.values)}


def _is_text(sheet: Sheet, index: int) -> bool:
    cells = [str(cell) for cell in sheet.columns[index][:_SAMPLED_CELLS] if str(cell)]
    return bool(cells) and not any(re.fullmatch(r"[-\d\s.,'’eE+]+|nan", cell) for cell in cells)


def _mapped_by_user(sheet: Sheet, options: ReadOptions) -> Layout:
    layout = Layout({}, [])
    headers = [labels.words(header) for header in sheet.header]
    for role, header in options.columns.items():
        if labels.words(header) not in headers:
            raise NoTable(
                f"{sheet.origin} has no column {header!r}. Its columns: {', '.join(sheet.header)}."
            )
        index = headers.index(labels.words(header))
        if role in labels.KEYS:
            layout.keys[role] = index
        else:
            layout.values.append(ValueColumn(index, quantity=role))
    return layout


def _with_known_headers(
    sheet: Sheet, mapped: Layout, headers: dict[int, str], options: ReadOptions
) -> Layout:
    value_role = labels.rates_role if options.rates_of else labels.value_role
    keys, values = dict(mapped.keys), list(mapped.values)
    mapped_quantities = {column.quantity for column in mapped.values}
    for index, header in headers.items():
        # A column called "population" holds either names or numbers of people.
        holds_names = labels.words(header) in ("population", "pop") and _is_text(sheet, index)
        key = "name" if holds_names else labels.key_role(header)
        if key:
            keys.setdefault(key, index)
        elif found := value_role(header):
            quantity, sex = found
            if quantity not in mapped_quantities:
                values.append(ValueColumn(index, quantity, sex))
    return Layout(keys, values)


def _as_matrix(layout: Layout, headers: dict[int, str]) -> Layout | None:
    """The layout with years or ages across, if the columns lack one and the headers have it."""
    keys, values = dict(layout.keys), []
    for index, header in headers.items():
        if "year" not in keys:
            if year := labels.parse_year(header):
                values.append(ValueColumn(index, year=year))
        elif "age" not in keys and (age := labels.parse_age(header)):
            values.append(ValueColumn(index, age=age))
    if not values:
        return None
    if "year" not in keys and values[0].index > 0:
        keys.setdefault("age", values[0].index - 1)
    return Layout(keys, values)


def _refuse_odd_headers(sheet: Sheet, matrix: Layout, headers: dict[int, str]) -> None:
    """A mistyped year would otherwise drop its column in silence."""
    taken = matrix.taken
    for index, header in headers.items():
        if index > matrix.values[0].index and index not in taken and re.search(r"\d", header):
            raise FrontierError(
                f"{sheet.origin}, line {sheet.lines[0] - 1}: the column {header!r} is not a "
                "single year or age like the others."
            )


def _quantity_of_sheet(sheet: Sheet, options: ReadOptions) -> str | None:
    if options.quantity:
        return options.quantity
    if options.rates_of and any(map(labels.speaks_of_probabilities, sheet.clues)):
        return "probability"
    in_title, in_sheet_name, in_file_name = map(labels.quantity_in, sheet.clues)
    if {in_title, in_file_name} == {"deaths", "exposure"}:
        raise FrontierError(
            f"{sheet.origin}, line 1: the title says {in_title} but the file name says "
            f"{in_file_name}. Deaths and exposures look swapped."
        )
    return in_title or in_sheet_name or in_file_name


def _rates_alone(sheet: Sheet, keys: dict[str, int], values: list[ValueColumn]) -> Layout:
    """The columns of m, or else of q. A sheet with exposures is one of counts, and stays whole."""
    if len(values) == 1 and not values[0].quantity and sheet.header[values[0].index] == "m":
        values = [ValueColumn(values[0].index, "rate")]  # and not "male"
    held = {column.quantity for column in values}
    if not held & {"exposure", "population"}:
        best = next((quantity for quantity in labels.RATES_ALONE if quantity in held), None)
        values = [column for column in values if column.quantity == best] or values
    if "year" not in keys:
        values = [replace(column, year=column.year or NO_YEAR) for column in values]
    return Layout(keys, values)


def find_layout(sheet: Sheet, options: ReadOptions) -> Layout:
    """A long table, or a matrix with years or ages across."""
    mapped = _mapped_by_user(sheet, options)
    taken = mapped.taken
    headers = {index: header for index, header in enumerate(sheet.header) if index not in taken}
    layout = _with_known_headers(sheet, mapped, headers, options)
    if matrix := _as_matrix(layout, headers):
        _refuse_odd_headers(sheet, matrix, headers)
        layout = matrix

    values = [column for column in layout.values if column.quantity]
    if not values:
        quantity = _quantity_of_sheet(sheet, options)
        values = [replace(column, quantity=quantity) for column in layout.values]
    if options.rates_of:
        return _rates_alone(sheet, layout.keys, values)
    held = {column.quantity for column in values}
    spare = {stand_in for stand_in, better in _STANDS_IN_FOR.items() if better in held}
    return Layout(layout.keys, [column for column in values if column.quantity not in spare])


def require_complete(sheet: Sheet, layout: Layout) -> None:
    lacking = []
    if "year" not in layout.keys and not any(column.year for column in layout.values):
        lacking.append("year")
    if "age" not in layout.keys and not any(column.age for column in layout.values):
        lacking.append("age")
    if not layout.values:
        lacking.append("deaths or exposure")
    if lacking:
        listed = ", ".join(filter(None, sheet.header[:_LISTED_COLUMNS]))
        raise NoTable(
            f"{sheet.origin} has no column of {', nor of '.join(lacking)}. Its columns: "
            f"{listed}. Map them, as in --column age=NAME."
        )
    if layout.values[0].quantity is None:
        raise NoTable(
            f"{sheet.origin} does not say whether it holds deaths or exposures. Put the word in "
            "its name, or set the quantity. For a life table, that may be rate or probability."
        )
