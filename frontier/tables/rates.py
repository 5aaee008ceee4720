"""The frontier, deviations from it, each population's rates, and residuals."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from frontier.data.counts import Counts
from frontier.data.populations import Populations, name_of
from frontier.data.spans import Spans, describe
from frontier.fits.fit import Fit
from frontier.fits.posterior import MAX_LOG_RATE
from frontier.models.noise import observed_interval
from frontier.notices.advice import Advice
from frontier.notices.errors import FrontierError
from frontier.notices.kinds import Kind, Severity
from frontier.notices.notice import Notice
from frontier.notices.stamps import add_notices
from frontier.tables.quantiles import intervals, summarised, summary_table, tidy

_USE_PRACTICE = Advice(
    'Use `data="practice"`.', "Use --data practice.", "Choose the practice data."
)
_CHECKED_AGE_STEP = 3  # rates are smooth over age, so checking every third age is enough


def observed(
    fit: Fit, counts: Counts, years: np.ndarray, ages: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return deaths and exposure for the fit's populations, in these calendar years and ages.

    Both have shape (population, year, age), and are zero wherever ``counts`` has no rate.
    """
    if counts.simulated != fit.simulated:
        kind, advice = ("simulated", _USE_PRACTICE) if fit.simulated else ("observed", None)
        raise FrontierError(
            f"Simulated and observed counts never mix: this fit is of {kind} counts.", advice
        )
    shape = len(fit.populations), len(years), len(ages)
    deaths, exposure = np.zeros(shape), np.zeros(shape)
    if fit.sex not in counts.sexes:
        return deaths, exposure
    has_year, has_age = np.isin(years, counts.years), np.isin(ages, counts.ages)
    target = np.ix_(has_year, has_age)
    year_rows = years[has_year, None] - counts.years[0]
    age_rows = ages[has_age] - counts.ages[0]
    sex, usable = counts.sexes.index(fit.sex), counts.usable()
    for row, code in enumerate(fit.populations):
        if code in counts.populations:
            cells = counts.populations.index(code), sex, year_rows, age_rows
            deaths[row][target] = np.where(usable[cells], counts.deaths[cells], 0)
            exposure[row][target] = np.where(usable[cells], counts.exposure[cells], 0)
    return deaths, exposure


def runaway_notices(fit: Fit, rows: list[int], year: int) -> list[Notice]:
    """Return a warning if median rates at some ages more than double by position ``year``."""
    last = len(fit.years) - 1
    if year <= last:
        return []
    ages = np.arange(0, len(fit.ages), _CHECKED_AGE_STEP)
    rising = []
    for row in rows:
        log_rates = fit.sample.log_rates(row, np.array([last, year]), ages, period=False)
        now, then = np.median(log_rates, axis=0)
        if (then - now).max() > np.log(2):
            rising.append(fit.populations[row])
    if not rising:
        return []
    names, calendar_year = ", ".join(map(name_of, rising)), int(fit.years[0] + year)
    message = (
        f"Do not trust the forecast for {names}: by {calendar_year} its rates more than double at "
        f"some ages (none is shown above {np.exp(MAX_LOG_RATE):.0f} a person-year). Forecast less "
        "far, or use the anchored variant."
    )
    return [
        Notice(
            message, Kind.RUNAWAY_FORECAST, Severity.DO_NOT_TRUST, rising, fit.sex, [calendar_year]
        )
    ]


def deviations(
    fit: Fit,
    populations: Populations = None,
    when: np.ndarray | None = None,
    ages: Spans | None = None,
    draws: int | None = None,
) -> pd.DataFrame:
    """Return the log rate above the frontier, at t = 0 or in the years at positions ``when``."""
    fit.require_frontier()
    rows, columns = fit.population_rows(populations), fit.age_rows(ages)
    codes = [fit.populations[row] for row in rows]
    if when is None:
        points = summarised(fit.sample.central_deviations(columns)[:, rows].clip(0), draws)
        table = summary_table({"population": codes, "age": fit.ages[columns]}, points, draws)
        return fit.stamp(table, years=[fit.years[fit.sample.centre]])
    by_population = fit.sample.deviations(rows, when, columns)
    points = np.stack([summarised(values, draws) for values in by_population], axis=1)
    keys = {"population": codes, "year": when + fit.years[0], "age": fit.ages[columns]}
    notices = [*fit.frontier_notices(when), *runaway_notices(fit, rows, when[-1])]
    return fit.stamp(summary_table(keys, points, draws), *notices)


