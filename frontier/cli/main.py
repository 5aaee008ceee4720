"""The `frontier` entry point."""

import atexit
import errno
import gc
import io
import os
import pkgutil
import sys
import warnings
from importlib import import_module

import typer

from frontier import __version__
from frontier.cli import commands
from frontier.notices.errors import NO_MEMORY, FrontierError
from frontier.notices.warnings import FrontierWarning
from frontier.system import files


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
    """Return the Typer application with every command registered."""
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


def _is_closed_pipe(error: OSError) -> bool:
    """Return whether the program reading our output has closed the pipe, as `head` does.

    Windows reports a write to a closed pipe as an invalid argument.
    """
    on_windows = files.IS_WINDOWS and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or on_windows


def main(args: list[str] | None = None) -> None:
    """Run a command. A user's mistake exits with status 2 and one message."""
    # Garbage collection while the libraries load wastes a tenth of the start-up time, and a final
    # collection at exit wastes time too.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        # Windows would write to files and pipes in a code page that lacks most letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        # Commands print every notice, so a warning would only repeat one.
        with warnings.catch_warnings(action="ignore", category=FrontierWarning):
            build()(args=args, prog_name="frontier")
    except FrontierError as error:
        typer.echo(f"Error: {error.text_for('command')}", err=True)
        sys.exit(2)
    except MemoryError:
        typer.echo(f"Error: {NO_MEMORY}", err=True)
        sys.exit(2)
    except OSError as error:
        if _is_closed_pipe(error):
            # Keep Python's final flush quiet.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return
        where = f"{error.filename}: " if error.filename else ""
        typer.echo(f"Error: {where}{files.reason(error)}.", err=True)
        sys.exit(2)
