"""The data of the Stan programs, from a model and its whitening."""

from dataclasses import asdict
from typing import Any

import numpy as np

from frontier.models.likelihood import LOG_DISPERSION_PRIOR
from frontier.models.model import SOFTNESS, Model
from frontier.models.terms import cohort_index
from frontier.models.whitening import Whitening

StanData = dict[str, Any]

_UNUSED = 1e30  # as an inverse exposure, it leaves a cell no say in the likelihood


def _cells(values: np.ndarray) -> np.ndarray:
    """From (population, year, age) to Stan's order: age fastest, then population, then year."""
    return values.transpose(1, 0, 2).ravel()


def _index(model: Model, table: np.ndarray) -> np.ndarray:
    """Stan's one-based index for each cell, from one that broadcasts over the grid."""
    return _cells(np.broadcast_to(table, model.grid.deaths.shape)) + 1


def common_data(model: Model, whitening: Whitening) -> StanData:
    """What ``include/data.stan`` declares, and the index arrays."""
    populations, years, ages = model.grid.deaths.shape
    exposure = _cells(model.grid.exposure)
    inverse = np.divide(1, exposure, out=np.full_like(exposure, _UNUSED), where=exposure > 0)
    data = {
        "n_ages": ages,
        "n_populations": populations,
        "n_years": years,
        "deaths": _cells(model.grid.deaths),
        "inverse_exposure": inverse,
        "log_exposure_total": -np.log(inverse).sum(),
        "n_nodes": len(model.likelihood.nodes),
        "nodes": model.likelihood.nodes,
        "node_weights": model.likelihood.weights,
        "log_dispersion_prior": LOG_DISPERSION_PRIOR,
        "n_shared": model.shared_size,
        "n_own": model.own_size,
        "n_scales": len(model.scale_names),
        "age_of": np.tile(np.arange(ages), populations) + 1,
        "population_of": np.repeat(np.arange(populations), ages) + 1,
        "period_of": np.repeat(np.arange(populations * years), ages) + 1,
    }
    return data | {name: value for name, value in asdict(whitening).items() if value.size}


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
    terms, (populations, years, ages) = {t.name: t for t in model.terms}, model.grid.deaths.shape
    cohort = terms["cohort"]
    births = cohort_index(np.arange(years), np.arange(ages), ages)
    prior = model.scale_prior
    data: StanData = {
        "prior_mean": model.offset[:years].T,
        "time": terms["drift"].time[:years, 0],
        "n_cohort": cohort.size,
        "cohort_basis": cohort.time[: years + ages - 1],
        "cohort_strength": np.tile(cohort.age[:, 0], populations * years),
        "common_of": _index(model, np.arange(years * ages).reshape(years, ages)),
        "cohort_of": _index(model, births + (years + ages - 1) * np.arange(populations)[:, None, None]),
        "period_basis": terms["period"].time[:years],
        "n_time": terms["trend"].time.shape[1],
        "trend_time_basis": terms["trend"].time[:years],
        "departure_time_basis": terms["departure"].time[:years],
        "log_scale_mean": prior.power / prior.log_precision,
        "log_scale_sd": prior.log_precision**-0.5,
    }
    for name in ("level", "drift", "trend", "profile", "departure"):
        data |= {f"n_{name}": terms[name].age.shape[1], f"{name}_basis": terms[name].age}
    return data
