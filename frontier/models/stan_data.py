"""The data of the Stan programs, from a model and its whitening."""

from typing import Any

import numpy as np

from frontier.models.likelihood import LOG_DISPERSION_PRIOR
from frontier.models.model import SOFTNESS, Model
from frontier.models.whitening import Whitening

StanData = dict[str, Any]

_UNUSED = 1e30  # as an inverse exposure, it leaves a cell no say in the likelihood


def common_data(model: Model, whitening: Whitening) -> StanData:
    """What ``include/data.stan`` and ``include/shared_data.stan`` declare."""
    populations, years, ages = model.grid.deaths.shape
    exposure = model.grid.exposure.reshape(populations, -1)
    inverse = np.divide(1, exposure, out=np.full_like(exposure, _UNUSED), where=exposure > 0)
    data = {
        "n_ages": ages,
        "n_populations": populations,
        "n_years": years,
        "deaths": model.grid.deaths.reshape(populations, -1),
        "inverse_exposure": inverse,
        "log_exposure_total": -np.log(inverse).sum(),
        "n_nodes": len(model.likelihood.nodes),
        "nodes": model.likelihood.nodes,
        "node_weights": model.likelihood.weights,
        "log_dispersion_prior": LOG_DISPERSION_PRIOR,
        "n_shared": model.shared_size,
        "n_own": model.own_size,
        "n_scales": len(model.scale_names),
    }
    arrays = {k: v for k, v in vars(whitening).items() if isinstance(v, np.ndarray) and v.size}
    growth: Any = whitening.straightening.growth if whitening.straightening else []
    return data | arrays | {"growth": growth}


def paper_data(model: Model) -> StanData:
    """The bases of ``frontier.stan``, ``lee_carter_gap.stan`` and ``independent.stan``."""
    terms, count = {term.name: term for term in model.terms}, len(model.grid.years)
    walk = terms.get("period") or terms["gap_index"]
    data: StanData = {
        "n_frontier": terms["level"].size,
        "frontier_basis": terms["level"].age,
        "time": terms["slope"].time[:count, 0],
        "n_period": walk.size,
        "period_basis": walk.time[:count],
        "softness": SOFTNESS,
        "hold": model.hold,
        "is_surface": int("gap_surface" in terms),
    }
    if "gap" in terms:
        data |= {"n_country": terms["gap"].size, "country_basis": terms["gap"].age}
    if "gap_pattern" in terms:
        data["pattern_basis"] = terms["gap_pattern"].age
    elif changes := [term for term in model.terms if term.role == "change"]:
        time = np.hstack([term.time[:count] for term in changes])
        data |= {
            "n_change": time.shape[1],
            "change_time_basis": time,
            "change_age_basis": changes[0].age,
        }
    return data


def anchored_data(model: Model) -> StanData:
    """The bases and scale priors of ``anchored.stan``."""
    assert model.offset is not None
    terms, years = {term.name: term for term in model.terms}, len(model.grid.years)
    cohort = next(design for design in model.designs if design.term.by_cohort)
    prior, time = model.scale_prior, terms["departure"].time[:years]

    def in_time(functions: np.ndarray) -> np.ndarray:
        return np.linalg.lstsq(time, functions[:years])[0].T

    data: StanData = {
        "prior_mean": in_time(model.offset),
        "constant_in_time": in_time(terms["level"].time)[0],
        "line_in_time": in_time(terms["drift"].time)[0],
        "trend_in_time": in_time(terms["trend"].time),
        "n_cohort": cohort.size,
        "cohort_basis": np.tensordot(np.linalg.pinv(time), cohort.age, 1).reshape(-1, cohort.size),
        "period_basis": terms["period"].time[:years],
        "n_time": time.shape[1],
        "time_basis": time,
        "log_scale_mean": prior.power / prior.log_precision,
        "log_scale_sd": prior.log_precision**-0.5,
    }
    for name in ("level", "drift", "trend", "profile", "departure"):
        data |= {f"n_{name}": terms[name].age.shape[1], f"{name}_basis": terms[name].age}
    return data
