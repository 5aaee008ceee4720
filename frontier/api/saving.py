"""Tables to files."""

from pathlib import Path

import pandas as pd

from frontier.export.spreadsheets import to_csv, to_excel
from frontier.notices.errors import FrontierError
from frontier.system.atomic import write_bytes


def save_table(table: pd.DataFrame, path: str | Path) -> Path:
    """Write a table as .csv, or as .xlsx with a sheet of its source, verdict and notices."""
    target = Path(path).expanduser()
    if target.suffix.lower() not in (".csv", ".xlsx"):
        raise FrontierError(f"Cannot tell the format of {target.name}. End it in .csv or .xlsx.")
    as_csv = target.suffix.lower() == ".csv"
    write_bytes(target, to_csv(table).encode() if as_csv else to_excel({"Table": table}))
    return target
