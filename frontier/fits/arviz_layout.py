"""A Posterior as labelled arrays in ArviZ's layout, and back.

What varies by draw goes to the group ``posterior``, and the rest to ``constant_data``. An axis of
draws or populations that has length one is left out.
"""

from collections.abc import Mapping
from typing import Any, get_args

import numpy as np

from frontier.fits.component import Component
from frontier.fits.posterior import Posterior
from frontier.models.bases import HORIZON
from frontier.models.terms import FrontierKind, Role

Variables = dict[str, tuple[tuple[str, ...], np.ndarray]]
"""Each variable's dimensions and values, as xarray takes them."""
Arrays = Mapping[str, np.ndarray]


def describe_posterior(posterior: Posterior) -> dict[str, Any]:
    """What `from_groups` needs besides the arrays, as plain values."""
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
    length = posterior.draws // posterior.chains
    names = np.array(populations, dtype=object)
    drawn: Variables = {
        "chain": (("chain",), np.arange(posterior.chains)),
        "draw": (("draw",), np.arange(length)),
        "population": (("population",), names),
    }
    constant: Variables = {
        "population": (("population",), names),
        "year": (("year",), years),
        "age": (("age",), ages),
    }

    def put(name: str, values: np.ndarray, *dims: str) -> None:
        """``values`` has axes (draw or 1, population or 1, *dims)."""
        if values.shape[1] > 1:
            dims = ("population", *dims)
        else:
            values = values[:, 0]
        if len(values) > 1:
            by_chain = values.reshape(posterior.chains, length, *values.shape[1:])
            drawn[name] = ("chain", "draw", *dims), by_chain
        else:
            constant[name] = dims, values[0]

    put("log_dispersion", posterior.log_dispersion[:, None])
    for name, values in posterior.scales.items():
        put(f"sd_{name}", values)
    for part in posterior.components:
        time_function, age_function = f"{part.name}_time_function", f"{part.name}_age_function"
        row = "year_row" if part.smoother is None else "cohort_row"
        put(part.name, part.coefficients, time_function, age_function)
        put(f"{part.name}_age_basis", part.age[None], "age", age_function)
        constant[f"{part.name}_time_basis"] = (row, time_function), part.time
        if part.smoother is not None:
            constant[f"{part.name}_smoother"] = ("year", "from_year"), part.smoother
        if part.future_noise is not None and part.future_sd is not None:
            constant[f"{part.name}_future_noise"] = ("ahead", "innovation"), part.future_noise
            put(f"{part.name}_future_sd", part.future_sd)
    return {"posterior": drawn, "constant_data": constant}


class _Reader:
    """Takes arrays out of the two groups, and checks their shapes."""

    def __init__(self, groups: Mapping[str, Arrays], population_count: int) -> None:
        self.drawn, self.constant = groups["posterior"], groups["constant_data"]
        self.population_count = population_count
        self.draws = self.drawn["log_dispersion"].size

    def take(self, name: str, own_axes: int = 0) -> np.ndarray:
        """With axes (draw or 1, population or 1), and then its own."""
        if name in self.drawn:
            values = self.drawn[name].reshape(self.draws, *self.drawn[name].shape[2:])
        else:
            values = self.constant[name][None]
        if values.ndim == own_axes + 1:
            values = values[:, None]
        has_its_axes = values.ndim == own_axes + 2 and values.size > 0
        if not has_its_axes or values.shape[1] not in (1, self.population_count):
            raise ValueError(name)
        return values

    def component(self, name: str, role: Role) -> Component:
        year_count, age_count = len(self.constant["year"]), len(self.constant["age"])
        rows = year_count + HORIZON
        smoother, future_noise, future_sd = None, None, None
        if f"{name}_smoother" in self.constant:
            smoother = self.constant[f"{name}_smoother"].reshape(year_count, year_count)
            rows += age_count - 1
        if f"{name}_future_noise" in self.constant:
            future_noise = self.constant[f"{name}_future_noise"].reshape(HORIZON, HORIZON)
            future_sd = self.take(f"{name}_future_sd")

        coefficients = self.take(name, own_axes=2)
        age = self.take(f"{name}_age_basis", own_axes=2)[0]
        time = self.constant[f"{name}_time_basis"]
        time_functions, age_functions = coefficients.shape[2:]
        if time.shape != (rows, time_functions) or age.shape[1:] != (age_count, age_functions):
            raise ValueError(name)
        return Component(name, role, age, time, coefficients, future_noise, future_sd, smoother)


def from_groups(
    about: Mapping[str, Any], groups: Mapping[str, Arrays], population_count: int
) -> Posterior:
    """Raises ValueError, KeyError, TypeError or IndexError if the parts do not fit together."""
    reader = _Reader(groups, population_count)
    posterior = Posterior(
        components=tuple(reader.component(name, role) for name, role in about["components"]),
        log_dispersion=reader.take("log_dispersion")[:, 0],
        scales={name: reader.take(f"sd_{name}") for name in about["scales"]},
        frontier_kind=about["frontier_kind"],
        population_count=population_count,
        centre=int(about["centre"]),
        seed=int(about["seed"]),
        chains=int(about["chains"]),
        entries=tuple(map(int, about.get("entries", ()))),  # format 1 has none
    )
    is_sound = (
        posterior.frontier_kind in get_args(FrontierKind)
        and 0 <= posterior.centre < len(reader.constant["year"])
        and posterior.seed >= 0
        and len(posterior.entries) in (0, population_count)
        and min(posterior.entries, default=0) == 0
        and posterior.draws % posterior.chains == 0
    )
    if not is_sound:
        raise ValueError("description")
    return posterior
