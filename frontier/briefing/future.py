"""A briefing's sections on the future: the forecast, what it assumes, and one scenario."""

from collections.abc import Iterable, Sequence

import pandas as pd

from frontier.briefing import exhibits
from frontier.briefing.sections import Section, figures_by_sex, with_range, years
from frontier.briefing.study import Study
from frontier.charts.captions import capitalised
from frontier.data.populations import in_prose
from frontier.fits.scenarios import CATCHES_UP, KEEPS_GAP, LONG_TERM, SOONEST_CATCH_UP, Scenario
from frontier.fits.settings import PANDEMIC
from frontier.models.variants import VARIANTS
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice, without_repeats
from frontier.tables.catalogue import PENSION_AGE

_WORTH_CLOSING = 1.0  # years of lag
_FASTEST_CLOSING = 0.15  # years of lag a year; more takes rates that fall by over 5% a year
_OFFICIAL_RATE = 1.2  # % a year, of the kind that statistics offices assume
_ANCHORED = (
    "Death rates keep falling, in the long run at the pace that these populations share.",
    "A country's own spurt or stall fades in about two decades. Most of its lag then stays.",
)


def _life_expectancy_in(studies: Sequence[Study], year: int) -> str:
    return figures_by_sex(
        studies, [f"{study.key_years.loc[year, 'median']:.1f}" for study in studies]
    )


def _doubt_suffix(studies: Sequence[Study]) -> str:
    """Return the words that end a doubtful forecast's title, which may be all that is read."""
    return ", but the forecast is in doubt" if any(each.is_in_doubt for each in studies) else ""


def _gravest_first(doubts: Iterable[Notice]) -> list[Notice]:
    return sorted(without_repeats(doubts), key=lambda doubt: doubt.severity.rank, reverse=True)


def forecast_finding(studies: Sequence[Study]) -> str:
    first = studies[0]
    return (
        f"For {first.until}, {first.measure} in {in_prose(first.code)} is forecast at "
        f"{_life_expectancy_in(studies, first.until)}{_doubt_suffix(studies)}"
    )


def forecast(studies: Sequence[Study], sex_gap: pd.DataFrame | None) -> Section:
    first = studies[0]
    fit, last_observed, ends = (
        first.fit,
        first.last_observed_year,
        [s.key_years.iloc[-1] for s in studies],
    )
    shock_note = "a shock year" if last_observed not in PANDEMIC else "a pandemic year"
    shock_note = (
        f" and {shock_note}"
        if last_observed in {*PANDEMIC, *(fit.settings.shock_years or ())}
        else ""
    )
    points = [
        f"In {last_observed}, the last year with data{shock_note}, it was "
        f"{_life_expectancy_in(studies, last_observed)}.",
        f"The 90% range for {first.until} is "
        + figures_by_sex(studies, [f"{end['q05']:.1f} to {end['q95']:.1f}" for end in ends])
        + ".",
    ]
    details = [
        "These are period figures: the mean length of life if one year's death rates never "
        "changed. Past years are the model's smoothing of the data, and can differ a little from "
        "official tables."
    ]
    if last_observed < fit.last_year:
        details.append(
            f"For {fit.last_year} it is estimated at {_life_expectancy_in(studies, fit.last_year)}."
        )
    if cohorts := [study.cohort.iloc[0] for study in studies if study.cohort is not None]:
        remaining = figures_by_sex(studies, [years(cohort["median"]) for cohort in cohorts])
        points.append(
            f"At {PENSION_AGE} in {fit.last_year}, with the gains to come, the forecast is a "
            f"further {remaining}."
        )
    if sex_gap is not None:
        last_gap = sex_gap.iloc[-1]
        details.append(
            f"Women's lead over men in {last_gap['year']} is forecast at {with_range(last_gap)}."
        )
    exhibit = exhibits.over_time(studies, [s.lives for s in studies], capitalised(first.measure))
    doubts = _gravest_first(doubt for study in studies for doubt in study.doubts)
    return Section(forecast_finding(studies), points, details, exhibit, doubts)


