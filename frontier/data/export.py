"""Tables on their way out: marked with their origin, and with text kept as text."""

from collections.abc import Iterable

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def stamp(
    table: pd.DataFrame, *, source: str, simulated: bool, notices: Iterable[str] = ()
) -> pd.DataFrame:
    """Record a table's origin in ``attrs``. Simulated results also get a column that says so."""
    if simulated:
        table = table.assign(data="simulated")
    table.attrs.update(source=source, simulated=simulated, notices=tuple(notices))
    return table


def _as_text(value: object) -> object:
    risky = isinstance(value, str) and value.startswith(_FORMULA_STARTS)
    return f"'{value}" if risky else value


def to_csv(table: pd.DataFrame) -> str:
    """CSV in which a spreadsheet finds no formula."""
    text = table.select_dtypes(exclude=["number", "bool"]).columns
    safe = table.assign(**{name: table[name].map(_as_text) for name in text})
    return safe.to_csv(index=False, float_format="%.10g", lineterminator="\n")
