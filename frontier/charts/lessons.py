"""Charts for the lessons."""

import numpy as np
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import rule, with_cohort_status
from frontier.charts.lines import RATE, Measure, dots, lines, note_on_strokes
from frontier.data.populations import name_of
from frontier.fits.observation import ASSUMPTION, FORECAST

_COLUMN_FORMS = {"qx": ".5f", "ex": ".2f"}
_ROOM_FOR_A_GUESS = 0.3  # years of life, for each year ahead


def lowest_of(table: pd.DataFrame, age: int, caption: str) -> Figure:
    """Draw each population's rates relative to their average, since the raw rates overlap."""
    plot = Plot(table.drop(columns="above"))
    measure = Measure("Death rate against their average (%)", "+.0f", ticks="+d")
    shown = table[["age"]].assign(series=table["population"].map(name_of), median=table["above"])
    lowest, x = shown.loc[shown.groupby("age")["median"].idxmin()], theme.x_axis("age")
    colours = theme.population_colours(table["population"])
    layers = [
        plot.on(pd.DataFrame({"age": [age]})).mark_rule(color=theme.GREY).encode(x=x),
        plot.on(lowest)
        .mark_line(color=theme.INK, strokeWidth=9, opacity=0.2)
        .encode(x=x, y=measure.axis("median")),
        *lines(plot, shown, "age", measure, colours),
    ]
    holders = lowest["series"].nunique()
    title = f"{holders} of these {len(colours)} populations hold the frontier, at different ages"
    if holders == 1:
        title = f"One of these {len(colours)} populations holds the frontier at every age"
    subtitle = (
        f"{caption}. The broad line follows the lowest rate, and the upright one is age {age}."
    )
    return plot.figure(title, subtitle, layers)


def chance_wins(table: pd.DataFrame, births: int, rivals: int) -> Figure:
    plot = Plot(table)
    base = plot.on(table).encode(
        x=theme.x_axis("age"),
        tooltip=theme.tooltips(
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
    curves = curves.rename(columns={"curve": "series", "rate": "median"})
    crude = shown[["age"]].assign(series="Crude", median=shown["crude"])
    colours = theme.distinct(names.values()) | {"Crude": theme.GREY}
    layers = [
        dots(plot, crude, "age", RATE, colours),
        *lines(plot, curves, "age", RATE, colours, hover_rows=crude),
    ]
    zeros = int((table["crude"] == 0).sum())
    subtitle = f"One year in a small population. Dots are crude rates; {zeros} ages had no deaths."
    title = f"Your estimate misses the true rates by {table['error'].mean():.0%} on average"
    return plot.figure(title, subtitle, layers)


def life_table_column(table: pd.DataFrame, column: str, meaning: str, caption: str) -> Figure:
    plot, shown = Plot(table), table[["age"]].assign(series=column, median=table[column])
    measure = Measure(column, _COLUMN_FORMS.get(column, ",.0f"), zero=True)
    layers = lines(plot, shown.iloc[:-1], "age", measure, theme.distinct([column]))
    return plot.figure(f"{column} is {meaning}", f"{caption}.", layers)


def period_and_cohort(
    period: pd.DataFrame, cohort: pd.DataFrame, last_year: int, caption: str
) -> Figure:
    plot = Plot(period, cohort)
    shown = with_cohort_status(pd.concat([period, cohort], ignore_index=True), last_year)
    shown["series"] = shown["kind"].str.capitalize()
    layers = lines(plot, shown, "year", Measure("Years left"), theme.distinct(shown["series"]))
    title = f"Two life expectancies at age {period['age'].iloc[0]}"
    return plot.figure(
        title, f"{caption}. Bands are 90% intervals.{note_on_strokes(shown)}", layers
    )


def your_forecast(
    lives: pd.DataFrame,
    model: pd.DataFrame,
    year: int,
    guess: float | None,
    revealed: bool,
    caption: str,
) -> Figure:
    """Draw a student's forecast. Until it is ``revealed``, no later year is drawn or exported."""
    origin = int(model["origin"].iloc[0])
    lives = lives if revealed else lives[lives["year"] <= origin]
    plot, measure = Plot(lives, model if revealed else None), Measure("Life expectancy at birth")
    start, name = (
        lives.set_index("year")["median"][origin],
        "What happened" if revealed else "So far",
    )
    parts = [lives[["year", "median", "status"]].assign(series=name)]
    if guess is not None:
        ahead = np.arange(origin, year + 1)
        yours = {"year": ahead, "median": np.linspace(start, guess, len(ahead))}
        parts.append(pd.DataFrame(yours).assign(series="You", status=ASSUMPTION))
    if revealed:
        parts.append(model.assign(series="The model", status=FORECAST))
    corner = pd.DataFrame({"year": [year], "median": [start + _ROOM_FOR_A_GUESS * (year - origin)]})
    colours = {name: theme.PALETTE[1], "You": theme.PALETTE[0], "The model": theme.PALETTE[2]}
    layers = [
        plot.on(corner)
        .mark_point(opacity=0)
        .encode(x=theme.x_axis("year"), y=measure.axis("median")),
        *rule(plot, origin, f"{origin} →", theme.GREY),
        *lines(plot, pd.concat(parts), "year", measure, colours, other_values=corner["median"]),
    ]
    title, subtitle = f"Where will life expectancy be in {year}?", f"{caption}, fitted to the data."
    if revealed:
        title = f"In {year} life expectancy was {lives.set_index('year')['median'][year]:.1f}"
        subtitle += f" The band is the 90% range of the model's quick fit up to {origin}."
    return plot.figure(title, subtitle, layers)


def past_forecasts(table: pd.DataFrame, caption: str) -> Figure:
    """Draw one population's forecasts of life expectancy, with a line for each origin."""
    plot = Plot(table)
    shown = table.assign(series=table["origin"].map("From {}".format), status=FORECAST)
    measure = Measure("Life expectancy at birth")
    layers = lines(plot, shown, "year", measure, theme.distinct(shown["series"]), band=0.12)
    title = f"{name_of(table['population'].iloc[0])}: what the model would have forecast"
    return plot.figure(title, f"{caption}. Bands are 90% intervals.", layers)
