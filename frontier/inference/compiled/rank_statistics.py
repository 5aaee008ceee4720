"""R-hat and effective sample sizes (Vehtari et al. 2021), one quantity after another."""

import math

import numpy as np

from frontier.inference.compiled.jit import ZERO, entry, kernel

# Beyond this lag, one pair of lags stands in for its neighbours, which saves time on stuck chains.
_EVERY_LAG_UP_TO = 256


@kernel
def _score(ordered: np.ndarray, order: np.ndarray, by_rank: np.ndarray, out: np.ndarray) -> None:
    """Give each draw the normal score of its rank. Ties share a mean rank, which may end in .5."""
    first = 0
    for last in range(len(ordered)):
        if last + 1 == len(ordered) or ordered[last + 1] > ordered[last]:
            for tied in range(first, last + 1):
                out[order[tied]] = by_rank[first + last]
            first = last + 1


@kernel
def _fold(
    ordered: np.ndarray, order: np.ndarray, distances: np.ndarray, distance_order: np.ndarray
) -> None:
    """Sort the distances from the median, by working outwards from it."""
    above = len(ordered) // 2
    below = above - 1
    median = (ordered[below] + ordered[above]) / 2
    for i in range(len(ordered)):
        down = median - ordered[below] if below >= 0 else math.inf
        up = ordered[above] - median if above < len(ordered) else math.inf
        goes_down = down < up
        distances[i] = min(down, up)
        distance_order[i] = order[below if goes_down else above]
        below -= goes_down
        above += not goes_down


@kernel
def _covariance(centred: np.ndarray, length: int, lag: int) -> float:
    """Return the autocovariance at ``lag`` within chains of this ``length``, stored end to end."""
    total = 0.0
    for first in range(0, len(centred), length):
        early, late, part = centred[first:], centred[first + lag :], np.float32(0)
        for i in range(length - lag):
            part += early[i] * late[i]
        total += float(part)
    return total / len(centred)


@kernel
def _centre(values: np.ndarray, length: int) -> tuple[float, float]:
    """Subtract each chain's mean in place, and return the within-chain and pooled variances."""
    chains, total, squares = len(values) // length, 0.0, 0.0
    for first in range(0, len(values), length):
        chain, mean = values[first:], 0.0
        for i in range(length):
            mean += chain[i] / length
        for i in range(length):
            chain[i] -= np.float32(mean)
        total += mean
        squares += mean * mean
    plain = _covariance(values, length, ZERO)
    between = (squares - total * total / chains) / (chains - 1)
    return plain * length / (length - 1), plain + between


@kernel
def _ess(centred: np.ndarray, length: int, within: float, pooled: float) -> float:
    """Return the effective sample size by Geyer's initial monotone sequence.

    This sums the autocorrelations in pairs of lags, for as long as those sums are positive.
    """
    autocorrelation_time, smallest_pair, lag = -1.0, math.inf, ZERO
    while lag < length:
        even = 1 - (within - _covariance(centred, length, lag)) / pooled if lag else 1.0
        odd = 1 - (within - _covariance(centred, length, lag + 1)) / pooled
        if not even + odd > 0 or lag + 4 >= length:
            autocorrelation_time += max(even, 0.0)
            break
        smallest_pair = min(smallest_pair, even + odd)
        pairs = min(1 + lag // _EVERY_LAG_UP_TO * 2, (length - 3 - lag) // 2)
        autocorrelation_time += 2 * smallest_pair * pairs
        lag += 2 * pairs
    return (
        len(centred) / max(autocorrelation_time, 1 / math.log10(len(centred)))
        if pooled > 0
        else 0.0
    )


@entry
def summarise(
    ordered: np.ndarray, order: np.ndarray, by_rank: np.ndarray, length: int, out: np.ndarray
) -> None:
    """Write each quantity's R-hat, bulk ESS and tail ESS to a row of ``out`` (quantity, 3).

    ``ordered`` (quantity, draw) holds the sorted draws. ``order`` holds their original indices in
    chains of this ``length``, stored end to end.
    """
    count = ordered.shape[1]
    values = np.empty(count, np.float32)
    distances, distance_order = np.empty(count, np.float64), np.empty(count, np.int64)
    for row in range(len(ordered)):
        _score(ordered[row], order[row], by_rank, values)
        within, pooled = _centre(values, length)
        out[row, 0] = math.sqrt(pooled / within)
        out[row, 1] = _ess(values, length, within, pooled)

        _fold(ordered[row], order[row], distances, distance_order)
        _score(distances, distance_order, by_rank, values)
        within, pooled = _centre(values, length)
        out[row, 0] = max(out[row, 0], math.sqrt(pooled / within))

        out[row, 2] = math.inf
        for share in (0.05, 0.95):
            limit = ordered[row, int(share * (count - 1))]
            for i in range(count):
                values[order[row, i]] = ordered[row, i] <= limit
            within, pooled = _centre(values, length)
            out[row, 2] = min(out[row, 2], _ess(values, length, within, pooled))