def frontier(
    fit: Fit, when: np.ndarray, ages: Spans | None = None, draws: int | None = None
) -> pd.DataFrame:
    """Return the frontier's death rates in the years at positions ``when``."""
    fit.require_frontier()
    columns = fit.age_rows(ages)
    points = np.exp(summarised(fit.sample.frontier(when, columns), draws))
    keys = {"year": when + fit.years[0], "age": fit.ages[columns]}
    return fit.stamp(summary_table(keys, points, draws), *fit.frontier_notices(when))


def rates(
    fit: Fit,
    populations: Populations,
    when: np.ndarray,
    ages: Spans | None = None,
    counts: Counts | None = None,
    draws: int | None = None,
) -> pd.DataFrame:
    """Return underlying death rates, and the wider interval in which observed rates should fall.

    ``when`` holds the positions of the years. With ``counts`` the table gains the ``observed``
    rate, which is empty where there is none.
    """
    rows = fit.population_rows(populations)
    columns = fit.age_rows(ages)
    keys = {
        "population": [fit.populations[row] for row in rows],
        "year": when + fit.years[0],
        "age": fit.ages[columns],
    }
    by_population = (fit.sample.log_rates(row, when, columns) for row in rows)
    points = np.stack([summarised(log_rates, draws) for log_rates in by_population], axis=1)
    notices = runaway_notices(fit, rows, when[-1])
    if draws:
        return fit.stamp(summary_table(keys, np.exp(points), draws), *notices)
    exposure, extra_columns = fit.typical_exposure[rows][:, None, columns], {}
    if counts is not None:
        died, exposed = observed(fit, counts, when + fit.years[0], fit.ages[columns])
        died, exposed = died[rows], exposed[rows]
        extra_columns["observed"] = died / np.where(exposed > 0, exposed, np.nan)
        exposure = np.where(exposed > 0, exposed, exposure)
    low, high = observed_interval(points, exposure, np.exp(fit.sample.log_dispersion.mean()))
    table = intervals(keys, np.exp(points), observed_q05=low, observed_q95=high, **extra_columns)
    return fit.stamp(table, *notices)


def residuals(
    fit: Fit, counts: Counts, populations: Populations, when: np.ndarray, ages: Spans | None
) -> pd.DataFrame:
    """Return the Pearson residuals of the observed cells in the years at these positions."""
    rows, columns, years = fit.population_rows(populations), fit.age_rows(ages), when + fit.years[0]
    if not observed(fit, counts, np.union1d(fit.years, years), fit.ages)[1][rows].any():
        raise FrontierError("Residuals need the counts that were fitted. Add them to your data.")
    deaths, exposure = (values[rows] for values in observed(fit, counts, years, fit.ages[columns]))
    fitted = np.exp([fit.sample.log_rates(row, when, columns).mean(axis=0) for row in rows])
    expected = np.where(exposure > 0, exposure, np.nan) * fitted
    sd = np.sqrt(expected + expected**2 / np.exp(fit.sample.log_dispersion.mean()))
    keys = {
        "population": [fit.populations[row] for row in rows],
        "year": years,
        "age": fit.ages[columns],
    }
    table = fit.stamp(tidy(keys, residual=(deaths - expected) / sd).dropna(ignore_index=True))
    if (missing_years := years[~exposure.any(axis=(0, 2))]).size:
        message = (
            f"The data have no counts for {describe(missing_years)}, so there are no residuals."
        )
        add_notices(table, Notice(message, Kind.MISSING_YEARS, years=missing_years))
    return table


def diagnostics(fit: Fit) -> pd.DataFrame:
    """Return the diagnostics as one row. Figures that do not apply to the method are empty."""
    sampling = asdict(fit.diagnostics.sampling) if fit.diagnostics.sampling else {}
    row = {
        "gap": fit.diagnostics.gap,
        "max_rhat": sampling.get("max_rhat"),
        "min_ess": sampling.get("min_ess"),
        "divergences": sampling.get("divergences"),
        "verdict": fit.diagnostics.verdict,
        "explanation": fit.diagnostics.explanation,
        "converged": sampling.get("converged"),
        "draws": sampling.get("draws"),
        "restarts": sampling.get("restarts"),
        "variant": fit.settings.variant,
        "method": fit.settings.method,
        "seconds": round(fit.seconds, 2),
        "sampler": sampling.get("sampler"),
        "scale_rhat": sampling.get("scale_rhat"),
        "scale_ess": sampling.get("scale_ess"),
    }
    return fit.stamp(pd.DataFrame([row]))
