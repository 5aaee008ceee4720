"""A briefing's sections on the past: the standing, the ages, the trend and the pandemic."""

from collections.abc import Iterable, Sequence

import pandas as pd

from frontier.briefing import exhibits
from frontier.briefing.sections import (
    SURE,
    Section,
    figures_by_sex,
    sentence_by_sex,
    with_range,
    years,
)
from frontier.briefing.study import Study
from frontier.charts.captions import capitalised, ordinal
from frontier.charts.lags import age_group_label
from frontier.data.populations import in_prose, join_with_and
from frontier.data.spans import describe
from frontier.fits.observation import ESTIMATE
from frontier.fits.settings import PANDEMIC
from frontier.notices.kinds import Kind
from frontier.tables.lags import ALL_AGES, costliest

LEVEL_WITHIN = 0.2
"""Two lags that differ by no more than this many years of life are called level."""
_MOST_PEERS = 2
_CLOSE_SECOND = 0.9


def _estimated(row: pd.Series) -> str:
    return "an estimated " if row["status"] == ESTIMATE else ""


def _named_with_lag(row: pd.Series) -> str:
    return f"{in_prose(row['population'])}, at {_estimated(row)}{row['median']:.1f}"


def standing_finding(studies: Sequence[Study]) -> str:
    first, *others = studies
    is_estimate = first.standing["status"] == ESTIMATE
    verb = "are estimated to rank" if is_estimate else "ranked"
    ranks = [
        f"{first.people} in {in_prose(first.code)} {verb} {ordinal(first.standing['rank'])} of "
        f"{len(first.standings)} populations",
        *(f"{each.people} {ordinal(each.standing['rank'])}" for each in others),
    ]
    lags = join_with_and([f"{each.standing['median']:.1f}" for each in studies])
    # With no data for the leader, the frontier itself is an estimate.
    if not is_estimate and any(_estimated(each.standings.iloc[0]) for each in studies):
        lags = f"an estimated {lags}"
    year = first.fit.last_year
    return f"In {year}, {join_with_and(ranks)}, at {lags} years of life behind the frontier"


def _neighbour_sentences(study: Study) -> list[str]:
    row, others = study.standing, study.standings[study.standings["population"] != study.code]
    apart = (others["median"] - row["median"]).abs().sort_values()
    sentences = []
    if level := apart.index[apart <= LEVEL_WITHIN][:_MOST_PEERS].tolist():
        names = [in_prose(code) for code in others.loc[level, "population"]]
        sentences.append(f"That is about level with {join_with_and(names)}.")
    elif row["rank"] > 2:
        sentences.append(f"Next above comes {_named_with_lag(others.iloc[row['rank'] - 2])}.")
    if row["rank"] > 1:
        sentences.append(f"The closest to the frontier is {_named_with_lag(others.iloc[0])}.")
    elif not level:
        sentences.append(f"Second comes {_named_with_lag(others.iloc[0])}.")
    return sentences


def standing(study: Study) -> Section:
    row, everyone = study.standing, study.standings
    points = [
        f"With the frontier's death rates, {study.people} would live {with_range(row)} longer.",
        *_neighbour_sentences(study),
    ]
    if row["status"] == ESTIMATE:
        points.append(f"{capitalised(in_prose(study.code))} has no data for {row['year']}.")
    details = [
        f"The frontier is the lowest death rate reached at each age among these {len(everyone)} "
        "populations. None leads at every age, so even the closest lags it.",
        "The lag is that of the trend: good and bad years and shocks are left out.",
    ]
    if near := int(everyone["median"].between(row["q05"], row["q95"]).sum()) - 1:
        others = "One other lies" if near == 1 else f"{near} others lie"
        details.append(f"{others} within its 90% range, so the exact rank is not sure.")
    return Section(standing_finding([study]), points, details, exhibits.ranking(study))


