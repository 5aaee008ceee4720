"""What a briefing says. Every number is computed from the fit."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from frontier.charts import fits as charts
from frontier.charts import lives as life_charts
from frontier.charts.figure import Figure
from frontier.charts.lives import ages_of
from frontier.charts.overlay import overlay as overlay_chart
from frontier.data.counts import BOTH
from frontier.data.populations import HMD, HMD_CREDIT, listed, name_of
from frontier.data.spans import describe
from frontier.errors import FrontierError
from frontier.fits.fit import Fit
from frontier.fits.observation import ESTIMATE, FITTED
from frontier.fits.scenarios import Scenario
from frontier.summaries import longevity, rates
from frontier.summaries.catalogue import Request
from frontier.summaries.lives import MIN_AGE_TO_CLOSE, measure
from frontier.summaries.overlay import overlay

YEARS_AHEAD = 30
SURE = 0.9
"""The probability from which a change is stated as a fact."""
PEOPLE = {"female": "Females", "male": "Males", "total": "Both sexes", BOTH: "Females and males"}


@dataclass(frozen=True, eq=False)
class Section:
    heading: str
    text: str
    figure: Figure


@dataclass(frozen=True, eq=False)
class Briefing:
    title: str
    subtitle: str
    verdict: str
    source: str
    notices: tuple[str, ...]
    sections: tuple[Section, ...]
    tables: dict[str, pd.DataFrame]


def who(fit: Fit) -> str:
    """Whom and what a chart of this fit is about."""
    return f"{PEOPLE[fit.sex]}, {fit.settings.variant} model of {fit.years[0]}-{fit.last_year}"


def spread_of_ages(fit: Fit, count: int = 4) -> list[int]:
    """A few round ages across the fitted ones, for charts with a line for each."""
    usual = [age for age in (20, 40, 60, 80) if age in fit.ages]
    step = max(len(fit.ages) // count, 1)
    return usual if len(usual) >= 3 else fit.ages[step // 2 :: step][:count].tolist()


def _ordinal(number: int) -> str:
    if number % 100 in (11, 12, 13):
        return f"{number}th"
    return str(number) + {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")


def _as_percent(chance: float) -> str:
    """Never 0% or 100%, which a few hundred draws cannot show."""
    if chance > 0.99:
        return "over 99%"
    if chance < 0.01:
        return "under 1%"
    return f"{chance:.0%}"


def _range(row: pd.Series) -> str:
    return f"{row['median']:.1f} years (90% range {row['q05']:.1f} to {row['q95']:.1f})"


def _standing(code: str, benchmark: pd.DataFrame) -> str:
    totals = benchmark[benchmark["age_group"] == "all"].sort_values("median", ignore_index=True)
    place = int(totals.index[totals["population"] == code][0])
    own, others = totals.iloc[place], totals.drop(place)
    peers = others.loc[(others["median"] - own["median"]).abs().nsmallest(2).index, "population"]
    leader = ""
    lost = "lost an estimated" if own["status"] == ESTIMATE else "lost"
    if place > 0:
        leader = f" {name_of(totals['population'][0])} is closest, at {totals['median'][0]:.1f}."
    return (
        f"The frontier is the lowest death rate reached at each age among these {len(totals)} "
        f"populations. In {own['year']}, {name_of(code)} {lost} {_range(own)} of life by not "
        f"having those rates. That ranks {_ordinal(place + 1)} of {len(totals)}, next to "
        f"{listed(list(map(name_of, peers)))}.{leader}"
    )


def _ages(groups: pd.DataFrame) -> str:
    costliest = groups.nlargest(1, "median").iloc[0]
    widest = groups.nlargest(1, "excess").iloc[0]
    closest = groups.nsmallest(1, "excess").iloc[0]
    return (
        f"The lag costs most at {ages_of(costliest['age_group'])}: {costliest['median']:.2f} "
        f"years. Death rates are furthest above the frontier at {ages_of(widest['age_group'])} "
        f"({widest['excess']:.0%} higher), and nearest at {ages_of(closest['age_group'])} "
        f"({closest['excess']:.0%} higher)."
    )


def catching_up(benchmark: pd.DataFrame) -> str:
    """Whether it is, in words, from one population's benchmark table."""
    groups, total = benchmark.iloc[:-1], benchmark.iloc[-1]
    chance = total["p_catching_up"]
    if chance >= SURE:
        answer = "Yes"
    elif chance <= 1 - SURE:
        answer = "No, it is falling behind"
    else:
        answer = "It is not clear"
    odds = _as_percent(chance)
    text = (
        f"{answer}. The lag cost {total['earlier']:.1f} years in {total['earlier_year']} and "
        f"{total['median']:.1f} in {total['year']}; the probability that it shrank is {odds}."
    )
    for verb, chosen in (
        ("narrowed", groups["p_catching_up"] >= SURE),
        ("widened", groups["p_catching_up"] <= 1 - SURE),
    ):
        if chosen.any():
            ages = listed(groups.loc[chosen, "age_group"].tolist())
            text += f" The gap in rates {verb} at ages {ages}."
    return text


