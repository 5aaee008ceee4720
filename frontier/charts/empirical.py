"""Charts of the empirical frontier (Hilton et al., Figures 1-4), and of counts as read."""

from collections.abc import Sequence

import altair as alt
import numpy as np
import pandas as pd

from frontier.charts import bars, theme
from frontier.charts.figure import Figure, Plot
from frontier.charts.improvement import FALL, as_fall
from frontier.charts.layers import note_on_caveats, shaded
from frontier.charts.lines import RATE, Measure, background_lines, dots, hover, lines
from frontier.data.populations import name_of
from frontier.data.spans import describe
from frontier.empirical.coverage import NO_CAVEAT
from frontier.empirical.lowest_rates import TIE

_OTHER_HOLDER, _TIED = "Another population", "A tie"
_PALE_GREY, _INDIGO = "#dfe1e5", "#332288"
_MOST_DECADES = 8  # only the latest decades get a colour and a name
_STEADY_FROM_AGE = 40  # below it the lowest rate rests on few deaths


def _note_on_zeros(surface: pd.DataFrame) -> str:
    count = int((surface["rate"] == 0).sum())
    return f" {count:,} cells with no deaths have no logarithm and are not drawn." if count else ""


def _slices(plot: Plot, chosen: pd.DataFrame, across: str, series: pd.Series) -> list[alt.Chart]:
    shown = theme.per_thousand(chosen, "rate").rename(columns={"rate": "median"})
    shown = shown.assign(series=series, remark=chosen["population"].map(name_of))
    return lines(plot, shown, across, RATE, theme.distinct(series))


def schedules(surface: pd.DataFrame, years: Sequence[int], caption: str) -> Figure:
    chosen = surface[surface["year"].isin(years)]
    plot, caveats = Plot(chosen), surface.attrs["caveats"]
    names = {year: f"{year} ({caveats[year]})" if year in caveats else str(year) for year in years}
    layers = _slices(plot, chosen, "age", chosen["year"].map(names))
    title = "The lowest death rate seen at each age"
    return plot.figure(title, f"{caption}.{_note_on_zeros(chosen)}", layers)


def trends(surface: pd.DataFrame, ages: Sequence[int], caption: str) -> Figure:
    chosen = surface[surface["age"].isin(ages)]
    plot, caveats = Plot(chosen), surface.attrs["caveats"]
    layers = _slices(plot, chosen, "year", chosen["age"].map("Age {}".format))
    title = f"The lowest death rate seen each year, {describe(surface['year'])}"
    subtitle = f"{caption}.{note_on_caveats(caveats)}{_note_on_zeros(chosen)}"
    return plot.figure(title, subtitle, [*shaded(plot, caveats), *layers])


def contributions(table: pd.DataFrame, caption: str) -> Figure:
    plot, parts = Plot(table), theme.named(table)
    totals = (
        parts.groupby("name", as_index=False)
        .agg(median=("count", "sum"), years=("years", "first"))
        .sort_values("median", ascending=False)
    )
    usual = totals["years"].mode()[0]
    own_years = (" (data: " + totals["years"] + ")").where(totals["years"] != usual, "")
    totals["label"] = totals["median"].map("{:,}".format) + own_years
    parts = parts.rename(columns={"age_group": "part", "count": "value"})
    tooltips = theme.tooltips(name="Population", years="Data", part="Ages", value=("Cells", ",d"))
    layers = bars.ranked(plot, totals, tooltips, parts, "Ages")
    title = f"{totals['name'].iloc[0]} holds the frontier most often"
    subtitle = (
        f"{caption}. The ages and years at which each has the lowest rate; a tie counts for all. "
        "Small populations often win at young ages by chance."
    )
    return plot.figure(title, subtitle, layers, bars.height_of(len(totals) + 1))


def _picked(table: pd.DataFrame, picked: Sequence[str]) -> pd.DataFrame:
    names = table["population"].map(name_of)
    return table.assign(
        holder=names, name=names.where(table["population"].isin(picked), _OTHER_HOLDER)
    )


def holders(surface: pd.DataFrame, picked: Sequence[str], caption: str) -> Figure:
    plot, caveats = Plot(surface), surface.attrs["caveats"]
    shown = _picked(theme.per_thousand(surface, "rate"), picked).fillna({"rate": 0})
    shown["name"] = shown["name"].mask(shown["population"] == TIE, _TIED)
    colours = theme.population_colours(picked) | {_OTHER_HOLDER: _PALE_GREY, _TIED: _INDIGO}
    descriptions = shown["holder"] + shown["rate"].map(", {:.3g} per 1,000".format)
    cells = theme.cells(
        plot.on, shown[["year", "age", "name"]], descriptions, theme.colours("name", colours)
    )
    subtitle = (
        f"{caption}. Each cell has the colour of the population with the lowest rate. In a tie, "
        f"several had the same, usually no deaths at all.{note_on_caveats(caveats, 'Boxed')}"
    )
    layers = [cells, *shaded(plot, caveats, over_cells=True)]
    return plot.figure("Who holds the frontier at each age and year", subtitle, layers)


