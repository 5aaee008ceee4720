"""R-hat and effective sample sizes of the curves that users read."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from frontier.models.posterior import Posterior

MAX_RHAT = 1.01
MIN_ESS = 400
_STUCK = 99.0


@dataclass(frozen=True)
class Mixing:
    """The worst rank-normalised R-hat, and the smallest bulk or tail ESS."""

    max_rhat: float
    min_ess: float

    @property
    def enough(self) -> bool:
        return self.max_rhat <= MAX_RHAT and self.min_ess >= MIN_ESS


@dataclass(frozen=True)
class Sampling:
    """What the sampler did. ``restarts`` counts fresh starts with smaller steps."""

    max_rhat: float
    min_ess: float
    divergences: int
    draws: int
    restarts: int
    converged: bool


def watched(posterior: Posterior, year_count: int, ages: np.ndarray) -> np.ndarray:
    """Shape (chain, draw, quantity): the dispersion, the frontier in the first, middle and last
    year, and each deviation at t = 0. Without a frontier, each population's last rates."""
    if posterior.frontier_kind == "none":
        last = np.array([year_count - 1])
        curves = [posterior.log_rates(c, last, ages) for c in range(posterior.population_count)]
    else:
        years = np.array([0, posterior.centre, year_count - 1])
        curves = [posterior.frontier(years, ages), posterior.central_deviations(ages)]
    columns = [
        values.reshape(posterior.draws, -1) for values in (posterior.log_dispersion, *curves)
    ]
    return np.hstack(columns).reshape(posterior.chains, posterior.draws // posterior.chains, -1)


def _normal_scores(values: np.ndarray) -> np.ndarray:
    """Each quantity's draws, replaced by the normal quantiles of their ranks."""
    flat = values.reshape(len(values), -1)
    count = flat.shape[1]
    order, places = flat.argsort(axis=1), np.arange(count, dtype=np.int32)
    rises = np.diff(np.take_along_axis(flat, order, axis=1)) > 0
    # Tied draws share the mean of their first and last place.
    first = np.maximum.accumulate(np.pad(rises, ((0, 0), (1, 0))) * places, axis=1)
    last = np.maximum.accumulate(np.pad(rises[:, ::-1], ((0, 0), (1, 0))) * places, axis=1)
    quantiles = ndtri((np.arange(2 * count - 1) / 2 + 0.625) / (count + 0.25)).astype(np.float32)
    scores = np.empty(flat.shape, np.float32)
    np.put_along_axis(scores, order, quantiles[first + count - 1 - last[:, ::-1]], axis=1)
    return scores.reshape(values.shape)


def _variances(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Within chains, and the pooled estimate."""
    length = values.shape[2]
    within = values.var(axis=2, ddof=1).mean(axis=1)
    return within, within * (length - 1) / length + values.mean(axis=2).var(axis=1, ddof=1)


def _ess(values: np.ndarray) -> np.ndarray:
    """By Geyer's initial monotone sequence."""
    from scipy import fft

    _, chains, length = values.shape
    within, pooled = _variances(values)
    size = fft.next_fast_len(2 * length, real=True)
    spectrum = fft.rfft(values - values.mean(axis=2, keepdims=True), size)
    covariance = (
        fft.irfft((spectrum.real**2 + spectrum.imag**2).mean(axis=1), size)[:, :length] / length
    )
    correlation = 1 - (within[:, None] - covariance) / pooled[:, None]
    correlation[:, 0] = 1
    pairs = correlation[:, : length - length % 2].reshape(len(values), -1, 2)
    sums = np.minimum.accumulate(pairs.sum(axis=2), axis=1)
    stop = np.minimum((sums > 0).sum(axis=1), sums.shape[1] - 1)
    time = (
        2 * np.maximum(sums, 0).sum(axis=1)
        - 1
        + np.maximum(pairs[np.arange(len(values)), stop, 0], 0)
    )
    return np.asarray(chains * length / np.maximum(time, 1 / np.log10(chains * length)))


def diagnose(draws: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """R-hat, bulk ESS and tail ESS (Vehtari et al. 2021) of (chain, draw, quantity) draws.

    The figures are ArviZ's. It takes one quantity at a time, which for thousands of them would
    cost a tenth of the whole fit.
    """
    half = draws.shape[1] // 2
    split = np.concatenate([draws[:, :half], draws[:, -half:]]).transpose(2, 0, 1).copy()
    low, middle, high = np.quantile(split, [0.05, 0.5, 0.95], axis=(1, 2), keepdims=True)
    bulk, folded = _normal_scores(split), _normal_scores(np.abs(split - middle))
    rhat = np.sqrt([pooled / within for within, pooled in map(_variances, (bulk, folded))]).max(
        axis=0
    )
    tails = [_ess((split <= edge).astype(np.float32)) for edge in (low, high)]
    return rhat, _ess(bulk), np.minimum(*tails)


def mixing(draws: np.ndarray) -> Mixing:
    """The worst of `diagnose`. A chain that never moved is the worst case, not a missing one."""
    if not np.isfinite(draws).all() or not np.ptp(draws, axis=1).all():
        return Mixing(_STUCK, 0.0)
    with np.errstate(all="ignore"):
        parts = [diagnose(draws[..., at : at + 256]) for at in range(0, draws.shape[2], 256)]
    rhat, bulk, tail = (np.concatenate(figures) for figures in zip(*parts, strict=True))
    worst = min(float(np.nan_to_num(rhat, nan=_STUCK).max()), _STUCK)
    return Mixing(worst, float(np.nan_to_num(np.minimum(bulk, tail)).min()))
