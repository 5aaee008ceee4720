"""Demographic plausibility checks on one sex's forecast. Each failed check gives a notice."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frontier.data.populations import in_prose, join_some, join_with_and, name_of
from frontier.data.spans import age_groups, describe
from frontier.fits.posterior import Posterior
from frontier.life_tables.arithmetic import years_lived
from frontier.models.bases import HORIZON
from frontier.notices.kinds import Kind, Severity
from frontier.notices.notice import Notice, replace_notice

PACE_YEARS = 30
RECENT_YEARS = 15
PACE_MARGIN = 0.005
"""How far a population's yearly fall may lie outside the range of its past and its peers' falls."""

RANKING_YEARS = 50
CLEAR_LEAD = 1.0
"""The smallest lead that counts, in years of life. Closer populations may well change places."""
LEAST_SWING = 2.0
"""The years of life that a follower must gain on its leader for the swap to count."""
MOST_SWAPS = 0.15
"""The share of the clear leads that may be lost."""

LAST_YEARS = 3
MISS_GROUP_STARTS = (0, 15, 45, 65, 85)
MOST_MISSED = 0.1
MOST_MISSED_IN_A_GROUP = 0.25
"""The limits on the log ratio of observed to fitted deaths, at all ages and in an age group."""
_STANDARD_ERRORS = 3  # allowed for chance, on top of those limits

_DRAWS = 100  # enough for a median
_MAX_NAMES = 7
_MAX_NAMES_IN_A_SUMMARY = 2
_SUMMARIES = {
    Kind.FORECAST_PACE: "the forecast for {names} is out of line.",
    Kind.FORECAST_RANKING: "the forecast overturns many of today's leads in life expectancy.",
    Kind.FORECAST_START: "the fit misses the last years of {names}.",
}


def _summary(kind: Kind, codes: Sequence[str], sex: str | None) -> str:
    names = join_some([in_prose(code) for code in codes], _MAX_NAMES_IN_A_SUMMARY) if codes else ""
    summary = _SUMMARIES[kind].format(names=names or "many populations")
    return f"For {sex}s, {summary}" if sex else summary[0].upper() + summary[1:]


def forecast_doubt(
    kind: Kind, message: str, codes: Sequence[str], sex: str | None, years: Iterable[int]
) -> Notice:
    """Return a doubt about these populations' forecasts. ``sex`` is None for a fit of one sex."""
    message = f"{sex.capitalize()}s: {message}" if sex else message
    return Notice(message, kind, Severity.CAUTION, codes, sex, years, _summary(kind, codes, sex))


def merge_doubts(findings: Iterable[Notice]) -> list[Notice]:
    """Return the findings, with the forecast doubts of the same kind and sex merged into one.

    A merged doubt gives the figures for the first population, which is the worst, and names the
    others.
    """
    groups: dict[object, list[Notice]] = {}
    for finding in findings:
        key = (finding.kind, finding.sex) if finding.kind in _SUMMARIES else finding
        groups.setdefault(key, []).append(finding)
    merged = []
    for first, *others in groups.values():
        if other_codes := [code for other in others for code in other.populations]:
            names = join_some([name_of(code) for code in other_codes], _MAX_NAMES)
            codes = [*first.populations, *other_codes]
            first = replace_notice(
                first,
                message=f"{first.message} The same goes for {names}.",
                populations=codes,
                years=[year for each in (first, *others) for year in each.years],
                summary=_summary(first.kind, codes, first.sex),
            )
        merged.append(first)
    return merged


def summary_of(findings: Sequence[Notice]) -> str:
    """Return one sentence that sums up the first finding and any forecast doubts of its kind."""
    first = findings[0]
    if first.kind not in _SUMMARIES:
        return first.summary
    same_kind = [finding for finding in findings if finding.kind is first.kind]
    codes = list(dict.fromkeys(code for finding in same_kind for code in finding.populations))
    sex = first.sex if all(finding.sex == first.sex for finding in same_kind) else None
    return _summary(first.kind, codes, sex)


def forecast_years(last_fitted: int) -> range:
    """Return every calendar year that a forecast can reach."""
    return range(last_fitted + 1, last_fitted + HORIZON + 1)


def _worst_first(doubts: list[tuple[float, Notice]]) -> list[Notice]:
    return [doubt for _, doubt in sorted(doubts, key=lambda pair: pair[0], reverse=True)]


