"""The frontier, deviations from it, each population's rates, and residuals."""

from collections.abc import Iterable
from dataclasses import asdict

import numpy as np
import pandas as pd

from frontier.data.counts import Counts
from frontier.data.populations import name_of
from frontier.data.spans import Span
from frontier.errors import FrontierError
from frontier.fits.fit import Fit
from frontier.fits.posterior import MAX_LOG_RATE
from frontier.models.noise import observed_interval
from frontier.summaries.quantiles import intervals, quantiles, tidy

Which = Span | list[int] | None
Populations = str | Iterable[str] | None


def observed(
    fit: Fit, counts: Counts, years: np.ndarray, ages: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Deaths and exposure on the fit's populations and these calendar years and ages: shape
    (population, year, age), zero wherever ``counts`` has no rate."""
    if counts.simulated != fit.simulated:
        raise FrontierError(
            "Simulated and observed counts never mix: this fit is of "
            + ("simulated counts. Use --data practice." if fit.simulated else "observed counts.")
        )
    found = np.zeros((2, len(fit.populations), len(years), len(ages)))
    rows, columns = np.isin(years, counts.years), np.isin(ages, counts.ages)
    if fit.sex in counts.sexes:
        part = (
            counts.sexes.index(fit.sex),
            years[rows, None] - counts.years[0],
            ages[columns] - counts.ages[0],
        )
        usable = counts.usable()
        for index, code in enumerate(fit.populations):
            if code in counts.populations:
                cells = (counts.populations.index(code), *part)
                for target, values in zip(found, (counts.deaths, counts.exposure), strict=True):
                    target[index][np.ix_(rows, columns)] = np.where(usable[cells], values[cells], 0)
    return found[0], found[1]


def runaway_notices(fit: Fit, rows: list[int], year: int) -> list[str]:
    """A warning where the median forecast at position ``year`` has turned sharply up."""
    last, ages = len(fit.years) - 1, np.arange(0, len(fit.ages), 3)
    rising = []
    for row in rows if year > last else []:
        now, then = np.median(
            fit.sample.log_rates(row, np.array([last, year]), ages, False), axis=0
        )
        if (then - now).max() > np.log(2):
            rising.append(name_of(fit.populations[row]))
    if not rising:
        return []
    return [
        f"Do not trust the forecast for {', '.join(rising)}: by {fit.years[0] + year} its rates "
        "more "
        f"than double at some ages (none is shown above {np.exp(MAX_LOG_RATE):.0f} a person-year). "
        "Forecast less far, or use the anchored variant."
    ]


def deviations(
    fit: Fit, populations: Populations = None, years: Which = None, ages: Which = None
) -> pd.DataFrame:
    """Log rate above the frontier: at t = 0, or in the given years."""
    fit.require_frontier()
    rows, columns = fit.population_rows(populations), fit.age_rows(ages)
    codes = [fit.populations[row] for row in rows]
    if years is None:
        points = quantiles(fit.sample.central_deviations(columns)[:, rows])
        return fit.stamp(intervals({"population": codes, "age": fit.ages[columns]}, points))
    when = fit.year_rows(years)
    points = np.stack(list(map(quantiles, fit.sample.deviations(rows, when, columns))), axis=1)
    keys = {"population": codes, "year": when + fit.years[0], "age": fit.ages[columns]}
    return fit.stamp(intervals(keys, points), *runaway_notices(fit, rows, when[-1]))


def frontier(
    fit: Fit, years: Which = None, ages: Which = None, until: int | None = None
) -> pd.DataFrame:
    """The frontier's death rate."""
    fit.require_frontier()
    when, columns = fit.year_rows(years, until), fit.age_rows(ages)
    points = np.exp(quantiles(fit.sample.frontier(when, columns)))
    return fit.stamp(intervals({"year": when + fit.years[0], "age": fit.ages[columns]}, points))


def rates(
    fit: Fit,
    populations: Populations = None,
    years: Which = None,
    ages: Which = None,
    until: int | None = None,
    counts: Counts | None = None,
) -> pd.DataFrame:
    """Underlying death rates, and the wider interval in which observed rates should fall.

    With ``counts`` the table gains the ``observed`` rate, empty where there is none.
    """
    rows, when, columns = (
        fit.population_rows(populations),
        fit.year_rows(years, until),
        fit.age_rows(ages),
    )
    keys = {
        "population": [fit.populations[row] for row in rows],
        "year": when + fit.years[0],
        "age": fit.ages[columns],
    }
    points = np.stack([quantiles(fit.sample.log_rates(r, when, columns)) for r in rows], axis=1)
    exposure, more = fit.typical_exposure[rows][:, None, columns], {}
    if counts is not None:
        died, exposed = (
            a[rows] for a in observed(fit, counts, when + fit.years[0], fit.ages[columns])
        )
        more["observed"] = died / np.where(exposed > 0, exposed, np.nan)
        exposure = np.where(exposed > 0, exposed, exposure)
    low, high = observed_interval(points, exposure, np.exp(fit.sample.log_dispersion.mean()))
    table = intervals(keys, np.exp(points), observed_q05=low, observed_q95=high, **more)
    return fit.stamp(table, *runaway_notices(fit, rows, when[-1]))


def residuals(fit: Fit, counts: Counts, populations: Populations = None) -> pd.DataFrame:
    """Pearson residuals of the observed cells in the fitted window."""
    rows = fit.population_rows(populations)
    deaths, exposure = (values[rows] for values in observed(fit, counts, fit.years, fit.ages))
    if not exposure.any():
        raise FrontierError("Residuals need the counts that were fitted. Add them to your data.")
    when, columns = fit.year_rows(None), fit.age_rows(None)
    fitted = np.exp([fit.sample.log_rates(row, when, columns).mean(axis=0) for row in rows])
    expected = np.where(exposure > 0, exposure, np.nan) * fitted
    spread = np.sqrt(expected + expected**2 / np.exp(fit.sample.log_dispersion.mean()))
    keys = {
        "population": [fit.populations[row] for row in rows],
        "year": fit.years,
        "age": fit.ages,
    }
    return fit.stamp(tidy(keys, residual=(deaths - expected) / spread).dropna(ignore_index=True))


def diagnostics(fit: Fit) -> pd.DataFrame:
    """One row. A figure that does not apply, such as R-hat for a quick fit, is empty."""
    found = fit.diagnostics
    sampling = asdict(found.sampling) if found.sampling else {}
    row = {"gap": found.gap} | {
        name: sampling.get(name) for name in ("max_rhat", "min_ess", "divergences")
    }
    row |= {"verdict": found.verdict, "explanation": found.explanation}
    row |= {name: sampling.get(name) for name in ("converged", "draws", "restarts")}
    row |= {
        "variant": fit.settings.variant,
        "method": fit.settings.method,
        "seconds": round(fit.seconds, 2),
    }
    return fit.stamp(pd.DataFrame([row]))
