"""Score a fit against counts, inside or beyond its fitted years."""

from itertools import compress

import numpy as np
import pandas as pd

from frontier.assessment.scores import BREAKDOWNS, SCORED_AGES, cell_errors, scored_ages, summarise
from frontier.data.counts import BOTH, Counts
from frontier.data.populations import name_of
from frontier.data.spans import describe
from frontier.fits.fit import Fit
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.notices.stamps import set_contents
from frontier.notices.verdicts import worst
from frontier.tables.rates import observed
from frontier.tables.sexes import side_by_side

SCORES = ("rmse", "log_mae", "e_mae", "coverage90", "crps")


def score(fit: Fit, counts: Counts, years: list[int]) -> pd.DataFrame:
    """Return the scores of every breakdown in one table: ``by``, ``label`` and the `SCORES`."""
    if fit.sex == BOTH:
        return side_by_side({sex: score(fit.of_sex(sex), counts, years) for sex in fit.sexes})
    rows = fit.year_rows(years)
    deaths, exposure = observed(fit, counts, np.array(years), fit.ages)
    if not exposure.any():
        raise FrontierError(
            f"The data have no {fit.sex} counts for this fit's populations in {describe(years)}. "
            f"They cover {describe(counts.years)}."
        )
    notices = []
    for code, has_data in zip(fit.populations, np.asarray(exposure.any(axis=2)), strict=True):
        if (missing_years := np.array(years)[~has_data]).size:
            message = (
                f"{name_of(code)} is not scored for {describe(missing_years)}: it has no data."
            )
            notices.append(
                Notice(message, Kind.MISSING_YEARS, populations=[code], years=missing_years)
            )
    band = fit.ages[scored_ages(fit.ages)]
    if (band[0], band[-1]) != SCORED_AGES:
        notices.append(Notice(f"log_mae and crps are over ages {describe(band)}.", Kind.METHOD))
    errors = cell_errors(fit.sample, rows, deaths, exposure)
    labels = np.array(fit.populations), fit.ages, np.array(years) - fit.last_year
    tables = [
        summarise(errors, fit.ages, by, values.astype(str))
        .rename(columns={by: "label"})
        .assign(by=by)
        for by, values in zip(BREAKDOWNS, labels, strict=True)
    ]
    table = pd.concat(tables, ignore_index=True)[["by", "label", *SCORES]]
    table = fit.stamp(table, *notices, years=years)
    scored = list(compress(fit.populations, exposure.sum(axis=(1, 2)) > 0))
    table.attrs["notices"] = tuple(
        each for each in table.attrs["notices"] if not each.is_doubt or each.concerns(scored)
    )
    return table


def breakdown(scores: pd.DataFrame, by: str) -> pd.DataFrame:
    """Return one breakdown of a table from `score`, with its label column renamed to ``by``."""
    if by not in BREAKDOWNS:
        raise FrontierError(f"Scores cannot be shown by {by!r}. Choose {', '.join(BREAKDOWNS)}.")
    table = scores[scores["by"] == by].drop(columns="by")
    if by == "age":  # e_mae covers all ages together, so it has no value by age
        table = table.drop(columns="e_mae")
    table = table.rename(columns={"label": by}).reset_index(drop=True)
    return set_contents(table if by == "population" else table.astype({by: int}), "scores")


def means(scores: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Return the unweighted mean of each score by ``keys``, with the worst verdict of the fits."""
    columns: dict[str, object] = {name: "mean" for name in SCORES if name in scores}
    columns["verdict"] = worst
    if "data" in scores:  # this column marks simulated results
        keys = [*keys, "data"]
    table = scores.groupby(keys, sort=False, as_index=False).agg(columns)
    table.attrs = scores.attrs
    return table


def differences_from(scores: pd.DataFrame, comparator: str, name: str) -> pd.DataFrame:
    """Add ``difference``: each other variant's score less the comparator's, by population."""
    base = scores[scores["variant"] == comparator].set_index("population")[name]
    others = scores[scores["variant"] != comparator]
    return others.assign(difference=others[name] - others["population"].map(base))
