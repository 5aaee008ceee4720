"""Convert a Posterior to and from labelled arrays in ArviZ's layout.

Arrays that vary by draw go in the group ``posterior``, and the others in ``constant_data``. A draw
or population axis of length one is left out.
"""

from collections.abc import Mapping
from typing import Any, get_args

import numpy as np

from frontier.fits.component import Component, Variables
from frontier.fits.posterior import Posterior
from frontier.models.bases import HORIZON
from frontier.models.terms import FrontierKind, Role

Arrays = Mapping[str, np.ndarray]


def describe_posterior(posterior: Posterior) -> dict[str, Any]:
    """Return what `PosteriorReader` needs besides the arrays, as plain values."""
    return {
        "frontier_kind": posterior.frontier_kind,
        "centre": posterior.centre,
        "seed": posterior.seed,
        "chains": posterior.chains,
        "entries": list(posterior.entries),
        "scales": list(posterior.scales),
        "components": [[part.name, part.role] for part in posterior.components],
    }


def to_groups(
    posterior: Posterior, populations: tuple[str, ...], years: np.ndarray, ages: np.ndarray
) -> dict[str, Variables]:
    """Return the posterior's arrays, in the groups ``posterior`` and ``constant_data``."""
    chain_length = posterior.draws // posterior.chains
    names = np.array(populations, dtype=object)
    drawn: Variables = {
        "chain": (("chain",), np.arange(posterior.chains)),
        "draw": (("draw",), np.arange(chain_length)),
        "population": (("population",), names),
    }
    constant: Variables = {
        "population": (("population",), names),
        "year": (("year",), years),
        "age": (("age",), ages),
    }

    def put(name: str, values: np.ndarray, *dims: str) -> None:
        """Add an array of shape (draw or 1, population or 1, *dims) to the right group."""
        if values.shape[1] > 1:
            dims = ("population", *dims)
        else:
            values = values[:, 0]
        if len(values) > 1:
            by_chain = values.reshape(posterior.chains, chain_length, *values.shape[1:])
            drawn[name] = ("chain", "draw", *dims), by_chain
        else:
            constant[name] = dims, values[0]

    put("log_dispersion", posterior.log_dispersion[:, None])
    for name, values in posterior.scales.items():
        put(f"sd_{name}", values)
    for part in posterior.components:
        time_function, age_function = f"{part.name}_time_function", f"{part.name}_age_function"
        put(part.name, part.coefficients, time_function, age_function)
        put(f"{part.name}_age_basis", part.age[None], "age", age_function)
        constant |= part.time_arrays()
        if part.future_noise is not None and part.future_sd is not None:
            constant[f"{part.name}_future_noise"] = ("ahead", "innovation"), part.future_noise
            put(f"{part.name}_future_sd", part.future_sd)
    return {"posterior": drawn, "constant_data": constant}


class PosteriorReader:
    """Reads a posterior from the two groups, and checks the shapes of its arrays.

    Its methods raise ValueError, KeyError, TypeError or IndexError if the arrays are inconsistent.
    """

    def __init__(self, groups: Mapping[str, Arrays], population_count: int) -> None:
        self.drawn, self.constant = groups["posterior"], groups["constant_data"]
        self.population_count = population_count
        self.draws = self.drawn["log_dispersion"].size

    def take(self, name: str, own_axes: int = 0) -> np.ndarray:
        """Return an array with the axes (draw or 1, population or 1) and ``own_axes`` more."""
        if name in self.drawn:
            values = self.drawn[name].reshape(self.draws, *self.drawn[name].shape[2:])
        else:
            values = self.constant[name][None]
        if values.ndim == own_axes + 1:
            values = values[:, None]
        has_expected_axes = values.ndim == own_axes + 2 and values.size > 0
        if not has_expected_axes or values.shape[1] not in (1, self.population_count):
            raise ValueError(name)
        return values

    def component(self, name: str, role: Role, extra_rows: int = 0) -> Component:
        """Return one term, whose time basis has a row for each year and ``extra_rows`` more."""
        rows = len(self.constant["year"]) + HORIZON + extra_rows
        future_noise, future_sd = None, None
        if f"{name}_future_noise" in self.constant:
            future_noise = self.constant[f"{name}_future_noise"].reshape(HORIZON, HORIZON)
            future_sd = self.take(f"{name}_future_sd")

        coefficients = self.take(name, own_axes=2)
        age = self.take(f"{name}_age_basis", own_axes=2)[0]
        time = self.constant[f"{name}_time_basis"]
        time_functions, age_functions = coefficients.shape[2:]
        age_shape = len(self.constant["age"]), age_functions
        if time.shape != (rows, time_functions) or age.shape[1:] != age_shape:
            raise ValueError(name)
        return Component(name, role, age, time, coefficients, future_noise, future_sd)

    def posterior(self, about: Mapping[str, Any], kind: type[Posterior] = Posterior) -> Posterior:
        """Return the whole posterior. ``about`` is the result of `describe_posterior`."""
        posterior = kind(
            components=tuple(self.component(name, role) for name, role in about["components"]),
            log_dispersion=self.take("log_dispersion")[:, 0],
            scales={name: self.take(f"sd_{name}") for name in about["scales"]},
            frontier_kind=about["frontier_kind"],
            population_count=self.population_count,
            centre=int(about["centre"]),
            seed=int(about["seed"]),
            chains=int(about["chains"]),
            entries=tuple(map(int, about["entries"])),
        )
        is_valid = (
            posterior.frontier_kind in get_args(FrontierKind)
            and 0 <= posterior.centre < len(self.constant["year"])
            and posterior.seed >= 0
            and len(posterior.entries) in (0, self.population_count)
            and min(posterior.entries, default=0) == 0
            and posterior.draws % posterior.chains == 0
        )
        if not is_valid:
            raise ValueError("description")
        return posterior
