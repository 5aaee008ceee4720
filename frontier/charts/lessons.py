"""Charts for the lessons."""

import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.data.populations import name_of

_RATE = ("Deaths per 1,000", ".3r")


def lowest_of(table: pd.DataFrame, who: str) -> Figure:
    plot, codes = Plot(table), list(table["population"].unique())
    shown = theme.named(theme.per_thousand(table, "median"))
    x, y = theme.x_axis("year"), theme.rate_axis("median")
    tips = theme.tips(name="Population", year="Year", median=_RATE)
    best = plot.on(shown[shown["lowest"]]).mark_line(color=theme.INK, strokeWidth=7, opacity=0.25)
    lines = (
        plot.on(shown)
        .mark_line(strokeWidth=1.6)
        .encode(
            color=theme.population_colours(codes),
            strokeDash=theme.dashes("name", list(map(name_of, codes))),
        )
    )
    holders = table.loc[table["lowest"], "population"].nunique()
    title = (
        f"At age {table['age'].iloc[0]} the frontier is held by {holders} of these {len(codes)} "
        "populations"
    )
    layers = [layer.encode(x=x, y=y, tooltip=tips) for layer in (best, lines)]
    return plot.figure(title, f"{who}. The broad line follows the lowest rate.", layers)


def chance_wins(table: pd.DataFrame, births: int, rivals: int) -> Figure:
    plot = Plot(table)
    base = plot.on(table).encode(
        x=theme.x_axis("age"),
        tooltip=theme.tips(
            age="Age", share=("Holds the frontier", ".0%"), fair=("A fair share", ".0%")
        ),
    )
    label = "Years in which it holds the frontier"
    layers = [
        base.mark_area(color=theme.PALETTE[1], opacity=0.6, interpolate="step").encode(
            y=theme.y_axis("share", label, zero=True, form=".0%", domain=[0, 1])
        ),
        base.mark_line(color=theme.INK, strokeDash=[4, 3]).encode(
            y=theme.y_axis("fair", label, zero=True, form=".0%", domain=[0, 1])
        ),
    ]
    title = (
        f"With {births:,} births a year, a population holds {table['share'].mean():.0%} of the "
        "frontier"
    )
    subtitle = (
        f"It and {rivals} large rivals all have the same true rates. The dashed line is a fair "
        "share."
    )
    return plot.figure(title, subtitle, layers)


def smoothing(table: pd.DataFrame) -> Figure:
    plot = Plot(table)
    names = {"estimate": "Your estimate", "truth": "The truth", "standard": "Other countries"}
    shown = theme.per_thousand(table, "crude", *names)
    curves = shown.melt("age", list(names), "curve", "rate").replace({"curve": names})
    mapping = dict(
        zip(names.values(), (theme.PALETTE[0], theme.PALETTE[1], theme.PALETTE[2]), strict=True)
    )
    dots = (
        plot.on(shown)
        .mark_circle(color=theme.GREY, size=22, opacity=0.8)
        .encode(
            x=theme.x_axis("age"),
            y=theme.rate_axis("crude"),
            tooltip=theme.tips(age="Age", crude=_RATE),
        )
    )
    lines = (
        plot.on(curves)
        .mark_line()
        .encode(
            x=theme.x_axis("age"),
            y=theme.rate_axis("rate"),
            color=theme.colours("curve", mapping),
            strokeDash=theme.dashes("curve", list(mapping)),
            tooltip=theme.tips(curve="Curve", age="Age", rate=_RATE),
        )
    )
    zeros = int((table["crude"] == 0).sum())
    subtitle = f"One year in a small population. Dots are crude rates; {zeros} ages had no deaths."
    return plot.figure(
        f"Your estimate misses the true rates by {table['error'].mean():.0%} on average",
        subtitle,
        [dots, lines],
    )
