"""Charts of a fit: the frontier, deviations and forecasts (Hilton et al., Figures 5-7)."""

from collections.abc import Sequence

import altair as alt
import numpy as np
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.data.populations import name_of

_POINTS = ("q05", "median", "q95")
_RATES = (*_POINTS, "observed", "observed_q05", "observed_q95")


def _band(base: alt.Chart, low: alt.Y, high: str = "q95", opacity: float = 0.2) -> alt.Chart:
    return base.mark_area(opacity=opacity).encode(y=low, y2=f"{high}:Q")


def _forecast_starts(plot: Plot, table: pd.DataFrame, last_year: int) -> list[alt.Chart]:
    if not table["year"].min() <= last_year < table["year"].max():
        return []
    base = plot.on(pd.DataFrame({"year": [last_year + 0.5]})).encode(x=theme.x_axis("year"))
    label = base.mark_text(text="forecast →", align="left", dx=5, baseline="top", color=theme.GREY)
    return [base.mark_rule(color=theme.GREY, strokeDash=[3, 3]), label.encode(y=alt.value(2))]


def frontier(table: pd.DataFrame, rates: pd.DataFrame, picked: Sequence[str], who: str) -> Figure:
    """One year's frontier, over every population's observed rates or else its fitted ones."""
    plot, year = Plot(table, rates), table["year"].iloc[0]
    seen = "observed" in rates and rates["observed"].notna().any()
    field = "observed" if seen else "median"
    rates = theme.named(theme.per_thousand(rates, field))[["population", "name", "age", field]]
    layers = []
    for chosen in (False, True):
        base = plot.on(rates[rates["population"].isin(picked) == chosen])
        mark = (
            base.mark_circle(size=18)
            if seen
            else base.mark_line(strokeWidth=1.5 if chosen else 0.7)
        )
        layers.append(
            mark.encode(
                x=theme.x_axis("age"),
                y=theme.rate_axis(field),
                color=theme.population_colours(picked)
                if chosen and picked
                else alt.value(theme.GREY),
                opacity=alt.value(0.9 if chosen else 0.35),
                detail="name:N",
                tooltip=theme.tips(
                    name="Population", age="Age", **{field: ("Deaths per 1,000", ".3r")}
                ),
            )
        )
    base = plot.on(theme.per_thousand(table, *_POINTS)).encode(
        x=theme.x_axis("age"),
        color=alt.value(theme.INK),
        tooltip=theme.tips(age="Age", **theme.interval_tips("Frontier, per 1,000", ".3r")),
    )
    layers += [
        _band(base, theme.rate_axis("q05")),
        base.mark_line(strokeWidth=2.5).encode(y=theme.rate_axis("median")),
    ]
    what = (
        "Dots are observed rates; those of zero are not drawn"
        if seen
        else "Thin lines are fitted rates"
    )
    subtitle = f"{who}. The heavy line is the frontier, with its 90% interval. {what}."
    return plot.figure(
        f"The mortality frontier in {year}, under each population's rates", subtitle, layers
    )


