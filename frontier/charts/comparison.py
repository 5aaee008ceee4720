"""Charts that compare variants (Hilton et al., Figures 8 and 9, and back-tests)."""

from typing import NamedTuple

import altair as alt
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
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


def _variants(table: pd.DataFrame) -> tuple[list[str], alt.Color]:
    in_order = dict.fromkeys([*_LEADING, *VARIANTS])
    colours = dict(zip(in_order, theme.PALETTE, strict=False))
    names = [name for name in in_order if name in set(table["variant"])]
    return names, theme.colours("variant", {name: colours[name] for name in names})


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
    names, colour = _variants(table)
    x = alt.X(
        f"{field}:Q",
        title=label,
        scale=alt.Scale(zero=False, padding=8),
        axis=alt.Axis(format=form, tickCount=6),
    )
    dots = (
        plot.on(theme.named(table))
        .mark_point(filled=True, size=60, opacity=0.9)
        .encode(
            x=x,
            y=alt.Y(
                "name:N",
                title=None,
                axis=alt.Axis(labelLimit=170, labelOverlap=False, labelFlush=False, grid=True),
            ),
            color=colour,
            shape=theme.shapes("variant", names),
            tooltip=theme.tips(name="Population", variant="Variant", **{field: (label, form)}),
        )
    )
    if mark is None:
        return [dots]
    return [plot.on(pd.DataFrame({field: [mark]})).mark_rule(color=theme.GREY).encode(x=x), dots]


def by_population(table: pd.DataFrame, score: str, who: str) -> Figure:
    plot = Plot(table)
    layers = _dots(plot, table, score, *SCORES[score], 0.9 if score == "coverage90" else None)
    return plot.figure(
        _title(table, score), f"{who}.", layers, height=130 + 18 * table["population"].nunique()
    )


def differences(table: pd.DataFrame, who: str) -> Figure:
    plot, count = Plot(table), table["population"].nunique()
    shown = table.assign(difference=1000 * table["difference"])
    layers = _dots(
        plot, shown, "difference", "RMSE less independent's (deaths per 1,000)", ".1f", 0.0
    )
    wins = (table["difference"] < 0).groupby(table["variant"]).sum()
    title = f"Of {count} populations, " + " and ".join(
        f"{v} beats independent in {n}" for v, n in wins.items()
    )
    return plot.figure(
        title, f"{who}. Left of the line is better.", layers, height=130 + 18 * count
    )


def along(table: pd.DataFrame, by: str, score: str, who: str) -> Figure:
    """A score by age or by horizon."""
    plot = Plot(table)
    names, colour = _variants(table)
    label, form = SCORES[score]
    axis = "Years ahead" if by == "horizon" else "Age"
    line = (
        plot.on(table)
        .mark_line(strokeWidth=2, point=table[by].nunique() == 1)
        .encode(
            x=theme.x_axis(by, axis),
            y=theme.y_axis(score, label, zero=score != "coverage90", form=form),
            color=colour,
            strokeDash=theme.dashes("variant", names),
            tooltip=theme.tips(variant="Variant", **{by: axis, score: (label, form)}),
        )
    )
    return plot.figure(f"{label}, by {axis.lower()}", f"{who}.", [line])
