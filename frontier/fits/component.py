"""The posterior draws of one model term, and its forecast."""

import zlib
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from frontier.models.bases import HORIZON
from frontier.models.terms import Role

Variables = dict[str, tuple[tuple[str, ...], np.ndarray]]
"""Each variable's dimensions and values, as xarray takes them."""

# Drawing the noise is most of a forecast's work, so this many years of it are cached if small.
KEPT_YEARS = 56
_MAX_CACHED_PER_YEAR = 2500


def _normals(seed: tuple[int, ...], years: int, width: int) -> np.ndarray:
    """Return standard normals of shape (years, width). More years leave earlier rows unchanged."""
    return np.random.default_rng(list(seed)).standard_normal((years, width), np.float32)


_cached_normals = lru_cache(160)(_normals)


def of_population(values: np.ndarray, population: int, axis: int) -> np.ndarray:
    """Return one population's slice. An axis of length one is shared by all populations."""
    return np.asarray(values.swapaxes(0, axis)[population if values.shape[axis] > 1 else 0])


@dataclass(frozen=True, eq=False)
class Component:
    """The draws of one `Term`, with its bases, so that a saved fit needs no model code.

    Its methods take years and ages as positions on their axes, in increasing order.

    Attributes
    ----------
    age
        The age basis, of shape (population or 1, age, age function).
    time
        The time basis, of shape (year, time function). Its last `HORIZON` rows are the future.
    coefficients
        Shape (draw or 1, population or 1, time function, age function).
    future_sd
        Shape (draw or 1, population or 1): the size of the ``future_noise``.
    """

    name: str
    role: Role
    age: np.ndarray
    time: np.ndarray
    coefficients: np.ndarray
    future_noise: np.ndarray | None = None
    future_sd: np.ndarray | None = None

    @cached_property
    def is_constant(self) -> bool:
        """Whether the term is the same in every year."""
        return self.future_noise is None and bool((self.time == self.time[0]).all())

    def only(self, draws: np.ndarray) -> "Component":
        """Return the component with only the draws at these positions."""

        def thin(values: np.ndarray) -> np.ndarray:
            return values[draws] if len(values) > 1 else values

        future_sd = None if self.future_sd is None else thin(self.future_sd)
        return replace(self, coefficients=thin(self.coefficients), future_sd=future_sd)

    def age_basis(self, population: int) -> np.ndarray:
        return of_population(self.age, population, axis=0)

    def _new_noise(self, population: int, ahead: np.ndarray, draws: int, seed: int) -> np.ndarray:
        """Return the forecast's new noise, of shape (row, draw, age function).

        ``ahead`` is 0 in the first year of the forecast. The noise is seeded by the term and the
        population, so it is the same whatever else is requested.
        """
        assert self.future_noise is not None and self.future_sd is not None
        owner = population if self.coefficients.shape[1] > 1 else 0
        term_seed = seed, zlib.crc32(self.name.encode()), owner
        steps = ahead.max() + 1
        pairs = (draws + 1) // 2
        age_functions = self.age.shape[-1]
        if steps <= KEPT_YEARS and pairs * age_functions <= _MAX_CACHED_PER_YEAR:
            innovations = _cached_normals(term_seed, KEPT_YEARS, pairs * age_functions)[:steps]
        else:
            innovations = _normals(term_seed, steps, pairs * age_functions)
        in_future = (ahead >= 0)[:, None]
        weights = self.future_noise[np.maximum(ahead, 0), :steps] * in_future
        half = (weights.astype(np.float32) @ innovations).reshape(
            len(ahead), pairs, 1, age_functions
        )
        # Each pair of draws gets opposite (antithetic) noise, which steadies medians and means.
        paired = np.concatenate([half, -half], axis=2).reshape(len(ahead), -1, age_functions)
        return paired[:, :draws] * of_population(self.future_sd, population, axis=1)[:, None]

    def path(self, population: int, rows: np.ndarray, draws: int, seed: int | None) -> np.ndarray:
        """Return the age coefficients in these rows of the time basis.

        The result has shape (draw or 1, row, age function). If ``seed`` is None, no new noise is
        added, and the forecast is each draw's expected path.
        """
        coefficients = of_population(self.coefficients, population, axis=1)
        path = np.tensordot(self.time[rows], coefficients, axes=(1, 1))
        ahead = rows - (len(self.time) - HORIZON)
        if seed is not None and self.future_noise is not None and ahead.max() >= 0:
            path = path + self._new_noise(population, ahead, draws, seed)
        return path.transpose(1, 0, 2)

    def time_arrays(self) -> Variables:
        """Return the arrays that describe this term over time, as a saved fit labels them."""
        dims = "year_row", f"{self.name}_time_function"
        return {f"{self.name}_time_basis": (dims, self.time)}
