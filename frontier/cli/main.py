"""The `frontier` entry point."""

import atexit
import gc
import io
import os
import pkgutil
import sys
from importlib import import_module

import typer

from frontier import __version__
from frontier.cli import commands
from frontier.errors import NO_MEMORY, FrontierError


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(__version__)
        raise typer.Exit


def _root(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """Explore and forecast human mortality. Tables go to standard output as CSV."""


def build() -> typer.Typer:
    """The command tree."""
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def main(args: list[str] | None = None) -> None:
    """Run a command. A user's mistake exits with status 2 and one message."""
    gc.set_threshold(50_000)  # collecting while the libraries load wastes a tenth of the start
    atexit.register(gc.freeze)  # and so would a last collection at the end
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        build()(args=args, prog_name="frontier")
    except FrontierError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2)
    except MemoryError:
        typer.echo(f"Error: {NO_MEMORY}", err=True)
        sys.exit(2)
    except BrokenPipeError:
        # The reader (`head`, say) has left; keep Python's final flush quiet.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        where = f": {error.filename}" if error.filename else ""
        typer.echo(f"Error: {error.strerror or error}{where}", err=True)
        sys.exit(2)
