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
_LEVEL = 0.005  # a line that rises by less than this per year of age looks flat
_PROBABILITY = Measure("Probability", ".1%", zero=True, ticks=".0%")
_LOW_HEIGHT = 330


def _rates(table: pd.DataFrame, ages: tuple[int, int], name: str = "") -> pd.DataFrame:
    """Return the rates per 1,000, with a series for each sex. ``name`` is added to its label."""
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
    """Draw each sex's line over its crude rates, with a second line for each if one is given."""
    names = dict(zip(first["sex"], first["series"], strict=True))
    colours, layers = {name: theme.SEX_COLOURS[sex] for sex, name in names.items()}, []
    if second is not None:
        colours |= dict(
            zip(second["series"], second["sex"].map(theme.SECOND_SEX_COLOURS), strict=True)
        )
    if crude is not None:
        observed = theme.per_thousand(crude[crude["age"].isin(first["age"])], "crude")
        observed = observed.assign(series=observed["sex"].map(names), median=observed["crude"])
        layers.append(dots(plot, observed, "age", RATE, colours))
    return layers + lines(plot, pd.concat([first, second]), "age", RATE, colours)


def _note_on_dots(crude: pd.DataFrame | None) -> str:
    if crude is None:
        return ""
    zeros = int((crude["crude"] == 0).sum())
    if zeros:
        return f" Dots are each year's crude rates; {zeros} of zero are not drawn."
    return " Dots are each year's crude rates."


def describe_late_rise(table: pd.DataFrame) -> str:
    """Describe how each sex's rates change over the `LATE_AGES`, as in "rise 9% a year"."""
    words = {}
    for sex, rise in late_rise(table).items():
        verb = "rise" if rise > 0 else "fall"
        words[sex] = "are level" if abs(rise) < _LEVEL else f"{verb} {abs(rise):.0%} a year"
    if len(set(words.values())) == 1:
        return next(iter(words.values()))
    if all(rise >= _LEVEL for rise in late_rise(table).values()):
        rises = [f"{rise:.0%} ({sex})" for sex, rise in late_rise(table).items()]
        return f"rise {join_with_and(rises)} a year"
    return join_with_and([f"{phrase} ({sex})" for sex, phrase in words.items()])


def plain_spline(table: pd.DataFrame, crude: pd.DataFrame | None, caption: str) -> Figure:
    plot = Plot(table, crude)
    layers = _curves(plot, _rates(table, (0, 125)), crude)
    return plot.figure(
        "One spline through all ages, with no old-age law",
        f"{caption}.{_note_on_dots(crude)}",
        layers,
    )


def average(
    table: pd.DataFrame,
    crude: pd.DataFrame | None,
    caption: str,
    ages: tuple[int, int] = (0, 125),
    candidate: pd.DataFrame | None = None,
    candidate_name: str = "",
) -> Figure:
    """Draw the model average and its interval, beside one candidate's rates if they are given."""
    plot, subtitle = (
        Plot(table, candidate, crude),
        f"{caption}. Bands are 90% intervals.{_note_on_dots(crude)}",
    )
    if candidate is None or candidate.empty:
        title = "Graduated death rates, averaged over every threshold and law"
        return plot.figure(title, subtitle, _curves(plot, _rates(table, ages), crude))
    candidate_rates = _rates(candidate, ages, "this one").drop(
        columns=["q05", "q95"], errors="ignore"
    )
    layers = _curves(plot, _rates(table, ages, "average"), crude, candidate_rates)
    title = f"{candidate_name}: past age {LATE_AGES[0]} its rates {describe_late_rise(candidate)}"
    return plot.figure(title, f"{subtitle} The average is over all candidates.", layers)


def by_law(table: pd.DataFrame, crude: pd.DataFrame | None, caption: str) -> Figure:
    plot, rates_by_law = (
        Plot(table, crude),
        {name: table[table["law"] == law] for law, name in LAW_NAMES.items()},
    )
    first, second = (_rates(rates, (60, 125), name) for name, rates in rates_by_law.items())
    summary = "; ".join(
        f"{name} rates {describe_late_rise(rates)}"
        for name, rates in rates_by_law.items()
        if set(LATE_AGES) <= set(rates["age"])
    )
    return plot.figure(
        f"Past age {LATE_AGES[0]}, {summary}" if summary else "Graduated rates under each law",
        f"{caption}. Each law averaged over its thresholds.{_note_on_dots(crude)}",
        _curves(plot, first, crude, second),
    )