def assumption_finding(studies: Sequence[Study]) -> str:
    paces = [study.gains["median"].iloc[-1] for study in studies]
    verb, form = ("rises", ".1f") if min(paces) > 0 else ("changes", "+z.1f")
    figures = [format(pace, form) for pace in paces]
    figures[0] += " years a decade"
    assumption = f"{studies[0].measure} {verb} by {figures_by_sex(studies, figures)}"
    return f"The forecast assumes that {assumption}{_doubt_suffix(studies)}"


def assumptions(studies: Sequence[Study]) -> Section:
    fit, tables = studies[0].fit, []
    for study in studies:
        names = study.gains["first_year"].astype(str) + "-" + study.gains["year"].astype(str)
        names = names.mask(study.gains["year"] > fit.last_year, "Forecast, " + names)
        tables.append(study.gains.assign(name=names))
    variant = fit.settings.variant
    points = list(_ANCHORED) if variant == "anchored" else [VARIANTS[variant].summary]
    points.append("There is no new pandemic, war or cure.")
    if fit.last_year < PANDEMIC[0]:
        points.append(f"The fit ends in {fit.last_year}, and knows nothing of the pandemic.")
    details = [
        "The bars are the pace of the trend, without good and bad years. A forecast bar that is "
        "taller than the recent one means that the model expects progress to pick up."
    ]
    unit = f"Gain in {studies[0].measure}, in years a decade"
    exhibit = exhibits.columns(studies, tables, "", unit, "z.1f")
    return Section(assumption_finding(studies), points, details, exhibit)


def usual_scenario(studies: Sequence[Study]) -> str:
    """Return the default scenario, in which the population catches up with the frontier.

    If it leads, or its lag is too small to matter, a long-term rate is assumed instead. If its lag
    is too large to close in time, it keeps its gap.
    """
    fit, until = studies[0].fit, studies[0].until
    lags = [study.standing["median"] for study in studies] if fit.has_frontier else [0]
    if max(lags) < _WORTH_CLOSING or any(study.standing["rank"] == 1 for study in studies):
        return str(Scenario(LONG_TERM, _OFFICIAL_RATE))
    ahead = until - fit.last_year
    can_close = ahead >= SOONEST_CATCH_UP and max(lags) <= _FASTEST_CLOSING * ahead
    return str(Scenario(CATCHES_UP, until)) if can_close else KEEPS_GAP


def what_if(studies: Sequence[Study], scenario: str, assumed: Sequence[pd.DataFrame]) -> Section:
    first, parsed = studies[0], Scenario.parse(scenario)
    ends = [round(table["median"].iloc[-1], 1) for table in assumed]
    # The difference is that of the rounded figures, as the reader would work it out.
    forecasts = [round(study.key_years["median"].iloc[-1], 1) for study in studies]
    gains = [end - baseline for end, baseline in zip(ends, forecasts, strict=True)]
    against = [
        f"{years(abs(gain))} {'higher' if gain > 0 else 'lower'}" if gain else "no different"
        for gain in gains
    ]
    words = parsed.assumption_clause(in_prose(first.code))
    title = (
        f"If {words}, {first.short_measure} in {first.until} would be "
        f"{figures_by_sex(studies, against)} than forecast{_doubt_suffix(studies)}"
    )
    points = [
        "This is an assumption, not a forecast.",
        capitalised(
            f"{first.measure} would be {figures_by_sex(studies, [f'{e:.1f}' for e in ends])}."
        ),
        f"The forecast is {_life_expectancy_in(studies, first.until)}.",
    ]
    if parsed.kind == KEEPS_GAP and (min(gains) > 0 or max(gains) < 0):
        points[-1] += f" It expects the gap to {'widen' if gains[0] > 0 else 'narrow'}."
    notices = [notice for table in assumed for notice in table.attrs["notices"]]
    doubts = [notice for notice in notices if notice.kind is Kind.SCENARIO_PACE]
    exhibit = exhibits.two_futures(studies, assumed, capitalised(first.measure))
    return Section(title, points, [parsed.notice], exhibit, doubts)
