"""Charts that compare variants (Hilton et al., Figures 8 and 9, and back-tests)."""

from typing import NamedTuple

import altair as alt
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import HEIGHT, Figure, Plot
from frontier.charts.lines import Measure, lines
from frontier.models.variants import VARIANTS


class Score(NamedTuple):
    label: str
    number_format: str


SCORES = {
    "log_mae": Score("Mean error in log rate", ".3f"),
    "e_mae": Score("Mean error in years lived", ".2f"),
    "crps": Score("CRPS of the log rate", ".3f"),
    "coverage90": Score("Share inside the 90% interval", ".0%"),
    "rmse": Score("RMSE of the rate (deaths per person-year)", ".4f"),
}
# These get the first and most distinct colours, and any others follow.
_LEADING = ("anchored", "lee-carter", "li-lee", "quadratic", "linear", "independent", "surface")
_MOST_ROWS = 22  # with more populations than this, their names go on the horizontal axis


def _variants(table: pd.DataFrame) -> dict[str, str]:
    colours = theme.distinct([*_LEADING, *VARIANTS, *table["variant"]])
    return {name: colours[name] for name in colours if name in set(table["variant"])}


def _title(table: pd.DataFrame, score: str) -> str:
    means = table.groupby("variant")[score].mean()
    if score == "coverage90":
        best = (means - 0.9).abs().idxmin()
        return f"The intervals of {best} come closest to 90% coverage, at {means[best]:.0%}"
    lowest = format(means.min(), SCORES[score].number_format)
    return f"The lowest average error is that of {means.idxmin()}: {lowest}"


def _dots(
    plot: Plot, table: pd.DataFrame, field: str, label: str, form: str, mark: float | None
) -> list[alt.Chart]:
    colours, is_long = _variants(table), table["population"].nunique() > _MOST_ROWS
    of_value, of_name = (alt.Y, alt.X) if is_long else (alt.X, alt.Y)
    value = of_value(
        f"{field}:Q",
        title=label,
        scale=alt.Scale(zero=False, padding=8),
        axis=alt.Axis(format=form, tickCount=6),
    )
    names = alt.Axis(labelLimit=220, labelOverlap=False, labelFlush=False, grid=True)
    dots = (
        plot.on(theme.named(table))
        .mark_point(filled=True, size=60, opacity=0.9)
        .encode(
            value,
            of_name("name:N", title=None, axis=names),
            color=theme.colours("variant", colours),
            shape=theme.shapes("variant", list(colours)),
            tooltip=theme.tooltips(name="Population", variant="Variant", **{field: (label, form)}),
        )
    )
    if mark is None:
        return [dots]
    return [plot.on(pd.DataFrame({field: [mark]})).mark_rule(color=theme.GREY).encode(value), dots]


def _height(table: pd.DataFrame) -> int:
    return int(min(130 + 18 * table["population"].nunique(), HEIGHT))


def by_population(table: pd.DataFrame, score: str, caption: str) -> Figure:
    plot = Plot(table)
    layers = _dots(plot, table, score, *SCORES[score], 0.9 if score == "coverage90" else None)
    return plot.figure(_title(table, score), f"{caption}.", layers, _height(table))


def differences(table: pd.DataFrame, caption: str) -> Figure:
    plot, count = Plot(table), table["population"].nunique()
    shown = table.assign(difference=1000 * table["difference"])
    layers = _dots(
        plot, shown, "difference", "RMSE minus independent's (deaths per 1,000)", ".1f", 0.0
    )
    wins = (table["difference"] < 0).groupby(table["variant"]).sum()
    title = f"Of {count} populations, " + " and ".join(
        f"{v} beats independent in {n}" for v, n in wins.items()
    )
    return plot.figure(title, f"{caption}. Below zero is better.", layers, _height(table))


def along(table: pd.DataFrame, by: str, score: str, caption: str) -> Figure:
    """Draw a score by age or by horizon, with a line for each variant."""
    plot, (label, form) = Plot(table), SCORES[score]
    heading = "Years ahead" if by == "horizon" else "Age"
    measure = Measure(label, form, zero=score != "coverage90", ticks=form)
    shown = table[[by]].assign(series=table["variant"], median=table[score])
    layers = lines(plot, shown, by, measure, _variants(table), heading=heading)
    return plot.figure(f"{label}, by {heading.lower()}", f"{caption}.", layers)
