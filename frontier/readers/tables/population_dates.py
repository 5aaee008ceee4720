"""Finding when each column of populations was counted, which decides how it becomes an exposure."""

from typing import NamedTuple

from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers import advice
from frontier.readers.cells import factorize, sample
from frontier.readers.language.dates import END, MIDDLE, START, date_in, other_day_in, year_and_date
from frontier.readers.language.spelling import mentions
from frontier.readers.language.vocabulary import QUANTITY_WORDS
from frontier.readers.options import ReadOptions
from frontier.readers.publishers import hmd
from frontier.readers.sheet import Sheet
from frontier.readers.tables.columns import Layout, ValueColumn
from frontier.readers.tables.rows import Rows, footnotes

OPENING, CLOSING = "opening population", "closing population"
"""The names of two quantities: the population at the start of a year, and at its end."""

_CONVERTED = (
    "the populations on {} are converted to exposures: the mean of those at the start and the end "
    "of each year."
)
_REMARKS = {
    START: Notice(_CONVERTED.format("1 January"), Kind.READING),
    MIDDLE: Notice("the mid-year population stands in for the exposure.", Kind.READING),
    END: Notice(_CONVERTED.format("31 December"), Kind.READING),
}
_BOTH_ENDS = Notice(_CONVERTED.format("1 January and 31 December"), Kind.READING)
_MID_YEAR_ASSUMED = Notice(
    "the file does not say when its population was counted, so it is assumed to be the mid-year "
    "population, and stands in for the exposure.",
    Kind.READING,
    advice=advice.sentence("If it is of 1 January or 31 December,", advice.SET_POPULATION_DATE),
)


class Use(NamedTuple):
    """One way in which a column is used.

    The column gives this ``quantity`` for the year that is ``shift`` years after its label. At a
    change of territory, rows whose `territory_side` equals ``other_side`` are not used.
    """

    quantity: str
    remark: Notice | None = None
    shift: int = 0
    other_side: int | None = None


def _date_in_year_labels(sheet: Sheet, layout: Layout, column: ValueColumn) -> str | None:
    labels = [sheet.header[column.index]]
    if "year" in layout.keys:
        labels = factorize(sheet.columns[layout.keys["year"]])[1]
    dates = {date for year, date in map(year_and_date, labels) if year}
    return dates.pop() if len(dates) == 1 else None


def _date_in_remarks(sheet: Sheet, layout: Layout, rows: Rows) -> str | None:
    """Return the date given by a column that is the same on every row, or by a footnote."""
    taken, remarks = layout.taken, []
    for index, column in enumerate(sheet.columns):
        if index not in taken and len(texts := set(sample(column))) == 1:
            remarks.append(f"{sheet.header[index]} {texts.pop()}")
    people = QUANTITY_WORDS["population"]
    remarks += [note for note in footnotes(sheet, rows) if mentions(note, people)]
    dates = set(filter(None, map(date_in, remarks)))
    return dates.pop() if len(dates) == 1 else None


def _date_of(sheet: Sheet, layout: Layout, column: ValueColumn, options: ReadOptions) -> str | None:
    """Return the population's date: the user's, or else the one stated nearest to the numbers."""
    dates = [options.population_date, date_in(sheet.header[column.index])]
    if sheet.publication:
        dates.append(sheet.publication.population_date)
    elif hmd.is_population_file(sheet):
        dates.append(START)
    else:
        dates += [*map(date_in, sheet.clues), _date_in_year_labels(sheet, layout, column)]
    return next(filter(None, dates), None)


def _assumed_use(sheet: Sheet, column: ValueColumn) -> Use:
    """Return the use of a population that was counted on an unknown or unusual day."""
    day = next(filter(None, map(other_day_in, [sheet.header[column.index], *sheet.clues])), None)
    if day:
        message = f"the population on {day} is assumed to equal the exposure."
        return Use("population", Notice(message, Kind.READING))
    return Use("population", _MID_YEAR_ASSUMED)


def uses_of(sheet: Sheet, layout: Layout, rows: Rows, options: ReadOptions) -> list[list[Use]]:
    """Return the uses of each column of values.

    A population on 1 January has two: it opens its own year and closes the year before.
    """
    dates = {
        column.index: _date_of(sheet, layout, column, options)
        for column in layout.values
        if column.quantity == "population"
    }
    if None in dates.values() and (remarked := _date_in_remarks(sheet, layout, rows)):
        dates = {index: date or remarked for index, date in dates.items()}
    has_both_ends = {START, END} <= set(dates.values())
    found = []
    for column in layout.values:
        date = dates.get(column.index)
        if column.index not in dates:
            found.append([Use(str(column.quantity))])
        elif date is None:
            found.append([_assumed_use(sheet, column)])
        elif date == MIDDLE:
            found.append([Use("population", _REMARKS[date])])
        elif has_both_ends:
            found.append([Use(OPENING if date == START else CLOSING, _BOTH_ENDS)])
        else:
            shift = int(date == END)
            opening = Use(OPENING, _REMARKS[date], shift, other_side=-1)
            found.append([opening, Use(CLOSING, _REMARKS[date], shift - 1, other_side=1)])
    return found
