"""Options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from frontier.data.counts import Counts

Data = Annotated[
    list[str] | None,
    typer.Option(
        "--data",
        metavar="PATH",
        help="A file, folder or zip, or 'practice'. Repeatable. Default: your library.",
    ),
]
Newest = Annotated[
    bool, typer.Option("--newest", help="Of two releases of a population, take the newer whole.")
]
Populations = Annotated[
    str | None,
    typer.Option("--populations", metavar="A,B", help="HMD codes or names, or a preset (paper)."),
]
Sex = Annotated[str, typer.Option("--sex", metavar="SEX", help="female, male or total.")]
FittedSex = Annotated[
    str,
    typer.Option("--sex", metavar="SEX", help="female, male, total (pooled) or both (together)."),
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
    str, typer.Option("--jump-off", help="The baselines forecast from fitted or observed rates.")
]
Seed = Annotated[int, typer.Option("--seed", help="Seed of the random draws.")]
AnySex = Annotated[
    str | None,
    typer.Option("--sex", metavar="SEX", help="female, male or total. Default: each in turn."),
]
Method = Annotated[
    str,
    typer.Option("--method", help="laplace (quick), exact, or nuts (exact, by Stan, and slower)."),
]
By = Annotated[str, typer.Option("--by", help="population, age or horizon.")]
Convention = Annotated[str, typer.Option("--convention", help="hmd or elt.")]
FitName = Annotated[
    str,
    typer.Argument(
        metavar="FIT", help="A file, a shipped fit such as latest, or a cached fit's id or name."
    ),
]
SexOfFit = Annotated[
    str | None, typer.Option("--sex", metavar="SEX", help="Of a fit of both: female or male.")
]
Until = Annotated[int | None, typer.Option("--until", metavar="YEAR", help="Forecast up to here.")]
Cohort = Annotated[bool, typer.Option("--cohort", help="Follow cohorts, not periods.")]
Interest = Annotated[
    float | None, typer.Option("--interest", help="For an annuity, as a fraction. Default: 0.03.")
]
SCENARIOS = "An assumed future: keeps-gap, catches-up:2050 or long-term:1.2."
Scenario = Annotated[str | None, typer.Option("--scenario", metavar="NAME", help=SCENARIOS)]
TableFile = Annotated[
    Path | None, typer.Option("--out", metavar="FILE", help="Write a .csv or .xlsx file instead.")
]


def source(
    data: list[str] | None, newest: bool, populations: str | None = None
) -> "Counts | list[str] | None":
    """What ``--data`` and ``--newest`` stand for."""
    from frontier.api import data as api

    if not data or not newest or any(api.is_keyword(data, word) for word in api.KEYWORDS):
        return data or None
    return api.read(data, populations=populations, newest=True)
