"""Reading counts, and keeping them in the user's library."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from frontier.data.combine import with_totals
from frontier.data.counts import Counts, require_both, span_slice
from frontier.data.plausibility import doubts_about
from frontier.data.populations import PAPER, Populations, asked_by_name, join_with_and, name_of
from frontier.data.spans import Span, describe
from frontier.notices.advice import Advice
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.marks import marks_in
from frontier.notices.notice import (
    Notice,
    replace_notice,
)
from frontier.notices.stamps import add_notices, set_contents, stamp
from frontier.options import choices
from frontier.options.choices import Sex
from frontier.options.notices import ignored_option
from frontier.options.public import public
from frontier.readers import read as reading
from frontier.readers.containers import Upload
from frontier.readers.options import ReadOptions
from frontier.readers.read import Input
from frontier.store.library import EMPTY, Library

Data: TypeAlias = Counts | Input | Sequence[Input] | None
"""Counts; a path, DataFrame or list of them; ``"practice"``; or None for the user's library."""

PRACTICE = "practice"
SHIPPED = "shipped"
LIBRARY = "library"
KEYWORDS = (PRACTICE, SHIPPED, LIBRARY)
USUAL_FIRST_YEAR = 1961

# Thresholds for choosing the years and ages when the user gives none.
_ENOUGH_SHARED_YEARS = 15
_ENOUGH_RECENT_YEARS = 30
_ENOUGH_AGES = 15
_MOST_POPULATIONS = 0.8

_GET_COUNTS = Advice(
    python='Use your own data, those of `frontier.download(source="eurostat")`, or "practice".',
    command="Use your own data, those of `frontier data download --source eurostat`, or practice.",
    app="Add counts on the page Your data, or choose the practice data.",
)


def inputs_of(data: Input | Sequence[Input]) -> list[Input]:
    inputs = list(data) if isinstance(data, list | tuple) else [data]
    if unreadable := [
        item for item in inputs if not isinstance(item, str | Path | Upload | pd.DataFrame)
    ]:
        raise FrontierError(
            f"Cannot read counts from a {type(unreadable[0]).__name__}. Give a path or a DataFrame."
        )
    return inputs


def is_keyword(data: Data, word: str) -> bool:
    """Return whether ``data`` is the keyword ``word``. Raise if it is mixed with other data."""
    inputs = [] if data is None or isinstance(data, Counts) else inputs_of(data)
    has_word = any(isinstance(item, str) and item == word for item in inputs)
    if has_word and len(inputs) > 1:
        raise FrontierError(f"The {word} data cannot be mixed with other data. Give it alone.")
    return has_word


@public
def read(
    source: Input | Sequence[Input],
    *,
    populations: Populations = None,
    name: str | None = None,
    sex: Sex | None = None,
    quantity: choices.Quantity | None = None,
    columns: Mapping[str, str] | None = None,
    sheets: str | Iterable[str] = (),
    decimal: choices.DecimalMark | None = None,
    encoding: str | None = None,
    newest: bool = False,
    year: int | None = None,
    population_date: choices.PopulationDate | None = None,
    ungroup: bool = False,
    as_labelled: bool = False,
) -> Counts:
    """Read deaths and exposures from files, folders, zips or DataFrames.

    The layout is recognised where it can be. The other arguments say what a file leaves unclear.

    Parameters
    ----------
    source : path, DataFrame or list of them
        What to read.
    populations : str or list of str, optional
        Codes, names or presets, such as ``"JPN,Norway"`` or ``"nordic"``. By default, all are read.
    name : str, optional
        The population's name, if the file gives none.
    sex : {"female", "male", "total"}, optional
        The sex, if the file gives none.
    quantity : {"deaths", "exposure", "rate", "population"}, optional
        What the numbers are, if the file does not say.
    columns : dict, optional
        The headers that are not recognised, by their role: ``{"age": "Alter_Jahre"}``.
    sheets : str or list of str, optional
        The sheets of a workbook to read. By default, all that hold counts.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The text's encoding, such as ``"cp1250"``.
    newest : bool
        Where the HMD's files hold two releases of a population, take the newer one whole.
    year : int, optional
        The year, if the file gives none.
    population_date : {"1-january", "mid-year", "31-december"}, optional
        When a population was counted.
    ungroup : bool
        Split grouped ages by the penalised composite link model (Rizzi et al. 2015).
    as_labelled : bool
        Take ages and years as single ones, though gaps or a title suggest groups or years of birth.

    Returns
    -------
    Counts
        The counts. Their ``notices`` say what was assumed or left out.

    Examples
    --------
    >>> import frontier
    >>> import pandas as pd
    >>> rows = pd.DataFrame(
    ...     {"year": 2020, "age": [70, 71], "deaths": [21, 24], "exposure": [1000, 980]}
    ... )
    >>> counts = frontier.read(rows, name="Example", sex="female")
    >>> counts
    <Counts: Example; female; years 2020; ages 70-71>
    """
    options = ReadOptions(
        name=name,
        sex=sex,
        quantity=quantity,
        columns=columns or {},
        sheets=(sheets,) if isinstance(sheets, str) else tuple(sheets),
        decimal=decimal,
        encoding=encoding,
        newest=newest,
        year=year,
        population_date=population_date,
        ungroup=ungroup,
        as_labelled=as_labelled,
    )
    counts = reading.read(inputs_of(source), options, populations)
    return replace(counts, notices=(*counts.notices, *_labels_not_applied(counts, options)))


