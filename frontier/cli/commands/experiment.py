"""frontier experiment"""

from typing import Annotated

import typer

from frontier.cli import options
from frontier.cli.output import print_table
from frontier.options import choices


def experiment(
    name: Annotated[
        choices.Experiment,
        typer.Argument(metavar="NAME", help=options.one_of(choices.Experiment), parser=str),
    ],
    births: Annotated[int, typer.Option(help="Yearly births in the simulated population.")] = 4000,
    smoothing: Annotated[
        float, typer.Option(help="The penalty on curvature in the log rates over age.")
    ] = 0,
    shrinkage: Annotated[
        float, typer.Option(help="The pull towards the other populations' rates.")
    ] = 0,
    seed: options.Seed = 1,
) -> None:
    """Run one of the lessons' simulations, or list their past forecasts."""
    from frontier.api import teaching

    print_table(
        teaching.experiment(
            name, births=births, smoothing=smoothing, shrinkage=shrinkage, seed=seed
        )
    )


def register(app: typer.Typer) -> None:
    app.command()(experiment)
