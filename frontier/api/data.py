"""Reading counts, and keeping them in the user's library."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from frontier.data.combine import with_totals
from frontier.data.counts import Counts, axis_part, require_both
from frontier.data.plausibility import doubts_about
from frontier.data.populations import PAPER, Populations, asked_by_name, join_with_and, name_of
from frontier.data.spans import Span, describe
from frontier.notices.errors import FrontierError
from frontier.notices.stamps import stamp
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

# What is chosen for a user who gives no years or ages.
_ENOUGH_SHARED_YEARS = 15
_ENOUGH_RECENT_YEARS = 30
_ENOUGH_AGES = 15
_MOST_POPULATIONS = 0.8


def inputs_of(data: Input | Sequence[Input]) -> list[Input]:
    inputs = list(data) if isinstance(data, list | tuple) else [data]
    if wrong := [
        item for item in inputs if not isinstance(item, str | Path | Upload | pd.DataFrame)
    ]:
        raise FrontierError(
            f"Cannot read counts from a {type(wrong[0]).__name__}. Give a path or a DataFrame."
        )
    return inputs


def is_keyword(data: Data, word: str) -> bool:
    """Whether ``data`` is this one of the `KEYWORDS`."""
    inputs = [] if data is None or isinstance(data, Counts) else inputs_of(data)
    found = any(isinstance(item, str) and item == word for item in inputs)
    if found and len(inputs) > 1:
        raise FrontierError(f"The {word} data cannot be mixed with other data. Give it alone.")
    return found


def read(
    source: Input | Sequence[Input],
    *,
    populations: Populations = None,
    name: str | None = None,
    sex: str | None = None,
    quantity: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheets: Iterable[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
    newest: bool = False,
    year: int | None = None,
    population_date: str | None = None,
    ungroup: bool = False,
    as_labelled: bool = False,
) -> Counts:
    """Read deaths and exposures from files, folders, zips or DataFrames.

    Parameters
    ----------
    name, sex, year, quantity
        What a file leaves unsaid. ``quantity`` is deaths, exposure, rate or population.
    population_date
        When a population was counted: 1-january, mid-year or 31-december.
    ungroup
        Split grouped ages by the penalised composite link model (Rizzi et al. 2015).
    as_labelled
        Ages and years are single ones, though gaps or a title suggest groups or years of birth.
    columns
        Headers that are not recognised, by role: ``{"age": "Alter_Jahre"}``.
    sheets
        The sheets of a workbook to read. By default, all that hold counts.
    newest
        Where the HMD's files hold two releases of a population, take the newer whole.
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
    return reading.read(inputs_of(source), options, populations)


def load_data(data: Data = None, populations: Populations = None) -> Counts:
    """Counts from any source, ready for analysis: with exposures, and both sexes' total."""
    if is_keyword(data, SHIPPED):
        raise FrontierError(
            "No counts are shipped, only results. Use your own data, those of "
            "`frontier data download --source eurostat`, or practice."
        )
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
    """The one asked for; or females and males, or else whatever there is."""
    if sex is not None:
        return counts.select(sex=sex).sexes
    has_deaths = np.isfinite(counts.deaths).any(axis=(0, 2, 3))
    held = [name for name, present in zip(counts.sexes, has_deaths, strict=True) if present]
    single_sexes = [name for name in held if name != "total"]
    return tuple(single_sexes or held)


def usual_years(counts: Counts, all_populations: bool = True) -> tuple[int, int]:
    """The years that all (or most) of the populations have, from 1961 if that leaves 30."""
    share_with_data = np.isfinite(counts.deaths).any(axis=(1, 3)).mean(axis=0)
    years = counts.years[share_with_data == 1]
    if not all_populations or len(years) < _ENOUGH_SHARED_YEARS:
        years = counts.years[share_with_data >= min(_MOST_POPULATIONS, share_with_data.max())]
    first, last = int(years[0]), int(years[-1])
    if last - USUAL_FIRST_YEAR + 1 >= _ENOUGH_RECENT_YEARS:
        first = max(first, USUAL_FIRST_YEAR)
    return first, last


