"""Simulation-based calibration (Talts et al. 2018) of the exact fit, beside the quick fit's.

Usage: python -m benchmarks.calibration [SIMULATIONS]
Parameters are drawn from the prior and deaths are simulated from them. If a fit is exact, the rank
of each true value among its draws is uniform.
"""

import sys
from dataclasses import replace
from functools import partial

import loky
import numpy as np
import pandas as pd
from scipy import stats

from frontier.data.counts import TWO_SEXES, Counts
from frontier.fits.posterior import Posterior
from frontier.fits.settings import FitSettings
from frontier.inference.convergence import YEARS_AHEAD
from frontier.inference.draws import Draws, to_posterior
from frontier.inference.fitting import fit_counts
from frontier.models.grid import build_grid
from frontier.models.likelihood import LOG_DISPERSION_MEAN, LOG_DISPERSION_SD
from frontier.models.model import Model
from frontier.models.variants.anchored import anchored

SIMULATIONS = 300
DRAWS = 39  # the draws kept from each fit, spaced far enough apart to be independent
BINS = 10
POPULATIONS, YEARS, AGES = ("A", "B", "C"), np.arange(1985, 2000), np.arange(60, 80)
EXPOSURE = 20_000.0
LAYOUTS = {"one sex": (("female",), ()), "both sexes, with shocks": (TWO_SEXES, (1996, 1997))}


def placeholder_counts(sexes: tuple[str, ...]) -> Counts:
    exposure = np.full((len(POPULATIONS), len(sexes), len(YEARS), len(AGES)), EXPOSURE)
    return Counts(
        POPULATIONS,
        sexes,
        YEARS,
        AGES,
        exposure / 100,
        exposure,
        open_ages=(None,) * len(POPULATIONS),
        sources=("simulated",) * len(POPULATIONS),
        simulated=True,
    )


def draw_from_prior(model: Model, random: np.random.Generator) -> Draws:
    """Draw one set of parameters from the anchored model's prior.

    Its scales are log-normal, and its coefficients are independent given the scales.
    """
    prior = model.scale_prior
    log_scales = random.normal(prior.power / prior.log_precision, prior.log_precision**-0.5)
    free = random.standard_normal(model.size)
    for penalty, precision in model.precisions(log_scales):
        model.part(free, penalty.term)[...] /= np.sqrt(precision)[:, None]
    log_dispersion = random.normal(LOG_DISPERSION_MEAN, LOG_DISPERSION_SD, 1)
    return Draws(free[None], log_scales[None], log_dispersion)


def quantities(posterior: Posterior, deaths: np.ndarray) -> dict[str, np.ndarray]:
    """Return the draws of each quantity that is ranked.

    The log likelihood is among them because it alone would reveal a fit that ignored the data.
    """
    years, ages = np.arange(len(YEARS)), np.arange(deaths.shape[2])
    log_rates = np.stack(
        [posterior.expected_log_rates(c, years, ages) for c in range(len(POPULATIONS))], axis=1
    ).astype(float)
    size = np.exp(posterior.log_dispersion, dtype=float)[:, None, None, None]
    log_likelihoods = stats.nbinom.logpmf(
        deaths, size, size / (size + EXPOSURE * np.exp(log_rates))
    )
    return {
        "log likelihood": log_likelihoods.sum(axis=(1, 2, 3)),
        "dispersion": posterior.log_dispersion,
        "first rate": log_rates[:, 0, 0, 0],
        "last rate": log_rates[:, -1, -1, -1],
        "deviation": posterior.central_deviations(ages)[:, 1, len(ages) // 2],
        "forecast": posterior.expected_log_rates(0, years[-1:] + YEARS_AHEAD, ages)[:, 0, -1],
        **{f"sd_{name}": values[:, 0] for name, values in posterior.scales.items()},
    }


def simulate_deaths(
    model: Model, sexes: int, random: np.random.Generator
) -> tuple[Draws, np.ndarray]:
    """Draw true parameters from the prior, and deaths (population, year, age) from them.

    A population with no deaths cannot be fitted, so such a draw is repeated. A selection that
    depends only on the data leaves every posterior unchanged, and the ranks uniform.
    """
    while True:
        truth = draw_from_prior(model, random)
        size = np.exp(truth.log_dispersion[0])
        expected = EXPOSURE * np.exp(model.log_rates(truth.free[0]))
        deaths = random.negative_binomial(size, size / (size + expected))
        if all(own.any(axis=(1, 2)).all() for own in np.split(deaths, sexes, axis=2)):
            return truth, deaths


def simulate(sexes: tuple[str, ...], shock_years: tuple[int, ...], seed: int) -> list[dict]:
    """Run one simulation, and return for each method the bin of each true value's rank."""
    random, counts = np.random.default_rng([len(sexes), seed]), placeholder_counts(sexes)
    model = anchored(build_grid(counts, (), shock_years))
    truth, deaths = simulate_deaths(model, len(sexes), random)
    by_sex = np.stack(np.split(deaths, len(sexes), axis=2), axis=1)
    counts = replace(counts, deaths=by_sex.astype(float))
    true = quantities(to_posterior(model, truth, "leaders", seed), deaths)

    rows = []
    for method in ("exact", "laplace"):
        fit = fit_counts(counts, FitSettings(method=method, seed=seed, shock_years=shock_years))
        found = quantities(fit.posterior.thinned(20 * DRAWS), deaths)
        kept = np.linspace(0, len(found["dispersion"]) - 1, DRAWS).round().astype(int)
        ranks = {name: (found[name][kept] < true[name]).sum() for name in true}
        run = fit.diagnostics.sampling
        by_split_hmc = bool(run and run.converged and run.sampler == "split hmc")
        bins = {name: rank * BINS // (DRAWS + 1) for name, rank in ranks.items()}
        rows.append({"method": method, "converged": by_split_hmc, **bins})
    return rows


def main(simulations: int) -> None:
    for label, layout in LAYOUTS.items():
        found = loky.get_reusable_executor().map(partial(simulate, *layout), range(simulations))
        table = pd.DataFrame([row for rows in found for row in rows])
        print(f"\n{label}: split HMC converged on {table.pop('converged').sum()} of {simulations}")
        p_values = table.groupby("method").agg(
            lambda bins: stats.chisquare(np.bincount(bins, minlength=BINS)).pvalue
        )
        print("P-values of the chi-square test that the ranks are uniform:")
        print(p_values.T.to_string(float_format="%.3f"), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else SIMULATIONS)
