"""Draws of a model's parameters, and their conversion to a `Posterior`."""

from typing import NamedTuple

import numpy as np

from frontier.fits.posterior import Component, Posterior
from frontier.models.model import Model
from frontier.models.terms import FrontierKind, Term

QUICK_DRAWS = 500
"""The number of draws that the quick fit and the baselines make."""


class Draws(NamedTuple):
    """The fields of a `Point` with the draws on a new first axis, one chain after another."""

    free: np.ndarray
    log_scales: np.ndarray
    log_dispersion: np.ndarray


def paired_normals(random: np.random.Generator, *shape: int) -> np.ndarray:
    """Return standard normal draws of shape (QUICK_DRAWS, *shape), in antithetic pairs.

    The pairing reduces the Monte Carlo error of medians and means.
    """
    half = random.standard_normal((QUICK_DRAWS // 2, 1, *shape))
    return np.concatenate([half, -half], axis=1).reshape(QUICK_DRAWS, *shape)


def _to_float32(values: np.ndarray | None) -> np.ndarray | None:
    return None if values is None else values.astype(np.float32)


def _component(model: Model, term: Term, coefficients: np.ndarray, scales: np.ndarray) -> Component:
    values = np.ascontiguousarray(model.part(coefficients, term))
    draws, populations, _ = values.shape
    first_penalty = next(penalty for penalty in model.penalties if penalty.term is term)
    return Component(
        term.name,
        term.role,
        age=term.age[None].astype(np.float32),
        time=term.time.astype(np.float32),
        coefficients=values.reshape(draws, populations, *term.shape),
        future_noise=_to_float32(term.future_noise),
        future_sd=None if term.future_noise is None else scales[:, first_penalty.scales],
    )


def _offset_component(offset: np.ndarray) -> Component:
    """Return the model's offset as a component. It is linear in time, so two functions suffice."""
    time = np.vander(np.arange(len(offset)), 2, increasing=True)
    age = np.column_stack([offset[0], offset[1] - offset[0]])
    return Component(
        "prior_mean",
        "common",
        age=age[None].astype(np.float32),
        time=time.astype(np.float32),
        coefficients=np.eye(2, dtype=np.float32)[None, None],
    )


def to_posterior(
    model: Model, draws: Draws, kind: FrontierKind, seed: int, chains: int = 1
) -> Posterior:
    """Return a posterior with one component for each term of the model, in single precision."""
    coefficients = model.constrain(draws.free) if model.positive.any() else draws.free
    coefficients = coefficients.astype(np.float32, copy=False)
    scales = np.exp(draws.log_scales).astype(np.float32)
    components = [_component(model, term, coefficients, scales) for term in model.terms]
    if model.offset is not None:
        components.append(_offset_component(model.offset))
    names = np.array(model.scale_names)
    return Posterior(
        components=tuple(components),
        log_dispersion=draws.log_dispersion.astype(np.float32),
        scales={name: scales[:, names == name] for name in dict.fromkeys(model.scale_names)},
        frontier_kind=kind,
        population_count=model.population_count,
        centre=int(np.flatnonzero(model.grid.fitted).mean()),
        seed=seed,
        chains=chains,
        entries=tuple(model.grid.observed.argmax(axis=1).tolist()) if kind == "leaders" else (),
    )
