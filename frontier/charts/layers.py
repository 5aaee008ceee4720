"""Layers that the charts of a fit share."""

import altair as alt
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Plot
from frontier.fits.observation import ESTIMATE


def band(base: alt.Chart, low: alt.Y, high: str = "q95", opacity: float = 0.2) -> alt.Chart:
    return base.mark_area(opacity=opacity).encode(y=low, y2=f"{high}:Q")


def forecast_starts(
    plot: Plot, table: pd.DataFrame, last_year: int, shift: float = 0.5, colour: str = theme.GREY
) -> list[alt.Chart]:
    if not table["year"].min() <= last_year < table["year"].max():
        return []
    base = plot.on(pd.DataFrame({"year": [last_year + shift]})).encode(x=theme.x_axis("year"))
    words = "assumption →" if "scenario" in table else "forecast →"
    label = base.mark_text(text=words, align="left", dx=5, baseline="top", color=colour)
    return [base.mark_rule(color=colour, strokeDash=[3, 3]), label.encode(y=alt.value(2))]


def estimates(base: alt.Chart, y: alt.Y) -> alt.Chart:
    """Dots on the line in ``base``, where its years have no data."""
    dots = base.transform_filter(alt.FieldEqualPredicate(field="status", equal=ESTIMATE))
    return dots.mark_point(size=22, fill="white", opacity=1, strokeWidth=1.2).encode(y=y)


def note_on_estimates(table: pd.DataFrame) -> str:
    """What goes in a subtitle beside `estimates`."""
    estimated = (table["status"] == ESTIMATE).any()
    return " Hollow dots are estimates, for years with no data." if estimated else ""


def if_estimated(row: pd.Series) -> str:
    """What goes after a title whose figure has no data behind it."""
    return f" (an estimate: no data for {row['year']})" if row["status"] == ESTIMATE else ""
