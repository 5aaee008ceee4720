"""frontier cache"""

from typing import Annotated

import typer

from frontier.cli import options
from frontier.cli.output import print_notices, print_table
from frontier.notices.errors import FrontierError


def list_fits() -> None:
    """List your cached fits. An id or a name serves as FIT in other commands."""
    from frontier.api import fits

    print_table(fits.list_fits())


def name(fit: options.FitName, name: Annotated[str, typer.Argument(metavar="NAME")]) -> None:
    """Name a fit. If another fit has that name, it keeps only its id."""
    from frontier.api import fits

    fits.name_fit(fit, name)
    print_notices([f"Named {fit} {name}."])


def prune(
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="ID...", help="Fits to remove.")
    ] = None,
    older_than: Annotated[
        float | None,
        typer.Option(metavar="DAYS", min=0, help="Remove only what is older than this."),
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Remove every fit and score.")] = False,
) -> None:
    """Remove cached fits and back-test scores."""
    from frontier.store.cache import FitCache

    if not ids and older_than is None and not everything:
        raise FrontierError("Say what to remove: ids, --older-than DAYS, or --all.")
    print_notices([f"Removed {len(FitCache().prune(ids, older_than or 0))} files."])


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="List, name and prune the cache of fits.", no_args_is_help=True)
    group.command("list")(list_fits)
    group.command()(name)
    group.command()(prune)
    app.add_typer(group, name="cache")
