"""frontier rebuild"""

from pathlib import Path
from typing import Annotated

import typer

from frontier.cli import options
from frontier.cli.output import print_notices, progress_bar
from frontier.system.paths import shipped


def rebuild(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="NAME...", help="Rebuild only the files whose names start with these."
        ),
    ] = None,
    data: options.Data = None,
    newer: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATH", help="Newer HMD releases, for the results that run to the latest year."
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Default: cached_fits/.")
    ] = None,
) -> None:
    """Rebuild the shipped results from the HMD's counts."""
    from frontier.api import rebuild as api

    with progress_bar() as progress:
        built = api.rebuild(
            data or None, out or shipped("cached_fits"), names or [], progress, newer
        )
    print_notices([f"Rebuilt {len(built)} files."])


def register(app: typer.Typer) -> None:
    app.command()(rebuild)
