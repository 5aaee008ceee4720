"""Charts of the empirical frontier (Hilton et al., Figures 1-4), and of counts as read."""

from collections.abc import Sequence

import altair as alt
import numpy as np
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.data.populations import name_of


def _span(values: pd.Series) -> str:
    return f"{values.min()}-{values.max()}" if values.nunique() > 1 else str(values.min())


def _zeros(surface: pd.DataFrame) -> str:
    count = int((surface["rate"] == 0).sum())
    return f" {count:,} cells with no deaths have no logarithm and are not drawn." if count else ""


def _slices(
    surface: pd.DataFrame, across: str, by: str, values: Sequence[int], title: str, who: str
) -> Figure:
    chosen = surface[surface[by].isin(values)]
    plot = Plot(chosen)
    line = (
        plot.on(theme.named(theme.per_thousand(chosen, "rate")))
        .mark_line(point=alt.OverlayMarkDef(size=14))
        .encode(
            x=theme.x_axis(across),
            y=theme.rate_axis("rate"),
            color=theme.ordered_colours(by, sorted(values), by.capitalize()),
            tooltip=theme.tips(
                year="Year", age="Age", rate=("Deaths per 1,000", ".3r"), name="Held by"
            ),
        )
    )
    return plot.figure(title, f"{who}.{_zeros(chosen)}", [line])


def schedules(surface: pd.DataFrame, years: Sequence[int], who: str) -> Figure:
    return _slices(surface, "age", "year", years, "The lowest death rate seen at each age", who)


def trends(surface: pd.DataFrame, ages: Sequence[int], who: str) -> Figure:
    title = f"The lowest death rate seen each year, {_span(surface['year'])}"
    return _slices(surface, "year", "age", ages, title, who)


def contributions(table: pd.DataFrame, who: str) -> Figure:
    totals = table.groupby("population")["count"].sum().sort_values(ascending=False)
    groups = list(table["age_group"].unique())
    plot = Plot(table)
    bars = (
        plot.on(theme.named(table).assign(order=table["age_group"].map(groups.index)))
        .mark_bar()
        .encode(
            x=alt.X("count:Q", title="Age-year cells held"),
            y=alt.Y(
                "name:N",
                title=None,
                sort=list(map(name_of, totals.index)),
                axis=alt.Axis(labelLimit=170, labelOverlap=False, labelFlush=False),
            ),
            color=theme.ordered_colours("age_group", groups, "Ages"),
            order="order:Q",
            tooltip=theme.tips(name="Population", age_group="Ages", count=("Cells", ",d")),
        )
    )
    title = f"{name_of(totals.index[0])} holds the frontier most often"
    subtitle = (
        f"{who}. A tie counts for every holder. Small populations often win at young ages by "
        "chance."
    )
    return plot.figure(title, subtitle, [bars], height=130 + 18 * len(totals))


def _picked(table: pd.DataFrame, picked: Sequence[str]) -> pd.DataFrame:
    names = table["population"].map(name_of)
    return table.assign(
        holder=names, name=names.where(table["population"].isin(picked), theme.OTHERS)
    )


def holders(surface: pd.DataFrame, picked: Sequence[str], who: str) -> Figure:
    plot = Plot(surface)
    shown = _picked(theme.per_thousand(surface, "rate"), picked).fillna({"rate": 0})
    cells = theme.cells(plot.on(shown.drop(columns="population"))).encode(
        color=theme.population_colours(picked, others=True),
        opacity=alt.condition(alt.datum.name == theme.OTHERS, alt.value(0.3), alt.value(1)),
        tooltip=theme.tips(
            year="Year", age="Age", holder="Held by", rate=("Deaths per 1,000", ".3r")
        ),
    )
    subtitle = (
        f"{who}. Each cell is coloured for the population with the lowest rate; ties are grey."
    )
    return plot.figure("Who holds the frontier at each age and year", subtitle, [cells], height=440)


def record(table: pd.DataFrame, picked: Sequence[str], who: str) -> Figure:
    plot = Plot(table)
    names = [*map(name_of, picked), theme.OTHERS]
    points = (
        plot.on(_picked(table, picked))
        .mark_point(filled=True, size=55, opacity=1)
        .encode(
            x=theme.x_axis("year", padding=8),
            y=theme.y_axis("life_expectancy", "Life expectancy at birth (years)"),
            color=theme.population_colours(picked, others=True),
            shape=theme.shapes("name", names),
            tooltip=theme.tips(year="Year", holder="Held by", life_expectancy=("Years", ".2f")),
        )
    )
    first, last = table.iloc[0], table.iloc[-1]
    title = f"Record life expectancy was {last['life_expectancy']:.1f} years in {last['year']}"
    if len(table) > 1:
        title += f", against {first['life_expectancy']:.1f} in {first['year']}"
    return plot.figure(title, f"{who}. The highest of any population in each year.", [points])


def improvement(table: pd.DataFrame, who: str, with_slopes: bool = True) -> Figure:
    plot = Plot(table)
    falls = table.assign(
        slope=-100 * np.expm1(table["slope"]), smoothed=-100 * np.expm1(table["smoothed"])
    )
    base = plot.on(falls).encode(
        x=theme.x_axis("age"),
        color=theme.ordered_colours("decade", list(table["decade"].unique()), "Years"),
        tooltip=theme.tips(
            decade="Years", age="Age", slope=("Fall, % a year", ".1f"), smoothed=("Smoothed", ".1f")
        ),
    )
    label = "Fall in the death rate (% a year)"
    layers = []
    if with_slopes:
        dots = base.mark_circle(size=14, opacity=0.4)
        layers.append(dots.encode(y=theme.y_axis("slope", label, zero=True)))
    layers.append(
        base.mark_line(strokeWidth=2.5).encode(
            y=theme.y_axis("smoothed", label, zero=True),
            strokeDash=theme.dashes("decade", list(table["decade"].unique()), "Years"),
        )
    )
    older = falls[falls["age"] >= 40] if falls["age"].max() >= 40 else falls
    mean = older["slope"].mean()
    title = (
        f"At ages {_span(older['age'])} the frontier {'fell' if mean >= 0 else 'rose'} by "
        f"{abs(mean):.1f}% a year on average"
    )
    return plot.figure(
        title,
        f"{who}. The slope of log rate on year within each decade, smoothed over age.",
        layers,
    )


def counts_map(table: pd.DataFrame) -> Figure:
    """One population and sex as read: its rates, or the one count that it has."""
    rates = 1000 * table["deaths"] / table["exposure"].where(table["exposure"] > 0)
    choices = {
        "Deaths per 1,000": rates,
        "Deaths": table["deaths"],
        "Person-years": table["exposure"],
    }
    label = next((name for name, values in choices.items() if values.notna().any()), "Deaths")
    plot = Plot(table)
    shown = table[["year", "age"]].assign(value=choices[label]).dropna()
    cells = theme.cells(plot.on(shown)).encode(
        color=alt.Color(
            "value:Q",
            scale=alt.Scale(type="symlog", constant=0.1, scheme="viridis"),
            legend=alt.Legend(
                title=label,
                orient="bottom",
                gradientLength=220,
                format="~s",
                values=[0, 1, 10, 100, 1000, 10**5],
            ),
        ),
        tooltip=theme.tips(year="Year", age="Age", value=(label, ",.4r")),
    )
    title = (
        f"{name_of(table['population'].iloc[0])}, {table['sex'].iloc[0]}: {label.lower()} as read"
    )
    return plot.figure(
        title, "Look for gaps, stripes or jumps that should not be there.", [cells], height=340
    )
