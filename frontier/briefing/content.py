"""A briefing's sections, findings, method and sources. Every number is computed from the fit."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial

import pandas as pd

from frontier.briefing import future, past
from frontier.briefing.sections import Section
from frontier.briefing.study import Study
from frontier.charts.captions import capitalised
from frontier.data.counts import BOTH
from frontier.data.populations import HMD, HMD_CREDIT, in_prose, join_with_and, name_of
from frontier.data.spans import describe
from frontier.fits.fit import Fit
from frontier.fits.scenarios import Scenario
from frontier.fits.settings import PANDEMIC
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind
from frontier.notices.marks import marks_in
from frontier.notices.notice import Notice, without_repeats
from frontier.tables.making import build_table
from frontier.tables.overlay import YEARS_AHEAD
from frontier.tables.request import Request


@dataclass(frozen=True, eq=False)
class Briefing:
    """A briefing on one population. Its parts are computed on demand, one slide at a time."""

    fit: Fit
    code: str
    until: int
    asked_scenario: str | None = None
    _section_cache: dict[str, Section] = field(default_factory=dict)

    @cached_property
    def studies(self) -> list[Study]:
        return [Study(self.fit.of_sex(sex), self.code, self.until) for sex in self.fit.sexes]

    @property
    def scenario(self) -> str:
        return self.asked_scenario or future.usual_scenario(self.studies)

    @cached_property
    def assumed(self) -> list[pd.DataFrame]:
        return [study.assuming(self.scenario) for study in self.studies]

    @cached_property
    def sex_gap(self) -> pd.DataFrame | None:
        if self.fit.sex != BOTH:
            return None
        return build_table(self.fit, "sex-gap", Request([self.code], years=self.until))

    @property
    def title(self) -> str:
        title = f"{name_of(self.code)} and the mortality frontier"
        return f"Simulated data: {title}" if self.fit.simulated else title

    @property
    def subtitle(self) -> str:
        people = capitalised(join_with_and([study.people for study in self.studies]))
        observed = describe(self.studies[0].observed_years)
        return f"{people}: data for {observed}, and a forecast to {self.until}"

    @property
    def findings(self) -> list[str]:
        """The three main findings, which open the briefing."""
        ahead = future.forecast_finding(self.studies)
        if self.fit.has_frontier:
            return [past.standing_finding(self.studies), past.trend_finding(self.studies), ahead]
        return [ahead, future.assumption_finding(self.studies), self.section("Scenario").title]

    @property
    def topics(self) -> dict[str, Callable[[], Section]]:
        """The function that makes each section, by the section's short name and in order."""
        studies, topics = self.studies, dict[str, Callable[[], Section]]()
        if self.fit.has_frontier:
            topics |= {
                capitalised(study.people): partial(past.standing, study) for study in studies
            }
            topics |= {"Ages": partial(past.ages, studies), "Trend": partial(past.trend, studies)}
        if shock_years := self.fit.settings.shock_years:
            name = "Pandemic" if set(shock_years) <= set(PANDEMIC) else "Shocks"
            topics[name] = partial(past.shock, studies)
        return topics | {
            "Forecast": lambda: future.forecast(studies, self.sex_gap),
            "Assumptions": partial(future.assumptions, studies),
            "Scenario": lambda: future.what_if(studies, self.scenario, self.assumed),
        }

    def section(self, topic: str) -> Section:
        if topic not in self._section_cache:
            self._section_cache[topic] = self.topics[topic]()
        return self._section_cache[topic]

    @property
    def sections(self) -> dict[str, Section]:
        return {topic: self.section(topic) for topic in self.topics}

    @property
    def verdict(self) -> str:
        return self.fit.judgement.line

    @property
    def method(self) -> list[str]:
        fit, count = self.fit, len(self.fit.populations)
        sentences = [
            f"The {fit.settings.variant} model was fitted to the deaths of {count} "
            f"populations in {describe(fit.years)}, at ages {describe(fit.ages)}.",
            f"The frontier is the lowest death rate at each age in any of the {count} populations. "
            "It is not a limit to human life."
            if fit.has_frontier
            else f"The {fit.settings.variant} variant has no frontier to compare with.",
            "A 90% range holds the true value nine times in ten, if the model is right.",
        ]
        if lacking := set(fit.years) - set(self.studies[0].observed_years):
            sentences.append(
                f"This fit has no data on {in_prose(self.code)} for {describe(lacking)}. Figures "
                "for those years are the model's estimates."
            )
        return sentences + [mark.caution for mark in marks_in(fit.source)]

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The verdict in full, and the notices of the tables behind the charts."""
        exhibits = [section.exhibit for section in self.sections.values() if section.exhibit]
        tables = [table for exhibit in exhibits for table in exhibit.sources]
        # The verdict holds every finding, and the sections put the others in their own words.
        covered = {finding.kind for finding in self.fit.diagnostics.findings}
        covered |= {Kind.VERDICT, Kind.SCENARIO_EFFECT, Kind.DATA_END}
        notices = [each for table in tables for each in table.attrs["notices"]]
        kept = [notice for notice in notices if notice.kind not in covered]
        return without_repeats([self.fit.verdict_notice, *kept])

    @property
    def short_source(self) -> str:
        credit = f"Source: {self.fit.source}. Analysis: Frontier."
        return f"Simulated data. {credit}" if self.fit.simulated else credit

    @property
    def source(self) -> str:
        return f"Source: {HMD_CREDIT if self.fit.source == HMD else self.fit.source}."


def build(
    fit: Fit, population: str | Iterable[str], until: int | None = None, scenario: str | None = None
) -> Briefing:
    """Return a briefing on a population's rank, its lag by age, its trend and its forecast."""
    rows = fit.population_rows(population)
    if len(rows) > 1:
        raise FrontierError(
            f"A briefing is on one population. Choose one of {', '.join(fit.populations)}."
        )
    until = fit.last_year + YEARS_AHEAD if until is None else until
    if until <= fit.last_year:
        raise FrontierError(f"A briefing looks ahead. Choose a year after {fit.last_year}.")
    fit.year_rows([until])
    if scenario is not None:
        Scenario.parse(scenario).check(fit)
    return Briefing(fit, fit.populations[rows[0]], until, scenario)
