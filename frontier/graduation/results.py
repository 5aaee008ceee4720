"""What a graduation holds, and the verdict on it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import xarray as xr

from frontier.graduation.adherence import Outcome
from frontier.graduation.verdict import chosen_weights, explanation, verdict_of
from frontier.notices.notice import Notice
from frontier.notices.verdicts import Judgement, Verdict, verdict_notice, worst

Outcomes = dict[tuple[str, int | None], Sequence[Outcome]]
"""Test outcomes by sex and validation year. A year of None stands for the pooled weights."""


@dataclass(frozen=True, eq=False, repr=False)
class GraduationResults:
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
    notices: tuple[Notice, ...] = ()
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
    def verdict(self) -> Verdict:
        """The one verdict on the graduation, which is that of the worse sex."""
        return worst(verdict_of(self._outcomes(sex)) for sex in self.sexes)

    @property
    def explanation(self) -> str:
        by_sex = {sex: self._explanation(sex) for sex in self.sexes}
        if len(set(by_sex.values())) == 1:
            return by_sex[self.sexes[0]]
        return " ".join(f"{sex.capitalize()}: {text}" for sex, text in by_sex.items())

    @property
    def verdict_notice(self) -> Notice:
        """The verdict with its whole explanation."""
        return verdict_notice(self.verdict, self.explanation)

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

    def _arrays_for(self, sex: str) -> xr.Dataset:
        """Return one sex's arrays under the weights in use, on its own ages and thresholds."""
        arrays = self.arrays.sel(sex=sex, validation_year=self.validation_year)
        if self._weights(sex) == "pooled":
            assert self.pooled is not None
            arrays = self.pooled.sel(sex=sex)
        return arrays.isel(
            age=arrays["mx"].notnull().values, threshold=arrays["score"][0].notnull().values
        )