def _labels_not_applied(counts: Counts, options: ReadOptions) -> Iterator[Notice]:
    """Yield a notice for a sex or year that the files overruled, since it looks like a selection.

    Each concerns only the other sexes or years, so it goes away if the user then selects.
    """
    reason = "The files name their own {0}, and this option only labels a file that does not."
    if options.sex and (others := [sex for sex in counts.sexes if sex != options.sex.lower()]):
        yield replace_notice(ignored_option("sex", reason.format("sexes")), sex=others[0])
    if options.year and (other_years := counts.years[counts.years != options.year]).size:
        yield replace_notice(ignored_option("year", reason.format("years")), years=other_years)


def add_doubts_about(
    counts: Counts, table: pd.DataFrame, populations: Iterable[str], sexes: Iterable[str]
) -> pd.DataFrame:
    """Add the doubts about some counts to a fit's table that was compared with them.

    The table's own columns, where it has them, narrow the fit's ``populations`` and ``sexes``.
    """
    codes, shown = set(table.get("population", populations)), set(table.get("sex", sexes))
    rows = [row for row, code in enumerate(counts.populations) if code in codes]
    marks = marks_in("; ".join(counts.sources[row] for row in rows))
    doubts = [each for each in counts.notices if each.is_doubt and each.concerns(codes, shown)]
    return add_notices(table, *doubts, *(mark.notice for mark in marks))


@public
def load_data(data: Data = None, populations: Populations = None) -> Counts:
    """Return counts from any source, ready for analysis.

    Unlike `read`, this insists on both deaths and exposures, and adds the total of the two sexes.

    Parameters
    ----------
    data : Counts, path, DataFrame, list or "practice", optional
        Counts, or anything that `read` takes. ``"practice"`` gives simulated counts for the 19
        populations of Hilton et al. By default, your library.
    populations : str or list of str, optional
        Codes, names or presets, such as ``"JPN,Norway"`` or ``"nordic"``. By default, all.

    Returns
    -------
    Counts
        Deaths and exposures by population, sex, year and age.

    Examples
    --------
    >>> import frontier
    >>> frontier.load_data("practice", populations="Japan,NOR")
    <simulated Counts: JPN, NOR; female, male, total; years 1961-2019; ages 0-109>
    """
    if is_keyword(data, SHIPPED):
        raise FrontierError("No counts are shipped, only results.", _GET_COUNTS)
    if is_keyword(data, PRACTICE):
        from frontier.store.practice import practice_counts

        data = practice_counts()
    if data is None or is_keyword(data, LIBRARY):
        counts = Library().load(populations)
        counts = replace(counts, notices=(*counts.notices, *doubts_about(counts)))
    elif isinstance(data, Counts):
        counts = data if populations is None else data.select(populations)
    else:
        counts = read(data, populations=populations)
    return with_totals(require_both(counts))


