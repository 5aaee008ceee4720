"""The standard charts of a fit's tables, and of comparisons, scores and experiments.

A table's entry in the catalogue names one of the `CHARTS`. Each gets the rows of one sex.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from frontier.assessment.holdout import means
from frontier.charts import comparison, fits, lags, lessons, life_tables, lives, text_tables
from frontier.charts import improvement as improvements
from frontier.charts.captions import PEOPLE, capitalised, model_caption, spread_of_ages
from frontier.charts.figure import Figure, Plot
from frontier.charts.layers import VERBS, with_cohort_status
from frontier.charts.overlay import overlay
from frontier.charts.standard.rows import MOST_LINES, Rows
from frontier.data.populations import name_of
from frontier.data.spans import age_groups, describe
from frontier.tables.catalogue import TABLES
from frontier.tables.lags import ALL_AGES, EVEN_GROUP_STARTS, GROUP_STARTS
from frontier.tables.lives import FRONTIER, expectancy_name
from frontier.tables.quantiles import from_draws


@dataclass(frozen=True)
class _Model:
    """What a chart needs to know of the fit behind it."""

    sex: str
    caption: str
    last_year: int
    ages: range
    population_count: int

    def has_all_ages(self, rows: Rows) -> bool:
        return len(rows.values("age")) == len(self.ages)

    def has_all_populations(self, rows: Rows) -> bool:
        """Say whether a title may claim that one of these populations comes first."""
        return len(rows.values("population")) == self.population_count

    def measure(self, rows: Rows) -> str:
        """Return what life expectancy at the first of these rows' ages is, in words."""
        return expectancy_name(min(rows.values("age")), self.ages[-1])


def _ranking(rows: Rows, model: _Model, what: str) -> Figure:
    """Draw one year's figures as a bar for each population."""
    table = with_cohort_status(rows.table, model.last_year)
    first = table.iloc[0]
    title = (
        f"{name_of(first['population'])}: {what} {VERBS[first['status']]} {first['median']:.1f} "
        f"in {first['year']}"
    )
    subtitle = f"{model.caption}. Medians, with 90% intervals."
    ordered = table.sort_values("median", ascending=False)
    figure = lags.population_bars(Plot(rows.table), ordered, [first["population"]], title, subtitle)
    return rows.with_selection_note(figure)


def _of_lives(
    rows: Rows, model: _Model, what: str, over_time: Callable[[pd.DataFrame], Figure]
) -> Figure:
    """Draw one age's values as lines over the years, or as bars if there is only one year."""
    rows = rows.first("age")
    if len(rows.values("year")) == 1:
        return _ranking(rows, model, " ".join([*rows.values("kind"), what]))
    rows = rows.first("population", MOST_LINES)
    return rows.with_selection_note(over_time(rows.table))


def life_expectancy(rows: Rows, model: _Model) -> Figure:
    what = model.measure(rows)
    return _of_lives(
        rows, model, what, lambda t: lives.life_expectancy(t, what, model.last_year, model.caption)
    )


def sex_gap(rows: Rows, model: _Model) -> Figure:
    what = model.measure(rows)
    return _of_lives(
        rows,
        model,
        f"sex gap in {what}",
        lambda table: lives.sex_gap(table, what, model.last_year, model.caption),
    )


def annuity(rows: Rows, model: _Model) -> Figure:
    what = f"value of 1 a year from age {min(rows.values('age'))}"
    what += f" at {100 * rows.values('interest')[0]:g}% interest"
    return _of_lives(rows, model, what, lambda t: lives.annuity(t, model.last_year, model.caption))


def disparity(rows: Rows, model: _Model) -> Figure:
    what = f"lifespan disparity from age {min(rows.values('age'))}"
    return _of_lives(
        rows, model, what, lambda t: lives.disparity(t, model.last_year, model.caption)
    )


def lag(rows: Rows, model: _Model) -> Figure:
    if "age" in rows.table:
        what = f"lag in {model.measure(rows)}"
        title = capitalised(f"{rows.values('kind')[0]} {what}")
    elif len(rows.values("year")) == 1 and model.has_all_populations(rows):
        return lags.standings(rows.table, rows.values("population")[0], [], model.caption)
    else:
        what, title = "the lag in years of life", "The years of life lost by lagging the frontier"
    return _of_lives(rows, model, what, lambda table: lags.over_time(table, title, model.caption))


