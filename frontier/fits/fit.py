"""A fitted model, with its origin and its verdict."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from frontier.data.counts import BOTH, sexes_of
from frontier.data.populations import names_in_brief, resolve
from frontier.data.spans import Spans, describe, parse_spans
from frontier.export.notebooks import html_summary
from frontier.fits.arviz_layout import to_groups
from frontier.fits.component import Variables
from frontier.fits.observation import data_end_notices, frontier_entry_notices, with_data_status
from frontier.fits.posterior import Posterior
from frontier.fits.settings import FitSettings
from frontier.fits.table_methods import TableMethods
from frontier.fits.verdict import Diagnostics
from frontier.notices.errors import FrontierError
from frontier.notices.notice import Notice
from frontier.notices.verdicts import Judgement, Verdict, verdict_notice
from frontier.options.argument_types import checks_types

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

MAX_FORECAST = 100
TABLE_DRAWS = 500


@dataclass(frozen=True, eq=False, repr=False)
class Fit(TableMethods):
    """A fitted mortality model. Its methods give its tables, and it holds no observed counts.

    `fit` and `load_fit` return these.

    Attributes
    ----------
    settings : FitSettings
        The variant, the method and the other choices behind it.
    populations : tuple of str
        The codes of the populations.
    sex : str
        "female", "male", "total" or "both". With both, the age axes of the posterior and of the
        typical exposure run through the females and then the males.
    years, ages : ndarray
        The fitted years and ages. Excluded years keep their place.
    diagnostics : Diagnostics
        The verdict, its explanation and the sampler's figures.
    notices : tuple of Notice
        What you should know about the counts and the request.
    typical_exposure : ndarray
        Shape (population, age): a coarse curve through the latest exposures. It gives the size of
        the noise in observed rates when the real exposure is not available.
    observed : ndarray
        Shape (sex, population, year): whether there were data.

    Examples
    --------
    >>> import frontier
    >>> fit = frontier.load_fit("latest")
    >>> fit.verdict, fit.last_observed["JPN"]
    ('trusted', 2023)
    """

    settings: FitSettings
    populations: tuple[str, ...]
    sex: str
    years: np.ndarray
    ages: np.ndarray
    posterior: Posterior
    diagnostics: Diagnostics
    typical_exposure: np.ndarray
    source: str
    simulated: bool
    data_digest: str
    versions: dict[str, str]
    seconds: float
    observed: np.ndarray
    notices: tuple[Notice, ...] = ()
    table_draws: int = TABLE_DRAWS

    def __repr__(self) -> str:
        return f"<Fit: {self.description}; {self.diagnostics.verdict}>"

    def _repr_html_(self) -> str:
        facts = {
            "Model": self.settings.label,
            "Populations": names_in_brief(self.populations),
            "Sexes": ", ".join(self.sexes),
            "Years": describe(self.years),
            "Ages": describe(self.ages),
            "Verdict": f"{self.verdict}. {self.judgement.reason}",
            "Source": self.source,
        }
        return html_summary("Fit to simulated counts" if self.simulated else "Fit", facts)

    @property
    def description(self) -> str:
        """One line with the model, populations, sex, years and ages."""
        settings, count = self.settings, len(self.populations)
        parts = [
            settings.label,
            f"{count} populations" if count > 1 else self.populations[0],
            "both sexes" if self.sex == BOTH else self.sex,
            describe(set(self.years.tolist()) - set(settings.exclude_years)),
            f"ages {describe(self.ages)}",
        ]
        if settings.shock_years:
            parts.append(f"shocks in {describe(settings.shock_years)}")
        if self.simulated:
            parts.append("simulated")
        return ", ".join(parts)

    @cached_property
    def sample(self) -> Posterior:
        """The evenly spaced subset of the draws that tables are made from."""
        return self.posterior.thinned(self.table_draws)

    @property
    def has_frontier(self) -> bool:
        return self.posterior.frontier_kind != "none"

    @property
    def last_year(self) -> int:
        return int(self.years[-1])

    @property
    def sexes(self) -> tuple[str, ...]:
        return sexes_of(self.sex)

    @property
    def has_data(self) -> np.ndarray:
        """Whether any sex has data, as an array of shape (population, year)."""
        return np.asarray(self.observed.any(axis=0))

    @property
    def last_observed(self) -> dict[str, int]:
        """Each population's last year with data."""
        last_years = (int(self.years[has_data][-1]) for has_data in self.has_data)
        return dict(zip(self.populations, last_years, strict=True))

    @cached_property
    def _by_sex(self) -> dict[str, "Fit"]:
        exposures = np.hsplit(self.typical_exposure, len(self.sexes))
        return {
            sex: replace(
                self,
                sex=sex,
                posterior=self.posterior.of_sex(index, len(self.ages)),
                typical_exposure=exposures[index],
                observed=self.observed[[index]],
            )
            for index, sex in enumerate(self.sexes)
        }

    @checks_types
    def of_sex(self, sex: str) -> "Fit":
        """Return one sex of this fit. A draw of the females goes with the same draw of the males.

        Parameters
        ----------
        sex : {"female", "male", "total"}
            One of the fit's sexes.

        Returns
        -------
        Fit
            The fit of that sex alone, with the same verdict.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> fit.of_sex("male").sex
        'male'
        """
        if sex.lower() not in self.sexes:
            raise FrontierError(f"This fit has no sex {sex!r}. Choose {' or '.join(self.sexes)}.")
        return self._by_sex[sex.lower()] if self.sex == BOTH else self

    def require_frontier(self) -> None:
        """Raise a `FrontierError` if this variant has no frontier.

        Returns
        -------
        None

        Examples
        --------
        >>> import frontier
        >>> frontier.load_fit("latest").require_frontier()
        """
        if not self.has_frontier:
            raise FrontierError(
                f"The {self.settings.variant} variant has no frontier, and so no deviations from "
                "one. Ask for its rates or life expectancy, or fit another variant."
            )

    def frontier_notices(self, rows: np.ndarray) -> list[Notice]:
        """Return a notice if populations join the frontier during some years.

        Parameters
        ----------
        rows : ndarray
            The positions of the years.

        Returns
        -------
        list of Notice
            The notice, or nothing.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> fit.frontier_notices(fit.year_rows(2024))
        []
        """
        first, entries = int(self.years[0]), enumerate(self.posterior.entries)
        return frontier_entry_notices(
            {self.populations[c]: first + row for c, row in entries}, first + rows
        )

    def population_rows(self, populations: str | Iterable[str] | None) -> list[int]:
        """Return the positions of populations on this fit's axis.

        Parameters
        ----------
        populations : str, list of str or None
            Codes, names or presets. None stands for all.

        Returns
        -------
        list of int
            The positions, in the order asked for.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> fit.population_rows("Austria,AUS")
        [1, 0]
        """
        codes = self.populations if populations is None else resolve(populations, self.populations)
        return [self.populations.index(code) for code in codes]

    def year_rows(self, years: Spans | None, until: int | None = None) -> np.ndarray:
        """Return the positions of years, counted from the first fitted one.

        Parameters
        ----------
        years : int, str, pair, list or None
            The years. None stands for the fitted ones.
        until : int, optional
            The last year, if ``years`` is None.

        Returns
        -------
        ndarray
            The rising positions.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> fit.year_rows([1961, 2050]).tolist()
        [0, 89]
        """
        first, limit = int(self.years[0]), self.last_year + MAX_FORECAST
        if years is None:
            last = self.last_year if until is None else until
            positions([last], first, limit, "years")  # so that an error names this year alone
            years = first, last
        return positions(years, first, limit, "years")

    def age_rows(self, ages: Spans | None) -> np.ndarray:
        """Return the positions of ages, counted from the first fitted one.

        Parameters
        ----------
        ages : int, str, pair, list or None
            The ages. None stands for all.

        Returns
        -------
        ndarray
            The rising positions.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> fit.age_rows((65, 67)).tolist()
        [65, 66, 67]
        """
        first, last = int(self.ages[0]), int(self.ages[-1])
        return positions((first, last) if ages is None else ages, first, last, "ages")

    @property
    def verdict(self) -> Verdict:
        """The one verdict on this fit and its forecasts. ``diagnostics`` explains it."""
        return self.diagnostics.verdict

    @property
    def verdict_notice(self) -> Notice:
        """The verdict with its whole explanation."""
        return verdict_notice(self.verdict, self.diagnostics.explanation)

    @property
    def judgement(self) -> Judgement:
        """The verdict with a short reason, for a banner or a slide."""
        return self.diagnostics.judgement

    def stamp(
        self, table: "pd.DataFrame", *notices: Notice, years: Iterable[int] | None = None
    ) -> "pd.DataFrame":
        """Give a table this fit's verdict and source, and the doubts that concern its rows.

        Parameters
        ----------
        table : DataFrame
            Results from this fit.
        *notices : Notice
            The table's own notices.
        years : iterable of int, optional
            The calendar years that the table rests on, if its ``year`` column does not say.

        Returns
        -------
        DataFrame
            The table, with the columns ``verdict``, ``last_observed`` and ``status`` where they
            apply.

        Examples
        --------
        >>> import frontier
        >>> import pandas as pd
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.stamp(pd.DataFrame({"population": "JPN", "year": [2023, 2024, 2025]}))
        >>> table["status"].tolist()
        ['fitted', 'estimate', 'forecast']
        """
        from frontier.notices.stamps import stamp

        if years is None and "year" in table:
            years = table["year"].unique()
        # The frontier depends on all the populations, so its tables get the doubts about any.
        codes = set(table["population"].unique()) if "population" in table else set()
        doubts = self.diagnostics.notices_for(
            codes.intersection(self.populations) or None,
            self.sexes,
            None if years is None else set(years),
        )
        table = table.assign(verdict=self.verdict)
        table = with_data_status(table, self.populations, self.years, self.has_data)
        end_notices = data_end_notices(table, self.last_observed, self.last_year)
        return stamp(
            table,
            source=self.source,
            simulated=self.simulated,
            notices=[*doubts, *notices, *end_notices],
        )

    def labelled_arrays(self) -> dict[str, Variables]:
        """Return every array of this fit, in the groups of `to_xarray`.

        Returns
        -------
        dict
            By group and variable, the dimensions and the values.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> list(fit.labelled_arrays())
        ['posterior', 'constant_data']
        """
        ages = np.tile(self.ages, len(self.sexes))
        groups = to_groups(self.posterior, self.populations, self.years, ages)
        fit_arrays: Variables = {"typical_exposure": (("population", "age"), self.typical_exposure)}
        if self.sex == BOTH:
            sex_of_age = np.array(self.sexes, dtype=object).repeat(len(self.ages))
            fit_arrays["sex_of_age"] = ("age",), sex_of_age
        fit_arrays["observed"] = ("sex", "population", "year"), self.observed.astype(np.int8)
        return groups | {"constant_data": {**fit_arrays, **groups["constant_data"]}}

    def to_xarray(self) -> "xr.DataTree":
        """Return the draws and bases in ArviZ's layout.

        Returns
        -------
        xarray.DataTree
            The group ``posterior`` holds the coefficients and scales, and ``constant_data`` their
            bases. With both sexes, ``sex_of_age`` gives the sex of each place on the age axis.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> fit.to_xarray().posterior["log_dispersion"].dims
        ('chain', 'draw')
        """
        import xarray as xr

        groups = self.labelled_arrays()
        return xr.DataTree.from_dict({name: xr.Dataset(groups[name]) for name in groups})


def positions(wanted: Spans, first: int, last: int, what: str) -> np.ndarray:
    """Return years or ages as offsets from ``first``, or raise if any is out of range."""
    values = np.array(parse_spans(wanted, what), dtype=int)
    if not values.size or values[0] < first or values[-1] > last:
        raise FrontierError(
            f"This fit has no {what} {describe(values) or 'selected'}. "
            f"Choose {what} within {first}-{last}."
        )
    return values - first
