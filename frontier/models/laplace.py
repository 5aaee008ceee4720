"""The quick fit: Gaussian draws around the mode. Also the step from draws to a Posterior."""

import numpy as np

from frontier.models.mode import Mode
from frontier.models.model import Model
from frontier.models.posterior import Component, FrontierKind, Posterior

DRAWS = 500


def paired_normals(random: np.random.Generator, *shape: int) -> np.ndarray:
    """`DRAWS` standard normal draws in opposite pairs, which steadies medians and means."""
    half = random.standard_normal((DRAWS // 2, 1, *shape))
    return np.concatenate([half, -half], axis=1).reshape(DRAWS, *shape)


def laplace_draws(model: Model, mode: Mode, seed: int) -> tuple[np.ndarray, ...]:
    """Free coefficients, log scales (held at their mode) and log dispersion, by draw."""
    random = np.random.default_rng(seed)
    offsets = mode.factor.colour(random.standard_normal((DRAWS // 2, model.size)))
    free = np.empty((DRAWS, model.size))
    free[0::2], free[1::2] = mode.point.free + offsets, mode.point.free - offsets
    log_dispersion = mode.point.log_dispersion + mode.dispersion_sd * paired_normals(random)
    return free, np.tile(mode.point.log_scales, (DRAWS, 1)), log_dispersion


def _single(values: np.ndarray | None) -> np.ndarray | None:
    return None if values is None else values.astype(np.float32)


def to_posterior(
    model: Model, draws: tuple[np.ndarray, ...], kind: FrontierKind, seed: int, chains: int = 1
) -> Posterior:
    """Split draws of the free coefficients, log scales and log dispersion into components."""
    free, log_scales, log_dispersion = draws
    coefficients = model.constrain(free).astype(np.float32)
    scales = np.exp(log_scales).astype(np.float32)
    components = []
    for term in model.terms:
        values = model.part(coefficients, term)
        first = next(group for group in model.groups if group.term is term)
        components.append(
            Component(
                term.name,
                term.role,
                term.age[None].astype(np.float32),
                term.time.astype(np.float32),
                np.ascontiguousarray(values).reshape(*values.shape[:2], *term.shape),
                shock=_single(term.shock),
                scale=None if term.shock is None else scales[:, first.scales],
                smoother=_single(term.smoother),
            )
        )
    if model.offset is not None:
        # The offset is linear in time, so two functions carry it exactly.
        time = np.vander(np.arange(len(model.offset)), 2, increasing=True)
        age = np.column_stack([model.offset[0], model.offset[1] - model.offset[0]])
        known = (values.astype(np.float32) for values in (age[None], time, np.eye(2)[None, None]))
        components.append(Component("prior_mean", "common", *known))
    names = np.array(model.scale_names)
    return Posterior(
        components=tuple(components),
        log_dispersion=log_dispersion.astype(np.float32),
        scales={name: scales[:, names == name] for name in dict.fromkeys(model.scale_names)},
        frontier_kind=kind,
        population_count=model.populations,
        centre=int(np.flatnonzero(model.grid.fitted).mean()),
        seed=seed,
        chains=chains,
    )
