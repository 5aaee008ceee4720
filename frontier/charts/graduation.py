"""Charts of a graduation (Dodd et al., Figures 1-7)."""

import altair as alt
import pandas as pd

from frontier.charts import bars, theme
from frontier.charts.figure import Figure, Plot
from frontier.charts.lines import RATE, Measure, dots, lines
from frontier.data.populations import join_with_and
from frontier.graduation.readings import LATE_AGES, given_law, late_rise, middle_thresholds

LAW_NAMES = {"gompertz": "Gompertz", "logistic": "logistic"}
HOW_TO_READ_THRESHOLDS = (
    "Below a threshold age the rates follow a free curve, and above it a law. Each age is tried as "
    "the threshold, and its probability says how well it did. A sharp peak means that the data "
    "pick one age, and a flat line that they cannot tell. The graduation averages over all of them."
)
_CEILING = 20_000  # per 1,000; a wild extrapolation leaves the picture instead of flattening it
_LEVEL = 0.005  # a rise for each year of age, below which a line looks flat
_PROBABILITY = Measure("Probability", ".1%", zero=True, ticks=".0%")
_LOW_HEIGHT = 330


def _rates(table: pd.DataFrame, ages: tuple[int, int], name: str = "") -> pd.DataFrame:
    """With a series for each sex, whose name may say more."""
    shown = theme.per_thousand(table[table["age"].between(*ages)], "mx", "q05", "q95")
    for column in {"mx", "q05", "q95"} & set(shown):
        shown[column] = shown[column].clip(shown["mx"].min() / 5, _CEILING)
    return shown.assign(median=shown["mx"], series=shown["sex"] + (f", {name}" if name else ""))


def _curves(
    plot: Plot,
    first: pd.DataFrame,
    crude: pd.DataFrame | None,
    second: pd.DataFrame | None = None,
) -> list[alt.Chart]:
    """Each sex's line over its crude rates, and perhaps a second line for each."""
    names = dict(zip(first["sex"], first["series"], strict=True))
    colours, layers = {name: theme.SEX_COLOURS[sex] for sex, name in names.items()}, []
    if second is not None:
        colours |= dict(
            zip(second["series"], second["sex"].map(theme.SECOND_SEX_COLOURS), strict=True)
        )
    if crude is not None:
        seen = theme.per_thousand(crude[crude["age"].isin(first["age"])], "crude")
        seen = seen.assign(series=seen["sex"].map(names), median=seen["crude"])
        layers.append(dots(plot, seen, "age", RATE, colours))
    return layers + lines(plot, pd.concat([first, second]), "age", RATE, colours)


def _dots(crude: pd.DataFrame | None) -> str:
    if crude is None:
        return ""
    zeros = int((crude["crude"] == 0).sum())
    if zeros:
        return f" Dots are each year's crude rates; {zeros} of zero are not drawn."
    return " Dots are each year's crude rates."


def how_they_rise(table: pd.DataFrame) -> str:
    """What each sex's rates do over the `LATE_AGES`: to follow "rates"."""
    words = {}
    for sex, rise in late_rise(table).items():
        verb = "rise" if rise > 0 else "fall"
        words[sex] = "are level" if abs(rise) < _LEVEL else f"{verb} {abs(rise):.0%} a year"
    if len(set(words.values())) == 1:
        return next(iter(words.values()))
    if all(rise >= _LEVEL for rise in late_rise(table).values()):
        rises = [f"{rise:.0%} ({sex})" for sex, rise in late_rise(table).items()]
        return f"rise {join_with_and(rises)} a year"
    return join_with_and([f"{said} ({sex})" for sex, said in words.items()])


def plain_spline(table: pd.DataFrame, crude: pd.DataFrame | None, who: str) -> Figure:
    plot = Plot(table, crude)
    layers = _curves(plot, _rates(table, (0, 125)), crude)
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
    plot, subtitle = Plot(table, candidate, crude), f"{who}. Bands are 90% intervals.{_dots(crude)}"
    if candidate is None or candidate.empty:
        title = "Graduated death rates, averaged over every threshold and law"
        return plot.figure(title, subtitle, _curves(plot, _rates(table, ages), crude))
    own = _rates(candidate, ages, "this one").drop(columns=["q05", "q95"], errors="ignore")
    layers = _curves(plot, _rates(table, ages, "average"), crude, own)
    title = f"{candidate_name}: past age {LATE_AGES[0]} its rates {how_they_rise(candidate)}"
    return plot.figure(title, f"{subtitle} The average is over all candidates.", layers)


