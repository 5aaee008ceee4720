"""The quick fit: Gaussian draws around the mode."""

import numpy as np

from frontier.inference.draws import QUICK_DRAWS, Draws, paired_normals
from frontier.inference.mode import Mode
from frontier.models.model import Model


def laplace_draws(model: Model, mode: Mode, seed: int) -> Draws:
    """Draw from the normal approximation in antithetic pairs, with the scales at their mode."""
    random, centre = np.random.default_rng(seed), mode.point
    offsets = mode.factor.colour(random.standard_normal((QUICK_DRAWS // 2, model.size)))
    free = np.empty((QUICK_DRAWS, model.size))
    free[0::2] = centre.free + offsets
    free[1::2] = centre.free - offsets
    return Draws(
        free=free,
        log_scales=np.tile(centre.log_scales, (QUICK_DRAWS, 1)),
        log_dispersion=centre.log_dispersion + mode.dispersion_sd * paired_normals(random),
    )
