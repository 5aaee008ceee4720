"""The methods that return a fit's tables. A test checks each against its catalogue entry."""

from typing import TYPE_CHECKING, Any

from frontier.data.populations import Populations
from frontier.data.spans import Spans
from frontier.options.choices import SexOrBoth, TableName
from frontier.options.public import public

if TYPE_CHECKING:
    import pandas as pd

    from frontier.api.data import Data


def _table(name: TableName, arguments: dict[str, Any]) -> "pd.DataFrame":
    """Pass a method's own arguments on to `frontier.table`."""
    # The API imports this module, so importing it at the top would be circular.
    from frontier.api.fits import table

    options = dict(arguments)
    return table(options.pop("self"), name, **options)


class TableMethods:
    """The part of `Fit` that users call for results."""

    @public
    def life_expectancy(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        cohort: bool = False,
        of_frontier: bool = False,
        sex: SexOrBoth | None = None,
        draws: int | None = None,
        scenario: str | None = None,
    ) -> "pd.DataFrame":
        """Return life expectancy at an age, for periods or for cohorts.

        Parameters
        ----------
        populations, years, ages, until, cohort, of_frontier, sex, draws, scenario
            As in `frontier.table`. The default is every fitted year, at the first fitted age.

        Returns
        -------
        DataFrame
            ``q05``, ``median`` and ``q95`` by population, year and age.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.life_expectancy(populations="JPN", years=2050)
        >>> table[["sex", "median"]].round(1)
              sex  median
        0  female    90.0
        1    male    84.8
        """
        return _table("life-expectancy", locals())

    @public
    def life_table(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        cohort: bool = False,
        of_frontier: bool = False,
        sex: SexOrBoth | None = None,
        draws: int | None = None,
        scenario: str | None = None,
    ) -> "pd.DataFrame":
        """Return period life tables, or with ``cohort`` those of the people born in ``years``.

        Parameters
        ----------
        populations, years, ages, until, cohort, of_frontier, sex, draws, scenario
            As in `frontier.table`. The default is the last fitted year, at every age to 120.

        Returns
        -------
        DataFrame
            ``mx``, ``qx``, ``lx``, ``dx``, ``Lx``, ``Tx`` and ``ex``, with ``ex_q05`` and
            ``ex_q95``.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.life_table(populations="JPN", years=1980, ages=65, cohort=True)
        >>> table[["sex", "ex"]].round(1)
              sex    ex
        0  female  27.5
        1    male  23.3
        """
        return _table("life-table", locals())

    @public
    def qx_grid(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        of_frontier: bool = False,
        sex: SexOrBoth | None = None,
        draws: int | None = None,
        scenario: str | None = None,
    ) -> "pd.DataFrame":
        """Return the median probability of dying within a year.

        Parameters
        ----------
        populations, years, ages, until, of_frontier, sex, draws, scenario
            As in `frontier.table`. The default is the last fitted year and the 50 after it, at
            every age to 120.

        Returns
        -------
        DataFrame
            A row for each population and age, and a column for each year.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.qx_grid(populations="JPN", ages=100)
        >>> table[["sex", "2050"]].round(2)
              sex  2050
        0  female  0.25
        1    male  0.29
        """
        return _table("qx-grid", locals())

    @public
    def rates(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        of_frontier: bool = False,
        data: "Data" = None,
        sex: SexOrBoth | None = None,
        draws: int | None = None,
        scenario: str | None = None,
    ) -> "pd.DataFrame":
        """Return death rates, and with ``data`` the observed ones beside them.

        Parameters
        ----------
        populations, years, ages, until, of_frontier, data, sex, draws, scenario
            As in `frontier.table`. The default is every fitted year, at every fitted age.

        Returns
        -------
        DataFrame
            ``q05``, ``median`` and ``q95`` by population, year and age. Observed rates should fall
            between ``observed_q05`` and ``observed_q95``.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.rates(populations="JPN", years=2050, ages=100)
        >>> table[["sex", "median"]].round(2)
              sex  median
        0  female    0.29
        1    male    0.35
        """
        return _table("rates", locals())

    @public
    def improvement(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        of_frontier: bool = False,
        sex: SexOrBoth | None = None,
        draws: int | None = None,
        scenario: str | None = None,
    ) -> "pd.DataFrame":
        """Return the yearly change in the trend of the log death rate.

        Parameters
        ----------
        populations, years, ages, until, of_frontier, sex, draws, scenario
            As in `frontier.table`. The default is every fitted year, at every fitted age.

        Returns
        -------
        DataFrame
            ``q05``, ``median`` and ``q95`` by population, year and age. -0.02 is a fall of about
            2%.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.improvement(populations="JPN", years=2010, ages=70)
        >>> table[["sex", "median"]].round(2)
              sex  median
        0  female   -0.02
        1    male   -0.02
        """
        return _table("improvement", locals())

    @public
    def annuity(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        cohort: bool = False,
        of_frontier: bool = False,
        sex: SexOrBoth | None = None,
        interest: float | None = None,
        draws: int | None = None,
        scenario: str | None = None,
    ) -> "pd.DataFrame":
        """Return the value of 1 a year for life, paid in advance.

        Parameters
        ----------
        populations, years, ages, until, cohort, of_frontier, sex, interest, draws, scenario
            As in `frontier.table`. The default is every fitted year, at age 65.

        Returns
        -------
        DataFrame
            ``q05``, ``median`` and ``q95`` by population, year and age.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.annuity(populations="JPN", years=2024, cohort=True, interest=0.02)
        >>> table[["sex", "median"]].round(1)
              sex  median
        0  female    20.3
        1    male    17.2
        """
        return _table("annuity", locals())

    @public
    def disparity(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        cohort: bool = False,
        of_frontier: bool = False,
        sex: SexOrBoth | None = None,
        draws: int | None = None,
        scenario: str | None = None,
    ) -> "pd.DataFrame":
        """Return lifespan disparity: the life expectancy that a death takes away, on average.

        Parameters
        ----------
        populations, years, ages, until, cohort, of_frontier, sex, draws, scenario
            As in `frontier.table`. The default is every fitted year, at the first fitted age.

        Returns
        -------
        DataFrame
            ``q05``, ``median`` and ``q95`` by population, year and age.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.disparity(populations="JPN", years=2019)
        >>> table[["sex", "median"]].round(1)
              sex  median
        0  female     8.7
        1    male     9.9
        """
        return _table("disparity", locals())

    @public
    def sex_gap(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        cohort: bool = False,
        of_frontier: bool = False,
        draws: int | None = None,
        scenario: str | None = None,
    ) -> "pd.DataFrame":
        """Return the life expectancy of females less that of males, from a fit of both.

        Parameters
        ----------
        populations, years, ages, until, cohort, of_frontier, draws, scenario
            As in `frontier.table`. The default is every fitted year, at the first fitted age.

        Returns
        -------
        DataFrame
            ``q05``, ``median`` and ``q95`` by population, year and age.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.sex_gap(populations="JPN", years=2050)
        >>> table[["year", "median"]].round(1)
           year  median
        0  2050     5.3
        """
        return _table("sex-gap", locals())

    @public
    def shocks(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        sex: SexOrBoth | None = None,
        draws: int | None = None,
    ) -> "pd.DataFrame":
        """Return the life expectancy that was lost against the trend in each shock year.

        Parameters
        ----------
        populations, years, ages, sex, draws
            As in `frontier.table`. The default is the shock years, at the first fitted age.

        Returns
        -------
        DataFrame
            ``q05``, ``median`` and ``q95`` by population, year and age, where there are data.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.shocks(populations="USA", years=2021)
        >>> table[["sex", "median"]].round(1)
              sex  median
        0  female     1.8
        1    male     2.4
        """
        return _table("shocks", locals())

    @public
    def frontier(
        self,
        *,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        sex: SexOrBoth | None = None,
        draws: int | None = None,
    ) -> "pd.DataFrame":
        """Return the frontier's death rates.

        Parameters
        ----------
        years, ages, until, sex, draws
            As in `frontier.table`. The default is every fitted year, at every fitted age.

        Returns
        -------
        DataFrame
            ``q05``, ``median`` and ``q95`` by year and age.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.frontier(years=2019, ages=100)
        >>> table[["sex", "median"]].round(2)
              sex  median
        0  female    0.26
        1    male    0.32
        """
        return _table("frontier", locals())

    @public
    def deviations(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        sex: SexOrBoth | None = None,
        draws: int | None = None,
        scenario: str | None = None,
    ) -> "pd.DataFrame":
        """Return how far each population's log death rate lies above the frontier's.

        Parameters
        ----------
        populations, years, ages, until, sex, draws, scenario
            As in `frontier.table`. The default is the middle of the fitted years, at every fitted
            age.

        Returns
        -------
        DataFrame
            ``q05``, ``median`` and ``q95`` by population and age, and by year if years are given.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.deviations(populations="USA", years=2019, ages=50)
        >>> table[["sex", "median"]].round(2)
              sex  median
        0  female    0.89
        1    male    0.93
        """
        return _table("deviations", locals())

    @public
    def lag(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        cohort: bool = False,
        sex: SexOrBoth | None = None,
        draws: int | None = None,
        scenario: str | None = None,
    ) -> "pd.DataFrame":
        """Return the life expectancy that each population loses by lagging the frontier.

        Parameters
        ----------
        populations, years, ages, until, cohort, sex, draws, scenario
            As in `frontier.table`. The default is every fitted year, at the first fitted age.

        Returns
        -------
        DataFrame
            ``q05``, ``median`` and ``q95`` by population and year. For cohorts or later ages, it
            also has ``age`` and ``kind``.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.lag(populations="USA", years=2019)
        >>> table[["sex", "median"]].round(1)
              sex  median
        0  female     7.3
        1    male     6.7
        """
        return _table("lag", locals())

    @public
    def lag_by_age(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        sex: SexOrBoth | None = None,
        scenario: str | None = None,
    ) -> "pd.DataFrame":
        """Return the lag split into age groups of ten years, and its total.

        Parameters
        ----------
        populations, years, ages, until, sex, scenario
            As in `frontier.table`. The default is the last fitted year, at every age to 120.

        Returns
        -------
        DataFrame
            ``q05``, ``median`` and ``q95`` of the years of life lost, by population and
            ``age_group``, with the change over ten years.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.lag_by_age(populations="USA", years=2019, ages=55, sex="male")
        >>> table[["age_group", "median"]].round(2)
          age_group  median
        0     50-59    1.09
        1       all    6.67
        """
        return _table("lag-by-age", locals())

    @public
    def benchmark(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        sex: SexOrBoth | None = None,
        scenario: str | None = None,
    ) -> "pd.DataFrame":
        """Return the lag split into stages of life, such as infancy and childhood, and its total.

        Parameters
        ----------
        populations, years, ages, until, sex, scenario
            As in `frontier.table`. The default is the last fitted year, at every age to 120.

        Returns
        -------
        DataFrame
            The columns of `lag_by_age`.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.load_fit("latest")
        >>> table = fit.benchmark(populations="USA", years=2019, ages=0, sex="male")
        >>> table[["age_group", "median"]].round(2)
          age_group  median
        0         0    0.36
        1       all    6.67
        """
        return _table("benchmark", locals())

    @public
    def residuals(
        self,
        *,
        populations: Populations = None,
        years: Spans | None = None,
        ages: Spans | None = None,
        until: int | None = None,
        data: "Data" = None,
        sex: SexOrBoth | None = None,
    ) -> "pd.DataFrame":
        """Return the Pearson residuals of the observed deaths. ``data`` is your library by default.

        Parameters
        ----------
        populations, years, ages, until, data, sex
            As in `frontier.table`. The default is every fitted year, at every fitted age.

        Returns
        -------
        DataFrame
            ``residual`` by population, year and age.

        Examples
        --------
        >>> import frontier
        >>> fit = frontier.fit("practice", populations="JPN,USA", years="1990-2019", ages="50-90")
        >>> len(fit.residuals(populations="JPN", years=2019, data="practice"))
        41
        """
        return _table("residuals", locals())
