"""Charts of a fit: the frontier, deviations and forecasts (Hilton et al., Figures 5-7)."""

from collections.abc import Sequence

import altair as alt
import numpy as np
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import band, estimates, forecast_starts, if_estimated, note_on_estimates
from frontier.data.populations import name_of
from frontier.fits.observation import ESTIMATE, FITTED, FORECAST

_KINDS_OF_RATE = {FITTED: "fitted", ESTIMATE: "estimated", FORECAST: "forecast"}
_POINTS = ("q05", "median", "q95")
_RATES = (*_POINTS, "observed", "observed_q05", "observed_q95")


def frontier(table: pd.DataFrame, rates: pd.DataFrame, picked: Sequence[str], who: str) -> Figure:
    """One year's frontier, over every population's observed rates or else its fitted ones."""
    plot, year = Plot(table, rates), table["year"].iloc[0]
    seen = "observed" in rates and rates["observed"].notna().any()
    field = "observed" if seen else "median"
    kinds = [word for status, word in _KINDS_OF_RATE.items() if (rates["status"] == status).any()]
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
        band(base, theme.rate_axis("q05")),
        base.mark_line(strokeWidth=2.5).encode(y=theme.rate_axis("median")),
    ]
    what = (
        "Dots are observed rates; those of zero are not drawn"
        if seen
        else f"Thin lines are {' or '.join(kinds)} rates"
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
        layers += [band(base, theme.y_axis("q05", label, zero=True)), line]
    closest = table.groupby("population")["median"].mean().idxmin()
    title = f"{name_of(str(closest))} is closest to the frontier {when}, over all ages"
    if "status" in table:
        title += if_estimated(table[table["population"] == closest].iloc[0])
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
        band(base, theme.y_axis("q05", label, zero=True)),
        base.mark_line().encode(y=theme.y_axis("median", label, zero=True)),
        estimates(base, theme.y_axis("median", label, zero=True)),
    ]
    title = f"{name_of(table['population'].iloc[0])}: distance from the frontier over time"
    subtitle = f"{who}. A falling line is catching up. Bands are 90% intervals."
    subtitle += note_on_estimates(table)
    return plot.figure(title, subtitle, layers + forecast_starts(plot, table, last_year))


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
        band(base, theme.rate_axis("observed_q05"), "observed_q95", opacity=0.15),
        band(base, theme.rate_axis("q05"), opacity=0.3),
        base.mark_line().encode(y=theme.rate_axis("median")),
        estimates(base, theme.rate_axis("median")),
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
    layers += forecast_starts(plot, table, last_year)
    return plot.figure(
        title, f"{who}. {' '.join(notes)}{note_on_estimates(table)}", layers, height=440
    )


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
