"""Tables that cannot be read as counts: what each seems to be, and the one next step."""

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
_OTHER_TABLES = {
    "life expectancies": r"life expectanc(?:y|ies)|e0|ex|lebenserwartung|esperance de vie|"
    r"esperanza de vida|speranza di vita|levensverwachting",
    "births": r"births|fertility|geburten|naissances|nacimientos",
}


def grouped_ages(sheet: Sheet, example: str) -> str:
    """The problem with a sheet whose ages are labelled as groups."""
    said = f"the ages are grouped ({example}). Split them with `frontier data add --ungroup`"
    if sheet.header[-1] == "Total":
        return f"{said}, or get the HMD's Deaths_1x1.txt and Exposures_1x1.txt."
    return f"{said}."


def _seems_to_be_another(sheet: Sheet, options: ReadOptions) -> NoTable | None:
    if is_life_table(sheet):
        step = (
            "Give one with a column of mx or qx, or set the quantity to rate or probability."
            if options.rates_of
            else "Read it with `frontier life-table --data FILE`."
        )
        return NoTable(f"{sheet.origin} seems to be a life table, which holds no counts. {step}")
    for what, said in _OTHER_TABLES.items():
        if any(mentions(text, said) for text in [*sheet.clues, *sheet.header]):
            return NoTable(
                f"{sheet.origin} seems to hold {what}, and no counts of deaths. Get deaths and "
                "populations by age and year."
            )
    return None


def incomplete(sheet: Sheet, lacking: list[str], options: ReadOptions) -> NoTable:
    """For a sheet that lacks these columns."""
    if "deaths or exposure" in lacking and (other := _seems_to_be_another(sheet, options)):
        return other
    if lacking == ["age"] and "cohort" in map(key_role, sheet.header):
        return NoTable(
            f"{sheet.origin} is by year of birth, and not by age. Get the table by age last "
            "birthday."
        )
    listed = ", ".join(filter(None, sheet.header[:_LISTED_COLUMNS]))
    step = f"Map them, as in --column {lacking[0].split()[0]}=NAME."
    if lacking == ["year"]:
        step = "If it holds one year, give the year, as in --year 2020; or else --column year=NAME."
    what = ", nor of ".join(lacking)
    return NoTable(f"{sheet.origin} has no column of {what}. Its columns: {listed}. {step}")


def unknown_quantity(sheet: Sheet, options: ReadOptions) -> NoTable:
    if not options.rates_of and any(mentions(clue, known.PROBABILITY) for clue in sheet.clues):
        return NoTable(
            f"{sheet.origin} seems to hold probabilities of dying, as in a life table, and no "
            "counts. Read it with `frontier life-table --data FILE`."
        )
    if other := _seems_to_be_another(sheet, options):
        return NoTable(f"{other} If that is wrong, set the quantity.")
    return NoTable(
        f"{sheet.origin} does not say whether it holds deaths or exposures. Put the word in its "
        "name, or set the quantity. For a life table, that may be rate or probability."
    )


def refuse_birth_years(sheet: Sheet, header: str, quantity: str, options: ReadOptions) -> None:
    """Those born in a year span two ages in it, and half a year at age 0. On 1 January and 31
    December they have one age."""
    clues = [header, *sheet.clues]
    if options.as_labelled or not any(mentions(clue, known.BY_BIRTH_YEAR) for clue in clues):
        return
    date = options.population_date or next(filter(None, map(date_in, clues)), None)
    if quantity != "population" or date in (None, "mid-year"):
        raise NoTable(
            f"{sheet.origin} seems to give the {quantity} by year of birth (the age reached in the "
            "year), which would misplace every age by half a year. Get the table by age last "
            "birthday. If this is that table, add --as-labelled."
        )
