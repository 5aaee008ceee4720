"""A graduation, and the tables that it gives."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from frontier.data.counts import Counts
from frontier.data.spans import describe
from frontier.graduation.adherence import OVERALL, YEARS_LIVED, Outcome
from frontier.graduation.averaging import joined_log_rates
from frontier.graduation.laws import LAWS
from frontier.graduation.verdict import VERDICTS, chosen_weights, explanation, verdict_of
from frontier.life_tables.arithmetic import CONVENTIONS, HMD_OPEN_AGE, elt_table, hmd_table
from frontier.notices.errors import FrontierError
from frontier.notices.stamps import stamp
from frontier.notices.verdicts import Judgement
from frontier.options.checks import require_choice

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
Outcomes = dict[tuple[str, int | None], Sequence[Outcome]]
"""By sex and validation year. A year of None stands for the pooled weights."""


@dataclass(frozen=True, eq=False)
class Graduation:
    """Graduated rates, and the candidates behind them. It holds no observed counts.

    With ``adjust_crossover``, males take the female rate wherever that is the higher at old
    ages, as in the published ELT17. ``arrays`` hold the results of the paper's weights, for each
    validation year, and ``pooled`` those of the pooled weights. ``weights`` chooses between them.
    """

    population: str
    years: tuple[int, ...]
    validation_year: int
    arrays: xr.Dataset
    source: str
    simulated: bool = False
    notices: tuple[str, ...] = ()
    adjust_crossover: bool = False
    weights: str = "auto"
    pooled: xr.Dataset | None = None
    outcomes: Outcomes = field(default_factory=dict)

    @property
    def sexes(self) -> list[str]:
        return [str(sex) for sex in self.arrays["sex"].values]

    @property
    def validation_years(self) -> list[int]:
        return [int(year) for year in self.arrays["validation_year"].values]

    @property
    def verdict(self) -> str:
        """The worse of the sexes'."""
        return max((verdict_of(self._outcomes(sex)) for sex in self.sexes), key=VERDICTS.index)

    @property
    def explanation(self) -> str:
        said = {sex: self._explanation(sex) for sex in self.sexes}
        if len(set(said.values())) == 1:
            return said[self.sexes[0]]
        return " ".join(f"{sex.capitalize()}: {text}" for sex, text in said.items())

    @property
    def judgement(self) -> Judgement:
        outcome = "pass the" if self.verdict == "trusted" else "fail some"
        reason = f"The rates {outcome} actuarial tests."
        if any(self._weights(sex) == "pooled" for sex in self.sexes):
            reason += " Pooled weights are used, and not the paper's."
        return Judgement(self.verdict, reason, self.explanation)

    def _weights(self, sex: str) -> str:
        return chosen_weights(self.weights, self.outcomes[sex, self.validation_year])

    def _outcomes(self, sex: str) -> Sequence[Outcome]:
        return self.outcomes[sex, self.validation_year if self._weights(sex) == "paper" else None]

    def _explanation(self, sex: str) -> str:
        paper = self.outcomes[sex, self.validation_year]
        return explanation(self._outcomes(sex), paper, self._weights(sex), self.validation_year)

    def _of(self, sex: str) -> xr.Dataset:
        own = self.arrays.sel(sex=sex, validation_year=self.validation_year)
        if self._weights(sex) == "pooled":
            assert self.pooled is not None
            own = self.pooled.sel(sex=sex)
        return own.isel(age=own["mx"].notnull().values, threshold=own["score"][0].notnull().values)

    def _table(self, build: Callable[[str], pd.DataFrame], *notices: str) -> pd.DataFrame:
        table = pd.concat({sex: build(sex) for sex in self.sexes}, names=["sex", None])
        table = table.reset_index(0).reset_index(drop=True)
        if "validation_year" in table:  # each row is of the paper's weights, with its own verdict
            verdicts = {key: verdict_of(found) for key, found in self.outcomes.items()}
            keys = zip(table["sex"], table["validation_year"], strict=True)
            table["verdict"] = [verdicts[key] for key in keys]
        else:
            by_sex = {sex: verdict_of(self._outcomes(sex)) for sex in self.sexes}
            table["verdict"] = table["sex"].map(by_sex)
        verdict = f"Verdict: {self.verdict}. {self.explanation}"
        said = (verdict, *self.notices, *self.failures(), *notices)
        return stamp(table, source=self.source, simulated=self.simulated, notices=said)

    def diagnostics(self) -> pd.DataFrame:
        """sex, actual_over_expected, verdict, explanation, the weights in use, and the graduated
        less the crude years lived."""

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

        return self._table(build)

    def tests(self) -> pd.DataFrame:
        """The actuarial tests behind the verdict: sex, test, ages, value, low, high, passed."""
        return self._table(
            lambda sex: pd.DataFrame(
                [asdict(outcome) | {"passed": outcome.passed} for outcome in self._outcomes(sex)]
            )
        )

    def failures(self) -> list[str]:
        """Which candidates did not converge, and so have no weight."""
        found = []
        for sex in self.sexes:
            own = self._of(sex)
            for law, converged in zip(LAWS, own["converged"].values, strict=True):
                if not converged.all():
                    ages = describe(own["threshold"].values[~converged])
                    found.append(
                        f"{sex.capitalize()}, {law}: no convergence at thresholds {ages} (too few "
                        "deaths, or rates beyond the law's limit). These get no weight."
                    )
        return found

    def _rates(self) -> tuple[dict[str, np.ndarray], list[str]]:
        rates = {sex: self._of(sex)["mx"] for sex in self.sexes}
        if not self.adjust_crossover:
            return {sex: values.values for sex, values in rates.items()}, []
        if not {"female", "male"} <= set(rates):
            raise FrontierError("The crossover adjustment compares the sexes. Graduate both.")
        male = rates["male"]
        female = rates["female"].reindex_like(male)
        crossed = (female > male) & (male["age"] >= CROSSOVER_FROM)
        rates["male"] = male.where(~crossed, female)
        notice = "Crossover adjustment: no old-age male rate is below the female; nothing changed."
        if crossed.any():
            notice = (
                f"Crossover adjustment: male rates at ages {describe(male['age'][crossed].values)} "
                "are raised to the female rates, by at most "
                f"{float((rates['male'] / male).max()) - 1:.1%}. "
                "The intervals are those before the adjustment."
            )
        return {sex: values.values for sex, values in rates.items()}, [notice]

    def thresholds(self) -> pd.DataFrame:
        """sex, law, threshold, probability, converged."""
        columns = ["probability", "converged"]
        return self._table(lambda sex: self._of(sex)[columns].to_dataframe()[columns].reset_index())

    def laws(self) -> pd.DataFrame:
        """Each law's total probability: sex, law, probability."""
        return self._table(
            lambda sex: pd.DataFrame(
                {"law": LAWS, "probability": self._of(sex)["probability"].sum("threshold")}
            )
        )

    def rates(self) -> pd.DataFrame:
        """The model average with its 90% interval: sex, age, mx, q05, q95."""
        rates, notices = self._rates()

        def build(sex: str) -> pd.DataFrame:
            own = self._of(sex)
            return pd.DataFrame(
                {"age": own["age"], "mx": rates[sex], "q05": own["q05"], "q95": own["q95"]}
            )

        return self._table(build, *notices)

    def life_table(self, convention: str = "elt") -> pd.DataFrame:
        """sex, age, mx, qx, lx, dx, Lx, Tx, ex, and the 90% interval ex_q05, ex_q95."""
        rates, notices = self._rates()
        require_choice("convention", convention, CONVENTIONS)

        def build(sex: str) -> pd.DataFrame:
            own = self._of(sex)
            ages = own["age"].values
            exact = elt_table(ages, rates[sex], sex, whole=True)["ex"].to_numpy()
            if convention == "elt":
                table = elt_table(ages, rates[sex], sex)
            else:
                kept = ages <= HMD_OPEN_AGE
                table = hmd_table(ages[kept], rates[sex][kept], sex)
            # The draws follow the elt convention; under hmd their interval moves with ex.
            rows = len(table)
            shift = table["ex"] - exact[:rows]
            low, high = own["ex_q05"].values[:rows], own["ex_q95"].values[:rows]
            return table.assign(
                ex_q05=(low + shift).clip(lower=0), ex_q95=(high + shift).clip(lower=0)
            )

        return self._table(build, *notices)

    def splits(self) -> pd.DataFrame:
        """What the validation year does to the paper's weights: sex, validation_year, p_gompertz,
        likeliest_threshold, and life expectancy at the first age."""

        def build(sex: str) -> pd.DataFrame:
            rows = []
            for year in self.validation_years:
                own = self.arrays.sel(sex=sex, validation_year=year)
                weights, rates = own["probability"].fillna(0), own["mx"].dropna("age")
                rows.append(
                    {
                        "validation_year": year,
                        "p_gompertz": float(weights.sel(law="gompertz").sum()),
                        "likeliest_threshold": int(weights.sum("law").idxmax()),
                        "ex": elt_table(rates["age"].values, rates.values, sex)["ex"].iloc[0],
                    }
                )
            return pd.DataFrame(rows)

        return self._table(build)

    def split_thresholds(self) -> pd.DataFrame:
        """sex, validation_year, threshold, probability."""
        return self._long(self.arrays["probability"].sum("law", min_count=1))

    def split_rates(self) -> pd.DataFrame:
        """sex, validation_year, age, mx."""
        return self._long(self.arrays["mx"])

    def _long(self, values: xr.DataArray) -> pd.DataFrame:
        return self._table(lambda sex: values.sel(sex=sex).to_series().dropna().reset_index())

    def _candidates(self, sex: str) -> tuple[xr.Dataset, np.ndarray]:
        own = self._of(sex)
        own = own.sel(age=own["age"] > 0)
        names = ("age", "threshold", "spline", "law_coefficients")
        return own, np.exp(joined_log_rates(*(own[name].values for name in names)))

    def candidate(self, law: str, threshold: int) -> pd.DataFrame:
        """One candidate's rates: sex, age, mx. A sex for which it did not converge has no rows."""
        if law not in LAWS or threshold not in self.arrays["threshold"]:
            raise FrontierError(
                f"A candidate has a law, {' or '.join(LAWS)}, and a threshold within "
                f"{describe(self.arrays['threshold'].values)}."
            )

        def build(sex: str) -> pd.DataFrame:
            own, curves = self._candidates(sex)
            chosen = (own["threshold"] == threshold).values & own["converged"].sel(law=law).values
            rates = curves[LAWS.index(law), chosen].ravel()
            return pd.DataFrame({"age": own["age"].values[: len(rates)], "mx": rates})

        return self._table(build)

    def by_law(self) -> pd.DataFrame:
        """The average over thresholds within each law: sex, law, age, mx."""

        def build(sex: str) -> pd.DataFrame:
            own, curves = self._candidates(sex)
            parts = []
            for law, weights, rates in zip(LAWS, own["probability"].values, curves, strict=True):
                used = weights > 0
                if used.any():
                    average = weights[used] @ rates[used] / weights.sum()
                    parts.append(pd.DataFrame({"law": law, "age": own["age"], "mx": average}))
            return pd.concat(parts)

        return self._table(build)

    def plain_spline(self) -> pd.DataFrame:
        """The spline through all ages, with no old-age law: sex, age, mx."""
        return self._table(
            lambda sex: (
                self._of(sex)["plain_spline"]
                .to_series()
                .dropna()
                .map(np.exp)
                .reset_index(name="mx")
            )
        )

    def residuals(self, counts: Counts) -> pd.DataFrame:
        """Crude rates and Pearson residuals: sex, year, age, crude, residual."""

        def build(sex: str) -> pd.DataFrame:
            own = self._of(sex)
            part = counts.select([self.population], sex, (self.years[0], self.years[-1]))
            rates = own["mx"].reindex(age=part.ages).values
            rows, columns = np.nonzero(part.usable()[0, 0] & (rates > 0))
            deaths = part.deaths[0, 0, rows, columns]
            exposure = part.exposure[0, 0, rows, columns]
            expected = exposure * rates[columns]
            spread = np.sqrt(expected + expected**2 / np.exp(float(own["log_dispersion"])))
            cells = {
                "year": part.years[rows],
                "age": part.ages[columns],
                "crude": deaths / exposure,
            }
            return pd.DataFrame(cells | {"residual": (deaths - expected) / spread})

        return self._table(build)
