"""Graduating one population's death rates."""

from dataclasses import replace
from typing import TYPE_CHECKING

from frontier.api.data import SHIPPED, Data, Populations, is_keyword, load_data
from frontier.api.selection import sexes_held
from frontier.data.counts import BOTH
from frontier.data.populations import NAMES, resolve
from frontier.data.spans import Span, describe, parse_span
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.options import choices
from frontier.options.checks import require_choice, require_seed
from frontier.options.notices import ignored_option
from frontier.options.public import public

if TYPE_CHECKING:
    from frontier.graduation.tables import Graduation

_USUAL_YEARS = 3


def _shipped_graduation(
    populations: Populations, years: Span | None, sex: str | None, year: int | None
) -> "Graduation":
    from frontier.store import shipped

    first, last = parse_span(years or (2010, 2012), "years")
    result = shipped.graduation(
        ",".join(resolve(populations or "GBRTENW", list(NAMES))), f"{first}-{last}"
    )
    sex = None if sex == BOTH else sex
    if year not in (None, *result.validation_years) or sex not in (None, *result.sexes):
        raise FrontierError(
            f"The shipped graduation has {' and '.join(result.sexes)}, and the validation years "
            f"{describe(result.validation_years)}."
        )
    arrays = result.arrays.sel(sex=[sex]) if sex else result.arrays
    return replace(result, arrays=arrays, validation_year=year or result.validation_year)


@public
def graduate(
    data: Data = None,
    *,
    populations: Populations = None,
    years: Span | None = None,
    sex: choices.SexOrBoth | None = None,
    ages: Span | None = None,
    validation_year: int | None = None,
    other_splits: bool = False,
    adjust_crossover: bool = False,
    seed: int = 1,
    weights: choices.Weights = "auto",
) -> "Graduation":
    """Graduate one population's death rates as for the English Life Tables 17 (Dodd et al. 2018).

    A spline serves up to a threshold age, and a Gompertz or logistic law above it. The result
    averages over every threshold and both laws.

    Parameters
    ----------
    data : Counts, path, DataFrame, list or "practice", optional
        The counts, as for `load_data`. By default, your library. ``"shipped"`` opens a graduation
        that comes with Frontier, by default that of England and Wales in 2010-2012.
    populations : str, optional
        The population's code or name, if the data hold several.
    years : str or pair of int, optional
        A span of two or more years. By default, the last three.
    sex : {"female", "male", "total", "both"}, optional
        By default, females and males are each graduated.
    ages : str or pair of int, optional
        The span of ages whose counts are used. By default, all.
    validation_year : int, optional
        The year that is held out to weight the candidates. By default, the middle one.
    other_splits : bool
        Also hold out the first, middle and last years in turn, for `Graduation.splits`.
    adjust_crossover : bool
        Raise old-age male rates to the female ones where they are lower (the paper's section 5).
    seed : int
        The seed of the simulation behind the intervals.
    weights : {"auto", "paper", "pooled"}
        ``paper`` is the published method. ``pooled`` weights by the counts summed over the years,
        so that an unusual year cannot decide. ``auto`` takes the paper's unless they fail a test.

    Returns
    -------
    Graduation
        The graduated rates, whose methods give its tables. Check its ``verdict``.

    Examples
    --------
    >>> import frontier
    >>> frontier.graduate("shipped", populations="GBRTENW", years="2010-2012")
    <Graduation: England and Wales, female and male, 2010-2012; trusted>
    """
    from threadpoolctl import threadpool_limits

    from frontier.graduation.graduate import graduate as run
    from frontier.graduation.verdict import WEIGHTS

    require_choice("weighting", weights, WEIGHTS)
    if is_keyword(data, SHIPPED):
        result = _shipped_graduation(populations, years, sex, validation_year)
        reason = "A shipped graduation is already made."
        given = {"ages": ages is not None, "seed": seed != 1}
        notices = (
            *result.notices,
            *(ignored_option(name, reason) for name in given if given[name]),
        )
        return replace(result, adjust_crossover=adjust_crossover, weights=weights, notices=notices)
    require_seed(seed)
    counts = load_data(data, populations).select()
    if len(counts.populations) > 1:
        raise FrontierError(
            f"A graduation is of one population. Choose one of {', '.join(counts.populations)}."
        )
    if years is None:
        years = int(counts.years[-_USUAL_YEARS:].min()), int(counts.years[-1])
        notice = Notice(f"Using the years {years[0]}-{years[1]}.", Kind.SELECTION)
        counts = replace(counts, notices=(*counts.notices, notice))
    counts = counts.select(years=years, ages=ages)
    with threadpool_limits(1):
        result = run(counts, sexes_held(counts, sex), validation_year, other_splits, seed, weights)
    return replace(result, adjust_crossover=adjust_crossover)
