"""The baselines, Lee-Carter (1992) and Li-Lee (2005). Each sex is fitted alone.

Lee-Carter: log m = level_c(x) + pattern_c(x) index_c(t), each index a random walk with drift.
Li-Lee adds pattern(x) common_index(t), from the pooled counts, and each own index is an AR(1).
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from frontier.data.counts import TWO_SEXES
from frontier.fits.posterior import Component, Posterior
from frontier.inference.draws import QUICK_DRAWS, paired_normals
from frontier.models.bases import HORIZON, constant_in_time
from frontier.models.grid import Grid
from frontier.models.likelihood import LOG_DISPERSION_START, Likelihood

MAX_PERSISTENCE = 0.99
"""Li-Lee's own indices must revert, or the forecasts would not be coherent."""

_DEATHS_FOR_ZERO = 0.5
_FILLING_ROUNDS = 10  # each round fills missing cells with the fitted values, and fits again
_TINY = 1e-12  # avoids dividing by zero when an index is zero throughout


class _Factors(NamedTuple):
    """The factors of level(age) + pattern(age) index(year). The index is NaN in an empty year."""

    level: np.ndarray
    pattern: np.ndarray
    year_index: np.ndarray


def _log_rates(deaths: np.ndarray, exposure: np.ndarray) -> np.ndarray:
    """Return the observed log rates, with NaN in unused cells.

    A cell with no deaths is given half a death, or fewer if its rate would then exceed 1.
    """
    deaths = np.where(deaths > 0, deaths, np.minimum(_DEATHS_FOR_ZERO, exposure))
    return np.log(deaths / np.where(exposure > 0, exposure, np.nan))


def _decompose(values: np.ndarray) -> _Factors:
    """Fit the factors to ``values`` (year, age) by least squares.

    With no missing values, this is the singular value decomposition.
    """
    seen = np.isfinite(values)
    seen_ages, seen_years = seen.any(axis=0), seen.any(axis=1)
    level = np.nansum(values, axis=0) / np.maximum(seen.sum(axis=0), 1)
    ages = np.arange(len(level))
    level = np.interp(ages, ages[seen_ages], level[seen_ages])
    filled = np.where(seen, values, level)[seen_years]
    for _ in range(1 if seen[seen_years].all() else _FILLING_ROUNDS):
        level = filled.mean(axis=0)
        left, sizes, right = np.linalg.svd(filled - level, full_matrices=False)
        pattern, seen_index = right[0], left[:, 0] * sizes[0]
        filled = np.where(seen[seen_years], filled, level + np.outer(seen_index, pattern))
    index = np.full(len(values), np.nan)
    index[seen_years] = seen_index
    return _Factors(level, pattern, index)


def _simulate_index(index: np.ndarray, random: np.random.Generator, reverting: bool) -> np.ndarray:
    """Interpolate an index's gaps and simulate its future, shape (draw, year + HORIZON).

    From its last value it continues as an AR(1) process if ``reverting``, and otherwise as a random
    walk with uncertain drift.
    """
    known = np.flatnonzero(np.isfinite(index))
    values = index[known]
    if reverting:
        before, after = values[:-1], values[1:]
        persistence = np.clip(before @ after / (before @ before + _TINY), 0, MAX_PERSISTENCE)
        sd = np.std(after - persistence * before)
        drift = np.zeros(QUICK_DRAWS)
    else:
        persistence = 1.0
        gaps = np.diff(known)
        mean_step = (values[-1] - values[0]) / gaps.sum()
        sd = np.sqrt(((np.diff(values) - mean_step * gaps) ** 2 / gaps).sum() / (len(gaps) - 1))
        drift = mean_step + sd / np.sqrt(gaps.sum()) * paired_normals(random)

    year_count = len(index) + HORIZON
    paths = np.tile(np.interp(np.arange(year_count), known, values), (QUICK_DRAWS, 1))
    noise = sd * paired_normals(random, year_count)
    for year in range(known[-1] + 1, year_count):
        paths[:, year] = persistence * paths[:, year - 1] + drift + noise[:, year]
    return paths