def sexes_held(counts: Counts, sex: str | None) -> tuple[str, ...]:
    """Return the sexes to analyse.

    If ``sex`` is None, these are whichever of females and males have deaths, or else the total.
    """
    if sex is not None:
        return counts.select(sex=sex).sexes
    has_deaths = np.isfinite(counts.deaths).any(axis=(0, 2, 3))
    available = [name for name, present in zip(counts.sexes, has_deaths, strict=True) if present]
    single_sexes = [name for name in available if name != "total"]
    return tuple(single_sexes or available)


def usual_years(counts: Counts, all_populations: bool = True) -> tuple[int, int]:
    """Return the default first and last year: those for which all populations have data.

    If fewer than 15 years are shared, or ``all_populations`` is false, most of the populations are
    enough. The span starts no earlier than 1961, provided that this leaves 30 years.
    """
    share_with_data = np.isfinite(counts.deaths).any(axis=(1, 3)).mean(axis=0)
    years = counts.years[share_with_data == 1]
    if not all_populations or len(years) < _ENOUGH_SHARED_YEARS:
        years = counts.years[share_with_data >= min(_MOST_POPULATIONS, share_with_data.max())]
    first, last = int(years[0]), int(years[-1])
    if last - USUAL_FIRST_YEAR + 1 >= _ENOUGH_RECENT_YEARS:
        first = max(first, USUAL_FIRST_YEAR)
    return first, last


def usual_ages(counts: Counts, wanted: tuple[int, int]) -> tuple[int, int]:
    """Return the default first and last age: the part of ``wanted`` that has single-age counts.

    If that is fewer than 15 ages, return the whole range of single ages in the counts.
    """
    available = counts.ages[counts.usable().any(axis=(0, 1, 2))]
    available = available if available.size else counts.ages
    within = available[(available >= wanted[0]) & (available <= wanted[1])]
    ages = within if len(within) >= _ENOUGH_AGES else available
    return int(ages[0]), int(ages[-1])


def choose_counts(
    data: Data,
    populations: Populations,
    sex: str,
    years: Span | None,
    ages: Span | None,
    usual: tuple[int, int],
    all_populations: bool = True,
) -> tuple[Counts, Span]:
    """Return the selected counts for all their years, and the span of years to use.

    ``usual`` is the default span of ages. A notice lists the populations, years and ages that were
    chosen by default.
    """
    counts, defaults = load_data(data, populations), []
    if populations is None and set(PAPER) < set(counts.populations):
        populations = PAPER
        defaults.append("the paper's 19 populations")
    counts = counts.select(populations, sex)
    if years is None:
        years = usual_years(counts, all_populations)
        defaults.append(f"the years {years[0]}-{years[1]}")
    if ages is None:
        ages = usual_ages(counts, usual)
        defaults.append(f"ages {ages[0]}-{ages[1]}")
    counts = counts.select(ages=ages)
    if defaults:
        notice = Notice(f"Using {', '.join(defaults)}.", Kind.SELECTION)
        counts = replace(counts, notices=(*counts.notices, notice))
    return counts, years


def select(
    data: Data,
    populations: Populations,
    sex: str,
    years: Span | None,
    ages: Span | None,
    usual: tuple[int, int],
    all_populations: bool = True,
) -> Counts:
    """Return the counts of `choose_counts`, cut to the chosen years.

    A population with no data in those years is an error if it was asked for by name. Otherwise it
    is left out with a notice.
    """
    counts, years = choose_counts(data, populations, sex, years, ages, usual, all_populations)
    has_data = (np.isfinite(counts.deaths) | np.isfinite(counts.exposure)).any(axis=(1, 3))
    part = span_slice(counts.years, has_data.any(axis=0), years, "years")
    included = set(asked_by_name(populations or (), counts.populations))
    included |= {
        code
        for code, by_year in zip(counts.populations, has_data, strict=True)
        if by_year[part].any()
    }
    if included and (
        left_out := [name_of(code) for code in counts.populations if code not in included]
    ):
        span = describe(counts.years[part])
        message = f"Left out, with no data for {span}: {join_with_and(left_out)}."
        notice = Notice(message, Kind.SELECTION)
        counts = counts.select([code for code in counts.populations if code in included])
        counts = replace(counts, notices=(*counts.notices, notice))
    return counts.select(years=years)


