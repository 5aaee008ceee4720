"""A model and its whitening as the plain arrays that compiled code can take."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from frontier.inference.compiled.coordinates import (
    PriorDependence,
    StraighteningArrays,
    prior_dependence,
    straightening_arrays,
)
from frontier.inference.compiled.priors import Penalties, penalties, scale_priors
from frontier.inference.compiled.term_sums import TermSum, term_sum
from frontier.inference.whitening import Whitening
from frontier.models.model import Model
from frontier.models.terms import DEVIATION_ROLES, Role


class Hyper(NamedTuple):
    """The arrays for the log scales and the log dispersion, always in double precision."""

    centre: np.ndarray
    root: np.ndarray
    scale_priors: np.ndarray
    nodes: np.ndarray
    node_weights: np.ndarray


class Shared(NamedTuple):
    """The arrays for the shared coefficients. ``offset`` is the model's, shape (year x age,)."""

    centre: np.ndarray
    root: np.ndarray
    dependence: PriorDependence
    penalties: Penalties
    terms: TermSum
    offset: np.ndarray


class Own(NamedTuple):
    """The arrays for the populations' own coefficients and counts, with the population first.

    ``linear`` holds the terms that are not part of the deviation. ``gap`` and ``pattern`` are the
    same in every year, so they cover only one year.
    """

    centre: np.ndarray
    root: np.ndarray
    response: np.ndarray
    dependence: PriorDependence
    straightening: StraighteningArrays
    positive: np.ndarray
    gap_pull: float
    penalties: Penalties
    linear: TermSum
    gap: TermSum
    change: TermSum
    pattern: TermSum
    deaths: np.ndarray
    exposure: np.ndarray
    age_count: int


def lay_out(model: Model, whitening: Whitening, dtype: DTypeLike) -> tuple[Hyper, Shared, Own]:
    populations, years, ages = model.grid.deaths.shape

    def array(values: np.ndarray, *shape: int) -> np.ndarray:
        return np.ascontiguousarray(values.reshape(shape or values.shape), dtype)

    def with_role(role: Role, year_count: int) -> TermSum:
        return term_sum(
            model, [term for term in model.terms if term.role == role], year_count, dtype
        )

    linear = [term for term in model.terms if term.role not in DEVIATION_ROLES]
    hyper = Hyper(
        whitening.hyper_centre,
        whitening.hyper_root,
        scale_priors(model),
        model.likelihood.nodes,
        model.likelihood.weights,
    )
    shared = Shared(
        centre=array(whitening.centre[: model.shared_size]),
        root=array(whitening.shared_root),
        dependence=prior_dependence(model, whitening, dtype, shared=True),
        penalties=penalties(model, dtype, shared=True),
        terms=term_sum(model, [term for term in linear if term.shared], years, dtype),
        offset=array(np.zeros(years * ages) if model.offset is None else model.offset[:years], -1),
    )
    own = Own(
        centre=array(whitening.centre[model.shared_size :], populations, -1),
        root=array(whitening.own_root),
        response=array(whitening.own_response, populations, model.own_size, model.shared_size),
        dependence=prior_dependence(model, whitening, dtype, shared=False),
        straightening=straightening_arrays(model, whitening, dtype),
        positive=np.flatnonzero(model.positive[-model.own_size :]).astype(np.uint32),
        gap_pull=float(model.gap_pull),
        penalties=penalties(model, dtype, shared=False),
        linear=term_sum(model, [term for term in linear if not term.shared], years, dtype),
        gap=with_role("gap", 1),
        change=with_role("change", years),
        pattern=with_role("pattern", 1),
        deaths=array(model.grid.deaths, populations, -1),
        exposure=array(model.grid.exposure, populations, -1),
        age_count=ages,
    )
    return hyper, shared, own
