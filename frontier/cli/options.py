"""Options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer

from frontier.options import choices

if TYPE_CHECKING:
    from frontier.data.counts import Counts


def choice(*flags: str, help: str, metavar: str = "WORD") -> Any:
    """Return an option that takes one of a few words.

    The library checks the word, because its messages are more helpful than Typer's.
    """
    return typer.Option(*flags, help=help, metavar=metavar, parser=str)


def one_of(words: object) -> str:
    """Return the words of a Literal type as help text."""
    *earlier, last = get_args(words)
    return f"{', '.join(earlier)} or {last}."


Data = Annotated[
    list[str] | None,
    typer.Option(
        "--data",
        metavar="PATH",
        help="A file, folder or zip, or 'practice'. Repeatable. Default: your library.",
    ),
]
Newest = Annotated[
    bool,
    typer.Option("--newest", help="If a population comes in two releases, use only the newer."),
]
Populations = Annotated[
    str | None,
    typer.Option("--populations", metavar="A,B", help="HMD codes or names, or a preset (paper)."),
]
Sex = Annotated[choices.Sex, choice("--sex", metavar="SEX", help=one_of(choices.Sex))]
FittedSex = Annotated[
    choices.SexOrBoth,
    choice("--sex", metavar="SEX", help="female, male, total (pooled) or both (together)."),
]
Years = Annotated[str | None, typer.Option("--years", metavar="1961-2006", help="Calendar years.")]
Ages = Annotated[str | None, typer.Option("--ages", metavar="1-100", help="Single years of age.")]
ExcludeYears = Annotated[
    str | None,
    typer.Option("--exclude-years", metavar="2020-2021", help="Years to leave out of the fit."),
]
ShockYears = Annotated[
    str | None,
    typer.Option(
        "--shock-years",
        metavar="1918,2020-2022",
        help="For anchored: years with a passing shock, or none. Default: 2020-2022.",
    ),
]
JumpOff = Annotated[
    choices.JumpOff,
    choice("--jump-off", help="Where a baseline's forecast starts: fitted or observed rates."),
]
Seed = Annotated[int, typer.Option("--seed", help="Seed of the random draws.")]
AnySex = Annotated[
    choices.SexOrBoth | None,
    choice("--sex", metavar="SEX", help="female, male or total. Default: each in turn."),
]
Method = Annotated[
    choices.Method,
    choice("--method", help="laplace (quick), exact, or nuts (exact, by Stan, and slower)."),
]
By = Annotated[choices.Breakdown, choice("--by", help=one_of(choices.Breakdown))]
Convention = Annotated[choices.Convention, choice("--convention", help=one_of(choices.Convention))]
FitName = Annotated[
    str,
    typer.Argument(
        metavar="FIT", help="A file, a shipped fit such as latest, or a cached fit's id or name."
    ),
]
SexOfFit = Annotated[
    choices.SexOrBoth | None,
    choice("--sex", metavar="SEX", help="The sex to show, from a fit of both."),
]
Until = Annotated[
    int | None, typer.Option("--until", metavar="YEAR", help="Forecast up to this year.")
]
Cohort = Annotated[bool, typer.Option("--cohort", help="Follow cohorts, not periods.")]
Interest = Annotated[
    float | None,
    typer.Option("--interest", help="An annuity's yearly interest, as a fraction. Default: 0.03."),
]
SCENARIOS = "An assumed future: keeps-gap, catches-up:2050 or long-term:1.2."
Scenario = Annotated[str | None, typer.Option("--scenario", metavar="NAME", help=SCENARIOS)]
TableFile = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="FILE",
        help="Write the table as .csv or .xlsx, or its chart as .png or .svg.",
    ),
]


def source(
    data: list[str] | None, newest: bool, populations: str | None = None
) -> "Counts | list[str] | None":
    """Return the ``data`` argument for the API, given ``--data`` and ``--newest``."""
    from frontier.api import data as api

    if not data or not newest or any(api.is_keyword(data, word) for word in api.KEYWORDS):
        return data or None
    return api.read(data, populations=populations, newest=True)


def was_given(context: typer.Context, option: str) -> bool:
    """Return whether the user gave an option, even if they gave its default value."""
    origin = context.get_parameter_source(option)
    return origin is not None and origin.name != "DEFAULT"
