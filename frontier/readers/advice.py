"""The readers' advice, in the terms of Python, the command line and the app.

Each constant is a clause that says how to do one thing. `sentence` puts it into a full sentence.
"""

from frontier.notices.advice import Advice

_DATA_PAGE = "on the “Your data” page"

UNGROUP = Advice(
    python="pass `ungroup=True` to `frontier.read`",
    command="use `frontier data add --ungroup`",
    app=f"tick “Split grouped ages into single ones” {_DATA_PAGE}",
)
AS_LABELLED = Advice(
    python="pass `as_labelled=True` to `frontier.read`",
    command="add --as-labelled",
    app=f"tick “Ages and years are single ones, despite regular gaps” {_DATA_PAGE}",
)
NEWEST = Advice(
    python="pass `newest=True` to `frontier.read`",
    command="add --newest",
    app=f"tick “Of two releases of a population, take the newest” {_DATA_PAGE}",
)
SET_YEAR = Advice(
    python="give the year to `frontier.read`, as in `year=2020`",
    command="give the year, as in --year 2020",
    app=f"give the year under “Year, if it has no column” {_DATA_PAGE}",
)
SET_QUANTITY = Advice(
    python="set the quantity with `quantity=`",
    command="set the quantity with --quantity",
    app=f"choose “What the numbers are” {_DATA_PAGE}",
)
SET_RATES_QUANTITY = Advice(
    python='pass `quantity="rate"` or `quantity="probability"`',
    command="set --quantity to rate or probability",
    app="put the word rate or probability in the file's name",
)
SET_POPULATION_DATE = Advice(
    python="pass `population_date=` to `frontier.read`",
    command="say so with --population-date",
    app=f"choose that date under “When the population was counted” {_DATA_PAGE}",
)
SET_MID_YEAR = Advice(
    python='pass `population_date="mid-year"` to `frontier.read`',
    command="add --population-date mid-year",
    app=f"choose “Mid-year” under “When the population was counted” {_DATA_PAGE}",
)
ASK_BY_NAME = Advice(
    python="ask for it by name with `populations=`",
    command="ask for it by name with --populations",
    app=f"type its name under “Countries” in “Download, no account” {_DATA_PAGE}",
)
READ_LIFE_TABLE = Advice(
    python="read it with `frontier.life_table`",
    command="read it with `frontier life-table --data FILE`",
    app="choose “From a file” on the “Life table” page",
)
ADD_FILES = Advice(
    python="read them with `frontier.read`",
    command="add them with `frontier data add`",
    app=f"add them under “Upload” {_DATA_PAGE}",
)
DOWNLOAD_EUROSTAT = Advice(
    python='call `frontier.download(source="eurostat")`',
    command="run `frontier data download --source eurostat`",
    app=f"use “Download, no account” {_DATA_PAGE}",
)


def map_column(role: str) -> Advice:
    """Return the clause that says how to name the column that has this role."""
    return Advice(
        python=f'pass `columns={{"{role}": "NAME"}}` to `frontier.read`',
        command=f"add --column {role}=NAME",
        app=f"choose it under “{role.capitalize()} column” {_DATA_PAGE}",
    )


def sentence(start: str, clause: Advice, end: str = "") -> Advice:
    """Return the advice that has each front's clause between the same start and end."""
    return Advice(*(f"{start} {words}{end}." for words in clause))


def combine(*pieces: Advice | None) -> Advice | None:
    """Return the pieces of advice one after another, or None if there are none."""
    given = list(dict.fromkeys(filter(None, pieces)))
    return Advice(*map(" ".join, zip(*given, strict=True))) if given else None