def ages(studies: Sequence[Study]) -> Section:
    clauses, points, details, tables, allowing = [], [], [], [], ""
    for study in studies:
        groups = study.by_age[study.by_age["age_group"] != ALL_AGES]
        worst, total = costliest(groups), study.by_age.iloc[-1]
        if worst["median"] < groups["median"].max():
            allowing = ", allowing for the width of each band"
        clauses.append(f"lose most at {age_group_label(worst['age_group'])}")
        points.append(
            f"For {study.people}, {age_group_label(worst['age_group'])} cost "
            f"{worst['median']:.2f} of the {years(total['median'])} lost in {total['year']}."
        )
        rival = groups.nlargest(2, "per_age").iloc[-1]
        if len(groups) > 1 and rival["per_age"] > _CLOSE_SECOND * worst["per_age"]:
            points[-1] += f" Close behind come {age_group_label(rival['age_group'])}."
        widest, closest = (groups.sort_values("excess").iloc[end] for end in (-1, 0))
        details.append(
            f"Death rates of {study.people} were furthest above the frontier at "
            f"{age_group_label(widest['age_group'])} ({widest['excess']:.0%} higher), "
            f"and nearest at {age_group_label(closest['age_group'])} "
            f"({closest['excess']:z.0%} higher)."
        )
        tables.append(groups.assign(name=groups["age_group"]))
    points.append("A gap costs most where many people die, and still have years to lose.")
    unit = f"Years of life lost to the lag at each age, {studies[0].last_observed_year}"
    exhibit = exhibits.columns(studies, tables, "Ages", unit, ".2f")
    return Section(sentence_by_sex(studies, clauses) + allowing, points, details, exhibit)


def direction(total: pd.Series) -> int:
    """Return 1 if the lag has shrunk, -1 if it has grown, and 0 if neither is clear.

    A change is clear if its probability is at least `SURE` and it shows at one decimal.
    """
    shrunk = round(total["earlier"], 1) - round(total["median"], 1)
    if total["p_catching_up"] >= SURE and shrunk > 0:
        return 1
    return -1 if total["p_catching_up"] <= 1 - SURE and shrunk < 0 else 0


def _as_percent(chance: float) -> str:
    """Format a probability, but never as 0% or 100%, which a few hundred draws cannot show."""
    if chance > 0.99:
        return "over 99%"
    if chance < 0.01:
        return "under 1%"
    return f"{chance:.0%}"


def trend_finding(studies: Sequence[Study]) -> str:
    """Return the finding on how the lag changed. A leader is never said to fall behind."""
    clauses, total = [], studies[0].by_age.iloc[-1]
    for study in studies:
        words = {1: "gained on the frontier", -1: "fell further behind the frontier"}
        if study.standing["rank"] == 1:
            words = {
                1: "drew closer still to the frontier",
                -1: "slipped a little from the frontier",
            }
        moved = direction(study.by_age.iloc[-1])
        clauses.append(words.get(moved, "showed no clear change in their lag"))
    finding = sentence_by_sex(studies, clauses)
    return f"From {total['earlier_year']} to {total['year']}, {finding[0].lower()}{finding[1:]}"


def change_in_lag(study: Study) -> str:
    total = study.by_age.iloc[-1]
    qualifier = "" if total["earlier_year"] in study.observed_years else "an estimated "
    return (
        f"For {study.people} the lag cost {qualifier}{years(total['earlier'])} in "
        f"{total['earlier_year']}, and {total['median']:.1f} in {total['year']}."
    )


def _joined_bands(bands: Iterable[str]) -> str:
    """Merge adjacent age bands into words: 0-9, 60-69 and 70+ give ``ages 0-9 and 60+``."""
    spans: list[list[str]] = []
    for band in bands:
        low, high = band.rstrip("+").split("-")[0], band.split("-")[-1]
        if spans and int(spans[-1][1]) + 1 == int(low):
            low = spans.pop()[0]
        spans.append([low, high])
    labels = [f"{a}+" if b.endswith("+") else describe(range(int(a), int(b) + 1)) for a, b in spans]
    return f"ages {join_with_and(labels)}"