def _index_component(name: str, patterns: list[np.ndarray], paths: list[np.ndarray]) -> Component:
    """Return pattern(age) index(year) as a component.

    Its time basis is the identity, so the coefficients are the simulated paths themselves.
    """
    return Component(
        name,
        "own",
        age=np.array(patterns, np.float32)[..., None],
        time=np.eye(paths[0].shape[1], dtype=np.float32),
        coefficients=np.stack(paths, axis=1, dtype=np.float32)[..., None],
    )


def _level_component(levels: list[np.ndarray], years: np.ndarray) -> Component:
    return Component(
        "level",
        "own",
        age=np.array(levels, np.float32)[..., None],
        time=constant_in_time(years).astype(np.float32),
        coefficients=np.ones((1, 1, 1, 1), np.float32),
    )


def _jump_off_component(grid: Grid, fitted: np.ndarray) -> Component:
    """Return a component that adds each population's last residuals to that and all later years."""
    jump_offs, steps = [], []
    for residuals in _log_rates(grid.deaths, grid.exposure) - fitted:
        last = np.flatnonzero(np.isfinite(residuals).any(axis=1))[-1]
        jump_offs.append(np.nan_to_num(residuals[last]))
        steps.append(np.arange(len(grid.years) + HORIZON)[None] >= last)
    return _index_component("jump_off", jump_offs, steps)


def _fit_one_sex(
    grid: Grid, random: np.random.Generator, coherent: bool, observed_jump_off: bool
) -> tuple[list[Component], np.ndarray]:
    """Return one sex's components and its fitted log rates (population, year, age)."""
    year_count = len(grid.years)
    components = []
    common = np.zeros((year_count, len(grid.ages)))
    if coherent:
        pooled = _decompose(_log_rates(grid.deaths.sum(axis=0), grid.exposure.sum(axis=0)))
        common_paths = _simulate_index(pooled.year_index, random, reverting=False)
        components.append(_index_component("common_index", [pooled.pattern], [common_paths]))
        common = np.outer(common_paths[0, :year_count], pooled.pattern)

    own = [_decompose(values) for values in _log_rates(grid.deaths, grid.exposure) - common]
    own_paths = [_simulate_index(factors.year_index, random, reverting=coherent) for factors in own]
    components.append(_index_component("index", [factors.pattern for factors in own], own_paths))
    components.append(_level_component([factors.level for factors in own], grid.years))

    own_fitted = [
        factors.level + np.outer(paths[0, :year_count], factors.pattern)
        for factors, paths in zip(own, own_paths, strict=True)
    ]
    fitted = common + np.stack(own_fitted)
    if observed_jump_off:
        components.append(_jump_off_component(grid, fitted))
    return components, fitted


def _on_both_sexes_axis(part: Component, sex: str) -> Component:
    """Extend one sex's component to the age axis of both sexes, with zeros for the other sex."""
    ages = [part.age * (name == sex) for name in TWO_SEXES]
    return replace(part, name=f"{part.name}_{sex}", age=np.concatenate(ages, axis=1))


def fit_baseline(
    grid: Grid, seed: int, coherent: bool, observed_jump_off: bool = False
) -> Posterior:
    """Fit Li-Lee if ``coherent`` is true, and Lee-Carter otherwise."""
    random = np.random.default_rng(seed)
    components, fitted = [], []
    for own in grid.by_sex:
        parts, log_rates = _fit_one_sex(own, random, coherent, observed_jump_off)
        if len(grid.sexes) > 1:
            parts = [_on_both_sexes_axis(part, own.sexes[0]) for part in parts]
        components += parts
        fitted.append(log_rates)
    # The residuals set the dispersion, which the intervals of observed rates need.
    log_dispersion, _ = Likelihood(grid).best_dispersion(np.dstack(fitted), LOG_DISPERSION_START)
    return Posterior(
        components=tuple(components),
        log_dispersion=np.full(QUICK_DRAWS, log_dispersion, np.float32),
        scales={},
        frontier_kind="none",
        population_count=len(grid.populations),
        centre=len(grid.years) // 2,
        seed=seed,
    )