def usual_ages(counts: Counts, wanted: tuple[int, int]) -> tuple[int, int]:
    """As much of ``wanted`` as the counts have single ages for; all of theirs if that is little."""
    held = counts.ages[counts.usable().any(axis=(0, 1, 2))]
    held = held if held.size else counts.ages
    within = held[(held >= wanted[0]) & (held <= wanted[1])]
    ages = within if len(within) >= _ENOUGH_AGES else held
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
    """Every year's counts of one sex or of both, and the years to use. A notice says whatever
    was chosen for the user."""
    counts, said = load_data(data, populations), []
    if populations is None and set(PAPER) < set(counts.populations):
        populations = PAPER
        said.append("the paper's 19 populations")
    counts = counts.select(populations, sex)
    if years is None:
        years = usual_years(counts, all_populations)
        said.append(f"the years {years[0]}-{years[1]}")
    if ages is None:
        ages = usual_ages(counts, usual)
        said.append(f"ages {ages[0]}-{ages[1]}")
    counts = counts.select(ages=ages)
    if said:
        counts = replace(counts, notices=(*counts.notices, f"Using {', '.join(said)}."))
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
    """The `choose_counts` counts in their years. A population that has none is an error if it was asked
    for by name, and is otherwise left out with a notice."""
    if populations is not None and not isinstance(populations, str):
        populations = list(populations)
    counts, years = choose_counts(data, populations, sex, years, ages, usual, all_populations)
    seen = (np.isfinite(counts.deaths) | np.isfinite(counts.exposure)).any(axis=(1, 3))
    part = axis_part(counts.years, seen.any(axis=0), years, "years")
    kept = set(asked_by_name(populations or (), counts.populations))
    kept |= {code for code, held in zip(counts.populations, seen, strict=True) if held[part].any()}
    if kept and (empty := [name_of(code) for code in counts.populations if code not in kept]):
        notice = (
            f"Left out, with no data for {describe(counts.years[part])}: {join_with_and(empty)}."
        )
        counts = counts.select([code for code in counts.populations if code in kept])
        counts = replace(counts, notices=(*counts.notices, notice))
    return counts.select(years=years)


def summary(counts: Counts) -> pd.DataFrame:
    """What was understood: each population and sex with its years, ages and totals."""
    rows = []
    for row, code in enumerate(counts.populations):
        for column, sex in enumerate(counts.sexes):
            deaths, exposure = counts.deaths[row, column], counts.exposure[row, column]
            if (seen := np.isfinite(deaths) | np.isfinite(exposure)).any():
                years = describe(counts.years[seen.any(axis=1)])
                ages = describe(counts.ages[seen.any(axis=0)])
                if counts.open_ages[row] is not None:
                    ages += "+"
                totals = round(np.nansum(deaths)), round(np.nansum(exposure))
                rows.append((code, sex, years, ages, *totals))
    table = pd.DataFrame(rows, columns=["population", "sex", "years", "ages", "deaths", "exposure"])
    return stamp(table, source=counts.source, simulated=counts.simulated, notices=counts.notices)


def add_data(
    data: Counts | Input | Sequence[Input], *, replace: bool = False, newest: bool = False
) -> pd.DataFrame:
    """Store counts in the library, and say what became of each population.

    Counts that disagree with stored ones are refused, unless ``replace`` is set. With
    ``newest``, each population ends up in the newest release that is given or stored.
    """
    if isinstance(data, Counts):
        counts = data
    elif is_keyword(data, PRACTICE):
        counts = load_data(data)  # for the library to refuse, and say why
    else:
        counts = read(data, newest=newest)
    outcomes = Library().add(counts, replace, newest)
    table = pd.DataFrame({"population": list(outcomes), "outcome": list(outcomes.values())})
    return stamp(table, source=counts.source, simulated=False, notices=counts.notices)


def list_data() -> pd.DataFrame:
    """The library's populations, with their sexes, years, ages, source and release."""
    entries, notices = Library().entries()
    rows = [
        (
            code,
            name_of(code),
            " ".join(about["sexes"]),
            about["years"],
            about["ages"],
            about["sources"][0],
            about.get("releases", {}).get(code, ""),
        )
        for code, about in entries.items()
    ]
    columns = ["population", "name", "sexes", "years", "ages", "source", "release"]
    table = pd.DataFrame(rows, columns=columns)
    if not rows:
        notices.append(EMPTY)
    return stamp(table, source="", simulated=False, notices=notices)


def remove_data(populations: str | Iterable[str]) -> tuple[str, ...]:
    """Take populations out of the library, and return their codes."""
    return Library().remove(populations)
