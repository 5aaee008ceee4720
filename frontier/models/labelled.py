"""A Fit as labelled arrays in ArviZ's layout and a plain description, and back."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from frontier.models.bases import HORIZON
from frontier.models.convergence import Sampling
from frontier.models.posterior import Component, Posterior
from frontier.models.result import Fit
from frontier.models.settings import FitSettings
from frontier.models.verdict import VERDICTS, Diagnostics

Groups = dict[str, dict[str, tuple[tuple[str, ...], np.ndarray]]]
_PLAIN = ("sex", "source", "simulated", "data_digest", "versions", "seconds")
_POSTERIOR = ("frontier_kind", "centre", "seed", "chains")


def to_groups(fit: Fit) -> tuple[dict[str, Any], Groups]:
    """What varies by draw goes to ``posterior``, and the rest to ``constant_data``."""
    posterior = fit.posterior
    length = posterior.draws // posterior.chains
    names = (("population",), np.array(fit.populations, dtype=object))
    groups: Groups = {
        "posterior": {
            "chain": (("chain",), np.arange(posterior.chains)),
            "draw": (("draw",), np.arange(length)),
            "population": names,
        },
        "constant_data": {
            "population": names,
            "year": (("year",), fit.years),
            "age": (("age",), fit.ages),
            "typical_exposure": (("population", "age"), fit.typical_exposure),
        },
    }

    def put(name: str, values: np.ndarray, *dims: str) -> None:
        """``values`` has axes (draw or 1, population or 1, *dims)."""
        values, dims = (
            (values, ("population", *dims)) if values.shape[1] > 1 else (values[:, 0], dims)
        )
        if len(values) > 1:
            by_chain = values.reshape(posterior.chains, length, *values.shape[1:])
            groups["posterior"][name] = ("chain", "draw", *dims), by_chain
        else:
            groups["constant_data"][name] = dims, values[0]

    put("log_dispersion", posterior.log_dispersion[:, None])
    for name, values in posterior.scales.items():
        put(f"sd_{name}", values)
    for part in posterior.components:
        time, age = f"{part.name}_time_function", f"{part.name}_age_function"
        rows = "year_row" if part.smoother is None else "cohort_row"
        put(part.name, part.coefficients, time, age)
        put(f"{part.name}_age_basis", part.age[None], "age", age)
        put(f"{part.name}_time_basis", part.time[None, None], rows, time)
        if part.smoother is not None:
            put(f"{part.name}_smoother", part.smoother[None, None], "year", "from_year")
        if part.shock is not None and part.scale is not None:
            put(f"{part.name}_future_noise", part.shock[None, None], "ahead", "innovation")
            put(f"{part.name}_future_sd", part.scale)
    about = {name: getattr(fit, name) for name in _PLAIN}
    about |= {name: getattr(posterior, name) for name in _POSTERIOR}
    about |= {
        "populations": fit.populations,
        "notices": fit.notices,
        "settings": asdict(fit.settings),
        "diagnostics": asdict(fit.diagnostics),
        "scales": list(posterior.scales),
        "components": [[part.name, part.role] for part in posterior.components],
    }
    return about, groups


def from_groups(about: Mapping[str, Any], groups: Mapping[str, Mapping[str, np.ndarray]]) -> Fit:
    """Raises ValueError, KeyError, TypeError or IndexError if the parts do not fit together."""
    drawn, constant = groups["posterior"], groups["constant_data"]
    populations = tuple(map(str, about["populations"]))
    years, ages = constant["year"].astype(int), constant["age"].astype(int)
    draws = drawn["log_dispersion"].size

    def take(name: str, axes: int) -> np.ndarray:
        values = (
            drawn[name].reshape(draws, *drawn[name].shape[2:])
            if name in drawn
            else constant[name][None]
        )
        values = values if values.ndim == axes + 2 else values[:, None]
        if (
            values.ndim != axes + 2
            or values.shape[1] not in (1, len(populations))
            or not values.size
        ):
            raise ValueError(name)
        return values

    components = []
    for name, role in about["components"]:
        smoother = constant.get(f"{name}_smoother")
        noisy = f"{name}_future_noise" in constant
        part = Component(
            name,
            role,
            age=take(f"{name}_age_basis", 2)[0],
            time=constant[f"{name}_time_basis"],
            coefficients=take(name, 2),
            shock=constant[f"{name}_future_noise"].reshape(HORIZON, HORIZON) if noisy else None,
            scale=take(f"{name}_future_sd", 0) if noisy else None,
            smoother=None if smoother is None else smoother.reshape(len(years), len(years)),
        )
        rows = len(years) + HORIZON + (0 if smoother is None else len(ages) - 1)
        functions = part.coefficients.shape[2:]
        if (*part.time.shape, *part.age.shape[1:]) != (rows, functions[0], len(ages), functions[1]):
            raise ValueError(name)
        components.append(part)
    posterior = Posterior(
        tuple(components),
        take("log_dispersion", 0)[:, 0],
        {name: take(f"sd_{name}", 0) for name in about["scales"]},
        about["frontier_kind"],
        len(populations),
        *(int(about[name]) for name in _POSTERIOR[1:]),
    )
    found = about["diagnostics"]
    checks = (
        posterior.frontier_kind in ("common", "envelope", "none"),
        0 <= posterior.centre < len(years)
        and posterior.seed >= 0
        and draws % posterior.chains == 0,
        (np.diff(years) == 1).all() and (np.diff(ages) == 1).all(),
        found["verdict"] in VERDICTS and about["sex"] in ("female", "male", "total"),
    )
    if not all(checks):
        raise ValueError("labels")
    sampling = Sampling(**found["sampling"]) if found["sampling"] else None
    return Fit(
        settings=FitSettings(**about["settings"]),
        populations=populations,
        sex=about["sex"],
        years=years,
        ages=ages,
        posterior=posterior,
        diagnostics=Diagnostics(
            None if found["gap"] is None else float(found["gap"]),
            sampling,
            found["verdict"],
            str(found["explanation"]),
        ),
        typical_exposure=constant["typical_exposure"].reshape(len(populations), len(ages)),
        source=str(about["source"]),
        simulated=bool(about["simulated"]),
        data_digest=str(about["data_digest"]),
        versions=dict(about["versions"]),
        seconds=float(about["seconds"]),
        notices=tuple(map(str, about["notices"])),
    )
