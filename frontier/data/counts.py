"""Deaths and exposures on one grid."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, get_args

import numpy as np

from frontier.data.populations import (
    missing_years_notices,
    name_of,
    names_in_brief,
    preset_notices,
    resolve,
)
from frontier.data.spans import Span, describe, parse_span
from frontier.export.notebooks import html_summary
from frontier.notices.errors import FrontierError
from frontier.notices.marks import marks_label
from frontier.notices.notice import Notice, as_notices, without_repeats
from frontier.options.argument_types import checks_types
from frontier.options.choices import Sex

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

SEXES: tuple[str, ...] = get_args(Sex)
BOTH = "both"
"""Selects females and males side by side, whereas ``total`` pools them."""
TWO_SEXES: tuple[Sex, ...] = ("female", "male")
_MOST_IN_REPR = 5


def sexes_of(sex: str) -> tuple[str, ...]:
    return TWO_SEXES if sex == BOTH else (sex,)


@dataclass(frozen=True, eq=False, repr=False)
class Counts:
    """Deaths and person-years by population, sex, year and single age.

    `read`, `load_data` and `download` return these.

    Attributes
    ----------
    populations, sexes : tuple of str
        The codes of the populations, and any of "female", "male" and "total".
    years, ages : ndarray
        Consecutive integers.
    deaths, exposure : ndarray
        Shape (population, sex, year, age), with NaN where a count was not observed.
    open_ages : tuple
        For each population, the age whose cell also holds all higher ages (110 in the HMD), or
        None.
    sources : tuple of str
        For each population, a short credit for charts.
    simulated : bool
        Whether the counts were simulated.
    notices : tuple of Notice
        What you should know about how these counts were read or selected.
    releases : dict
        The date of the HMD's release, for each population whose files gave one.
    lower_open_ages : dict
        By population and year, the start of an open group that lies below its ``open_ages``.

    Examples
    --------
    >>> import frontier
    >>> counts = frontier.load_data("practice", populations="JPN,USA")
    >>> counts.deaths.shape
    (2, 3, 59, 110)
    """

    populations: tuple[str, ...]
    sexes: tuple[str, ...]
    years: np.ndarray
    ages: np.ndarray
    deaths: np.ndarray
    exposure: np.ndarray
    open_ages: tuple[int | None, ...]
    sources: tuple[str, ...]
    simulated: bool = False
    notices: tuple[Notice, ...] = ()
    releases: Mapping[str, str] = field(default_factory=dict)
    lower_open_ages: Mapping[str, Mapping[int, int]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "notices", as_notices(self.notices))

    def __repr__(self) -> str:
        kind, count = "simulated " if self.simulated else "", len(self.populations)
        codes = ", ".join(self.populations) if count <= _MOST_IN_REPR else f"{count} populations"
        return (
            f"<{kind}Counts: {codes}; {', '.join(self.sexes)}; "
            f"years {describe(self.years)}; ages {describe(self.ages)}>"
        )

    def _repr_html_(self) -> str:
        facts = {
            "Populations": names_in_brief(self.populations),
            "Sexes": ", ".join(self.sexes),
            "Years": describe(self.years),
            "Ages": describe(self.ages),
            "Source": self.source,
        }
        return html_summary("Simulated counts" if self.simulated else "Counts", facts)

    @property
    def source(self) -> str:
        """One credit line for all the populations."""
        return "; ".join(dict.fromkeys(self.sources))

    @checks_types
    def select(
        self,
        populations: str | Iterable[str] | None = None,
        sex: str | None = None,
        years: Span | None = None,
        ages: Span | None = None,
    ) -> "Counts":
        """Return a part of the counts, with all four axes kept.

        Years and ages outside the data are an error, and so is a population with nothing in the
        selection. A population that lacks only some years stays, with a notice.

        Parameters
        ----------
        populations : str or list of str, optional
            Codes, names or presets, such as ``"JPN,Norway"`` or ``"nordic"``. By default, all.
        sex : {"female", "male", "total", "both"}, optional
            ``both`` keeps females and males. By default, every sex is kept.
        years, ages : str or pair of int, optional
            Spans such as ``"1990-2019"``. By default, all that have data.

        Returns
        -------
        Counts
            The selected counts, with the notices that concern them.

        Examples
        --------
        >>> import frontier
        >>> counts = frontier.load_data("practice", populations="JPN,USA")
        >>> counts.select("Japan", "male", years="2010-2019", ages=(60, 90))
        <simulated Counts: JPN; male; years 2010-2019; ages 60-90>
        """
        codes = self.populations if populations is None else resolve(populations, self.populations)
        rows = [self.populations.index(code) for code in codes]
        sexes = self.sexes if sex is None else sexes_of(sex.lower())
        if missing_sexes := [name for name in sexes if name not in self.sexes]:
            raise FrontierError(
                f"The data hold no sex {missing_sexes[0]!r}. Choose {', '.join(self.sexes)}."
            )
        block = np.ix_(rows, [self.sexes.index(name) for name in sexes])
        observed = np.isfinite(self.deaths[block]) | np.isfinite(self.exposure[block])
        year_part = span_slice(self.years, observed.any(axis=(0, 1, 3)), years, "years")
        age_part = span_slice(self.ages, observed.any(axis=(0, 1, 2)), ages, "ages")

        chosen_years = self.years[year_part]
        # A notice may concern data that were left out in reading, so only an explicit choice of
        # populations or years drops it.
        asked_codes = None if populations is None else codes
        asked_years = None if years is None else chosen_years
        asked_sexes = None if sex is None else sexes
        notices = [
            each for each in self.notices if each.concerns(asked_codes, asked_sexes, asked_years)
        ]
        notices += preset_notices(populations, self.populations)
        has_data = observed[:, :, year_part, age_part].any(axis=(1, 3))
        for code, cells, has_year in zip(codes, observed, has_data, strict=True):
            if not has_year.any():
                raise FrontierError(
                    f"{name_of(code)} has no {' or '.join(sexes)} data for the years "
                    f"{describe(chosen_years)} at ages {describe(self.ages[age_part])}. Its years "
                    f"are: {describe(self.years[cells.any(axis=(0, 2))]) or 'none'}."
                )
        if years is not None:
            notices += missing_years_notices(codes, chosen_years, has_data)
        return replace(
            self,
            populations=codes,
            sexes=sexes,
            years=chosen_years,
            ages=self.ages[age_part],
            deaths=self.deaths[:, :, year_part, age_part][block],
            exposure=self.exposure[:, :, year_part, age_part][block],
            open_ages=tuple(self.open_ages[row] for row in rows),
            sources=tuple(self.sources[row] for row in rows),
            notices=without_repeats(notices),
            releases={code: self.releases[code] for code in codes if code in self.releases},
            lower_open_ages={
                code: selected
                for code, by_year in self.lower_open_ages.items()
                if code in codes
                and (selected := {year: by_year[year] for year in by_year if year in chosen_years})
            },
        )

    def open_from(self) -> np.ndarray:
        """Return the first age of the open age group.

        Returns
        -------
        ndarray
            Shape (population, year). It is infinite where there is no open group.

        Examples
        --------
        >>> import frontier
        >>> counts = frontier.load_data("practice", populations="JPN,USA")
        >>> counts.open_from().shape
        (2, 59)
        """
        ages = np.full((len(self.populations), len(self.years)), np.inf)
        for row, code in enumerate(self.populations):
            if self.open_ages[row] is not None:
                ages[row] = self.open_ages[row]
            for year, age in self.lower_open_ages.get(code, {}).items():
                ages[row, self.years == year] = age
        return ages

    def usable(self) -> np.ndarray:
        """Say which cells give a death rate for a single age.

        Returns
        -------
        ndarray of bool
            Shape (population, sex, year, age). A cell is usable if its deaths were observed, it has
            exposure, and it is not an open age group.

        Examples
        --------
        >>> import frontier
        >>> counts = frontier.load_data("practice", populations="JPN,USA")
        >>> bool(counts.select(ages="0-90").usable().all())
        True
        """
        is_single_age = self.ages < self.open_from()[:, None, :, None]
        return is_single_age & np.isfinite(self.deaths) & (self.exposure > 0)

    def digest(self) -> str:
        """Return a hash that changes with any count or label.

        Returns
        -------
        str
            The SHA-256 hash, in hexadecimal.

        Examples
        --------
        >>> import frontier
        >>> counts = frontier.load_data("practice", populations="JPN,USA")
        >>> counts.digest() == counts.select(years=2000).digest()
        False
        """
        labels = [self.populations, self.sexes, self.years.tolist(), self.ages.tolist()]
        hasher = hashlib.sha256(json.dumps([*labels, self.open_ages, self.simulated]).encode())
        if self.lower_open_ages:
            hasher.update(self.open_from().astype("<f8").tobytes())
        for values in (self.deaths, self.exposure):
            hasher.update(np.nan_to_num(values, nan=-1.0).astype("<f8").tobytes())
        return hasher.hexdigest()

    def to_frame(self) -> "pd.DataFrame":
        """Return the observed cells as a long table.

        Returns
        -------
        DataFrame
            ``population``, ``sex``, ``year``, ``age``, ``deaths`` and ``exposure``. If there are
            open age groups, ``open_ended`` says which rows hold them.

        Examples
        --------
        >>> import frontier
        >>> counts = frontier.load_data("practice", populations="JPN,USA")
        >>> list(counts.to_frame().columns)
        ['population', 'sex', 'year', 'age', 'deaths', 'exposure', 'data']
        """
        return self._frame(0, len(self.populations))

    def frames(self) -> Iterator["pd.DataFrame"]:
        """Return `to_frame` in parts, since the whole takes ten times the memory of the counts.

        Returns
        -------
        iterator of DataFrame
            A table for each population.

        Examples
        --------
        >>> import frontier
        >>> counts = frontier.load_data("practice", populations="JPN,USA")
        >>> [table["population"].iloc[0] for table in counts.frames()]
        ['JPN', 'USA']
        """
        return (self._frame(row, row + 1) for row in range(len(self.populations)))

    def _frame(self, start: int, stop: int) -> "pd.DataFrame":
        import pandas as pd

        from frontier.notices.stamps import set_contents, stamp

        observed = np.isfinite(self.deaths[start:stop]) | np.isfinite(self.exposure[start:stop])
        rows, *others = np.nonzero(observed)
        cells = (start + rows, *others)
        table = pd.DataFrame(
            {
                "population": np.array(self.populations, dtype=object)[cells[0]],
                "sex": np.array(self.sexes, dtype=object)[cells[1]],
                "year": self.years[cells[2]],
                "age": self.ages[cells[3]],
                "deaths": self.deaths[cells],
                "exposure": self.exposure[cells],
            }
        )
        if np.isfinite(open_from := self.open_from()).any():
            table["open_ended"] = table["age"] >= open_from[cells[0], cells[2]]
        table = stamp(table, source=self.source, simulated=self.simulated, notices=self.notices)
        if "data" in table and not self.simulated:
            table["data"] = np.array(list(map(marks_label, self.sources)), dtype=object)[cells[0]]
        return set_contents(table, "counts")

    def to_xarray(self) -> "xr.Dataset":
        """Return the counts as labelled arrays.

        Returns
        -------
        xarray.Dataset
            ``deaths`` and ``exposure``, by population, sex, year and age.

        Examples
        --------
        >>> import frontier
        >>> counts = frontier.load_data("practice", populations="JPN,USA")
        >>> counts.to_xarray()["deaths"].dims
        ('population', 'sex', 'year', 'age')
        """
        import xarray as xr

        axes = {
            "population": list(self.populations),
            "sex": list(self.sexes),
            "year": self.years,
            "age": self.ages,
        }
        return xr.Dataset(
            {"deaths": (tuple(axes), self.deaths), "exposure": (tuple(axes), self.exposure)},
            coords=axes,
            attrs={"source": self.source, "simulated": int(self.simulated)},
        )


def span_slice(axis: np.ndarray, seen: np.ndarray, span: Span | None, what: str) -> slice:
    """Return the slice of an axis of years or ages that a span selects.

    ``seen`` marks the positions that have data. With no span, the slice runs from the first of them
    to the last. A span that reaches beyond them is an error.
    """
    available = axis[seen] if seen.any() else axis
    first, last = (available[0], available[-1]) if span is None else parse_span(span, what)
    if first < available[0] or last > available[-1]:
        raise FrontierError(
            f"The {what} {describe(range(first, last + 1))} reach outside the data. "
            f"Choose {what} within {available[0]}-{available[-1]}."
        )
    return slice(first - axis[0], last - axis[0] + 1)


def describe_missing_quantity(has_deaths: bool) -> str:
    """Describe counts that have only deaths or only exposures, for an error message."""
    return "deaths without exposures" if has_deaths else "exposures without deaths"


def require_both(counts: Counts) -> Counts:
    """Return the counts, or raise if a population has only deaths or only exposures."""
    for row, code in enumerate(counts.populations):
        has_deaths = np.isfinite(counts.deaths[row])
        if not (has_deaths & np.isfinite(counts.exposure[row])).any():
            missing = describe_missing_quantity(bool(has_deaths.any()))
            raise FrontierError(
                f"{name_of(code)} has {missing}. Give both together: "
                "from the HMD, Deaths_1x1.txt and Exposures_1x1.txt; from Eurostat, demo_magec "
                "and demo_pjan."
            )
    return counts
