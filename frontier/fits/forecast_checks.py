"""The checks that a demographer would make of one sex's forecast. Each doubt is a notice."""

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
from frontier.notices.notice import (
    Notice,
    changed,
)

PACE_YEARS = 30
RECENT_YEARS = 15
PACE_MARGIN = 0.005
"""How far the yearly fall in rates may lie outside both a population's past and its peers'."""

RANKING_YEARS = 50
CLEAR_LEAD = 1.0
"""In years of life. Populations nearer than this may well change places."""
LEAST_SWING = 2.0
"""In years of life: what a follower must gain on its leader for the swap to count."""
MOST_SWAPS = 0.15
"""The share of the clear leads that may be lost."""

LAST_YEARS = 3
MISS_GROUP_STARTS = (0, 15, 45, 65, 85)
MOST_MISSED = 0.1
MOST_MISSED_IN_A_GROUP = 0.25
"""The log of observed over fitted deaths, at all ages and in an age group."""
_CHANCE = 3  # standard errors, which are allowed on top

_DRAWS = 100  # enough for a median
_MOST_NAMED = 7
_MOST_NAMED_IN_A_SUMMARY = 2
_SUMMARIES = {
    Kind.FORECAST_PACE: "the forecast for {names} is out of line.",
    Kind.FORECAST_RANKING: "the forecast overturns many of today's leads in life expectancy.",
    Kind.FORECAST_START: "the fit misses the last years of {names}.",
}


def _summary(kind: Kind, codes: Sequence[str], sex: str | None) -> str:
    names = join_some([in_prose(code) for code in codes], _MOST_NAMED_IN_A_SUMMARY) if codes else ""
    summary = _SUMMARIES[kind].format(names=names or "many populations")
    return f"For {sex}s, {summary}" if sex else summary[0].upper() + summary[1:]


def forecast_doubt(
    kind: Kind, message: str, codes: Sequence[str], sex: str | None, years: Iterable[int]
) -> Notice:
    """Return a doubt about these populations' forecasts. ``sex`` is None for a fit of one sex."""
    message = f"{sex.capitalize()}s: {message}" if sex else message
    return Notice(message, kind, Severity.CAUTION, codes, sex, years, _summary(kind, codes, sex))


def merge_doubts(findings: Iterable[Notice]) -> list[Notice]:
    """Return the findings with the doubts of one kind and sex made into one.

    That one gives the figures for the first population, which is the worst, and names the others.
    """
    groups: dict[object, list[Notice]] = {}
    for finding in findings:
        key = (finding.kind, finding.sex) if finding.kind in _SUMMARIES else finding
        groups.setdefault(key, []).append(finding)
    merged = []
    for first, *others in groups.values():
        if other_codes := [code for other in others for code in other.populations]:
            names = join_some([name_of(code) for code in other_codes], _MOST_NAMED)
            codes = [*first.populations, *other_codes]
            first = changed(
                first,
                message=f"{first.message} The same goes for {names}.",
                populations=codes,
                years=[year for each in (first, *others) for year in each.years],
                summary=_summary(first.kind, codes, first.sex),
            )
        merged.append(first)
    return merged


