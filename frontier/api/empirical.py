"""The empirical frontier."""

import pandas as pd

from frontier.api.data import SHIPPED, Data, Populations, choose_counts, is_keyword, usual_ages
from frontier.data.limits import MAX_AGE
from frontier.data.populations import PAPER, resolve
from frontier.data.spans import Span
from frontier.empirical.lowest_rates import Empirical, empirical
from frontier.notices.errors import FrontierError

_USUAL_AGES = (0, 90)
_SHIPPED_YEARS = (1961, 2016)


def result(
    data: Data,
    populations: Populations,
    sex: str,
    years: Span | None,
    ages: Span | None,
    record: bool = False,
) -> Empirical:
    """From counts, or with ``data="shipped"`` from the results for the paper's populations."""
    if is_keyword(data, SHIPPED):
        from frontier.store import shipped

        if set(resolve(populations or "paper", PAPER)) != set(PAPER):
            raise FrontierError(
                "The shipped frontier is of the paper's 19 populations. Others need counts."
            )
        return shipped.empirical(sex).window(years or _SHIPPED_YEARS, ages or _USUAL_AGES)
    if not record:
        counts, years = choose_counts(data, populations, sex, years, ages, _USUAL_AGES, False)
        return empirical(counts, with_record=False, years=years)
    counts, years = choose_counts(data, populations, sex, years, None, (0, MAX_AGE), False)
    return empirical(counts, years=years).window(None, ages or usual_ages(counts, _USUAL_AGES))


def empirical_frontier(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: str = "female",
    years: Span | None = None,
    ages: Span | None = None,
) -> pd.DataFrame:
    """The lowest observed rate and who holds it: year, age, rate, population."""
    return result(data, populations, sex, years, ages).surface()


def contributions(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: str = "female",
    years: Span | None = None,
    ages: Span | None = None,
) -> pd.DataFrame:
    """The frontier cells that each population holds (Hilton et al., Figure 3)."""
    return result(data, populations, sex, years, ages).contributions()


def improvement(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: str = "female",
    years: Span | None = None,
    ages: Span | None = None,
) -> pd.DataFrame:
    """The yearly change in the frontier's log rate, by decade (Hilton et al., Figure 4)."""
    return result(data, populations, sex, years, ages).improvement()


def record_life_expectancy(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: str = "female",
    years: Span | None = None,
) -> pd.DataFrame:
    """Each year's highest life expectancy at birth, and who holds it."""
    return result(data, populations, sex, years, None, record=True).record_life_expectancy()