@dataclass(frozen=True, eq=False)
class Forecast:
    """One sex's forecast, ready to be checked.

    ``observed`` has shape (population, year), and marks the years that hold data. ``sex`` is
    given only if the fit is of both sexes, so that each doubt can say which it is about.
    """

    posterior: Posterior
    populations: tuple[str, ...]
    years: np.ndarray
    ages: np.ndarray
    observed: np.ndarray
    sex: str | None = None

    @cached_property
    def _sample(self) -> Posterior:
        return self.posterior.thinned(_DRAWS)

    def _log_rates(self, row: int, years: np.ndarray, period: bool = False) -> np.ndarray:
        draws = self._sample.log_rates(row, years, np.arange(len(self.ages)), period)
        return np.median(draws, axis=0).astype(float)

    def _doubt(
        self, kind: Kind, message: str, rows: Iterable[int], past_years: Iterable[int] = ()
    ) -> Notice:
        years = [*past_years, *forecast_years(int(self.years[-1]))]
        codes = [self.populations[row] for row in rows]
        return forecast_doubt(kind, message, codes, self.sex, years)

    def _paces(self, row: int) -> np.ndarray:
        """Return the yearly change in log rate in the forecast, the long past and the recent past.

        The forecast and the long past span `PACE_YEARS` each, and the recent past `RECENT_YEARS`.
        Each age is weighted by the years of life that its deaths cost.
        """
        data_years, last_fitted = np.flatnonzero(self.observed[row]), len(self.years) - 1
        starts = [
            last_fitted,
            max(data_years[0], data_years[-1] - PACE_YEARS),
            max(data_years[0], data_years[-1] - RECENT_YEARS),
        ]
        ends = [last_fitted + PACE_YEARS, data_years[-1], data_years[-1]]
        years, indices = np.unique([starts, ends], return_inverse=True)
        before, after = self._log_rates(row, years)[indices.reshape(2, -1)]
        rates = np.exp(before[0])
        alive = np.exp(rates - rates.cumsum())
        weights = rates * np.flip(np.flip(alive).cumsum())
        change = np.average(after - before, axis=1, weights=weights)
        return np.asarray(change / np.subtract(ends, starts))

    def _pace_doubts(self) -> list[Notice]:
        """Return a doubt for each population whose forecast pace is unlike its past and peers'."""
        paces = np.array([self._paces(row) for row in range(len(self.populations))])
        doubts = []
        for row, (ahead, past, recent) in enumerate(paces):
            references = {f"{past:+.1%} in its past": past, f"{recent:+.1%} of late": recent}
            if len(paces) > 1:
                peers = np.median(np.delete(paces[:, 0], row))
                references[f"{peers:+.1%} ahead for its peers"] = peers
            excess = max(min(references.values()) - ahead, ahead - max(references.values()))
            if excess > PACE_MARGIN:
                message = (
                    f"The forecast for {name_of(self.populations[row])} is out of line: its death "
                    f"rates change by {ahead:+.1%} a year in the next {PACE_YEARS} years, against "
                    f"{join_with_and(list(references))}."
                )
                doubts.append((excess, self._doubt(Kind.FORECAST_PACE, message, [row])))
        return _worst_first(doubts)

    def _ranking_doubts(self) -> list[Notice]:
        """Return a doubt if many of today's clear leads in life expectancy are lost."""
        years = len(self.years) - 1 + np.array([0, RANKING_YEARS])
        rates = np.exp([self._log_rates(row, years) for row in range(len(self.populations))])
        leads, later_leads = (np.subtract.outer(lives, lives) for lives in years_lived(rates).T)
        clear = leads > CLEAR_LEAD
        lost = clear & (later_leads < 0) & (leads - later_leads > LEAST_SWING)
        if lost.sum() <= MOST_SWAPS * clear.sum():
            return []
        worst = np.unravel_index(np.argmax(np.where(lost, leads - later_leads, 0)), leads.shape)
        leader, follower = (name_of(self.populations[row]) for row in worst)
        message = (
            f"The ranking inverts: by {self.years[-1] + RANKING_YEARS}, {lost.sum()} of today's "
            f"{clear.sum()} clear leads in years of life are lost. {follower}, {leads[worst]:.1f} "
            f"years behind {leader}, ends {-later_leads[worst]:.1f} ahead."
        )
        return [self._doubt(Kind.FORECAST_RANKING, message, np.unique(np.nonzero(lost)))]

    def plausibility_doubts(self) -> list[Notice]:
        """Return the doubts about pace and ranking, which can be checked without the counts."""
        return self._pace_doubts() + self._ranking_doubts()

    def jump_off_doubts(
        self, deaths: np.ndarray, exposure: np.ndarray, ordinary: np.ndarray
    ) -> list[Notice]:
        """Return a doubt for each population whose jump-off rates are far from its last data.

        The counts have shape (population, year, age). ``ordinary`` has shape (year,), and marks the
        years that have no shock.
        """
        starts, ends = age_groups(self.ages, MISS_GROUP_STARTS)
        age_labels = [
            f" at ages {a}-{b}" for a, b in zip(self.ages[starts], self.ages[ends], strict=True)
        ]
        limits = np.append(np.full(len(starts), MOST_MISSED_IN_A_GROUP), MOST_MISSED)
        # Period effects fade quickly in anchored. In other variants they persist into the forecast.
        period_effects_last = self.posterior.frontier_kind != "leaders"
        doubts = []
        for row in range(len(self.populations)):
            years = np.flatnonzero(self.observed[row] & ordinary)[-LAST_YEARS:]
            if not years.size:
                continue
            fitted = exposure[row, years] * np.exp(
                self._log_rates(row, years, period=period_effects_last)
            )
            by_group = np.add.reduceat([deaths[row, years], fitted], starts, axis=2).sum(axis=1)
            # One more death on each side keeps an empty group finite.
            died, expected = 1 + np.column_stack([by_group, by_group.sum(axis=1)])
            excess = np.abs(np.log(died / expected)) - limits - _STANDARD_ERRORS / np.sqrt(expected)
            if excess[worst := excess.argmax()] > 0:
                miss = died[worst] / expected[worst] - 1
                message = (
                    f"The fit misses the last years of {name_of(self.populations[row])}: in "
                    f"{describe(self.years[years])} it had {abs(miss):.0%} "
                    f"{'more' if miss > 0 else 'fewer'} deaths{[*age_labels, ''][worst]} than the "
                    "rates that its forecast starts from."
                )
                doubt = self._doubt(Kind.FORECAST_START, message, [row], self.years[years])
                doubts.append((excess[worst], doubt))
        return _worst_first(doubts)
