"""Charts of a graduation (Dodd et al., Figures 1-7) and of life tables."""

import altair as alt
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Figure, Plot
from frontier.fits.fit import Fit
from frontier.fits.observation import ASSUMPTION, ESTIMATE, FORECAST
from frontier.summaries.lives import measure

_RATE = ("Deaths per 1,000", ".3r")
_LAW_NAMES = {"gompertz": "Gompertz", "logistic": "logistic"}
_CEILING = 20_000  # per 1,000; a wild extrapolation leaves the picture instead of flattening it
_VERBS = {ESTIMATE: "is estimated at", FORECAST: "is forecast at", ASSUMPTION: "would be"}


def _sexes(table: pd.DataFrame) -> alt.Color:
    return theme.colours("sex", {sex: theme.SEX_COLOURS[sex] for sex in table["sex"].unique()})


def _rates(plot: Plot, table: pd.DataFrame, ages: tuple[int, int]) -> alt.Chart:
    shown = theme.per_thousand(table[table["age"].between(*ages)], "mx", "q05", "q95", "crude")
    for name in {"mx", "q05", "q95"} & set(shown):
        shown[name] = shown[name].clip(shown["mx"].min() / 5, _CEILING)
    return plot.on(shown).encode(x=theme.x_axis("age"), color=_sexes(table))


def _line(base: alt.Chart, **style: object) -> alt.Chart:
    return base.mark_line(**style).encode(  # type: ignore[arg-type]
        y=theme.rate_axis("mx"), tooltip=theme.tips(sex="Sex", age="Age", mx=_RATE)
    )


def _crude(plot: Plot, crude: pd.DataFrame | None, ages: tuple[int, int]) -> list[alt.Chart]:
    if crude is None:
        return []
    tips = theme.tips(sex="Sex", year="Year", age="Age", crude=_RATE)
    return [
        _rates(plot, crude, ages)
        .mark_circle(size=16, opacity=0.45)
        .encode(y=theme.rate_axis("crude"), tooltip=tips)
    ]


def _dots(crude: pd.DataFrame | None) -> str:
    if crude is None:
        return ""
    zeros = int((crude["crude"] == 0).sum())
    if zeros:
        return f" Dots are each year's crude rates; {zeros} of zero are not drawn."
    return " Dots are each year's crude rates."


def plain_spline(table: pd.DataFrame, crude: pd.DataFrame | None, who: str) -> Figure:
    plot, ages = Plot(table, crude), (0, 125)
    layers = [*_crude(plot, crude, ages), _line(_rates(plot, table, ages))]
    return plot.figure(
        "One spline through all ages, with no old-age law", f"{who}.{_dots(crude)}", layers
    )


def average(
    table: pd.DataFrame,
    crude: pd.DataFrame | None,
    who: str,
    ages: tuple[int, int] = (0, 125),
    candidate: pd.DataFrame | None = None,
    candidate_name: str = "",
) -> Figure:
    """The model average and its band, perhaps against one candidate."""
    plot = Plot(table, candidate, crude)
    base = _rates(plot, table, ages)
    band = base.mark_area(opacity=0.18).encode(y=theme.rate_axis("q05"), y2="q95:Q")
    layers = [band, *_crude(plot, crude, ages), _line(base, strokeWidth=2.2)]
    title, note = "Graduated death rates, averaged over every threshold and law", ""
    if candidate is not None and len(candidate):
        layers.append(
            _line(_rates(plot, candidate, ages).encode(color=_sexes(table)), strokeDash=[5, 3])
        )
        title = f"{candidate_name}, against the average of all candidates"
        note = " Dashed lines are the one candidate."
    return plot.figure(
        title, f"{who}. Bands are 90% intervals.{note}{_dots(crude)}", layers, height=420
    )


def by_law(table: pd.DataFrame, crude: pd.DataFrame | None, who: str) -> Figure:
    plot, ages = Plot(table, crude), (60, 125)
    line = _line(_rates(plot, table, ages)).encode(
        strokeDash=theme.dashes("law", list(theme.LAW_COLOURS))
    )
    title = "Gompertz rates keep rising, and logistic rates level off"
    return plot.figure(
        title,
        f"{who}. Each law averaged over its thresholds.{_dots(crude)}",
        [*_crude(plot, crude, ages), line],
    )


def _likely(table: pd.DataFrame) -> pd.DataFrame:
    """From the first threshold that has any weight to speak of."""
    return table[
        table["threshold"] >= table.loc[table["probability"] > 5e-4, "threshold"].min() - 3
    ]


def thresholds(table: pd.DataFrame, law: str, who: str) -> Figure:
    """The probabilities given one law."""
    own = table[table["law"] == law]
    law_total = own.groupby("sex")["probability"].transform("sum")
    own = own.assign(probability=(own["probability"] / law_total).fillna(0))
    plot = Plot(own)
    line = (
        plot.on(_likely(own))
        .mark_line(point=True, strokeWidth=1)
        .encode(
            x=theme.x_axis("threshold", "Age at which the law takes over"),
            y=theme.y_axis("probability", "Probability", zero=True, form=".0%"),
            color=_sexes(own),
            shape=theme.shapes("sex", list(own["sex"].unique())),
            tooltip=theme.tips(
                sex="Sex", threshold="Threshold", probability=("Probability", ".1%")
            ),
        )
    )
    title = f"Where the {_LAW_NAMES[law]} law takes over from the spline"
    return plot.figure(title, f"{who}. Probabilities given that law.", [line], height=320)


