"""Small models with awkward cells, each with its whitening and a few points to test it at."""

import numpy as np

from frontier.data.counts import TWO_SEXES
from frontier.inference.mode import find_mode
from frontier.inference.whitening import whiten
from frontier.models.grid import build_grid
from frontier.models.variants import VARIANTS, Bayesian
from tests.simulated import world

BAYESIAN = [name for name, variant in VARIANTS.items() if isinstance(variant, Bayesian)]
WITH_PROGRAM = [name for name in BAYESIAN if VARIANTS[name].program]

# Every variant is tested with one sex and no shock years. `anchored` also gets these pairs of
# sexes and shock years.
LAYOUTS = [(("female",), (1990, 1991)), (TWO_SEXES, ()), (TWO_SEXES, (1983, 1992, 1993))]


def cases(names):
    return [(name, ()) for name in names] + [("anchored", layout) for layout in LAYOUTS]


def prepared(name, sexes=("female",), shock_years=()):
    """Return a model, its whitening and four whitened points, shape (point, parameter).

    The counts have fractional deaths, a cell with no deaths, a cell with no exposure, a missing
    year and an excluded year.
    """
    counts = world(years=14, ages=(60, 81), size=2e4, sexes=sexes)[0]
    counts.deaths[...] *= 1.003
    counts.deaths[0, 0, 0, 0] = counts.exposure[1, 0, 2, 3] = 0
    counts.deaths[2, 0, -1] = counts.exposure[2, 0, -1] = np.nan
    variant = VARIANTS[name]
    model = variant.build(build_grid(counts, (1985,), shock_years))
    whitening = whiten(model, find_mode(model, variant.start(model)))
    return model, whitening, 0.5 * np.random.default_rng(0).standard_normal((4, whitening.size))
