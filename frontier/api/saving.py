"""Writing a table, or its chart, to a file."""

from pathlib import Path

import pandas as pd

from frontier.export.spreadsheets import to_csv, to_excel
from frontier.notices.errors import FrontierError
from frontier.options.public import public
from frontier.system.atomic import write_bytes

ENDINGS = (".csv", ".xlsx", ".png", ".svg")


def _content(table: pd.DataFrame, ending: str) -> bytes:
    if ending == ".csv":
        return to_csv(table).encode()
    if ending == ".xlsx":
        return to_excel({"Table": table})
    from frontier.charts.standard import picture_of  # Altair is slow to load

    picture = picture_of(table)
    return picture.png() if ending == ".png" else picture.svg().encode()


@public
def save_table(table: pd.DataFrame, path: str | Path) -> Path:
    """Write a table, or its chart, to a file.

    Parameters
    ----------
    table : DataFrame
        A table from any of Frontier's functions.
    path : str or path
        The file to write. ``.csv`` holds the rows alone, and ``.xlsx`` adds a sheet with the
        source, verdict and notices. ``.png`` and ``.svg`` hold the chart that `plot` draws.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> import frontier
    >>> table = frontier.table("latest", "life-table", populations="Japan")
    >>> frontier.save_table(table, "japan.xlsx").name
    'japan.xlsx'
    """
    target = Path(path).expanduser()
    if target.suffix.lower() not in ENDINGS:
        raise FrontierError(
            f"Cannot tell the format of {target.name}. End it in .csv or .xlsx for the table, or "
            "in .png or .svg for its chart."
        )
    write_bytes(target, _content(table, target.suffix.lower()))
    return target