def laws(table: pd.DataFrame, who: str) -> Figure:
    plot = Plot(table)
    bars = (
        plot.on(table)
        .mark_bar()
        .encode(
            x=alt.X(
                "probability:Q",
                title="Probability",
                axis=alt.Axis(format=".0%"),
                scale=alt.Scale(domain=[0, 1]),
            ),
            y=alt.Y("sex:N", title=None),
            color=theme.colours("law", theme.LAW_COLOURS),
            tooltip=theme.tips(sex="Sex", law="Law", probability=("Probability", ".1%")),
        )
    )
    logistic = table[table["law"] == "logistic"]
    shares = " and ".join(
        f"{p:.0%} ({sex})" for sex, p in zip(logistic["sex"], logistic["probability"], strict=True)
    )
    return plot.figure(
        f"The logistic law has probability {shares}",
        f"{who}. Summed over thresholds.",
        [bars],
        height=190,
    )


def residuals(table: pd.DataFrame, who: str) -> Figure:
    plot = Plot(table)
    dots = (
        plot.on(table)
        .mark_point(filled=True, size=24, opacity=0.7)
        .encode(
            x=theme.x_axis("age"),
            y=theme.y_axis("residual", "Deaths above expected (sd)", zero=True),
            color=_sexes(table),
            shape=theme.shapes("sex", list(table["sex"].unique())),
            tooltip=theme.tips(sex="Sex", year="Year", age="Age", residual=("Residual", ".2f")),
        )
    )
    title = (
        f"{(table['residual'].abs() <= 2).mean():.0%} of the residuals lie within two standard "
        "deviations"
    )
    return plot.figure(title, f"{who}. About 95% should, with no pattern by age.", [dots])


def by_split(table: pd.DataFrame, sex: str, who: str) -> Figure:
    """Threshold probabilities or old-age rates under each validation year."""
    own = table[table["sex"] == sex]
    plot, years = Plot(own), sorted(own["validation_year"].unique().tolist())
    if "probability" in own:
        title = "Threshold probabilities under each validation year"
        shown, x = _likely(own), theme.x_axis("threshold")
        y = theme.y_axis("probability", "Probability", zero=True, form=".0%")
        tips = theme.tips(threshold="Threshold", probability=("Probability", ".1%"))
    else:
        shown = theme.per_thousand(own[own["age"].between(80, 115)], "mx")
        x, title = theme.x_axis("age"), "Graduated old-age rates under each validation year"
        y, tips = theme.rate_axis("mx"), theme.tips(age="Age", mx=_RATE)
    line = (
        plot.on(shown)
        .mark_line()
        .encode(
            x=x,
            y=y,
            color=theme.ordered_colours("validation_year", years, "Held out"),
            strokeDash=theme.dashes("validation_year", years, "Held out"),
            tooltip=[*theme.tips(validation_year="Validation year"), *tips],
        )
    )
    return plot.figure(title, f"{who}, {sex}.", [line], height=320)


def survivors(table: pd.DataFrame, who: str, title: str | None = None) -> Figure:
    plot = Plot(table)
    line = (
        plot.on(table[["sex", "age", "lx", "ex"]])
        .mark_line(strokeWidth=2.2)
        .encode(
            x=theme.x_axis("age"),
            y=theme.y_axis("lx", "Survivors of 100,000", zero=True, form=",d"),
            color=_sexes(table),
            strokeDash=theme.dashes("sex", list(table["sex"].unique())),
            tooltip=theme.tips(
                sex="Sex", age="Age", lx=("Survivors", ",.0f"), ex=("Years left", ".2f")
            ),
        )
    )
    first = table[table["age"] == table["age"].min()]
    lives = " and ".join(
        f"{ex:.2f} ({sex})" for sex, ex in zip(first["sex"], first["ex"], strict=True)
    )
    title = title or f"Life expectancy at age {first['age'].iloc[0]} is {lives}"
    return plot.figure(title, f"{who}.", [line], height=340)


def fitted_survivors(table: pd.DataFrame, fit: Fit, who: str) -> Figure:
    """Of one life table from a fit of one sex."""
    first = table.iloc[0]
    # A cohort's later years are what its figure rests on.
    verb = _VERBS.get(table["status"].iloc[-1], "is")
    title = (
        f"{first['kind'].capitalize()} {measure(fit, first['age'])} {verb} {first['ex']:.1f} "
        f"(90% interval {first['ex_q05']:.1f} to {first['ex_q95']:.1f})"
    )
    return survivors(table.assign(sex=fit.sex), who, title)
