"""Options that several commands share."""

from typing import Annotated

import typer

Data = Annotated[
    list[str] | None,
    typer.Option(
        "--data",
        metavar="PATH",
        help="A file, folder or zip, or 'practice'. Repeatable. Default: your library.",
    ),
]
Populations = Annotated[
    str | None,
    typer.Option("--populations", metavar="A,B", help="HMD codes or names, or a preset (paper)."),
]
Sex = Annotated[str, typer.Option("--sex", metavar="SEX", help="female, male or total.")]
Years = Annotated[str | None, typer.Option("--years", metavar="1961-2006", help="Calendar years.")]
Ages = Annotated[str | None, typer.Option("--ages", metavar="1-100", help="Single years of age.")]
ExcludeYears = Annotated[
    str | None,
    typer.Option("--exclude-years", metavar="2020-2021", help="Years to leave out of the fit."),
]
Seed = Annotated[int, typer.Option("--seed", help="Seed of the random draws.")]
AnySex = Annotated[
    str | None,
    typer.Option("--sex", metavar="SEX", help="female, male or total. Default: each in turn."),
]
Method = Annotated[str, typer.Option("--method", help="laplace (quick) or nuts (exact).")]
By = Annotated[str, typer.Option("--by", help="population, age or horizon.")]
Convention = Annotated[str, typer.Option("--convention", help="hmd or elt.")]
FitName = Annotated[
    str,
    typer.Argument(
        metavar="FIT", help="A file, a shipped fit such as paper-quadratic, or a cache id."
    ),
]