def _records_title(table: pd.DataFrame) -> str:
    comparable = table[table["caveat"] == NO_CAVEAT]
    if comparable.empty:
        return f"The record in {describe(table['year'])} does not compare with other years'"
    first, last = comparable.iloc[0], comparable.iloc[-1]
    title = f"Record life expectancy was {last['life_expectancy']:.1f} years in {last['year']}"
    if len(comparable) > 1:
        title += f", against {first['life_expectancy']:.1f} in {first['year']}"
    return title


def record(table: pd.DataFrame, picked: Sequence[str], caption: str) -> Figure:
    plot, caveats = Plot(table), table.attrs["caveats"]
    shown = _picked(table, picked).rename(columns={"life_expectancy": "median"})
    colours = theme.population_colours(code for code in picked if code in set(table["population"]))
    if (shown["name"] == _OTHER_HOLDER).any():
        colours[_OTHER_HOLDER] = theme.GREY
    measure, x = Measure("Life expectancy at birth (years)", ".2f"), theme.x_axis("year", padding=8)
    points = (
        plot.on(shown.assign(strength=np.where(shown["caveat"] == NO_CAVEAT, 1, bars.PALE)))
        .mark_point(filled=True, size=55)
        .encode(
            x=x,
            y=measure.axis("median"),
            color=theme.colours("name", colours),
            shape=theme.shapes("name", list(colours)),
            opacity=alt.Opacity("strength:Q", scale=None),
        )
    )
    readings = shown.assign(
        series="Record", remark=shown["holder"], status=shown["year"].map(caveats)
    )
    layers = [*shaded(plot, caveats), points, hover(plot, readings, "year", x, "Year", measure)]
    subtitle = f"{caption}. The highest of any population in each year.{note_on_caveats(caveats)}"
    return plot.figure(_records_title(table), subtitle, layers)


def _improvements_title(table: pd.DataFrame) -> str:
    comparable = table[table["caveat"] == NO_CAVEAT]
    if comparable.empty:
        return "These years show no trend: choose a longer or a quieter period"
    older = comparable[comparable["age"] >= _STEADY_FROM_AGE]
    older = older if len(older) else comparable
    fall = as_fall(older["slope"]).mean()
    years = describe(
        year
        for decade in comparable["decade"].unique()
        for year in range(int(decade[:4]), int(decade[-4:]) + 1)
    )
    return (
        f"At ages {older['age'].min()}-{older['age'].max()} the frontier "
        f"{'fell' if fall >= 0 else 'rose'} by {abs(fall):.1f}% a year on average in {years}"
    )


def improvement(table: pd.DataFrame, caption: str, with_slopes: bool = True) -> Figure:
    plot, is_comparable = Plot(table), table["caveat"] == NO_CAVEAT
    shown = table[["age"]].assign(
        series=table["decade"].where(is_comparable, table["decade"] + ": no trend"),
        median=as_fall(table["smoothed"]),
    )
    recent = shown["series"].isin(shown["series"].unique()[-_MOST_DECADES:])
    colours = theme.distinct(shown["series"][recent & is_comparable])
    colours |= dict.fromkeys(shown["series"][recent & ~is_comparable], theme.GREY)
    layers, extent = [], shown["median"]
    subtitle = f"{caption}. The slope of log rate on year within each decade, smoothed over age."
    if not recent.all():
        layers.append(background_lines(plot, shown[~recent], FALL))
        subtitle += " Thin lines are earlier decades."
    if with_slopes:
        slopes = shown.assign(median=as_fall(table["slope"]))[recent]
        layers.append(dots(plot, slopes, "age", FALL, colours))
        extent = np.append(extent, slopes["median"])
    layers += lines(
        plot, shown[recent], "age", FALL, colours, other_values=extent, hover_rows=shown[~recent]
    )
    doubts = table[~is_comparable].groupby("decade")["caveat"].first()
    if len(doubts):
        listing = ", ".join(f"{decade} ({caveat})" for decade, caveat in doubts.items())
        subtitle += f" Grey, and left out of the title: {listing}."
    return plot.figure(_improvements_title(table), subtitle, layers)


def counts_map(table: pd.DataFrame) -> Figure:
    """Draw one population's death rates by age and year, or its counts if it has only one kind."""
    rates = 1000 * table["deaths"] / table["exposure"].where(table["exposure"] > 0)
    choices = {
        "Deaths per 1,000": rates,
        "Deaths": table["deaths"],
        "Person-years": table["exposure"],
    }
    label = next((name for name, values in choices.items() if values.notna().any()), "Deaths")
    plot = Plot(table)
    shown = table[["year", "age"]].assign(value=choices[label]).dropna()
    # A symlog scale's legend would be spaced evenly in the values, and so unreadable.
    smallest = shown["value"][shown["value"] > 0].min()
    shown["shade"] = shown["value"].clip(lower=smallest if smallest > 0 else 1)
    colour = alt.Color(
        "shade:Q",
        scale=alt.Scale(type="log", scheme="viridis"),
        legend=theme.gradient(label, format=",.3~r", tickCount=4),
    )
    cells = theme.cells(plot.on, shown, shown.pop("value").map("{:,.6g}".format), colour)
    title = (
        f"{name_of(table['population'].iloc[0])}, {table['sex'].iloc[0]}: {label.lower()} as read"
    )
    return plot.figure(title, "Look for gaps, stripes or jumps that should not be there.", [cells])
