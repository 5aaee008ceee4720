"""Charts of the years of life that lags and shocks cost."""

from collections.abc import Sequence

import pandas as pd

from frontier.charts import bars, theme
from frontier.charts.captions import PLAIN_PEOPLE, ordinal
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import unobserved_suffix
from frontier.charts.lines import Measure, lines, note_on_steps, note_on_strokes
from frontier.data.populations import in_prose, name_of
from frontier.fits.observation import ESTIMATE
from frontier.tables.lags import ALL_AGES, costliest, ranked

_LAG = Measure("Years of life lost to the lag", ".2f", zero=True)


def age_group_label(group: str) -> str:
    return f"age {group}" if group.isdecimal() else f"ages {group}"


def population_bars(
    plot: Plot, table: pd.DataFrame, picked: Sequence[str], title: str, subtitle: str
) -> Figure:
    """Draw one year's figure for each population as a bar, with those ``picked`` in colour."""
    colours, estimated = theme.population_colours(picked), table["status"] == ESTIMATE
    shown = theme.named(table)[["name", "q05", "median", "q95", "status"]]
    shown = shown.assign(
        name=shown["name"].mask(estimated, shown["name"] + " *"),
        colour=shown["name"].map(colours).fillna(theme.GREY),
        label=shown["median"].map("{:z.1f}".format),
        pale=estimated,
    )
    if estimated.any():
        subtitle += f" Pale and starred: an estimate, with no data for {table['year'].iloc[0]}."
    tooltips = theme.tooltips(
        name="Population", status="Status", **theme.interval_tooltips("Years", ".2f")
    )
    return plot.figure(
        title, subtitle, bars.ranked(plot, shown, tooltips), bars.height_of(len(table))
    )


def standings(lags: pd.DataFrame, code: str, picked: Sequence[str], caption: str) -> Figure:
    """Draw every population's lag in one year, with a title about the population ``code``."""
    table = ranked(lags)
    row = table[table["population"] == code].iloc[0]
    place = f"is number {row['rank']} of {len(table)}"
    if row["rank"] == 1:
        place = "comes closest to the frontier"
    title = f"{name_of(code)} {place} in {row['year']}{unobserved_suffix(row)}"
    subtitle = (
        f"{caption}. The years of life that each loses by not having the frontier's rates, "
        "with 90% intervals."
    )
    return population_bars(Plot(lags), table, [code, *picked], title, subtitle)


def lag_title(lags: pd.DataFrame, code: str, sex: str) -> str:
    """Return a title with one population's lag and rank, given all the lags in one year."""
    table = ranked(lags).set_index("population")
    row, leader = table.loc[code], table.iloc[0]
    # With no data for the leader, the frontier itself is an estimate.
    verb = "were an estimated" if leader["status"] == ESTIMATE else "were"
    verb = "are estimated to be" if row["status"] == ESTIMATE else verb
    return (
        f"In {row['year']}, {PLAIN_PEOPLE[sex]} in {in_prose(code)} {verb} {row['median']:.1f} "
        f"years of life behind the frontier: {ordinal(row['rank'])} of {len(lags)}"
    )


def over_time(table: pd.DataFrame, title: str, caption: str) -> Figure:
    plot, shown = Plot(table), table.assign(series=table["population"].map(name_of))
    layers = lines(plot, shown, "year", _LAG, theme.population_colours(table["population"]))
    notes = note_on_strokes(table) + note_on_steps(table.attrs["notices"])
    subtitle = f"{caption}. The band is the 90% interval.{notes}"
    return plot.figure(title, subtitle, layers)


def by_age(benchmark: pd.DataFrame, caption: str, in_even_groups: bool = True) -> Figure:
    """Draw one population's lag by age group.

    With ``in_even_groups``, the title names the costliest group per year of age, since the last
    group is open-ended. Stages of life are compared by their totals, or infancy would nearly always
    come first.
    """
    table = benchmark[benchmark["age_group"] != ALL_AGES]
    plot = Plot(table)
    worst = costliest(table) if in_even_groups else table.nlargest(1, "median").iloc[0]
    code = worst["population"]
    shown = table[["q05", "median", "q95", "excess"]].assign(
        name=table["age_group"].map(lambda group: age_group_label(group).capitalize()),
        label=table["median"].map("{:.2f}".format),
        colour=theme.colour_of(code),
    )
    tooltips = theme.tooltips(
        name="Group",
        **theme.interval_tooltips("Years", ".2f"),
        excess=("Rate above the frontier", ".0%"),
    )
    allowing = "" if worst["median"] == table["median"].max() else ", for the band's width,"
    title = (
        f"{name_of(code)} loses most{allowing} at {age_group_label(worst['age_group'])}: "
        f"{worst['median']:.2f} years of life{unobserved_suffix(worst)}"
    )
    subtitle = (
        f"{caption}. The years of life that the lag at these ages cost in {worst['year']}, "
        "with 90% intervals."
    )
    return plot.figure(
        title, subtitle, bars.ranked(plot, shown, tooltips), bars.height_of(len(table))
    )


def shocks(table: pd.DataFrame, code: str, measure: str, caption: str) -> Figure:
    """Draw every population's loss in one shock year, with the population ``code`` in colour."""
    table = table.sort_values("median", ascending=False)
    rows, year = table[table["population"] == code], table["year"].iloc[0]
    if rows.empty:
        title = f"{name_of(code)} has no data for {year}, so its shock is not known"
    elif rows["q05"].iloc[0] < 0 < rows["q95"].iloc[0]:
        title = f"{name_of(code)} shows no clear loss or gain against its trend in {year}"
    else:
        lost = rows["median"].iloc[0]
        title = (
            f"{name_of(code)} {'lost' if lost >= 0 else 'gained'} {abs(lost):.1f} years against "
            f"its trend in {year}"
        )
    subtitle = (
        f"{caption}. The years by which the {measure} fell below its trend in {year}, with 90% "
        "intervals. Below zero is a gain."
    )
    return population_bars(Plot(table), table, [code], title, subtitle)