def summary_of(findings: Sequence[Notice]) -> str:
    """Return one sentence on the first finding, and on any doubts of its kind in either sex."""
    first = findings[0]
    if first.kind not in _SUMMARIES:
        return first.summary
    alike = [finding for finding in findings if finding.kind is first.kind]
    codes = list(dict.fromkeys(code for finding in alike for code in finding.populations))
    sex = first.sex if all(finding.sex == first.sex for finding in alike) else None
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
        """The yearly change in rates in the years ahead, in as many observed ones, and in the
        recent ones. Each age counts by the years of life that its deaths cost."""
        seen, now = np.flatnonzero(self.observed[row]), len(self.years) - 1
        starts = [now, max(seen[0], seen[-1] - PACE_YEARS), max(seen[0], seen[-1] - RECENT_YEARS)]
        ends = [now + PACE_YEARS, seen[-1], seen[-1]]
        years, places = np.unique([starts, ends], return_inverse=True)
        before, after = self._log_rates(row, years)[places.reshape(2, -1)]
        rates = np.exp(before[0])
        alive = np.exp(rates - rates.cumsum())
        weights = rates * np.flip(np.flip(alive).cumsum())
        change = np.average(after - before, axis=1, weights=weights)
        return np.asarray(change / np.subtract(ends, starts))

    def _out_of_line(self) -> list[Notice]:
        """Where the next years' pace is unlike both a population's own past and its peers'."""
        paces = np.array([self._paces(row) for row in range(len(self.populations))])
        doubts = []
        for row, (ahead, past, recent) in enumerate(paces):
            known = {f"{past:+.1%} in its past": past, f"{recent:+.1%} of late": recent}
            if len(paces) > 1:
                peers = np.median(np.delete(paces[:, 0], row))
                known[f"{peers:+.1%} ahead for its peers"] = peers
            beyond = max(min(known.values()) - ahead, ahead - max(known.values()))
            if beyond > PACE_MARGIN:
                message = (
                    f"The forecast for {name_of(self.populations[row])} is out of line: its death "
                    f"rates change by {ahead:+.1%} a year in the next {PACE_YEARS} years, against "
                    f"{join_with_and(list(known))}."
                )
                doubts.append((beyond, self._doubt(Kind.FORECAST_PACE, message, [row])))
        return _worst_first(doubts)

    def _inverted(self) -> list[Notice]:
        """Whether many of today's clear leads in life expectancy are lost."""
        years = len(self.years) - 1 + np.array([0, RANKING_YEARS])
        rates = np.exp([self._log_rates(row, years) for row in range(len(self.populations))])
        now, then = (np.subtract.outer(lives, lives) for lives in years_lived(rates).T)
        clear = now > CLEAR_LEAD
        lost = clear & (then < 0) & (now - then > LEAST_SWING)
        if lost.sum() <= MOST_SWAPS * clear.sum():
            return []
        worst = np.unravel_index(np.argmax(np.where(lost, now - then, 0)), now.shape)
        leader, follower = (name_of(self.populations[row]) for row in worst)
        message = (
            f"The ranking inverts: by {self.years[-1] + RANKING_YEARS}, {lost.sum()} of today's "
            f"{clear.sum()} clear leads in years of life are lost. {follower}, {now[worst]:.1f} "
            f"years behind {leader}, ends {-then[worst]:.1f} ahead."
        )
        return [self._doubt(Kind.FORECAST_RANKING, message, np.unique(np.nonzero(lost)))]

    def implausible(self) -> list[Notice]:
        """The doubts that need no counts."""
        return self._out_of_line() + self._inverted()

    def missed(
        self, deaths: np.ndarray, exposure: np.ndarray, ordinary: np.ndarray
    ) -> list[Notice]:
        """Where the rates that a forecast starts from are far from the last observed ones.

        The counts have shape (population, year, age), and ``ordinary`` marks years of no shock.
        """
        starts, ends = age_groups(self.ages, MISS_GROUP_STARTS)
        places = [
            f" at ages {a}-{b}" for a, b in zip(self.ages[starts], self.ages[ends], strict=True)
        ]
        limits = np.append(np.full(len(starts), MOST_MISSED_IN_A_GROUP), MOST_MISSED)
        # The period effects of anchored pass at once. The others' last, and so are in the start.
        lasting = self.posterior.frontier_kind != "leaders"
        doubts = []
        for row in range(len(self.populations)):
            years = np.flatnonzero(self.observed[row] & ordinary)[-LAST_YEARS:]
            if not years.size:
                continue
            fitted = exposure[row, years] * np.exp(self._log_rates(row, years, period=lasting))
            by_group = np.add.reduceat([deaths[row, years], fitted], starts, axis=2).sum(axis=1)
            # One more death on each side keeps an empty group finite.
            died, expected = 1 + np.column_stack([by_group, by_group.sum(axis=1)])
            beyond = np.abs(np.log(died / expected)) - limits - _CHANCE / np.sqrt(expected)
            if beyond[worst := beyond.argmax()] > 0:
                miss = died[worst] / expected[worst] - 1
                message = (
                    f"The fit misses the last years of {name_of(self.populations[row])}: in "
                    f"{describe(self.years[years])} it had {abs(miss):.0%} "
                    f"{'more' if miss > 0 else 'fewer'} deaths{[*places, ''][worst]} than the "
                    "rates that its forecast starts from."
                )
                doubt = self._doubt(Kind.FORECAST_START, message, [row], self.years[years])
                doubts.append((beyond[worst], doubt))
        return _worst_first(doubts)
