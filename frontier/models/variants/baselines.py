"""Lee-Carter (1992) and Li-Lee (2005), the usual yardsticks. Both jump off from fitted rates."""

import numpy as np

from frontier.models.bases import HORIZON
from frontier.models.grid import Grid
from frontier.models.laplace import DRAWS, paired_normals
from frontier.models.likelihood import Likelihood
from frontier.models.posterior import Component, Posterior

MAX_PERSISTENCE = 0.99
"""Li-Lee's own indices must revert, or the forecasts would not be coherent."""


def _log_rates(deaths: np.ndarray, exposure: np.ndarray) -> np.ndarray:
    """NaN in unused cells. A cell with no deaths counts half a death, but a rate of at most 1."""
    floor = np.minimum(0.5, exposure)
    return np.log(np.where(deaths > 0, deaths, floor) / np.where(exposure > 0, exposure, np.nan))


def _decompose(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Least squares for level(age) + pattern(age) index(year), on (year, age) values with gaps.

    Without gaps this is the singular value decomposition. A year with no data has index NaN.
    """
    seen = np.isfinite(values)
    level = np.nansum(values, axis=0) / np.maximum(seen.sum(axis=0), 1)
    ages = np.arange(len(level))
    level = np.interp(ages, ages[seen.any(axis=0)], level[seen.any(axis=0)])
    rows = seen.any(axis=1)
    filled = np.where(seen, values, level)[rows]
    for _ in range(1 if seen[rows].all() else 10):
        level = filled.mean(axis=0)
        left, sizes, right = np.linalg.svd(filled - level, full_matrices=False)
        filled = np.where(seen[rows], filled, level + np.outer(left[:, 0] * sizes[0], right[0]))
    index = np.full(len(values), np.nan)
    index[rows] = left[:, 0] * sizes[0]
    return level, right[0], index


def _paths(index: np.ndarray, random: np.random.Generator, reverting: bool) -> np.ndarray:
    """An index with its gaps bridged, then simulated from its last value: (draw, year).

    It goes on as an AR(1) if ``reverting``, and as a random walk with uncertain drift if not.
    """
    known = np.flatnonzero(np.isfinite(index))
    values, last = index[known], known[-1]
    if reverting:
        before, after = values[:-1], values[1:]
        persistence = np.clip(before @ after / (before @ before + 1e-12), 0, MAX_PERSISTENCE)
        drift, sd = np.zeros(DRAWS), np.std(after - persistence * before)
    else:
        gaps, persistence = np.diff(known), 1.0
        mean = (values[-1] - values[0]) / gaps.sum()
        sd = np.sqrt(((np.diff(values) - mean * gaps) ** 2 / gaps).sum() / (len(gaps) - 1))
        drift = mean + sd / np.sqrt(gaps.sum()) * paired_normals(random)
    paths = np.tile(np.interp(np.arange(len(index) + HORIZON), known, values), (DRAWS, 1))
    noise = sd * paired_normals(random, paths.shape[1])
    for year in range(last + 1, paths.shape[1]):
        paths[:, year] = persistence * paths[:, year - 1] + drift + noise[:, year]
    return paths


def _factor(name: str, patterns: list[np.ndarray], paths: list[np.ndarray]) -> Component:
    time = np.eye(paths[0].shape[1], dtype=np.float32)
    coefficients = np.stack(paths, axis=1, dtype=np.float32)[..., None]
    return Component(name, "own", np.array(patterns, np.float32)[..., None], time, coefficients)


def _fit(grid: Grid, seed: int, coherent: bool) -> Posterior:
    random, count = np.random.default_rng(seed), len(grid.years)
    components = []
    common: np.ndarray = np.zeros(())
    if coherent:
        _, pattern, index = _decompose(_log_rates(grid.deaths.sum(0), grid.exposure.sum(0)))
        paths = _paths(index, random, reverting=False)
        components.append(_factor("common_index", [pattern], [paths]))
        common = np.outer(paths[0, :count], pattern)
    levels, patterns, indices = zip(
        *map(_decompose, _log_rates(grid.deaths, grid.exposure) - common), strict=True
    )
    own = [_paths(index, random, reverting=coherent) for index in indices]
    always, one = np.ones((count + HORIZON, 1), np.float32), np.ones((1, 1, 1, 1), np.float32)
    components += [
        _factor("index", list(patterns), own),
        Component("level", "own", np.array(levels, np.float32)[..., None], always, one),
    ]

    # What the factors miss is noise, for the intervals of observed rates.
    fitted = common + np.stack(
        [a + np.outer(k[0, :count], b) for a, b, k in zip(levels, patterns, own, strict=True)]
    )
    log_dispersion, _ = Likelihood(grid).best_dispersion(fitted, 5.0)
    return Posterior(
        components=tuple(components),
        log_dispersion=np.full(DRAWS, log_dispersion, np.float32),
        scales={},
        frontier_kind="none",
        population_count=len(grid.populations),
        centre=count // 2,
        seed=seed,
    )


def lee_carter(grid: Grid, seed: int) -> Posterior:
    """log m = a_c(x) + b_c(x) k_c(t), each k a random walk with drift."""
    return _fit(grid, seed, coherent=False)


def li_lee(grid: Grid, seed: int) -> Posterior:
    """log m = a_c(x) + B(x) K(t) + b_c(x) k_c(t): K from the pooled counts, each k an AR(1)."""
    return _fit(grid, seed, coherent=True)
