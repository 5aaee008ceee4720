"""Tables that hold words or a few figures, drawn as text."""

from textwrap import shorten

import altair as alt
import numpy as np
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot

_ROW_HEIGHT = 22
_LONGEST_CELL, _GAP = 40, 3  # characters


def _as_text(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else shorten(str(value), _LONGEST_CELL)


def text_table(table: pd.DataFrame, shown: pd.DataFrame, title: str, subtitle: str) -> Figure:
    """Draw the cells of ``shown`` under their headers. ``table`` gives the source and verdict."""
    plot = Plot(table)
    text = np.vstack([shown.columns, shown.astype(object).map(_as_text)])
    row, column = np.indices(text.shape).reshape(2, -1)
    edges = np.append(0, np.cumsum([max(map(len, cells)) + _GAP for cells in text.T]))
    cells = pd.DataFrame({"row": row, "column": edges[column], "text": text.ravel()})
    across = alt.Scale(domain=[0, int(edges[-1])], nice=False)
    layers = [
        plot.on(cells[(row == 0) == is_header])
        .mark_text(align="left", color=theme.INK, fontWeight=700 if is_header else 400)
        .encode(
            x=alt.X("column:Q", scale=across, axis=None),
            y=alt.Y("row:O", axis=None),
            text=alt.Text("text:N"),
        )
        for is_header in (True, False)
    ]
    return plot.figure(title, subtitle, layers, _ROW_HEIGHT * len(text))
