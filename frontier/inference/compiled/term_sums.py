"""The sum of several terms over a population's cells, computed as one matrix product."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from frontier.inference.compiled.jit import kernel
from frontier.inference.compiled.products import add, add_dots, add_rows, zeros
from frontier.models.model import Model
from frontier.models.terms import Term


class TermSum(NamedTuple):
    """The bases of several terms. Each function is a row, stored once even if terms share it.

    A term with few time functions is a curve over age for each of the ``curve_times``, made from
    the ``curve_ages``. One with few age functions is a path through time for each of the
    ``path_ages``, made from the ``path_times``. The weights of each curve and then of each path
    lie end to end, and coefficient ``places[i]`` adds to weight ``slots[i]``.
    """

    curve_times: np.ndarray
    curve_ages: np.ndarray
    path_ages: np.ndarray
    path_times: np.ndarray
    places: np.ndarray
    slots: np.ndarray


def _distinct(bases: list[np.ndarray], length: int) -> tuple[np.ndarray, list[np.ndarray]]:
    """Return the bases' distinct functions (function, length), and each basis's rows among them."""
    row_of: dict[bytes, int] = {}
    rows = [
        np.array([row_of.setdefault(function.tobytes(), len(row_of)) for function in basis.T])
        for basis in (np.asarray(basis[:length], float) for basis in bases)
    ]
    return np.frombuffer(b"".join(row_of)).reshape(len(row_of), length), rows


def term_sum(model: Model, terms: list[Term], year_count: int, dtype: DTypeLike) -> TermSum:
    age_count = model.grid.deaths.shape[2]
    curves = [term for term in terms if term.shape[0] <= term.shape[1]]
    paths = [term for term in terms if term.shape[0] > term.shape[1]]
    curve_times, curve_rows = _distinct([term.time for term in curves], year_count)
    age, age_columns = _distinct([term.age for term in curves], age_count)
    path_ages, path_rows = _distinct([term.age for term in paths], age_count)
    time, time_columns = _distinct([term.time for term in paths], year_count)

    slots: list[int] = []
    for rows, columns in zip(curve_rows, age_columns, strict=True):
        slots += list(np.add.outer(rows * len(age), columns).flat)
    after_curves = len(curve_times) * len(age)
    for rows, columns in zip(path_rows, time_columns, strict=True):
        slots += list(after_curves + np.add.outer(columns, rows * len(time)).ravel())
    places = [place for term in curves + paths for place in np.r_[model.places[term.name]]]
    functions = [each.astype(dtype) for each in (curve_times, age, path_ages, time)]
    return TermSum._make([*functions, np.array(places, np.uint32), np.array(slots, np.uint32)])


@kernel
def add_up(terms: TermSum, coefficients: np.ndarray, cells: np.ndarray) -> None:
    """Add the terms to ``cells``, which run over age, then year."""
    curve_times, curve_ages, path_ages, path_times, places, slots = terms
    (curves, years), (paths, ages) = curve_times.shape, path_ages.shape
    first_path = curves * len(curve_ages)
    weights = zeros(first_path + paths * len(path_times), cells)
    for i in range(len(places)):
        weights[slots[i]] += coefficients[places[i]]

    # In each year, the cells are a weighted sum of the same few functions of age.
    by_age = zeros((curves + paths) * ages, cells).reshape((curves + paths, ages))
    by_year = zeros(years * (curves + paths), cells).reshape((years, curves + paths))
    for k in range(curves):
        add_rows(weights[k * len(curve_ages) :], curve_ages, by_age[k])
        for year in range(years):
            by_year[year, k] = curve_times[k, year]
    for k in range(paths):
        add(path_ages[k], by_age[curves + k])
        path = zeros(years, cells)
        add_rows(weights[first_path + k * len(path_times) :], path_times, path)
        for year in range(years):
            by_year[year, curves + k] = path[year]
    for year in range(years):
        add_rows(by_year[year], by_age, cells[year * ages : (year + 1) * ages])


@kernel
def project(terms: TermSum, d_cells: np.ndarray, d_coefficients: np.ndarray) -> None:
    """Apply the transpose of `add_up`, adding the cells' slopes to those of the coefficients."""
    curve_times, curve_ages, path_ages, path_times, places, slots = terms
    (curves, years), (paths, ages) = curve_times.shape, path_ages.shape
    first_path = curves * len(curve_ages)
    d_weights = zeros(first_path + paths * len(path_times), d_cells)
    slopes = d_cells.reshape((years, ages))
    for k in range(curves):
        d_curve = zeros(ages, d_cells)
        add_rows(curve_times[k], slopes, d_curve)
        add_dots(curve_ages, d_curve, d_weights[k * len(curve_ages) :])
    for k in range(paths):
        d_path = zeros(years, d_cells)
        add_dots(slopes, path_ages[k], d_path)
        add_dots(path_times, d_path, d_weights[first_path + k * len(path_times) :])
    for i in range(len(places)):
        d_coefficients[places[i]] += d_weights[slots[i]]
