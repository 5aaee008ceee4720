"""The empirical frontier."""

import pandas as pd

from frontier.api.data import SHIPPED, Data, Populations, is_keyword
from frontier.api.selection import choose_counts, usual_ages
from frontier.data.limits import MAX_AGE
from frontier.data.populations import PAPER, resolve
from frontier.data.spans import Span
from frontier.empirical.lowest_rates import Empirical, empirical
from frontier.notices.errors import FrontierError
from frontier.options import choices
from frontier.options.public import public

_USUAL_AGES = (0, 90)
_SHIPPED_YEARS = (1961, 2016)


def empirical_result(
    data: Data,
    populations: Populations,
    sex: str,
    years: Span | None,
    ages: Span | None,
    record: bool = False,
) -> Empirical:
    """Return the empirical frontier of some counts, or the shipped one if ``data="shipped"``.

    With ``record``, each year's record life expectancy is also computed, from all ages.
    """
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


@public
def empirical_frontier(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: choices.Sex = "female",
    years: Span | None = None,
    ages: Span | None = None,
) -> pd.DataFrame:
    """Return the lowest observed death rate at each age and year, and who holds it.

    Parameters
    ----------
    data : Counts, path, DataFrame, list or "practice", optional
        The counts, as for `load_data`. By default, your library. ``"shipped"`` gives the results
        for the paper's populations with no counts.
    populations : str or list of str, optional
        Codes, names or presets, such as ``"JPN,Norway"`` or ``"nordic"``. By default, the paper's
        19 if the data hold them, and otherwise all.
    sex : {"female", "male", "total"}
        The sex, or the total of both.
    years : str or pair of int, optional
        A span such as ``"1961-2016"``. By default, the years that most of the populations have.
    ages : str or pair of int, optional
        A span of ages. By default, 0-90.

    Returns
    -------
    DataFrame
        ``year``, ``age``, ``rate``, and the ``population`` that holds it, or "Tie".

    Examples
    --------
    >>> import frontier
    >>> table = frontier.empirical_frontier("shipped", years=2016, ages=80)
    >>> table[["year", "age", "population"]]
       year  age population
    0  2016   80        JPN
    """
    return empirical_result(data, populations, sex, years, ages).surface()


@public
def contributions(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: choices.Sex = "female",
    years: Span | None = None,
    ages: Span | None = None,
) -> pd.DataFrame:
    """Count the frontier cells that each population holds (Hilton et al., Figure 3).

    Parameters
    ----------
    data : Counts, path, DataFrame, list or "practice", optional
        The counts, as for `load_data`. By default, your library. ``"shipped"`` gives the results
        for the paper's populations with no counts.
    populations : str or list of str, optional
        Codes, names or presets, such as ``"JPN,Norway"`` or ``"nordic"``. By default, the paper's
        19 if the data hold them, and otherwise all.
    sex : {"female", "male", "total"}
        The sex, or the total of both.
    years : str or pair of int, optional
        A span such as ``"1961-2016"``. By default, the years that most of the populations have.
    ages : str or pair of int, optional
        A span of ages. By default, 0-90.

    Returns
    -------
    DataFrame
        ``population``, ``age_group``, the ``count`` of cells, and the ``years`` for which it has
        data. A tie counts for every population in it.

    Examples
    --------
    >>> import frontier
    >>> table = frontier.contributions("shipped")
    >>> table.groupby("population")["count"].sum().idxmax()
    'JPN'
    """
    return empirical_result(data, populations, sex, years, ages).contributions()


@public
def improvement(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: choices.Sex = "female",
    years: Span | None = None,
    ages: Span | None = None,
) -> pd.DataFrame:
    """Return how fast the empirical frontier falls, by decade and age (Hilton et al., Figure 4).

    For the improvement factors of a fitted model, see `Fit.improvement`.

    Parameters
    ----------
    data : Counts, path, DataFrame, list or "practice", optional
        The counts, as for `load_data`. By default, your library. ``"shipped"`` gives the results
        for the paper's populations with no counts.
    populations : str or list of str, optional
        Codes, names or presets, such as ``"JPN,Norway"`` or ``"nordic"``. By default, the paper's
        19 if the data hold them, and otherwise all.
    sex : {"female", "male", "total"}
        The sex, or the total of both.
    years : str or pair of int, optional
        A span such as ``"1961-2016"``. By default, the years that most of the populations have.
    ages : str or pair of int, optional
        A span of ages. By default, 0-90.

    Returns
    -------
    DataFrame
        ``decade``, ``age``, the ``slope`` of the log rate on the year, that slope ``smoothed`` over
        age, and any ``caveat`` about the decade. A slope of -0.02 is a fall of about 2% a year.

    Examples
    --------
    >>> import frontier
    >>> table = frontier.improvement("shipped", years="1980-1999", ages="60-80")
    >>> table.groupby("decade")["slope"].mean().round(2).to_dict()
    {'1980-1989': -0.03, '1990-1999': -0.03}
    """
    return empirical_result(data, populations, sex, years, ages).improvement()


@public
def record_life_expectancy(
    data: Data = None,
    *,
    populations: Populations = None,
    sex: choices.Sex = "female",
    years: Span | None = None,
) -> pd.DataFrame:
    """Return each year's highest life expectancy at birth, and who holds it.

    Parameters
    ----------
    data : Counts, path, DataFrame, list or "practice", optional
        The counts, as for `load_data`. By default, your library. ``"shipped"`` gives the results
        for the paper's populations with no counts.
    populations : str or list of str, optional
        Codes, names or presets, such as ``"JPN,Norway"`` or ``"nordic"``. By default, the paper's
        19 if the data hold them, and otherwise all.
    sex : {"female", "male", "total"}
        The sex, or the total of both.
    years : str or pair of int, optional
        A span such as ``"1961-2016"``. By default, the years that most of the populations have.

    Returns
    -------
    DataFrame
        ``year``, ``population``, ``life_expectancy``, and any ``caveat`` about the year.

    Examples
    --------
    >>> import frontier
    >>> frontier.record_life_expectancy("shipped", years=2000).round(1)
       year population  life_expectancy caveat
    0  2000        JPN             84.5   none
    """
    return empirical_result(
        data, populations, sex, years, None, record=True
    ).record_life_expectancy()
