"""R-hat and effective sample sizes of the curves that users read."""

import numpy as np
from scipy.special import ndtri

from frontier.fits.posterior import Posterior
from frontier.fits.sampling import Mixing

_STUCK_RHAT = 99.0
_QUANTITIES_AT_ONCE = 256  # bounds the memory
_BLOM_OFFSET = 3 / 8  # rank r of n has the normal score of (r - 3/8) / (n + 1/4)


def watched(posterior: Posterior, year_count: int, ages: np.ndarray) -> np.ndarray:
    """Shape (chain, draw, quantity): the dispersion, the frontier in the first, middle and last
    year, and each deviation at t = 0. Without a frontier, each population's last rates."""
    curves = [posterior.log_dispersion]
    if posterior.frontier_kind == "none":
        last = np.array([year_count - 1])
        for population in range(posterior.population_count):
            curves.append(posterior.log_rates(population, last, ages))
    else:
        years = np.array([0, posterior.centre, year_count - 1])
        curves += [posterior.frontier(years, ages), posterior.central_deviations(ages)]
    columns = np.hstack([values.reshape(posterior.draws, -1) for values in curves])
    return columns.reshape(posterior.chains, posterior.draws // posterior.chains, -1)


def _start_of_run(rises: np.ndarray) -> np.ndarray:
    """For each sorted value, the place where its run of ties begins."""
    starts_a_run = np.pad(rises, ((0, 0), (1, 0)))
    places = np.arange(starts_a_run.shape[1], dtype=np.int32)
    return np.maximum.accumulate(starts_a_run * places, axis=1)


def _normal_scores(values: np.ndarray) -> np.ndarray:
    """Each quantity's draws, replaced by the normal quantiles of their ranks."""
    flat = values.reshape(len(values), -1)
    count = flat.shape[1]
    order = flat.argsort(axis=1)
    rises = np.diff(np.take_along_axis(flat, order, axis=1)) > 0
    first = _start_of_run(rises)
    last = count - 1 - np.fliplr(_start_of_run(np.fliplr(rises)))
    # Tied draws share the mean of their first and last place, so ranks go in halves.
    ranks = 1 + np.arange(2 * count - 1) / 2
    score_of_rank = ndtri((ranks - _BLOM_OFFSET) / (count + 1 - 2 * _BLOM_OFFSET))
    scores = np.empty(flat.shape, np.float32)
    np.put_along_axis(scores, order, score_of_rank.astype(np.float32)[first + last], axis=1)
    return scores.reshape(values.shape)


def _variances(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Within chains, and the pooled estimate, of (quantity, chain, draw) values."""
    length = values.shape[2]
    within = values.var(axis=2, ddof=1).mean(axis=1)
    between = values.mean(axis=2).var(axis=1, ddof=1)
    return within, within * (length - 1) / length + between


def _rhat(values: np.ndarray) -> np.ndarray:
    within, pooled = _variances(values)
    return np.asarray(np.sqrt(pooled / within))


def _autocorrelation(values: np.ndarray) -> np.ndarray:
    """Shape (quantity, lag), over all the chains."""
    from scipy import fft

    length = values.shape[2]
    within, pooled = _variances(values)
    padded_length = fft.next_fast_len(2 * length, real=True)
    spectrum = fft.rfft(values - values.mean(axis=2, keepdims=True), padded_length)
    power = (spectrum.real**2 + spectrum.imag**2).mean(axis=1)
    covariance = fft.irfft(power, padded_length)[:, :length] / length
    correlation = 1 - (within[:, None] - covariance) / pooled[:, None]
    correlation[:, 0] = 1
    return np.asarray(correlation)


def _ess(values: np.ndarray) -> np.ndarray:
    """By Geyer's initial monotone sequence, which sums pairs of lags while they are positive."""
    quantities, chains, length = values.shape
    even_length = length - length % 2
    pairs = _autocorrelation(values)[:, :even_length].reshape(quantities, -1, 2)
    sums = np.minimum.accumulate(pairs.sum(axis=2), axis=1)
    stop = np.minimum((sums > 0).sum(axis=1), sums.shape[1] - 1)
    next_lag = pairs[np.arange(quantities), stop, 0]
    correlation_time = 2 * np.maximum(sums, 0).sum(axis=1) - 1 + np.maximum(next_lag, 0)
    draws = chains * length
    return np.asarray(draws / np.maximum(correlation_time, 1 / np.log10(draws)))


def diagnose(draws: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """R-hat, bulk ESS and tail ESS (Vehtari et al. 2021) of (chain, draw, quantity) draws.

    The figures are ArviZ's. It takes one quantity at a time, which for thousands of them would
    cost a tenth of the whole fit.
    """
    half = draws.shape[1] // 2
    half_chains = np.concatenate([draws[:, :half], draws[:, -half:]])
    values = np.moveaxis(half_chains, 2, 0).copy()
    low, median, high = np.quantile(values, [0.05, 0.5, 0.95], axis=(1, 2), keepdims=True)
    bulk = _normal_scores(values)
    folded = _normal_scores(np.abs(values - median))
    low_tail = _ess((values <= low).astype(np.float32))
    high_tail = _ess((values <= high).astype(np.float32))
    return np.maximum(_rhat(bulk), _rhat(folded)), _ess(bulk), np.minimum(low_tail, high_tail)


def mixing(draws: np.ndarray) -> Mixing:
    """The worst of `diagnose`. A chain that never moved is the worst case, not a missing one."""
    if not np.isfinite(draws).all() or not np.ptp(draws, axis=1).all():
        return Mixing(_STUCK_RHAT, 0.0)
    worst_rhat, least_ess = 0.0, np.inf
    for first in range(0, draws.shape[2], _QUANTITIES_AT_ONCE):
        with np.errstate(all="ignore"):
            rhat, bulk, tail = diagnose(draws[..., first : first + _QUANTITIES_AT_ONCE])
        worst_rhat = max(worst_rhat, float(np.nan_to_num(rhat, nan=_STUCK_RHAT).max()))
        least_ess = min(least_ess, float(np.nan_to_num(np.minimum(bulk, tail)).min()))
    return Mixing(min(worst_rhat, _STUCK_RHAT), least_ess)
