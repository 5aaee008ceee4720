"""Charts of the years of life that lags and shocks cost."""

from collections.abc import Sequence

import pandas as pd

from frontier.charts import bars, theme
from frontier.charts.captions import PLAIN_PEOPLE, ordinal
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import if_unobserved
from frontier.charts.lines import Measure, joiners, key, lines
from frontier.data.populations import in_prose, name_of
from frontier.fits.observation import ESTIMATE
from frontier.tables.lags import ALL_AGES, costliest, ranked

_LAG = Measure("Years of life lost to the lag", ".2f", zero=True)


def ages_of(group: str) -> str:
    return f"age {group}" if group.isdecimal() else f"ages {group}"


def population_bars(
    plot: Plot, table: pd.DataFrame, picked: Sequence[str], title: str, subtitle: str
) -> Figure:
    """Draw one year's figure for each population as a bar, with those ``picked`` in colour."""
    colours, estimated = theme.of_populations(picked), table["status"] == ESTIMATE
    shown = theme.named(table)[["name", "q05", "median", "q95", "status"]]
    shown = shown.assign(
        name=shown["name"].mask(estimated, shown["name"] + " *"),
        colour=shown["name"].map(colours).fillna(theme.GREY),
        label=shown["median"].map("{:z.1f}".format),
        pale=estimated,
    )
    if estimated.any():
        subtitle += f" Pale and starred: an estimate, with no data for {table['year'].iloc[0]}."
    tips = theme.tips(name="Population", status="Status", **theme.interval_tips("Years", ".2f"))
    return plot.figure(title, subtitle, bars.ranked(plot, shown, tips), bars.height_of(len(table)))


def standings(lags: pd.DataFrame, code: str, picked: Sequence[str], who: str) -> Figure:
    """Every population's lag in one year. The title is about one of them."""
    table = ranked(lags)
    own = table[table["population"] == code].iloc[0]
    place = f"is number {own['rank']} of {len(table)}"
    if own["rank"] == 1:
        place = "comes closest to the frontier"
    title = f"{name_of(code)} {place} in {own['year']}{if_unobserved(own)}"
    subtitle = (
        f"{who}. The years of life that each loses by not having the frontier's rates, with 90% "
        "intervals."
    )
    return population_bars(Plot(lags), table, [code, *picked], title, subtitle)


def how_far_behind(lags: pd.DataFrame, code: str, sex: str) -> str:
    """A title with one population's lag and rank, from everyone's lag in one year."""
    table = ranked(lags).set_index("population")
    own, leader = table.loc[code], table.iloc[0]
    # With no data for the leader, the frontier itself is an estimate.
    verb = "were an estimated" if leader["status"] == ESTIMATE else "were"
    verb = "are estimated to be" if own["status"] == ESTIMATE else verb
    return (
        f"In {own['year']}, {PLAIN_PEOPLE[sex]} in {in_prose(code)} {verb} {own['median']:.1f} "
        f"years of life behind the frontier: {ordinal(own['rank'])} of {len(lags)}"
    )


def over_time(table: pd.DataFrame, title: str, who: str) -> Figure:
    plot, shown = Plot(table), table.assign(series=table["population"].map(name_of))
    layers = lines(plot, shown, "year", _LAG, theme.of_populations(table["population"]))
    subtitle = f"{who}. The band is the 90% interval.{key(table)}{joiners(table.attrs['notices'])}"
    return plot.figure(title, subtitle, layers)


def by_age(benchmark: pd.DataFrame, who: str, in_even_groups: bool = True) -> Figure:
    """Draw one population's lag by age group.

    Even groups are compared for their width, since the last is open. Stages of life are not, or
    infancy would nearly always come first.
    """
    table = benchmark[benchmark["age_group"] != ALL_AGES]
    plot = Plot(table)
    worst = costliest(table) if in_even_groups else table.nlargest(1, "median").iloc[0]
    code = worst["population"]
    shown = table[["q05", "median", "q95", "excess"]].assign(
        name=table["age_group"].map(lambda group: ages_of(group).capitalize()),
        label=table["median"].map("{:.2f}".format),
        colour=theme.colour_of(code),
    )
    tips = theme.tips(
        name="Group",
        **theme.interval_tips("Years", ".2f"),
        excess=("Rate above the frontier", ".0%"),
    )
    allowing = "" if worst["median"] == table["median"].max() else ", for the band's width,"
    title = (
        f"{name_of(code)} loses most{allowing} at {ages_of(worst['age_group'])}: "
        f"{worst['median']:.2f} years of life{if_unobserved(worst)}"
    )
    subtitle = (
        f"{who}. The years of life that the lag at these ages cost in {worst['year']}, with 90% "
        "intervals."
    )
    return plot.figure(title, subtitle, bars.ranked(plot, shown, tips), bars.height_of(len(table)))


def shocks(table: pd.DataFrame, code: str, measure: str, who: str) -> Figure:
    """One shock year, with one population picked out."""
    table = table.sort_values("median", ascending=False)
    own, year = table[table["population"] == code], table["year"].iloc[0]
    if own.empty:
        title = f"{name_of(code)} has no data for {year}, so its shock is not known"
    elif own["q05"].iloc[0] < 0 < own["q95"].iloc[0]:
        title = f"{name_of(code)} shows no clear loss or gain against its trend in {year}"
    else:
        lost = own["median"].iloc[0]
        title = (
            f"{name_of(code)} {'lost' if lost >= 0 else 'gained'} {abs(lost):.1f} years against "
            f"its trend in {year}"
        )
    subtitle = (
        f"{who}. The years by which the {measure} fell below its trend in {year}, with 90% "
        "intervals. Below zero is a gain."
    )
    return population_bars(Plot(table), table, [code], title, subtitle)
