"""The gradient and the Gauss-Newton precision matrix of a model's log posterior at a point."""

from itertools import combinations_with_replacement

import numpy as np

from frontier.inference.precision_factor import Precision
from frontier.inference.threads import for_each
from frontier.models.design import Design
from frontier.models.model import SOFTNESS, Model, Point

RoleSlopes = dict[str, np.ndarray]
"""The log rates' derivative with respect to each nonlinear role, as `Model.predict` returns it."""


def _gradient(
    model: Model, point: Point, cell_slopes: np.ndarray, role_slopes: RoleSlopes
) -> np.ndarray:
    """Return the gradient with respect to the constrained coefficients.

    ``cell_slopes`` is the log likelihood's derivative in each cell, shape (population, year, age).
    """
    coefficients = model.constrain(point.free)
    gradient = np.zeros(model.size)
    pooled_slopes = cell_slopes.sum(axis=0, keepdims=True)
    for design in model.designs:
        term = design.term
        if term.shared:
            slopes = pooled_slopes
        elif term.role in role_slopes:
            slopes = cell_slopes * role_slopes[term.role]
        else:
            slopes = cell_slopes
        model.part(gradient, term)[...] = design.project(slopes)
    for penalty, precision in model.precisions(point.log_scales):
        pull = penalty.pull(model.part(coefficients, penalty.term))
        model.part(gradient, penalty.term)[...] -= precision[:, None] * pull
    return gradient


def _precision(
    model: Model, point: Point, cell_weights: np.ndarray, role_slopes: RoleSlopes
) -> Precision:
    """Return the precision matrix of the constrained coefficients.

    ``cell_weights`` is the log likelihood's curvature in each cell, shape (population, year, age).
    """
    shared = np.zeros((1, model.shared_size, model.shared_size))
    cross = np.zeros((model.population_count, model.own_size, model.shared_size))
    own = np.zeros((model.population_count, model.own_size, model.own_size))
    pooled_weights = cell_weights.sum(axis=0, keepdims=True)
    weights_by_roles: dict[tuple[str, ...], np.ndarray] = {}

    def weights_for(*roles: str) -> np.ndarray:
        nonlinear = tuple(role for role in roles if role in role_slopes)
        if nonlinear not in weights_by_roles:
            weights = cell_weights
            for role in nonlinear:
                weights = weights * role_slopes[role]
            weights_by_roles[nonlinear] = weights
        return weights_by_roles[nonlinear]

    def fill(pair: tuple[Design, ...]) -> None:
        left, right = pair
        if left.term.shared:
            block, weights = shared, pooled_weights
        else:
            block = cross if right.term.shared else own
            weights = weights_for(left.term.role, right.term.role)
        rows, columns = model.places[left.term.name], model.places[right.term.name]
        block[:, rows, columns] = left.cross(right, weights)

    # Own terms come first, so these pairs fill the upper halves and the cross blocks.
    for_each(fill, combinations_with_replacement(model.designs, 2), model.own_size)

    for penalty, precision in model.precisions(point.log_scales):
        term = penalty.term
        block = shared if term.shared else own
        place = model.places[term.name]
        block[:, place, place] += precision[:, None, None] * penalty.pull(np.eye(term.size))
    return Precision(shared[0], cross, own)


def linearise(model: Model, point: Point, lift: float = 0.0) -> tuple[np.ndarray, Precision]:
    """Return the gradient and the precision matrix of the unconstrained coefficients.

    ``lift`` is an extra penalty on every positive coefficient. It shrinks the gaps, and so lifts
    the frontier.
    """
    log_rates, role_slopes = model.predict(model.constrain(point.free))
    cell_slopes, cell_weights = model.likelihood.derivatives(log_rates, point.log_dispersion)
    gradient = _gradient(model, point, cell_slopes, role_slopes)
    gradient -= (model.gap_pull + lift) * model.positive
    precision = _precision(model, point, cell_weights, role_slopes)
    if not model.positive.any():
        return gradient, precision

    # Apply the chain rule for the softplus. Its log Jacobian acts as a barrier at zero.
    stretch = model.stretch(point.free)
    gradient *= stretch
    barrier_slope = (1 - stretch) / SOFTNESS
    barrier_curvature = barrier_slope * np.maximum(1 / SOFTNESS, -gradient)
    own_stretch = stretch[model.shared_size :].reshape(-1, model.own_size, 1)
    own_curvature = barrier_curvature[model.shared_size :].reshape(-1, model.own_size)
    diagonal = np.arange(model.own_size)
    precision.cross[...] *= own_stretch
    precision.own[...] *= own_stretch * own_stretch.mT
    precision.own[:, diagonal, diagonal] += own_curvature
    return gradient + barrier_slope, precision
