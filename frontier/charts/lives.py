"""Charts of a fit in years of life: life expectancy, the sex gap, and what lags and shocks cost."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import band, estimates, forecast_starts, if_estimated, note_on_estimates
from frontier.data.populations import name_of
from frontier.fits.observation import ESTIMATE

_LAG = "Years of life lost to the lag"


def _over_the_years(
    table: pd.DataFrame, title: str, label: str, last_year: int, who: str
) -> Figure:
    plot, codes = Plot(table), list(table["population"].unique())
    base = plot.on(theme.named(table)).encode(
        x=theme.x_axis("year"),
        color=theme.population_colours(codes),
        tooltip=theme.tips(
            name="Population", year="Year", status="Status", **theme.interval_tips(label, ".2f")
        ),
    )
    median = theme.y_axis("median", label)
    layers = [
        band(base, theme.y_axis("q05", label), opacity=0.25 / len(codes) ** 0.6),
        base.mark_line(strokeWidth=2.2).encode(
            y=median, strokeDash=theme.dashes("name", list(map(name_of, codes)))
        ),
        estimates(base, median),
    ]
    subtitle = f"{who}. Lines are medians, and bands 90% intervals.{note_on_estimates(table)}"
    return plot.figure(title, subtitle, layers + forecast_starts(plot, table, last_year))


def life_expectancy(table: pd.DataFrame, measure: str, last_year: int, who: str) -> Figure:
    end = table[table["year"] == table["year"].max()].nlargest(1, "median").iloc[0]
    title = (
        f"{name_of(end['population'])}: {end['kind']} {measure} of {end['median']:.1f} in "
        f"{end['year']}{if_estimated(end)}"
    )
    return _over_the_years(table, title, "Years", last_year, who)


def sex_gap(table: pd.DataFrame, measure: str, last_year: int, who: str) -> Figure:
    end = table[table["year"] == table["year"].max()].iloc[0]
    title = (
        f"{name_of(end['population'])}: {'females' if end['median'] >= 0 else 'males'} lead by "
        f"{abs(end['median']):.1f} years of {end['kind']} {measure} in "
        f"{end['year']}{if_estimated(end)}"
    )
    return _over_the_years(table, title, "Females less males (years)", last_year, who)


def annuity(table: pd.DataFrame, last_year: int, who: str) -> Figure:
    now = table[table["year"] <= last_year].iloc[-1]
    title = (
        f"{name_of(now['population'])}: 1 a year from age {now['age']}, on {now['kind']} rates, is "
        f"worth {now['median']:.2f} in {now['year']}{if_estimated(now)}"
    )
    if (end := table.iloc[-1])["year"] > last_year:
        title += f" and {end['median']:.2f} in {end['year']}"
    terms = f"{who}. Paid in advance, at {100 * now['interest']:g}% interest"
    return _over_the_years(table, title, "Value of 1 a year", last_year, terms)


def disparity(table: pd.DataFrame, last_year: int, who: str) -> Figure:
    end = table.iloc[-1]
    title = (
        f"{name_of(end['population'])}: {end['kind']} lifespan disparity of {end['median']:.1f} "
        f"years in {end['year']}{if_estimated(end)}"
    )
    meaning = f"{who}. The life expectancy that a death takes away, from age {end['age']} on"
    return _over_the_years(table, title, "Years", last_year, meaning)


def ages_of(group: str) -> str:
    return f"age {group}" if group.isdecimal() else f"ages {group}"


def _costs(
    plot: Plot, shown: pd.DataFrame, field: str, heading: str, colour: alt.Color, label: str
) -> list[alt.Chart]:
    excess = {"excess": ("Rate above the frontier", ".0%")} if "excess" in shown else {}
    base = plot.on(shown).encode(
        y=alt.Y(
            f"{field}:N",
            title=None,
            sort=shown[field].tolist(),
            axis=alt.Axis(labelLimit=170, labelOverlap=False, labelFlush=False),
        ),
        tooltip=theme.tips(
            **{field: heading},
            **theme.interval_tips("Years", ".2f"),
            **excess,
        ),
    )
    return [
        base.mark_bar().encode(x=alt.X("median:Q", title=label), color=colour),
        base.mark_rule(color=theme.INK).encode(x=alt.X("q05:Q", title=label), x2="q95:Q"),
    ]


def _by_population(
    plot: Plot, shown: pd.DataFrame, picked: Sequence[str], label: str
) -> list[alt.Chart]:
    mapping = {
        name: theme.colour_of(code) if code in picked else theme.GREY
        for code, name in zip(shown["population"], shown["name"], strict=True)
    }
    return _costs(
        plot, shown, "name", "Population", theme.colours("name", mapping, show=False), label
    )


def standings(benchmark: pd.DataFrame, picked: Sequence[str], who: str) -> Figure:
    table = benchmark[benchmark["age_group"] == "all"].sort_values("median")
    plot, shown, estimated = Plot(table), theme.named(table), table["status"] == ESTIMATE
    shown.loc[estimated, "name"] += " *"
    layers = _by_population(plot, shown, picked, _LAG)
    first = table.iloc[0]
    title = f"{name_of(first['population'])} comes closest to the frontier in {first['year']}"
    title += if_estimated(first)
    if len(picked) == 1 and picked[0] != first["population"]:
        place = table["population"].tolist().index(picked[0])
        title = f"{name_of(picked[0])} is number {place + 1} of {len(table)} in {first['year']}"
        title += if_estimated(table.iloc[place])
    subtitle = (
        f"{who}. The years of life that each loses by not having the frontier's rates, with 90% "
        "intervals."
    )
    if estimated.any():
        subtitle += f" A star marks an estimate: that population has no data for {first['year']}."
    return plot.figure(title, subtitle, layers, height=70 + 18 * len(table))


def lag_costs(benchmark: pd.DataFrame, code: str, who: str) -> Figure:
    table = benchmark[(benchmark["population"] == code) & (benchmark["age_group"] != "all")]
    plot, worst = Plot(table), table.nlargest(1, "median").iloc[0]
    shown = theme.named(table).assign(
        ages=table["age_group"].map(lambda group: ages_of(group).capitalize())
    )
    layers = _costs(
        plot,
        shown,
        "ages",
        "Group",
        theme.colours("name", {name_of(code): theme.colour_of(code)}, show=False),
        _LAG,
    )
    title = (
        f"{name_of(code)} loses most at {ages_of(worst['age_group'])}: {worst['median']:.2f} "
        f"years of life{if_estimated(worst)}"
    )
    subtitle = (
        f"{who}. What each age group's lag behind the frontier cost in {worst['year']}, with 90% "
        "intervals."
    )
    return plot.figure(title, subtitle, layers, height=90 + 26 * len(table))


def shocks(table: pd.DataFrame, code: str, measure: str, who: str) -> Figure:
    """One shock year, with one population picked out."""
    table = table.sort_values("median", ascending=False)
    plot, own = Plot(table), table[table["population"] == code]
    layers = _by_population(plot, theme.named(table), [code], "Years of life lost to the shock")
    told = (table if own.empty else own).iloc[0]
    title = (
        f"{name_of(told['population'])} {'lost' if told['median'] >= 0 else 'gained'} "
        f"{abs(told['median']):.1f} years against its trend in {told['year']}"
    )
    if own.empty:
        title = f"{name_of(code)} has no data for {told['year']}. {title}"
    subtitle = (
        f"{who}. How far the {measure} fell below its trend in that year, with 90% intervals. "
        "Below zero is a gain."
    )
    return plot.figure(title, subtitle, layers, height=70 + 18 * len(table))