def by_law(table: pd.DataFrame, crude: pd.DataFrame | None, who: str) -> Figure:
    plot, own = (
        Plot(table, crude),
        {name: table[table["law"] == law] for law, name in LAW_NAMES.items()},
    )
    first, second = (_rates(rates, (60, 125), name) for name, rates in own.items())
    said = "; ".join(f"{name} rates {how_they_rise(own[name])}" for name in own if len(own[name]))
    return plot.figure(
        f"Past age {LATE_AGES[0]}, {said}",
        f"{who}. Each law averaged over its thresholds.{_dots(crude)}",
        _curves(plot, first, crude, second),
    )


def _likely(table: pd.DataFrame) -> pd.DataFrame:
    """From the first threshold that has any weight to speak of."""
    first = table.loc[table["probability"] > 5e-4, "threshold"].min() - 3
    return table[~(table["threshold"] < first)].rename(columns={"probability": "median"})


def thresholds(table: pd.DataFrame, law: str, who: str) -> Figure:
    """The probabilities given one law."""
    own = given_law(table, law)
    plot, shown = Plot(own), _likely(own.assign(series=own["sex"]))
    heading = "Age at which the law takes over"
    layers = lines(plot, shown, "threshold", _PROBABILITY, theme.SEX_COLOURS, heading=heading)
    ages = [f"{age} ({sex})" for sex, age in middle_thresholds(own).items()]
    title = f"The {LAW_NAMES[law]} law has no weight"
    if ages:
        title = f"The {LAW_NAMES[law]} law takes over around age {join_with_and(ages)}"
    subtitle = f"{who}. Probabilities given that law. The title has their median."
    return plot.figure(title, subtitle, layers, _LOW_HEIGHT)


def laws(table: pd.DataFrame, who: str) -> Figure:
    plot = Plot(table)
    shown = table.assign(
        name=table["sex"].str.capitalize() + ", " + table["law"].map(LAW_NAMES),
        median=table["probability"],
        label=table["probability"].map("{:.0%}".format),
        colour=table["law"].map(theme.LAW_COLOURS),
    )
    layers = bars.ranked(plot, shown, theme.tips(name="Law", median=("Probability", ".1%")))
    logistic = shown[shown["law"] == "logistic"]
    shares = join_with_and(list(logistic["label"] + " (" + logistic["sex"] + ")"))
    title = f"The logistic law has probability {shares}"
    return plot.figure(title, f"{who}. Summed over thresholds.", layers, bars.height_of(len(table)))


def residuals(table: pd.DataFrame, who: str) -> Figure:
    plot, sexes = Plot(table), list(table["sex"].unique())
    points = (
        plot.on(table)
        .mark_point(filled=True, size=24, opacity=0.7)
        .encode(
            x=theme.x_axis("age"),
            y=theme.y_axis("residual", "Deaths above expected (sd)", zero=True),
            color=theme.colours("sex", {sex: theme.SEX_COLOURS[sex] for sex in sexes}),
            shape=theme.shapes("sex", sexes),
            tooltip=theme.tips(sex="Sex", year="Year", age="Age", residual=("Residual", ".2f")),
        )
    )
    title = (
        f"{(table['residual'].abs() <= 2).mean():.0%} of the residuals lie within two standard "
        "deviations"
    )
    return plot.figure(title, f"{who}. About 95% should, with no pattern by age.", [points])


def by_split(table: pd.DataFrame, sex: str, who: str) -> Figure:
    """Threshold probabilities or old-age rates under each validation year."""
    own = table[table["sex"] == sex]
    plot, shown = Plot(own), own.assign(series=own["validation_year"].astype(str))
    colours = theme.distinct(sorted(shown["series"]))
    if "probability" in own:
        title = "Threshold probabilities under each validation year"
        layers = lines(plot, _likely(shown), "threshold", _PROBABILITY, colours)
    else:
        title = "Graduated old-age rates under each validation year"
        shown = theme.per_thousand(shown[shown["age"].between(80, 115)], "mx")
        layers = lines(plot, shown.assign(median=shown["mx"]), "age", RATE, colours, band=0)
    return plot.figure(title, f"{who}, {sex}.", layers, _LOW_HEIGHT)