def _ahead(fit: Fit, lives: pd.DataFrame, cohort: pd.DataFrame | None) -> str:
    now, then = lives[lives["year"] == fit.last_year].iloc[0], lives.iloc[-1]
    verb = "is estimated at" if now["status"] == ESTIMATE else "came to"
    text = (
        f"In {now['year']} the {measure(fit)} {verb} {now['median']:.1f} years. "
        f"For {then['year']} the forecast is {_range(then)}."
    )
    if cohort is not None:
        text += (
            f" Allowing for the improvements still to come, those aged {cohort['age'].iloc[0]} in "
            f"{fit.last_year} can expect a further {_range(cohort.iloc[0])}."
        )
    return text


def _shock(fit: Fit, code: str) -> Section | None:
    """The population's worst shock year, beside the others'. None if it has data for none."""
    (row,) = fit.population_rows([code])
    if not np.isin(fit.settings.shock_years or (), fit.years[fit.has_data[row]]).any():
        return None
    own = longevity.shocks(fit, [code])
    worst = own.nlargest(1, "median").iloc[0]
    text = (
        f"Of the shock years with data ({describe(own['year'])}), {worst['year']} was the worst. "
        f"Against the trend, it cost {_range(worst)} of {measure(fit)}. The forecast "
        "takes such shocks to pass."
    )
    table = longevity.shocks(fit, years=[int(worst["year"])])
    return Section(
        "What the shock cost",
        text,
        life_charts.shocks(table, code, measure(fit), who(fit)),
    )


def _what_if(fit: Fit, code: str, until: int, scenario: str) -> Section:
    asked = Request([code], until=until)
    table = overlay({fit.settings.variant: fit}, "life-expectancy", asked, None, [scenario])
    forecast, assumed = (row for _, row in table[table["year"] == until].iterrows())
    gain = round(assumed["median"], 1) - round(forecast["median"], 1)  # as the reader would
    against = f"{abs(gain):.1f} years {'more' if gain > 0 else 'less'} than"
    text = (
        f"This is an assumption, not a forecast. If {Scenario.parse(scenario).words}, the "
        f"{measure(fit)} in {until} is {assumed['median']:.1f} years. That is "
        f"{against if abs(gain) > 0 else 'the same as'} the forecast's {forecast['median']:.1f}."
    )
    return Section("An assumed future", text, overlay_chart(table, measure(fit), "Years"))