def _likely(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the early thresholds whose probability is negligible."""
    first = table.loc[table["probability"] > 5e-4, "threshold"].min() - 3
    return table[~(table["threshold"] < first)].rename(columns={"probability": "median"})


def thresholds(table: pd.DataFrame, law: str, caption: str) -> Figure:
    """Draw the probability of each threshold age, given one law."""
    conditional = given_law(table, law)
    plot, shown = Plot(conditional), _likely(conditional.assign(series=conditional["sex"]))
    heading = "Age at which the law takes over"
    layers = lines(plot, shown, "threshold", _PROBABILITY, theme.SEX_COLOURS, heading=heading)
    ages = [f"{age} ({sex})" for sex, age in middle_thresholds(conditional).items()]
    title = f"The {LAW_NAMES[law]} law has no weight"
    if ages:
        title = f"The {LAW_NAMES[law]} law takes over around age {join_with_and(ages)}"
    subtitle = f"{caption}. Probabilities given that law. The title gives the median age."
    return plot.figure(title, subtitle, layers, _LOW_HEIGHT)


def laws(table: pd.DataFrame, caption: str) -> Figure:
    plot = Plot(table)
    shown = table.assign(
        name=table["sex"].str.capitalize() + ", " + table["law"].map(LAW_NAMES),
        median=table["probability"],
        label=table["probability"].map("{:.0%}".format),
        colour=table["law"].map(theme.LAW_COLOURS),
    )
    layers = bars.ranked(plot, shown, theme.tooltips(name="Law", median=("Probability", ".1%")))
    law = "logistic" if "logistic" in set(shown["law"]) else "gompertz"
    of_law = shown[shown["law"] == law]
    shares = join_with_and(list(of_law["label"] + " (" + of_law["sex"] + ")"))
    title = f"The {LAW_NAMES[law]} law has probability {shares}"
    return plot.figure(
        title, f"{caption}. Summed over thresholds.", layers, bars.height_of(len(table))
    )


def residuals(table: pd.DataFrame, caption: str) -> Figure:
    plot, sexes = Plot(table), list(table["sex"].unique())
    points = (
        plot.on(table)
        .mark_point(filled=True, size=24, opacity=0.7)
        .encode(
            x=theme.x_axis("age"),
            y=theme.y_axis("residual", "Deaths above expected (sd)", zero=True),
            color=theme.colours("sex", {sex: theme.SEX_COLOURS[sex] for sex in sexes}),
            shape=theme.shapes("sex", sexes),
            tooltip=theme.tooltips(sex="Sex", year="Year", age="Age", residual=("Residual", ".2f")),
        )
    )
    title = (
        f"{(table['residual'].abs() <= 2).mean():.0%} of the residuals lie within two standard "
        "deviations"
    )
    return plot.figure(title, f"{caption}. About 95% should, with no pattern by age.", [points])


def by_split(table: pd.DataFrame, sex: str, caption: str) -> Figure:
    """Draw the threshold probabilities or the old-age rates under each validation year."""
    of_sex = table[table["sex"] == sex]
    plot, shown = Plot(of_sex), of_sex.assign(series=of_sex["validation_year"].astype(str))
    colours = theme.distinct(sorted(shown["series"]))
    if "probability" in of_sex:
        title = "Threshold probabilities under each validation year"
        layers = lines(plot, _likely(shown), "threshold", _PROBABILITY, colours)
    else:
        title = "Graduated old-age rates under each validation year"
        shown = theme.per_thousand(shown[shown["age"].between(80, 115)], "mx")
        layers = lines(plot, shown.assign(median=shown["mx"]), "age", RATE, colours, band=0)
    return plot.figure(title, f"{caption}, {sex}.", layers, _LOW_HEIGHT)
