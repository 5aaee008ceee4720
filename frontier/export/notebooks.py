"""The short summary that a notebook shows for an object."""

from collections.abc import Mapping
from html import escape


def html_summary(title: str, facts: Mapping[str, str]) -> str:
    """Return a small HTML table of facts. Names come from users, so all the text is escaped."""
    left = 'style="text-align: left"'
    rows = "".join(
        f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(fact)}</td></tr>"
        for name, fact in facts.items()
    )
    return f"<table><caption {left}><b>{escape(title)}</b></caption>{rows}</table>"