def lag_by_age(rows: Rows, model: _Model) -> Figure:
    if rows.values("age_group") == [ALL_AGES]:
        return lag(rows, model)
    rows = rows.first("population").last("year")
    in_even_groups = rows.about["table"] == "fit/lag-by-age"
    figure = lags.by_age(rows.table, model.caption, in_even_groups)
    starts = EVEN_GROUP_STARTS if in_even_groups else GROUP_STARTS
    every_start, _ = age_groups(np.array(model.ages), starts)
    if len(set(rows.values("age_group")) - {ALL_AGES}) < len(every_start):
        figure = replace(figure, title=f"Of the ages shown, {figure.title}")
    return rows.with_selection_note(figure)


def shocks(rows: Rows, model: _Model) -> Figure:
    code = rows.values("population")[0]
    of_population = rows.table[rows.table["population"] == code]
    rows = rows.first("age").only(
        "year", [of_population.loc[of_population["median"].idxmax(), "year"]]
    )
    return rows.with_selection_note(
        lags.shocks(rows.table, code, model.measure(rows), model.caption)
    )


def survivors(rows: Rows, model: _Model) -> Figure:
    rows = rows.first("population").first("year")
    first = rows.table.iloc[0]
    when = "born in" if first["kind"] == "cohort" else "period table of"
    caption = f"{name_of(first['population'])}, {when} {first['year']}. {model.caption}"
    figure = life_tables.fitted_survivors(rows.table, model.sex, model.measure(rows), caption)
    return rows.with_selection_note(figure)