def _of_both(fit: Fit, code: str, until: int, scenario: str | None) -> Briefing:
    """Each sex in turn, and then the gap between them."""
    parts = {PEOPLE[sex]: build(fit.of_sex(sex), code, until, scenario) for sex in fit.sexes}
    sections = [
        replace(section, heading=f"{people}: {section.heading}")
        for people, part in parts.items()
        for section in part.sections
    ]
    tables = {
        f"{people}, {name}": table
        for people, part in parts.items()
        for name, table in part.tables.items()
    }
    gaps = tables["Sex gap"] = longevity.sex_gap(fit, [code], until=until)
    seen, then = gaps[gaps["status"] == FITTED].iloc[-1], gaps.iloc[-1]
    text = (
        f"In {seen['year']} the females' {measure(fit)} less the males' was "
        f"{_range(seen)}. For {then['year']} the forecast is {_range(then)}."
    )
    figure = life_charts.sex_gap(gaps, measure(fit), fit.last_year, who(fit))
    return replace(
        parts[PEOPLE["female"]],
        subtitle=_subtitle(fit),
        notices=tuple(dict.fromkeys(notice for part in parts.values() for notice in part.notices)),
        sections=(*sections, Section("The sex gap", text, figure)),
        tables=tables,
    )


def _subtitle(fit: Fit) -> str:
    return f"{who(fit)}, ages {fit.ages[0]}-{fit.ages[-1]}."


def build(
    fit: Fit, population: str, until: int | None = None, scenario: str | None = None
) -> Briefing:
    """Where a population stands, at which ages, whether it is catching up, and what lies ahead."""
    rows = fit.population_rows(population)
    if len(rows) > 1:
        raise FrontierError(
            f"A briefing is on one population. Choose one of {', '.join(fit.populations)}."
        )
    code, about = fit.populations[rows[0]], who(fit)
    until = fit.last_year + YEARS_AHEAD if until is None else until
    if until <= fit.last_year:
        raise FrontierError(f"A briefing looks ahead. Choose a year after {fit.last_year}.")
    if fit.sex == BOTH:
        return _of_both(fit, code, until, scenario)
    sections: list[Section] = []
    tables: dict[str, pd.DataFrame] = {}
    if fit.has_frontier:
        benchmark = longevity.benchmark(fit)
        own = benchmark[benchmark["population"] == code]
        lags = rates.deviations(
            fit, [code], (int(fit.years[0]), fit.last_year), spread_of_ages(fit)
        )
        sections += [
            Section(
                "Where it stands",
                _standing(code, benchmark),
                life_charts.standings(benchmark, [code], about),
            ),
            Section(
                "At which ages", _ages(own.iloc[:-1]), life_charts.lag_costs(benchmark, code, about)
            ),
            Section(
                "Is it catching up?",
                catching_up(own),
                charts.lag_over_time(lags, fit.last_year, about),
            ),
        ]
        tables |= {"Standings": sections[0].figure.table, "Lag by age": own, "Lag over time": lags}
    if shock := _shock(fit, code):
        sections.append(shock)
        tables["Shock"] = shock.figure.table
    lives = tables["Life expectancy"] = longevity.life_expectancy(fit, [code], until=until)
    cohort = None
    if 65 in fit.ages and fit.ages[-1] >= MIN_AGE_TO_CLOSE:
        cohort = tables["Cohort at 65"] = longevity.life_expectancy(
            fit, [code], [fit.last_year], age=65, cohort=True
        )
    figure = life_charts.life_expectancy(lives, measure(fit), fit.last_year, about)
    sections.append(Section("What lies ahead", _ahead(fit, lives, cohort), figure))
    if scenario is not None:
        sections.append(_what_if(fit, code, until, scenario))
        tables["Assumption"] = sections[-1].figure.table

    notices = [notice for table in tables.values() for notice in table.attrs["notices"][1:]]
    if (lacking := fit.years[~fit.has_data[rows[0]]]).size:
        notices.append(
            f"{name_of(code)} has no data in this fit for {describe(lacking)}. Those years are "
            "the model's estimates."
        )
    if not fit.has_frontier:
        notices.append(f"The {fit.settings.variant} variant has no frontier to compare with.")
    title = f"{name_of(code)} and the mortality frontier"
    return Briefing(
        title=f"Simulated data: {title}" if fit.simulated else title,
        subtitle=_subtitle(fit),
        verdict=str(fit.diagnostics),
        source=f"Source: {HMD_CREDIT if fit.source == HMD else fit.source}.",
        notices=tuple(dict.fromkeys(notices)),
        sections=tuple(sections),
        tables=tables,
    )
