"""The Python and the command that give the same numbers as a table on a page."""

import re
import shlex
from typing import Any

import pandas as pd

from frontier.data.populations import PAPER


def _as_typed(options: dict[str, Any]) -> dict[str, Any]:
    """Return options as a user would write them: spans as text, and `PAPER` as "paper"."""
    written = {}
    for name, value in options.items():
        if isinstance(value, tuple):
            first, last = value
            value = f"{first}-{last}"
        if name == "populations" and isinstance(value, list) and set(value) == set(PAPER):
            value = "paper"
        if value is not None and value is not False:
            written[name] = value
    return written


def python_call(function: str, *arguments: object, **options: Any) -> str:
    parts = [repr(argument) for argument in arguments]
    parts += [f"{name}={value!r}" for name, value in _as_typed(options).items()]
    return f"frontier.{function}({', '.join(parts)})"


def _quoted(word: str) -> str:
    """Quote a word for a shell. Double quotes are used where safe, as cmd.exe has no others."""
    if re.fullmatch(r"[\w.,:/=+-]+", word, re.ASCII):
        return word
    return shlex.quote(word) if re.search(r'["$`\\!%\u201c-\u201e]', word) else f'"{word}"'


def join_command(words: list[str]) -> str:
    return " ".join(map(_quoted, words))


def command(*words: str, **options: Any) -> str:
    parts = ["frontier", *words]
    for name, value in _as_typed(options).items():
        parts.append(f"--{name.replace('_', '-')}")
        if value is not True:
            parts.append(",".join(map(str, value)) if isinstance(value, list) else str(value))
    return join_command(parts)


def reproducible(table: pd.DataFrame, python: str, shell_command: str) -> pd.DataFrame:
    """Return the table with the Python and the command that reproduce it in its ``attrs``."""
    table = table.copy(deep=False)
    table.attrs = table.attrs | {"python": python, "command": shell_command}
    return table


def with_call(table: pd.DataFrame, function: str, *arguments: str, **options: Any) -> pd.DataFrame:
    """Call `reproducible` for a function and a command that share their name and options."""
    python = python_call(function, *arguments, **options)
    return reproducible(table, python, command(function.replace("_", "-"), *arguments, **options))
