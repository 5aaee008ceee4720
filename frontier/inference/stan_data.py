"""The data of a Stan program, from a model and its whitening."""

from typing import Any

import numpy as np

from frontier.inference.whitening import Whitening
from frontier.models.likelihood import LOG_DISPERSION_MEAN, LOG_DISPERSION_SD
from frontier.models.model import Model
from frontier.models.variants import Bayesian

StanData = dict[str, Any]

_UNUSED = 1e30  # as an inverse exposure, this removes a cell's effect on the likelihood


def stan_data(model: Model, variant: Bayesian, whitening: Whitening) -> StanData:
    """Return the data for ``include/data.stan``, ``include/shared_data.stan`` and the variant."""
    populations, years, ages = model.grid.deaths.shape
    exposure = model.grid.exposure.reshape(populations, -1)
    inverse = np.divide(1, exposure, out=np.full_like(exposure, _UNUSED), where=exposure > 0)
    data: StanData = {
        "n_ages": ages,
        "n_populations": populations,
        "n_years": years,
        "deaths": model.grid.deaths.reshape(populations, -1),
        "inverse_exposure": inverse,
        "log_exposure_total": -np.log(inverse).sum(),
        "n_nodes": len(model.likelihood.nodes),
        "nodes": model.likelihood.nodes,
        "node_weights": model.likelihood.weights,
        "log_dispersion_mean": LOG_DISPERSION_MEAN,
        "log_dispersion_sd": LOG_DISPERSION_SD,
        "n_shared": model.shared_size,
        "n_own": model.own_size,
        "n_scales": len(model.scale_names),
        "centre": whitening.centre,
        "hyper_centre": whitening.hyper_centre,
        "hyper_root": whitening.hyper_root,
        "prior_share": whitening.prior_share,
        "prior_pull": whitening.prior_pull,
        "own_root": whitening.own_root,
        "growth": whitening.straightening.growth if whitening.straightening else [],
    }
    if model.shared_size:
        data["shared_root"] = whitening.shared_root
        data["own_response"] = whitening.own_response
    return data | variant.stan_data(model)