def qx_grid(rows: Rows, model: _Model) -> Figure:
    rows = rows.first("population")
    years = [name for name in rows.table if name.isdecimal()]
    if len(years) > MOST_LINES:
        count, years = len(years), [years[0], years[len(years) // 2], years[-1]]
        rows = replace(rows, choices=(*rows.choices, f"3 of the {count} years"))
    return rows.with_selection_note(life_tables.qx_by_age(rows.table, years, model.caption))


def _at_a_few_ages(rows: Rows) -> Rows:
    ages = rows.values("age")
    return rows.only("age", ages if len(ages) <= MOST_LINES else spread_of_ages(ages))


def rates(rows: Rows, model: _Model) -> Figure:
    if "population" not in rows.table:
        rows = replace(rows, table=rows.table.assign(population=FRONTIER))
    if len(rows.values("year")) == 1:
        rows = rows.first("population", MOST_LINES)
        return rows.with_selection_note(fits.rates_by_age(rows.table, model.caption))
    rows = _at_a_few_ages(rows.first("population"))
    return rows.with_selection_note(fits.forecast(rows.table, None, model.last_year, model.caption))


def deviations(rows: Rows, model: _Model) -> Figure:
    codes, years = rows.values("population"), rows.values("year")
    if len(years) > 1:
        rows = _at_a_few_ages(rows.first("population"))
        return rows.with_selection_note(
            fits.lag_over_time(rows.table, model.last_year, model.caption)
        )
    when = f"in {years[0]}" if years else "in the middle of the fit"
    picked = codes if len(codes) <= MOST_LINES else []
    figure = fits.deviations(rows.table, picked, when, model.caption)
    if model.has_all_populations(rows) and model.has_all_ages(rows):
        return figure
    return replace(figure, title=f"Distance from the frontier {when}, by age")


def improvement(rows: Rows, model: _Model) -> Figure:
    rows = rows.first("population")
    if len(rows.values("year")) <= MOST_LINES:
        return rows.with_selection_note(improvements.by_age(rows.table, model.caption))
    figure = improvements.heat_map(rows.table, model.last_year, model.caption)
    if not model.has_all_ages(rows):
        ages = describe(rows.values("age"))
        figure = replace(figure, title=f"{figure.title} (only {ages})")
    return rows.with_selection_note(figure)


def residuals(rows: Rows, model: _Model) -> Figure:
    rows = rows.first("population")
    return rows.with_selection_note(fits.residuals(rows.table, model.caption))


def diagnostics(rows: Rows, model: _Model) -> Figure:
    row = rows.table.iloc[0]
    figures = row.drop(["verdict", "explanation"]).dropna().rename_axis("figure")
    title, subtitle = f"Verdict: {row['verdict']}", f"{model.caption}. {row['explanation']}"
    return text_tables.text_table(rows.table, figures.reset_index(name="value"), title, subtitle)


CHARTS = {
    "life_expectancy": life_expectancy,
    "sex_gap": sex_gap,
    "annuity": annuity,
    "disparity": disparity,
    "lag": lag,
    "lag_by_age": lag_by_age,
    "shocks": shocks,
    "survivors": survivors,
    "qx_grid": qx_grid,
    "rates": rates,
    "deviations": deviations,
    "improvement": improvement,
    "residuals": residuals,
    "diagnostics": diagnostics,
}


def of_table(rows: Rows, name: str) -> list[Figure]:
    """Draw one of a fit's tables, with a panel for each sex."""
    if "draw" in rows.table:
        rows = Rows.of(from_draws(rows.table))
    about, draw, figures = rows.about, CHARTS[TABLES[name].chart], []
    for sex, panel in rows.by_sex().items():
        caption = model_caption(sex, about["variant"], about["years"])
        ages = range(about["ages"][0], about["ages"][-1] + 1)
        model = _Model(sex, caption, about["years"][-1], ages, about["population_count"])
        figures.append(draw(panel, model))
    return figures


def of_comparison(rows: Rows, name: str) -> list[Figure]:
    """Draw several fits, sexes and scenarios on one chart."""
    rows = rows.first("population").first("age")
    table, (age,), kind = rows.table, rows.values("age"), "".join(rows.values("kind"))
    if name == "improvement":
        falls = {"median": "median", "q05": "q95", "q95": "q05"}
        table = table.assign(
            **{new: improvements.as_fall(table[old]) for new, old in falls.items()}
        )
    what, unit = {
        "life-expectancy": (f"{kind} {expectancy_name(age, rows.about['ages'][-1])}", "Years"),
        "rates": (f"deaths per 1,000 at age {age}", "Deaths per 1,000"),
        "annuity": (f"{kind} annuity value at age {age}", "Value of 1 a year"),
        "disparity": (f"{kind} lifespan disparity from age {age}", "Years"),
        "improvement": (f"fall in % a year at age {age}", improvements.FALL.title),
    }[name]
    return [rows.with_selection_note(overlay(table, what, unit, are_rates=name == "rates"))]


def of_scores(rows: Rows, name: str) -> list[Figure]:
    """Draw the mean error in the log rate, from `frontier.assess` or `frontier.backtest`."""
    table = rows.table if "variant" in rows.table else rows.table.assign(variant="this fit")
    by = next(column for column in ("population", "age", "horizon") if column in table)
    plurals = {"origin": "origins", "sex": "sexes"}
    averaged = [plural for column, plural in plurals.items() if len(rows.values(column)) > 1]
    caption = "Forecasts against observed counts"
    caption += f", averaged over the {' and '.join(averaged)}" if averaged else ""
    table = means(table, ["variant", by]).sort_values(by, kind="stable")
    if by == "population":
        figure = comparison.by_population(table, "log_mae", caption)
        if table["variant"].nunique() == 1:
            title = f"The mean error in the log rate is {table['log_mae'].mean():.3f}"
            figure = replace(figure, title=title)
        return [figure]
    return [comparison.along(table, by, "log_mae", caption)]


def of_experiment(rows: Rows, name: str) -> list[Figure]:
    """Draw one of the lessons' experiments."""
    if name == "chance":
        rivals = round(1 / rows.table["fair"].iloc[0]) - 1
        return [lessons.chance_wins(rows.table, rows.about["births"], rivals)]
    if name == "smoothing":
        return [lessons.smoothing(rows.table)]
    return [
        panel.with_selection_note(lessons.past_forecasts(panel.table, PEOPLE[sex]))
        for sex, panel in rows.first("population").by_sex().items()
    ]