def summary(counts: Counts) -> pd.DataFrame:
    """Return a row for each population and sex, with its years, ages, deaths and exposure."""
    rows = []
    for row, code in enumerate(counts.populations):
        for column, sex in enumerate(counts.sexes):
            deaths, exposure = counts.deaths[row, column], counts.exposure[row, column]
            if (observed := np.isfinite(deaths) | np.isfinite(exposure)).any():
                years = describe(counts.years[observed.any(axis=1)])
                ages = describe(counts.ages[observed.any(axis=0)])
                if counts.open_ages[row] is not None:
                    ages += "+"
                totals = round(np.nansum(deaths)), round(np.nansum(exposure))
                rows.append((code, sex, years, ages, *totals))
    table = pd.DataFrame(rows, columns=["population", "sex", "years", "ages", "deaths", "exposure"])
    return stamp(table, source=counts.source, simulated=counts.simulated, notices=counts.notices)


@public
def add_data(
    data: Counts | Input | Sequence[Input], *, replace: bool = False, newest: bool = False
) -> pd.DataFrame:
    """Store counts in your library, which the other functions use when they are given no data.

    Either every population is stored, or none is. Counts that disagree with stored ones are
    refused.

    Parameters
    ----------
    data : Counts, path, DataFrame or list
        Counts, or anything that `read` takes. Simulated counts are refused.
    replace : bool
        Replace a stored population whose counts differ.
    newest : bool
        Keep each population in the newest release that is given or already stored.

    Returns
    -------
    DataFrame
        Each ``population`` and its ``outcome``: added, extended, replaced, kept or unchanged.

    Examples
    --------
    >>> import frontier
    >>> import pandas as pd
    >>> rows = pd.DataFrame(
    ...     {"year": 2020, "age": [70, 71], "deaths": [21, 24], "exposure": [1000, 980]}
    ... )
    >>> counts = frontier.read(rows, name="Example", sex="female")
    >>> frontier.add_data(counts)
      population outcome
    0    Example   added
    >>> frontier.remove_data("Example")
    ('Example',)
    """
    if isinstance(data, Counts):
        counts = data
    elif is_keyword(data, PRACTICE):
        counts = load_data(data)  # the library will refuse these, with its own message
    else:
        counts = read(data, newest=newest)
    outcomes = Library().add(counts, replace, newest)
    table = pd.DataFrame({"population": list(outcomes), "outcome": list(outcomes.values())})
    table = stamp(table, source=counts.source, simulated=False, notices=counts.notices)
    return set_contents(table, "library")


@public
def list_data() -> pd.DataFrame:
    """List the populations in your library.

    Returns
    -------
    DataFrame
        A row for each population, with its sexes, years, ages, source and release.

    Examples
    --------
    >>> import frontier
    >>> list(frontier.list_data().columns)
    ['population', 'name', 'sexes', 'years', 'ages', 'source', 'release']
    """
    entries, notices = Library().entries()
    rows = [
        (
            code,
            name_of(code),
            " ".join(about["sexes"]),
            about["years"],
            about["ages"],
            about["sources"][0],
            about["releases"].get(code, ""),
        )
        for code, about in entries.items()
    ]
    columns = ["population", "name", "sexes", "years", "ages", "source", "release"]
    table = pd.DataFrame(rows, columns=columns)
    if not rows:
        notices.append(EMPTY)
    return set_contents(stamp(table, source="", simulated=False, notices=notices), "library")


@public
def remove_data(populations: str | Iterable[str]) -> tuple[str, ...]:
    """Remove populations from your library.

    Parameters
    ----------
    populations : str or list of str
        Their codes, names or presets.

    Returns
    -------
    tuple of str
        The codes of the populations that were removed.

    Examples
    --------
    >>> import frontier
    >>> import pandas as pd
    >>> rows = pd.DataFrame(
    ...     {"year": 2020, "age": [70, 71], "deaths": [21, 24], "exposure": [1000, 980]}
    ... )
    >>> counts = frontier.read(rows, name="Example", sex="female")
    >>> added = frontier.add_data(counts)
    >>> frontier.remove_data("example")
    ('Example',)
    """
    return Library().remove(populations)
