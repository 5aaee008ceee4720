"""Graduations."""

from dataclasses import replace
from typing import TYPE_CHECKING

from frontier.api.data import SHIPPED, Data, Populations, is_keyword, load_data, sexes_held
from frontier.data.populations import NAMES, resolve
from frontier.data.spans import Span, describe, parse_span
from frontier.notices.errors import FrontierError
from frontier.options.checks import require_choice, require_seed

if TYPE_CHECKING:
    from frontier.graduation.result import Graduation

_USUAL_YEARS = 3


def _shipped(
    populations: Populations, years: Span | None, sex: str | None, year: int | None
) -> "Graduation":
    from frontier.store import shipped

    first, last = parse_span(years or (2010, 2012), "years")
    result = shipped.graduation(
        ",".join(resolve(populations or "GBRTENW", list(NAMES))), f"{first}-{last}"
    )
    if year not in (None, *result.validation_years) or sex not in (None, *result.sexes):
        raise FrontierError(
            f"The shipped graduation has {' and '.join(result.sexes)}, and the validation years "
            f"{describe(result.validation_years)}."
        )
    arrays = result.arrays.sel(sex=[sex]) if sex else result.arrays
    return replace(result, arrays=arrays, validation_year=year or result.validation_year)


def graduate(
    data: Data = None,
    *,
    populations: Populations = None,
    years: Span | None = None,
    sex: str | None = None,
    ages: Span | None = None,
    validation_year: int | None = None,
    other_splits: bool = False,
    adjust_crossover: bool = False,
    seed: int = 1,
    weights: str = "auto",
) -> "Graduation":
    """Graduate one population by the ELT17 method (Dodd et al. 2018).

    Parameters
    ----------
    years
        Two or more; by default the last three.
    validation_year
        The year that weights the candidates; by default the middle one. With ``other_splits``
        the first, middle and last are tried too, for the ``splits`` table.
    adjust_crossover
        Raise old-age male rates to the female ones where they are lower (their section 5).
    weights
        ``paper`` is their method as it is. ``pooled`` weights by the counts summed over the years,
        which an unusual year cannot capture. ``auto`` takes the paper's unless they fail a test.
    """
    from threadpoolctl import threadpool_limits

    from frontier.graduation.graduate import graduate as run
    from frontier.graduation.verdict import WEIGHTS

    require_choice("weighting", weights, WEIGHTS)
    if is_keyword(data, SHIPPED):
        result = _shipped(populations, years, sex, validation_year)
        return replace(result, adjust_crossover=adjust_crossover, weights=weights)
    require_seed(seed)
    counts = load_data(data, populations).select()
    if len(counts.populations) > 1:
        raise FrontierError(
            f"A graduation is of one population. Choose one of {', '.join(counts.populations)}."
        )
    if years is None:
        years = int(counts.years[-_USUAL_YEARS:].min()), int(counts.years[-1])
        counts = replace(
            counts, notices=(*counts.notices, f"Using the years {years[0]}-{years[1]}.")
        )
    counts = counts.select(years=years, ages=ages)
    with threadpool_limits(1):
        result = run(counts, sexes_held(counts, sex), validation_year, other_splits, seed, weights)
    return replace(result, adjust_crossover=adjust_crossover)
