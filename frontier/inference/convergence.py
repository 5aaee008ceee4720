"""Convergence diagnostics for the curves that users read, and for the scales."""

from collections.abc import Callable
from functools import partial

import numpy as np

from frontier.fits.posterior import Posterior
from frontier.fits.sampling import Mixing
from frontier.inference.diagnostics import mixing, worst
from frontier.inference.threads import in_parallel

YEARS_AHEAD = 20


def watched(
    posterior: Posterior, year_count: int, ages: np.ndarray
) -> list[Callable[[], np.ndarray]]:
    """Return functions that each compute a few of the curves whose convergence is checked.

    Each function returns an array with the draws on its first axis. The curves are the dispersion;
    each population's rates in the last year and `YEARS_AHEAD` later; the frontier in the first,
    middle and last year; and each deviation at t = 0. The forecast leaves out new noise, which
    would hide disagreement between the chains.
    """
    curves: list[Callable[[], np.ndarray]] = [partial(np.asarray, posterior.log_dispersion)]
    if posterior.frontier_kind != "none":
        years = np.array([0, posterior.centre, year_count - 1])
        curves.append(partial(posterior.frontier, years, ages))
        deviations = posterior.central_deviations(ages)
        curves += [partial(np.asarray, each) for each in deviations.swapaxes(0, 1)]
    years = year_count - 1 + np.array([0, YEARS_AHEAD])
    for population in range(posterior.population_count):
        curves.append(partial(posterior.expected_log_rates, population, years, ages))
    return curves


def _by_chain(posterior: Posterior, values: np.ndarray) -> np.ndarray:
    return values.reshape(posterior.chains, posterior.draws // posterior.chains, -1)


def of_scales(posterior: Posterior) -> Mixing:
    """Return the worst R-hat and effective sample size among the scales."""
    return mixing(_by_chain(posterior, np.hstack(list(posterior.scales.values()))))


def of_curves(posterior: Posterior, year_count: int, age_count: int) -> Mixing:
    """Return the worst R-hat and effective sample size among the `watched` curves."""
    curves = watched(posterior, year_count, np.arange(age_count))
    return worst(in_parallel(lambda get: mixing(_by_chain(posterior, get())), curves))
