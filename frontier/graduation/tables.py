"""A graduation, and the tables that it gives."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from frontier.data.counts import Counts
from frontier.data.populations import name_of
from frontier.data.spans import describe
from frontier.export.notebooks import html_summary
from frontier.graduation.adherence import OVERALL, YEARS_LIVED
from frontier.graduation.averaging import joined_log_rates
from frontier.graduation.laws import LAWS
from frontier.graduation.results import GraduationResults
from frontier.graduation.verdict import verdict_of
from frontier.life_tables.arithmetic import CONVENTIONS, HMD_OPEN_AGE, elt_table, hmd_table
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.notices.stamps import set_contents, stamp
from frontier.options import choices
from frontier.options.checks import require_choice
from frontier.options.public import public

CROSSOVER_FROM = 80
TABLES = (
    "thresholds",
    "rates",
    "life-table",
    "diagnostics",
    "tests",
    "laws",
    "by-law",
    "plain-spline",
    "candidate",
    "residuals",
    "splits",
    "split-thresholds",
    "split-rates",
)


class Graduation(GraduationResults):
    """One population's graduated death rates. Its methods give its tables.

    `graduate` returns these. A graduation holds no observed counts. Every table has a ``verdict``
    column, with the verdict on that row's sex.

    Attributes
    ----------
    population : str
        The population's code.
    years : tuple of int
        The years whose counts were graduated.
    validation_year : int
        The year that was held out to weight the candidates.
    verdict, explanation : str
        Whether the rates pass the actuarial tests, and why.

    Examples
    --------
    >>> import frontier
    >>> graduation = frontier.graduate("shipped")
    >>> graduation.validation_year, graduation.verdict
    (2011, 'trusted')
    """

    def __repr__(self) -> str:
        parts = [name_of(self.population), " and ".join(self.sexes), describe(self.years)]
        parts += ["simulated"] if self.simulated else []
        return f"<Graduation: {', '.join(parts)}; {self.verdict}>"

    def _repr_html_(self) -> str:
        facts = {
            "Population": name_of(self.population),
            "Sexes": ", ".join(self.sexes),
            "Years": describe(self.years),
            "Verdict": f"{self.verdict}. {self.judgement.reason}",
            "Source": self.source,
        }
        title = "Graduation of simulated counts" if self.simulated else "Graduation"
        return html_summary(title, facts)

    def _table(
        self, name: str, build: Callable[[str], pd.DataFrame], *notices: Notice, **about: Any
    ) -> pd.DataFrame:
        """Join the rows that ``build`` makes for each sex, and add the verdict and notices."""
        table = pd.concat({sex: build(sex) for sex in self.sexes}, names=["sex", None])
        table = table.reset_index(0).reset_index(drop=True)
        if (
            "validation_year" in table
        ):  # these rows use the paper's weights, with a verdict per split
            verdicts = {key: verdict_of(outcomes) for key, outcomes in self.outcomes.items()}
            keys = zip(table["sex"], table["validation_year"], strict=True)
            table["verdict"] = [verdicts[key] for key in keys]
        else:
            by_sex = {sex: verdict_of(self._outcomes(sex)) for sex in self.sexes}
            table["verdict"] = table["sex"].map(by_sex)
        notices = (self.verdict_notice, *self.notices, *self.failures(), *notices)
        table = stamp(table, source=self.source, simulated=self.simulated, notices=notices)
        about |= {"population": self.population, "years": [self.years[0], self.years[-1]]}
        return set_contents(table, f"graduation/{name}", **about)

    @public
    def diagnostics(self) -> pd.DataFrame:
        """Return the verdict on each sex, and the main figures behind it.

        Returns
        -------
        DataFrame
            ``actual_over_expected`` deaths, the ``explanation``, the ``weights`` in use, and the
            graduated less the crude years lived.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> graduation.diagnostics()[["sex", "verdict", "weights"]]
              sex  verdict weights
        0  female  trusted   paper
        1    male  trusted   paper
        """

        def build(sex: str) -> pd.DataFrame:
            values = {outcome.test: outcome.value for outcome in self._outcomes(sex)}
            row = {
                "actual_over_expected": values[OVERALL],
                "verdict": verdict_of(self._outcomes(sex)),
                "explanation": self._explanation(sex),
                "weights": self._weights(sex),
                "years_lived_less_crude": values[YEARS_LIVED],
            }
            return pd.DataFrame([row])

        return self._table("diagnostics", build)

    @public
    def tests(self) -> pd.DataFrame:
        """Return the actuarial tests behind the verdict.

        Returns
        -------
        DataFrame
            Each ``test`` with its ``ages`` and ``value``. It has ``passed`` if the value lies from
            ``low`` to ``high``.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> bool(graduation.tests()["passed"].all())
        True
        """
        return self._table(
            "tests",
            lambda sex: pd.DataFrame(
                [asdict(outcome) | {"passed": outcome.passed} for outcome in self._outcomes(sex)]
            ),
        )

    def failures(self) -> list[Notice]:
        """Say which candidates did not converge, and so have no weight.

        Returns
        -------
        list of Notice
            A notice for each sex and law that has such candidates.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> graduation.failures()
        []
        """
        notices = []
        for sex in self.sexes:
            arrays = self._arrays_for(sex)
            for law, converged in zip(LAWS, arrays["converged"].values, strict=True):
                if not converged.all():
                    ages = describe(arrays["threshold"].values[~converged])
                    message = (
                        f"{sex.capitalize()}, {law}: no convergence at thresholds {ages} (too few "
                        "deaths, or rates beyond the law's limit). These get no weight."
                    )
                    notices.append(Notice(message, Kind.CONVERGENCE, sex=sex))
        return notices

    def _rates(self) -> tuple[dict[str, np.ndarray], list[Notice]]:
        rates = {sex: self._arrays_for(sex)["mx"] for sex in self.sexes}
        if not self.adjust_crossover:
            return {sex: values.values for sex, values in rates.items()}, []
        if not {"female", "male"} <= set(rates):
            raise FrontierError("The crossover adjustment compares the sexes. Graduate both.")
        male = rates["male"]
        female = rates["female"].reindex_like(male)
        crossed = (female > male) & (male["age"] >= CROSSOVER_FROM)
        rates["male"] = male.where(~crossed, female)
        message = "Crossover adjustment: no old-age male rate is below the female; nothing changed."
        if crossed.any():
            message = (
                f"Crossover adjustment: male rates at ages {describe(male['age'][crossed].values)} "
                "are raised to the female rates, by at most "
                f"{float((rates['male'] / male).max()) - 1:.1%}. "
                "The intervals are those before the adjustment."
            )
        return {sex: values.values for sex, values in rates.items()}, [
            Notice(message, Kind.CROSSOVER, sex="male")
        ]

    @public
    def thresholds(self) -> pd.DataFrame:
        """Return the probability of each candidate: a law, and the age at which it takes over.

        Returns
        -------
        DataFrame
            ``sex``, ``law``, ``threshold``, ``probability``, and whether it ``converged``.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> graduation.thresholds().groupby("sex")["probability"].sum().round(3).tolist()
        [1.0, 1.0]
        """
        columns = ["probability", "converged"]
        return self._table(
            "thresholds",
            lambda sex: self._arrays_for(sex)[columns].to_dataframe()[columns].reset_index(),
        )

    @public
    def laws(self) -> pd.DataFrame:
        """Return each law's probability, summed over its thresholds.

        Returns
        -------
        DataFrame
            ``sex``, ``law`` and ``probability``.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> graduation.laws()[["sex", "law", "probability"]].round(1)
              sex       law  probability
        0  female  gompertz          0.1
        1  female  logistic          0.9
        2    male  gompertz          0.4
        3    male  logistic          0.6
        """
        return self._table(
            "laws",
            lambda sex: pd.DataFrame(
                {"law": LAWS, "probability": self._arrays_for(sex)["probability"].sum("threshold")}
            ),
        )

    @public
    def rates(self) -> pd.DataFrame:
        """Return the graduated death rates, which average over all the candidates.

        Returns
        -------
        DataFrame
            ``sex``, ``age``, ``mx``, and its 90% interval from ``q05`` to ``q95``.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> graduation.rates().query("age == 100")[["sex", "mx"]].round(2)
                sex    mx
        100  female  0.41
        226    male  0.48
        """
        rates, notices = self._rates()

        def build(sex: str) -> pd.DataFrame:
            arrays = self._arrays_for(sex)
            return pd.DataFrame(
                {"age": arrays["age"], "mx": rates[sex], "q05": arrays["q05"], "q95": arrays["q95"]}
            )

        return self._table("rates", build, *notices)

    @public
    def life_table(self, convention: choices.Convention = "elt") -> pd.DataFrame:
        """Return the life table of the graduated rates.

        Parameters
        ----------
        convention : {"elt", "hmd"}
            Follow the English Life Tables, or the HMD's Methods Protocol v6.

        Returns
        -------
        DataFrame
            ``mx``, ``qx``, ``lx``, ``dx``, ``Lx``, ``Tx`` and ``ex`` by sex and age, with the 90%
            interval from ``ex_q05`` to ``ex_q95``.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> graduation.life_table().query("age == 0")[["sex", "ex"]].round(1)
                sex    ex
        0    female  82.8
        114    male  78.9
        """
        rates, notices = self._rates()
        require_choice("convention", convention, CONVENTIONS)

        def build(sex: str) -> pd.DataFrame:
            arrays = self._arrays_for(sex)
            ages = arrays["age"].values
            elt_ex = elt_table(ages, rates[sex], sex, whole=True)["ex"].to_numpy()
            if convention == "elt":
                table = elt_table(ages, rates[sex], sex)
            else:
                kept = ages <= HMD_OPEN_AGE
                table = hmd_table(ages[kept], rates[sex][kept], sex)
            # The draws follow the elt convention; under hmd their interval moves with ex.
            rows = len(table)
            shift = table["ex"] - elt_ex[:rows]
            low, high = arrays["ex_q05"].values[:rows], arrays["ex_q95"].values[:rows]
            return table.assign(
                ex_q05=(low + shift).clip(lower=0), ex_q95=(high + shift).clip(lower=0)
            )

        return self._table("life-table", build, *notices)

    @public
    def splits(self) -> pd.DataFrame:
        """Show how the choice of validation year changes the paper's weights.

        Returns
        -------
        DataFrame
            By ``sex`` and ``validation_year``: the probability ``p_gompertz``, the
            ``likeliest_threshold``, and life expectancy ``ex`` at the first age. Graduate with
            ``other_splits`` to get more than one year.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> graduation.splits()["validation_year"].unique().tolist()
        [2010, 2011, 2012]
        """

        def build(sex: str) -> pd.DataFrame:
            rows = []
            for year in self.validation_years:
                arrays = self.arrays.sel(sex=sex, validation_year=year)
                weights, rates = arrays["probability"].fillna(0), arrays["mx"].dropna("age")
                rows.append(
                    {
                        "validation_year": year,
                        "p_gompertz": float(weights.sel(law="gompertz").sum()),
                        "likeliest_threshold": int(weights.sum("law").idxmax()),
                        "ex": elt_table(rates["age"].values, rates.values, sex)["ex"].iloc[0],
                    }
                )
            return pd.DataFrame(rows)

        return self._table("splits", build)

    @public
    def split_thresholds(self) -> pd.DataFrame:
        """Return the probability of each threshold under each validation year.

        Returns
        -------
        DataFrame
            ``sex``, ``validation_year``, ``threshold`` and ``probability``, summed over the laws.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> list(graduation.split_thresholds().columns)
        ['sex', 'validation_year', 'threshold', 'probability', 'verdict']
        """
        return self._long_table(
            "split-thresholds", self.arrays["probability"].sum("law", min_count=1)
        )

    @public
    def split_rates(self) -> pd.DataFrame:
        """Return the graduated death rates under each validation year.

        Returns
        -------
        DataFrame
            ``sex``, ``validation_year``, ``age`` and ``mx``.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> list(graduation.split_rates().columns)
        ['sex', 'validation_year', 'age', 'mx', 'verdict']
        """
        return self._long_table("split-rates", self.arrays["mx"])

    def _long_table(self, name: str, values: xr.DataArray) -> pd.DataFrame:
        return self._table(name, lambda sex: values.sel(sex=sex).to_series().dropna().reset_index())

    def _candidates(self, sex: str) -> tuple[xr.Dataset, np.ndarray]:
        arrays = self._arrays_for(sex)
        arrays = arrays.sel(age=arrays["age"] > 0)
        names = ("age", "threshold", "spline", "law_coefficients")
        return arrays, np.exp(joined_log_rates(*(arrays[name].values for name in names)))

    @public
    def candidate(self, law: choices.Law, threshold: int) -> pd.DataFrame:
        """Return the death rates of one candidate.

        Parameters
        ----------
        law : {"gompertz", "logistic"}
            The law of the old ages.
        threshold : int
            The age at which it takes over from the spline.

        Returns
        -------
        DataFrame
            ``sex``, ``age`` and ``mx``. A sex for which the candidate did not converge has no rows.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> graduation.candidate("gompertz", 95).query("age == 110")[["sex", "mx"]].round(1)
                sex   mx
        109  female  0.9
        234    male  1.0
        """
        if law not in LAWS or threshold not in self.arrays["threshold"]:
            raise FrontierError(
                f"A candidate has a law, {' or '.join(LAWS)}, and a threshold within "
                f"{describe(self.arrays['threshold'].values)}."
            )

        def build(sex: str) -> pd.DataFrame:
            arrays, curves = self._candidates(sex)
            chosen = (arrays["threshold"] == threshold).values & arrays["converged"].sel(
                law=law
            ).values
            rates = curves[LAWS.index(law), chosen].ravel()
            return pd.DataFrame({"age": arrays["age"].values[: len(rates)], "mx": rates})

        return self._table("candidate", build, law=law, threshold=int(threshold))

    @public
    def by_law(self) -> pd.DataFrame:
        """Return the death rates under each law, averaged over its thresholds.

        Returns
        -------
        DataFrame
            ``sex``, ``law``, ``age`` and ``mx``.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> graduation.by_law().query("age == 110")[["sex", "law", "mx"]].round(1)
                sex       law   mx
        109  female  gompertz  0.7
        234  female  logistic  0.7
        359    male  gompertz  0.7
        484    male  logistic  0.7
        """

        def build(sex: str) -> pd.DataFrame:
            arrays, curves = self._candidates(sex)
            parts = []
            for law, weights, rates in zip(LAWS, arrays["probability"].values, curves, strict=True):
                used = weights > 0
                if used.any():
                    average = weights[used] @ rates[used] / weights.sum()
                    parts.append(pd.DataFrame({"law": law, "age": arrays["age"], "mx": average}))
            return pd.concat(parts)

        return self._table("by-law", build)

    @public
    def plain_spline(self) -> pd.DataFrame:
        """Return the death rates of one spline through all ages, with no law for the old ages.

        Returns
        -------
        DataFrame
            ``sex``, ``age`` and ``mx``.

        Examples
        --------
        >>> import frontier
        >>> graduation = frontier.graduate("shipped")
        >>> graduation.plain_spline().query("age == 100")[["sex", "mx"]].round(2)
                sex    mx
        99   female  0.42
        208    male  0.49
        """
        return self._table(
            "plain-spline",
            lambda sex: (
                self._arrays_for(sex)["plain_spline"]
                .to_series()
                .dropna()
                .map(np.exp)
                .reset_index(name="mx")
            ),
        )

    @public
    def residuals(self, counts: Counts) -> pd.DataFrame:
        """Return the crude death rates, and their Pearson residuals.

        Parameters
        ----------
        counts : Counts
            The counts that were graduated.

        Returns
        -------
        DataFrame
            ``sex``, ``year``, ``age``, ``crude`` and ``residual``.

        Examples
        --------
        >>> import frontier
        >>> counts = frontier.load_data("practice", populations="NOR")
        >>> graduation = frontier.graduate(counts, sex="female", ages="60-100")
        >>> len(graduation.residuals(counts).query("age == 80"))
        3
        """

        def build(sex: str) -> pd.DataFrame:
            arrays = self._arrays_for(sex)
            part = counts.select([self.population], sex, (self.years[0], self.years[-1]))
            rates = arrays["mx"].reindex(age=part.ages).values
            rows, columns = np.nonzero(part.usable()[0, 0] & (rates > 0))
            deaths = part.deaths[0, 0, rows, columns]
            exposure = part.exposure[0, 0, rows, columns]
            expected = exposure * rates[columns]
            sd = np.sqrt(expected + expected**2 / np.exp(float(arrays["log_dispersion"])))
            cells = {
                "year": part.years[rows],
                "age": part.ages[columns],
                "crude": deaths / exposure,
            }
            return pd.DataFrame(cells | {"residual": (deaths - expected) / sd})

        return self._table("residuals", build)
