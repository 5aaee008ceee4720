"""Recording the source and the notices of a table in its ``attrs``."""

from collections.abc import Iterable, Sequence

import pandas as pd

from frontier.notices.marks import marks_in, marks_label


def stamp(
    table: pd.DataFrame, *, source: str, simulated: bool, notices: Iterable[str] = ()
) -> pd.DataFrame:
    """Record a table's origin in ``attrs``. A column marks what is not plain observation."""
    if label := "simulated" if simulated else marks_label(source):
        table = table.assign(data=label)
    notices = list(notices)
    notices += [m.caution for m in marks_in(source) if not any(m.caution in n for n in notices)]
    table.attrs.update(source=source, simulated=simulated, notices=tuple(notices))
    return table


def concatenate(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Stamped tables of one origin, end to end, with all their notices."""
    whole = pd.concat(tables, ignore_index=True)
    notices = dict.fromkeys(notice for table in tables for notice in table.attrs["notices"])
    whole.attrs = tables[0].attrs | {"notices": tuple(notices)}
    return whole