def _percent(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(**{name: 100 * np.expm1(table[name].clip(upper=20)) for name in _POINTS})


def deviations(table: pd.DataFrame, picked: Sequence[str], when: str, who: str) -> Figure:
    plot, shown = Plot(table), theme.named(_percent(table))
    label, chosen = "Death rate above the frontier (%)", shown["population"].isin(picked)
    tips = theme.tips(name="Population", age="Age", **theme.interval_tips("% above", ".0f"))
    rest = plot.on(shown[~chosen]).mark_line(color=theme.GREY, opacity=0.35, strokeWidth=0.8)
    layers = [
        rest.encode(
            x=theme.x_axis("age"),
            y=theme.y_axis("median", label, zero=True),
            detail="name:N",
            tooltip=tips,
        )
    ]
    if chosen.any():
        base = plot.on(shown[chosen]).encode(
            x=theme.x_axis("age"), color=theme.population_colours(picked), tooltip=tips
        )
        line = base.mark_line(strokeWidth=2.2).encode(
            y=theme.y_axis("median", label, zero=True),
            strokeDash=theme.dashes("name", list(map(name_of, picked))),
        )
        layers += [_band(base, theme.y_axis("q05", label, zero=True)), line]
    closest = name_of(table.groupby("population")["median"].mean().idxmin())
    title = f"{closest} is closest to the frontier {when}, over all ages"
    return plot.figure(
        title, f"{who}. Bands are 90% intervals; grey lines are the other populations.", layers
    )


def lag_over_time(table: pd.DataFrame, last_year: int, who: str) -> Figure:
    """One population's deviations at a few ages."""
    plot, label = Plot(table), "Death rate above the frontier (%)"
    base = plot.on(_percent(table)).encode(
        x=theme.x_axis("year"),
        color=theme.ordered_colours("age", sorted(table["age"].unique().tolist()), "Age"),
        tooltip=theme.tips(year="Year", age="Age", **theme.interval_tips("% above", ".0f")),
    )
    layers = [
        _band(base, theme.y_axis("q05", label, zero=True)),
        base.mark_line().encode(y=theme.y_axis("median", label, zero=True)),
    ]
    title = f"{name_of(table['population'].iloc[0])}: distance from the frontier over time"
    subtitle = f"{who}. A falling line is catching up. Bands are 90% intervals."
    return plot.figure(title, subtitle, layers + _forecast_starts(plot, table, last_year))


def forecast(table: pd.DataFrame, best: pd.DataFrame | None, last_year: int, who: str) -> Figure:
    """One population's rates at a few ages, with both intervals."""
    plot, shown = Plot(table, best), theme.per_thousand(table, *_RATES)
    # An interval that reaches zero deaths runs off the foot of a log axis.
    shown["observed_q05"] = shown["observed_q05"].fillna(shown["q05"] / 3)
    colour = theme.ordered_colours("age", sorted(table["age"].unique().tolist()), "Age")
    base = plot.on(shown).encode(
        x=theme.x_axis("year"),
        color=colour,
        tooltip=theme.tips(
            year="Year", age="Age", **theme.interval_tips("Deaths per 1,000", ".3r")
        ),
    )
    layers = [
        _band(base, theme.rate_axis("observed_q05"), "observed_q95", opacity=0.15),
        _band(base, theme.rate_axis("q05"), opacity=0.3),
        base.mark_line().encode(y=theme.rate_axis("median")),
    ]
    notes = [
        "Dark bands hold the underlying rate with 90% probability, and pale bands the "
        "observed rate."
    ]
    if "observed" in shown:
        layers.append(base.mark_circle(size=16, opacity=0.9).encode(y=theme.rate_axis("observed")))
        notes.append("Dots are observed.")
    if best is not None:
        line = plot.on(theme.per_thousand(best, "median")).mark_line(
            strokeDash=[2, 3], strokeWidth=1.2, color=theme.INK
        )
        layers.append(
            line.encode(x=theme.x_axis("year"), y=theme.rate_axis("median"), detail="age:N")
        )
        notes.append("Dotted lines are the frontier.")
    title = f"{name_of(table['population'].iloc[0])}: death rates to {table['year'].max()}"
    layers += _forecast_starts(plot, table, last_year)
    return plot.figure(title, f"{who}. {' '.join(notes)}", layers, height=440)


def life_expectancy(table: pd.DataFrame, measure: str, last_year: int, who: str) -> Figure:
    plot, codes = Plot(table), list(table["population"].unique())
    kind, label = table["kind"].iloc[0], "Years"
    base = plot.on(theme.named(table)).encode(
        x=theme.x_axis("year"),
        color=theme.population_colours(codes),
        tooltip=theme.tips(name="Population", year="Year", **theme.interval_tips("Years", ".1f")),
    )
    line = base.mark_line(strokeWidth=2.2).encode(
        y=theme.y_axis("median", label), strokeDash=theme.dashes("name", list(map(name_of, codes)))
    )
    layers = [_band(base, theme.y_axis("q05", label), opacity=0.25 / len(codes) ** 0.6), line]
    end = table[table["year"] == table["year"].max()].nlargest(1, "median").iloc[0]
    title = (
        f"{name_of(end['population'])}: {kind} {measure} of {end['median']:.1f} in {end['year']}"
    )
    subtitle = f"{who}. Lines are medians, and bands 90% intervals."
    return plot.figure(title, subtitle, layers + _forecast_starts(plot, table, last_year))


def residuals(table: pd.DataFrame, who: str) -> Figure:
    plot = Plot(table)
    cells = theme.cells(plot.on(table[["year", "age", "residual"]])).encode(
        color=alt.Color(
            "residual:Q",
            scale=alt.Scale(scheme="blueorange", domain=[-4, 4], clamp=True),
            legend=alt.Legend(
                title="Deaths above expected (sd)", orient="bottom", gradientLength=220
            ),
        ),
        tooltip=theme.tips(year="Year", age="Age", residual=("Residual", ".2f")),
    )
    title = f"{name_of(table['population'].iloc[0])}: what the model misses"
    subtitle = (
        f"{who}. Pure noise is good. Diagonals are birth cohorts, and upright stripes are unusual "
        "years."
    )
    return plot.figure(title, subtitle, [cells], height=440)


def ages_of(group: str) -> str:
    return f"age {group}" if group.isdecimal() else f"ages {group}"


def _costs(
    plot: Plot, shown: pd.DataFrame, field: str, heading: str, colour: alt.Color
) -> list[alt.Chart]:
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
            excess=("Rate above the frontier", ".0%"),
        ),
    )
    label = "Years of life lost to the lag"
    return [
        base.mark_bar().encode(x=alt.X("median:Q", title=label), color=colour),
        base.mark_rule(color=theme.INK).encode(x=alt.X("q05:Q", title=label), x2="q95:Q"),
    ]


def standings(benchmark: pd.DataFrame, picked: Sequence[str], who: str) -> Figure:
    table = benchmark[benchmark["age_group"] == "all"].sort_values("median")
    plot = Plot(table)
    mapping = {
        name_of(code): theme.colour_of(code) if code in picked else theme.GREY
        for code in table["population"]
    }
    layers = _costs(
        plot, theme.named(table), "name", "Population", theme.colours("name", mapping, show=False)
    )
    first = table.iloc[0]
    title = f"{name_of(first['population'])} comes closest to the frontier in {first['year']}"
    if len(picked) == 1 and picked[0] != first["population"]:
        place = table["population"].tolist().index(picked[0])
        title = f"{name_of(picked[0])} is number {place + 1} of {len(table)} in {first['year']}"
    subtitle = (
        f"{who}. The years of life that each loses by not having the frontier's rates, with 90% "
        "intervals."
    )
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
    )
    title = (
        f"{name_of(code)} loses most at {ages_of(worst['age_group'])}: {worst['median']:.2f} "
        "years of life"
    )
    subtitle = (
        f"{who}. What each age group's lag behind the frontier cost in {worst['year']}, with 90% "
        "intervals."
    )
    return plot.figure(title, subtitle, layers, height=90 + 26 * len(table))
