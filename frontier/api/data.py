"""Reading counts from any source."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from frontier.data.combine import with_totals
from frontier.data.counts import Counts, require_both
from frontier.data.plausibility import doubts_about
from frontier.data.populations import Populations
from frontier.data.spans import describe
from frontier.notices.advice import Advice
from frontier.notices.errors import FrontierError
from frontier.notices.marks import marks_in
from frontier.notices.notice import Notice, replace_notice
from frontier.notices.stamps import add_notices, stamp
from frontier.options import choices
from frontier.options.choices import Sex
from frontier.options.notices import ignored_option
from frontier.options.public import public
from frontier.readers import read as reading
from frontier.readers.containers import Upload
from frontier.readers.options import ReadOptions
from frontier.readers.read import Input
from frontier.store.library import Library

Data: TypeAlias = Counts | Input | Sequence[Input] | None
"""Counts; a path, DataFrame or list of them; ``"practice"``; or None for the user's library."""

PRACTICE = "practice"
SHIPPED = "shipped"
LIBRARY = "library"
KEYWORDS = (PRACTICE, SHIPPED, LIBRARY)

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
