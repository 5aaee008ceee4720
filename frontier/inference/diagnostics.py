"""R-hat and effective sample sizes (Vehtari et al. 2021), for thousands of quantities at once."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from frontier.fits.sampling import Mixing

_STUCK_RHAT = 99.0
_VALUES_AT_ONCE = 100_000  # more would not fit in the processor's cache
_BLOM_OFFSET = 3 / 8  # rank r of n has the normal score of (r - 3/8) / (n + 1/4)


def _sort(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each row's sorted values and their original indices.

    Each index is stored in the last bits of its value, because sorting is far quicker than
    `np.argsort`.
    """
    last_bits = (1 << values.shape[1].bit_length()) - 1
    keys = values.astype(float, order="C").view(np.int64)
    keys &= ~last_bits
    keys |= np.arange(values.shape[1])
    keys.view(float).sort(axis=1)
    return (keys & ~last_bits).view(float), keys & last_bits


@lru_cache(maxsize=1)
def _scores_by_half_rank(count: int) -> np.ndarray:
    ranks = 1 + np.arange(2 * count - 1) / 2
    return np.asarray(ndtri((ranks - _BLOM_OFFSET) / (count + 1 - 2 * _BLOM_OFFSET)), np.float32)


def diagnose(draws: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each quantity's R-hat, bulk ESS and tail ESS, from draws (chain, draw, quantity).

    The figures match those of ArviZ, which handles one quantity at a time and would take longer
    than the fit.
    """
    from frontier.inference.compiled.rank_statistics import summarise

    _, length, quantities = draws.shape
    half = length // 2
    half_chains = np.concatenate([draws[:, :half], draws[:, -half:]])
    ordered, order = _sort(half_chains.reshape(-1, quantities).T)
    results = np.empty((quantities, 3))
    summarise(ordered, order, _scores_by_half_rank(order.shape[1]), half, results)
    return results[:, 0], results[:, 1], results[:, 2]


def compile_checks() -> None:
    """Make a first call, so that Numba compiles the diagnostics or loads them from its cache."""
    diagnose(np.arange(8.0).reshape(2, 4, 1))


def worst(results: list[Mixing]) -> Mixing:
    return Mixing(max(each.max_rhat for each in results), min(each.min_ess for each in results))


def mixing(draws: np.ndarray) -> Mixing:
    """Return the worst R-hat and ESS of any quantity, from draws (chain, draw, quantity).

    A chain that never moved gives the worst possible result rather than a missing value.
    """
    if not np.isfinite(draws).all() or not np.ptp(draws, axis=1).all():
        return Mixing(_STUCK_RHAT, 0.0)
    results, step = [], max(1, _VALUES_AT_ONCE // draws[..., 0].size)
    for first in range(0, draws.shape[2], step):
        rhat, bulk, tail = diagnose(draws[..., first : first + step])
        highest = float(np.nan_to_num(rhat, nan=_STUCK_RHAT).max())
        lowest = float(np.nan_to_num(np.minimum(bulk, tail)).min())
        results.append(Mixing(min(highest, _STUCK_RHAT), lowest))
    return worst(results)