def certainty_of_change(study: Study) -> str:
    groups, total = study.by_age.iloc[:-1], study.by_age.iloc[-1]
    chances = groups["p_catching_up"]
    text = f"The probability that the lag of {study.people} shrank is "
    text += f"{_as_percent(total['p_catching_up'])}."
    for verb, chosen in (("narrowed", chances >= SURE), ("widened", chances <= 1 - SURE)):
        if chosen.any():
            where = "all ages" if chosen.all() else _joined_bands(groups["age_group"][chosen])
            text += f" The gap in their rates {verb} at {where}."
    return text


def _how_many_fell_behind(studies: Sequence[Study]) -> str:
    """Say how many populations' lags grew, since that reflects the pace of the frontier itself."""
    tables = [study.standings for study in studies]
    counts = [str(sum(direction(row) < 0 for _, row in table.iterrows())) for table in tables]
    counts[0] += f" of the {len(tables[0])} populations"
    since = tables[0]["earlier_year"].iloc[0]
    return (
        f"Since {since}, the lag is estimated to have grown in {figures_by_sex(studies, counts)}."
    )


def trend(studies: Sequence[Study]) -> Section:
    points = [*map(change_in_lag, studies), _how_many_fell_behind(studies)]
    tables = [study.lag for study in studies]
    details = ["The frontier improves too, so a country can improve and still lose ground."]
    details += map(certainty_of_change, studies)
    for study in studies:
        leader = study.standings.iloc[0]
        if leader["last_observed"] < study.last_observed_year:
            details.append(
                f"After {leader['last_observed']} the frontier of {study.people} rests partly on "
                f"estimates for {in_prose(leader['population'])}, which is closest to it."
            )
    details += [each for each in tables[0].attrs["notices"] if each.kind is Kind.FRONTIER_STEP]
    exhibit = exhibits.over_time(studies, tables, "Years of life behind the frontier", True)
    return Section(trend_finding(studies), points, details, exhibit)


def _loss_clauses(losses: Sequence[str], measure: str) -> list[str]:
    """Return a clause for each sex's loss, or lack of one. Only the first names the measure."""
    first = next(filter(None, losses), "")
    return [
        f"lost up to {loss}{measure if loss == first else ''}" if loss else "had no clear loss"
        for loss in losses
    ]


def shock(studies: Sequence[Study]) -> Section:
    """Return the section on what the shock years cost. The fit must have shock years."""
    first = studies[0]
    shock_years = first.fit.settings.shock_years or ()
    is_pandemic = set(shock_years) <= set(PANDEMIC)
    what = "the pandemic" if is_pandemic else "the shock years"
    with_data = [(study, study.shocks) for study in studies if study.shocks is not None]
    if not with_data:
        return Section(
            f"The cost of {what} in {in_prose(first.code)} is not known",
            [
                f"It has no data for {describe(shock_years)}. "
                f"Its data end in {first.last_observed_year}."
            ],
        )
    losses, points = [], []
    for study, table in with_data:
        worst = table.nlargest(1, "median").iloc[0]
        is_clear = worst["q05"] > 0 and round(worst["median"], 1) > 0
        losses.append(years(worst["median"]) if is_clear else "")
        if is_clear:
            points.append(f"For {study.people}, {worst['year']} was worst: {with_range(worst)}.")
    studies_with_data, tables = zip(*with_data, strict=True)
    if missing := set(shock_years) - set(tables[0]["year"]):
        points.append(f"There are no data for {describe(missing)}, so the loss may be understated.")
    points.append("The forecast assumes that the effect passes.")
    clauses = _loss_clauses(losses, " of life expectancy" if first.has_life_expectancy else "")
    finding, when = sentence_by_sex(studies_with_data, clauses), describe(tables[0]["year"])
    if is_pandemic:
        when = (
            f"{when}, the part of the pandemic with data" if missing else f"the pandemic of {when}"
        )
    title = f"In {when}, {finding[0].lower()}{finding[1:]}"
    unit = capitalised(f"{first.measure} lost against the trend, in years. Below zero is a gain")
    named = [table.assign(name=table["year"].astype(str)) for table in tables]
    details = [
        "The loss is how far that year's figure fell below the trend. It describes one year's "
        "death rates, and not the length of anyone's life."
    ]
    return Section(
        title, points, details, exhibits.columns(studies_with_data, named, "", unit, "z.1f")
    )
