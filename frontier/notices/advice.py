"""Advice on what to do next, in the terms of Python, the command line and the app."""

from typing import Literal, NamedTuple

Front = Literal["python", "command", "app"]
"""The three ways in which Frontier is used."""


class Advice(NamedTuple):
    """One piece of advice, worded for each front: Python, the command line and the app.

    Advice that names no argument, flag or control is the same everywhere, so it goes in the message
    instead.
    """

    python: str
    command: str
    app: str


def with_advice(message: str, advice: Advice | None, front: Front) -> str:
    """Return the message, followed by the advice as it is written for this front."""
    return f"{message} {getattr(advice, front)}".rstrip() if advice else message
