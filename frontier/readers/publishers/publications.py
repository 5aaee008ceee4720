"""What Eurostat's and the UN's files have in common: many countries, mixed with other areas."""

from dataclasses import replace

import numpy as np
import pandas as pd

from frontier.data.populations import join_some
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.readers import advice
from frontier.readers.cells import map_cells
from frontier.readers.options import ReadOptions
from frontier.readers.sheet import NoTable, Sheet

_MOST_NAMED = 12


def require_even_rows(sheet: Sheet) -> None:
    """Raise if the rows differ in width, which in a machine-written file means damage."""
    if sheet.widths is not None and (uneven := sheet.widths != sheet.widths[0]).any():
        row = int(uneven.argmax())
        problem = f"it has {sheet.widths[row]} fields, and the first row {sheet.widths[0]}."
        raise sheet.error(row, problem, truncated=row == sheet.last_row)


def only_countries(sheet: Sheet, is_country: np.ndarray, options: ReadOptions) -> Sheet:
    """Return the sheet without regions and aggregates, except those that were asked for.

    The sheet's first column must hold the names.
    """
    assert sheet.publication
    names, aliases = sheet.columns[0], sheet.publication.aliases

    def is_asked_for(name: str) -> bool:
        return options.asks_for(name) or options.asks_for(aliases.get(name, name))

    kept = is_country | map_cells(names, is_asked_for, bool)
    if kept.all():
        return sheet
    others = join_some([str(name) for name in pd.unique(names[~kept])], _MOST_NAMED)
    how = advice.sentence("To read one,", advice.ASK_BY_NAME)
    if not kept.any():
        raise NoTable(
            f"{sheet.origin} holds no country, only regions or aggregates: {others}.", how
        )
    message = f"{sheet.origin}: regions and aggregates are left out ({others})."
    notice = Notice(message, Kind.SELECTION, advice=how)
    return replace(sheet.only(kept), notices=(*sheet.notices, notice))
