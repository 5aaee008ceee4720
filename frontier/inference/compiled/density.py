"""The log posterior of the white parameters, and its gradient: what the Stan programs compute.

A name that begins with ``in_`` is the slope of the log posterior in that thing.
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
    """Add the ``gradient`` to ``out``. Without it, add the parameters themselves, and return the
    log posterior up to a constant.

    Each population is taken there and back in turn, while its matrices are in the cache.
    """
    populations, own_size = own.centre.shape
    shared_size, cell_count, age_count = len(shared.centre), len(shared.offset), own.age_count
    size, only = shared_size + populations * own_size, ZERO

    log_hyper, precisions, tighter = coordinates.hyperparameters(
        hyper.centre, hyper.root, white[size:]
    )
    squares, in_tighter = zeros(len(precisions), precisions), zeros(len(precisions), precisions)
    dispersion = math.exp(log_hyper[-1])
    total, in_dispersion = cells.dispersion_terms(hyper.nodes, hyper.node_weights, log_hyper[-1])

    moving_shared = coordinates.move(shared.leaning, only, tighter, white[:shared_size])
    moved_shared = moving_shared[0]
    total += moving_shared[3]
    values, in_shared = zeros(shared_size, white), zeros(shared_size, white)
    add_dots(shared.root, moved_shared, values)
    add(shared.centre, values)
    priors.penalise(shared.penalties, only, precisions, values, squares, in_shared)
    common, in_common = zeros(cell_count, white), zeros(cell_count, white)
    for i in range(cell_count):
        common[i] = shared.offset[i] - log_hyper[-1]
    add_up(shared.terms, values, common)
    if not gradient:
        add(values, out[:shared_size])

    has_deviation = len(own.gap.places) > 0
    growth, in_moved_shared = zeros(cell_count, white), zeros(shared_size, white)
    for c in range(populations):
        block = slice(shared_size + c * own_size, shared_size + (c + 1) * own_size)
        values, in_own = zeros(own_size, white), zeros(own_size, white)
        free_gaps, grown = zeros(own_size, white), zeros(own_size, white)
        moving = coordinates.move(own.leaning, c, tighter, white[block])
        add_dots(own.root[c], moving[0], values)
        add_dots(own.response[c], moved_shared, values)
        add(own.centre[c], values)
        total += moving[3] + priors.constrain(own.positive, own.gap_pull, values, free_gaps)
        total += coordinates.straighten(own.bend, c, own.centre[c], values, grown)
        priors.penalise(own.penalties, c, precisions, values, squares, in_own)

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
            in_dispersion += cells.likelihood_slopes(
                log_rates, common, deaths, exposure, dispersion
            )
            in_cells = log_rates
            add(in_cells, in_common)
            project(own.linear, in_cells, in_own)
            if has_deviation:
                in_gap, in_pattern = zeros(age_count, white), zeros(age_count, white)
                cells.deviation_slopes(gap, change, pattern, growth, in_cells, in_gap, in_pattern)
                project(own.gap, in_gap, in_own)
                project(own.change, change, in_own)
                project(own.pattern, in_pattern, in_own)
            coordinates.straighten_back(own.bend, c, own.centre[c], values, grown, in_own)
            priors.unconstrain_slopes(own.positive, own.gap_pull, free_gaps, in_own)
            in_moved = zeros(own_size, white)
            add_rows(in_own, own.root[c], in_moved)
            add_rows(in_own, own.response[c], in_moved_shared)
            coordinates.move_back(own.leaning, c, moving, in_moved, out[block], in_tighter)

    in_hyper = zeros(len(log_hyper), log_hyper)
    total += priors.weigh_scales(hyper.scale_priors, log_hyper, squares, in_hyper)
    if not gradient:
        add(log_hyper, out[size:])
    else:
        project(shared.terms, in_common, in_shared)
        add_rows(in_shared, shared.root, in_moved_shared)
        coordinates.move_back(shared.leaning, only, moving_shared, in_moved_shared, out, in_tighter)
        in_hyper[-1] = in_dispersion
        coordinates.hyperparameters_back(hyper.root, tighter, in_tighter, in_hyper, out[size:])
    return total
