"""The refusals of tables that cannot be read as counts. Each says what to do next."""

from frontier.notices.errors import FrontierError
from frontier.readers import advice
from frontier.readers.language import vocabulary as known
from frontier.readers.language.dates import date_in
from frontier.readers.language.labels import key_role
from frontier.readers.language.spelling import mentions
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet
from frontier.readers.tables.life_table_columns import is_life_table

GROUPED_YEARS = (
    "the years are grouped ({}), and single years are needed. From the HMD, get Deaths_1x1.txt "
    "and Exposures_1x1.txt."
)
_LISTED_COLUMNS = 12
_READ_AS_LIFE_TABLE = advice.sentence("To use it as a life table,", advice.READ_LIFE_TABLE)
_OTHER_TABLES = {
    "life expectancies": r"life expectanc(?:y|ies)|e0|ex|lebenserwartung|esperance de vie|"
    r"esperanza de vida|speranza di vita|levensverwachting",
    "births": r"births|fertility|geburten|naissances|nacimientos",
}


def grouped_ages(sheet: Sheet, row: int, example: str) -> FrontierError:
    """Return the refusal of a sheet whose ages are labelled as groups."""
    is_hmd = sheet.header[-1] == "Total"
    other_way = ", or get the HMD's Deaths_1x1.txt and Exposures_1x1.txt" if is_hmd else ""
    step = advice.sentence("To split them,", advice.UNGROUP, other_way)
    return sheet.error(row, f"the ages are grouped ({example}).", step)


def _other_kind_of_table(sheet: Sheet, options: ReadOptions) -> NoTable | None:
    if is_life_table(sheet):
        step = (
            advice.sentence("Give one with a column of mx or qx, or", advice.SET_RATES_QUANTITY)
            if options.rates_of
            else _READ_AS_LIFE_TABLE
        )
        return NoTable(f"{sheet.origin} seems to be a life table, which holds no counts.", step)
    for what, pattern in _OTHER_TABLES.items():
        if any(mentions(text, pattern) for text in [*sheet.clues, *sheet.header]):
            return NoTable(
                f"{sheet.origin} seems to hold {what}, and no counts of deaths. Get deaths and "
                "populations by age and year."
            )
    return None


def missing_columns(sheet: Sheet, lacking: list[str], options: ReadOptions) -> NoTable:
    """Return the refusal of a sheet that has no column for these roles."""
    if "deaths" in lacking and (other := _other_kind_of_table(sheet, options)):
        return other
    if lacking == ["age"] and "cohort" in map(key_role, sheet.header):
        return NoTable(
            f"{sheet.origin} is by year of birth, and not by age. Get the table by age last "
            "birthday."
        )
    headers = ", ".join(filter(None, sheet.header[:_LISTED_COLUMNS]))
    what = ", nor of ".join("deaths or exposure" if role == "deaths" else role for role in lacking)
    steps = advice.combine(
        advice.sentence("If it holds one year,", advice.SET_YEAR) if lacking == ["year"] else None,
        advice.sentence(f"If a column holds the {lacking[0]},", advice.map_column(lacking[0])),
    )
    return NoTable(f"{sheet.origin} has no column of {what}. Its columns: {headers}.", steps)


def unknown_quantity(sheet: Sheet, options: ReadOptions) -> NoTable:
    """Return the refusal of a sheet that does not say what its numbers are."""
    if not options.rates_of and any(mentions(clue, known.PROBABILITY) for clue in sheet.clues):
        return NoTable(
            f"{sheet.origin} seems to hold probabilities of dying, as in a life table, and no "
            "counts.",
            _READ_AS_LIFE_TABLE,
        )
    if other := _other_kind_of_table(sheet, options):
        if_wrong = advice.sentence("If that is wrong,", advice.SET_QUANTITY)
        return NoTable(other.message, advice.combine(other.advice, if_wrong))
    return NoTable(
        f"{sheet.origin} does not say whether it holds deaths or exposures.",
        advice.combine(
            advice.sentence("Put the word in its name, or", advice.SET_QUANTITY),
            advice.sentence("For a life table,", advice.SET_RATES_QUANTITY),
        ),
    )


def refuse_birth_years(sheet: Sheet, header: str, quantity: str, options: ReadOptions) -> None:
    """Raise if a column is by year of birth, unless it is a population at a year's start or end.

    During a calendar year, people born in one year span two ages, and newborns live only half a
    year on average. On 1 January and 31 December they all have the same age.
    """
    clues = [header, *sheet.clues]
    if options.as_labelled or not any(mentions(clue, known.BY_BIRTH_YEAR) for clue in clues):
        return
    date = options.population_date or next(filter(None, map(date_in, clues)), None)
    if quantity != "population" or date in (None, "mid-year"):
        raise NoTable(
            f"{sheet.origin} seems to give the {quantity} by year of birth (the age reached in the "
            "year), which would misplace every age by half a year. Get the table by age last "
            "birthday.",
            advice.sentence("If this is that table,", advice.AS_LABELLED),
        )
