"""The log posterior of the whitened parameters and its gradient, as the Stan programs define it.

A variable named ``d_x`` is the derivative of the log posterior with respect to ``x``.
"""

import math

import numpy as np

from frontier.inference.compiled import cells, coordinates, priors
from frontier.inference.compiled.jit import ZERO, inlined
from frontier.inference.compiled.layout import Hyper, Own, Shared
from frontier.inference.compiled.products import add, add_dots, add_rows, zeros
from frontier.inference.compiled.term_sums import add_up, project


@inlined
def evaluate(
    hyper: Hyper, shared: Shared, own: Own, white: np.ndarray, out: np.ndarray, gradient: bool
) -> float:
    """Compute either the log posterior at ``white`` or its gradient.

    If ``gradient`` is true, fill ``out`` with the gradient. Otherwise, fill it with the model's
    parameters and return the log posterior up to a constant. ``out`` must start as zeros.

    Each population's forward and reverse passes run together, while its matrices are in the cache.
    """
    populations, own_size = own.centre.shape
    shared_size, cell_count, age_count = len(shared.centre), len(shared.offset), own.age_count
    size, no_owner = shared_size + populations * own_size, ZERO

    log_hyper, precisions, tighter = coordinates.hyperparameters(
        hyper.centre, hyper.root, white[size:]
    )
    squares, d_tighter = zeros(len(precisions), precisions), zeros(len(precisions), precisions)
    dispersion = math.exp(log_hyper[-1])
    total, d_dispersion = cells.dispersion_terms(hyper.nodes, hyper.node_weights, log_hyper[-1])

    shared_move = coordinates.move(shared.dependence, no_owner, tighter, white[:shared_size])
    moved_shared = shared_move[0]
    total += shared_move[3]
    values, d_shared = zeros(shared_size, white), zeros(shared_size, white)
    add_dots(shared.root, moved_shared, values)
    add(shared.centre, values)
    priors.penalise(shared.penalties, no_owner, precisions, values, squares, d_shared)
    common, d_common = zeros(cell_count, white), zeros(cell_count, white)
    for i in range(cell_count):
        common[i] = shared.offset[i] - log_hyper[-1]
    add_up(shared.terms, values, common)
    if not gradient:
        add(values, out[:shared_size])

    has_deviation = len(own.gap.places) > 0
    growth, d_moved_shared = zeros(cell_count, white), zeros(shared_size, white)
    for c in range(populations):
        block = slice(shared_size + c * own_size, shared_size + (c + 1) * own_size)
        values, d_own = zeros(own_size, white), zeros(own_size, white)
        free_gaps, gap_growth = zeros(own_size, white), zeros(own_size, white)
        move_result = coordinates.move(own.dependence, c, tighter, white[block])
        add_dots(own.root[c], move_result[0], values)
        add_dots(own.response[c], moved_shared, values)
        add(own.centre[c], values)
        total += move_result[3] + priors.constrain(own.positive, own.gap_pull, values, free_gaps)
        total += coordinates.straighten(own.straightening, c, own.centre[c], values, gap_growth)
        priors.penalise(own.penalties, c, precisions, values, squares, d_own)

        log_rates = zeros(cell_count, white)
        add_up(own.linear, values, log_rates)
        gap, pattern = zeros(age_count, white), zeros(age_count, white)
        change = zeros(cell_count if has_deviation else 0, white)
        if has_deviation:
            add_up(own.gap, values, gap)
            add_up(own.change, values, change)
            add_up(own.pattern, values, pattern)
            cells.add_deviation(gap, change, pattern, growth, log_rates)
        deaths, exposure = own.deaths[c], own.exposure[c]
        if not gradient:
            total += cells.log_likelihood(log_rates, common, deaths, exposure, dispersion)
            priors.write_free(own.positive, values, free_gaps, out[block])
        else:
            d_dispersion += cells.likelihood_slopes(log_rates, common, deaths, exposure, dispersion)
            d_cells = log_rates
            add(d_cells, d_common)
            project(own.linear, d_cells, d_own)
            if has_deviation:
                d_gap, d_pattern = zeros(age_count, white), zeros(age_count, white)
                cells.deviation_slopes(gap, change, pattern, growth, d_cells, d_gap, d_pattern)
                project(own.gap, d_gap, d_own)
                project(own.change, change, d_own)
                project(own.pattern, d_pattern, d_own)
            coordinates.straighten_back(
                own.straightening, c, own.centre[c], values, gap_growth, d_own
            )
            priors.unconstrain_slopes(own.positive, own.gap_pull, free_gaps, d_own)
            d_moved = zeros(own_size, white)
            add_rows(d_own, own.root[c], d_moved)
            add_rows(d_own, own.response[c], d_moved_shared)
            coordinates.move_back(own.dependence, c, move_result, d_moved, out[block], d_tighter)

    d_hyper = zeros(len(log_hyper), log_hyper)
    total += priors.weigh_scales(hyper.scale_priors, log_hyper, squares, d_hyper)
    if not gradient:
        add(log_hyper, out[size:])
    else:
        project(shared.terms, d_common, d_shared)
        add_rows(d_shared, shared.root, d_moved_shared)
        coordinates.move_back(
            shared.dependence, no_owner, shared_move, d_moved_shared, out, d_tighter
        )
        d_hyper[-1] = d_dispersion
        coordinates.hyperparameters_back(hyper.root, tighter, d_tighter, d_hyper, out[size:])
    return total
