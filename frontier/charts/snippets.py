"""The Python and the command that give the same numbers as a table on a page."""

import re
import shlex
from typing import Any

import pandas as pd

from frontier.data.populations import PAPER


def _written(options: dict[str, Any]) -> dict[str, Any]:
    """Options as a user would write them: spans as text, and the paper's populations by name."""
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


def python_call(verb: str, *arguments: object, **options: Any) -> str:
    parts = [repr(argument) for argument in arguments]
    parts += [f"{name}={value!r}" for name, value in _written(options).items()]
    return f"frontier.{verb}({', '.join(parts)})"


def _quoted(word: str) -> str:
    """In double quotes where no shell reads anything into them, as cmd.exe knows no others."""
    if re.fullmatch(r"[\w.,:/=+-]+", word, re.ASCII):
        return word
    return shlex.quote(word) if re.search(r'["$`\\!%\u201c-\u201e]', word) else f'"{word}"'


def join_command(words: list[str]) -> str:
    return " ".join(map(_quoted, words))


def command(*words: str, **options: Any) -> str:
    parts = ["frontier", *words]
    for name, value in _written(options).items():
        parts.append(f"--{name.replace('_', '-')}")
        if value is not True:
            parts.append(",".join(map(str, value)) if isinstance(value, list) else str(value))
    return join_command(parts)


def reproducible(table: pd.DataFrame, python: str, line: str) -> pd.DataFrame:
    table = table.copy(deep=False)
    table.attrs = table.attrs | {"python": python, "command": line}
    return table


def with_call(table: pd.DataFrame, verb: str, *arguments: str, **options: Any) -> pd.DataFrame:
    """`reproducible`, where the function and the command have one name and the same options."""
    python = python_call(verb, *arguments, **options)
    return reproducible(table, python, command(verb.replace("_", "-"), *arguments, **options))
