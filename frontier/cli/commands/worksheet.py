"""frontier worksheet"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from frontier.cli import options
from frontier.cli.output import print_notices


def worksheet(
    population: Annotated[
        str,
        typer.Option(
            "--populations", "--population", help="One population of the shipped fit 'latest'."
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write, ending in .html.")],
    sex: Annotated[
        Literal["female", "male"], options.choice("--sex", metavar="SEX", help="female or male.")
    ] = "female",
    key: Annotated[bool, typer.Option(help="Add the answers at the end.")] = True,
) -> None:
    """Write the lessons' worksheet for one country, to print."""
    from frontier.api import teaching

    print_notices([f"Wrote {teaching.worksheet(population, out, sex=sex, key=key)}."])


def register(app: typer.Typer) -> None:
    app.command()(worksheet)
