"""Charts of life tables."""

import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import VERBS
from frontier.charts.lines import RATE, Measure, lines, note_on_strokes
from frontier.data.populations import join_with_and, name_of

_SURVIVORS = Measure("Survivors of 100,000", ",.0f", zero=True, ticks=",d")
_HEIGHT = 340


def survivors(table: pd.DataFrame, caption: str, title: str | None = None) -> Figure:
    plot = Plot(table)
    shown = table.assign(
        series=table["sex"], median=table["lx"], remark=table["ex"].map("{:.2f} years left".format)
    )
    layers = lines(plot, shown, "age", _SURVIVORS, theme.SEX_COLOURS)
    first = table[table["age"] == table["age"].min()]
    lives = join_with_and(
        [f"{ex:.2f} ({sex})" for sex, ex in zip(first["sex"], first["ex"], strict=True)]
    )
    title = title or f"Life expectancy at age {first['age'].iloc[0]} is {lives}"
    return plot.figure(title, f"{caption}.{note_on_strokes(table)}", layers, _HEIGHT)


def fitted_survivors(table: pd.DataFrame, sex: str, measure: str, caption: str) -> Figure:
    """Draw one life table from a fit. ``measure`` says what its first life expectancy is."""
    first = table.iloc[0]
    # A cohort's life expectancy depends on its later years, so the last row's status applies.
    verb = VERBS[table["status"].iloc[-1]]
    title = (
        f"{first['kind'].capitalize()} {measure} {verb} {first['ex']:.1f} "
        f"(90% interval {first['ex_q05']:.1f} to {first['ex_q95']:.1f})"
    )
    return survivors(table.assign(sex=sex), caption, title)


def qx_by_age(table: pd.DataFrame, years: list[str], caption: str) -> Figure:
    """Draw one population's grid of qx, with a line for each of these years' columns."""
    plot = Plot(table)
    shown = table.melt("age", years, "series", "median")
    # The last age's probability is set to 1 to close the table, and would show as a jump.
    shown = theme.per_thousand(shown[(shown["median"] < 1) | (len(table) == 1)], "median")
    layers = lines(plot, shown, "age", RATE, theme.distinct(years))
    title = f"{name_of(table['population'].iloc[0])}: the probability of dying within a year"
    return plot.figure(title, f"{caption}. Medians.", layers)
