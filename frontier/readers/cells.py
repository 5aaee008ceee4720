"""A sheet's columns, and ways to look at them. Large files keep them as codes or Arrow's text."""

import re
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

Column: TypeAlias = np.ndarray | pd.Categorical | pd.arrays.ArrowExtensionArray
"""Floats; text and floats mixed, as objects; or only text."""

_SAMPLED = 200
_ROOM_BYTES = 100_000_000
_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d\s.,'’]*(?:[eE][-+]?\d+)?")


def require_room() -> None:
    """Arrow can end the process where memory runs out, so a MemoryError is raised before it does.

    The bytes are never touched, which costs nothing.
    """
    np.empty(_ROOM_BYTES, np.uint8)


def is_number(cell: object) -> bool:
    return bool(_NUMBER.fullmatch(str(cell)))


def coded(column: Column) -> tuple[np.ndarray, list[Any]]:
    """Each cell's place among the distinct ones, and those."""
    if isinstance(column, pd.Categorical):
        return column.codes, column.categories.tolist()
    codes, distinct = pd.factorize(column, use_na_sentinel=False)
    return codes, distinct.tolist()


def each(column: Column, parse: Callable[[Any], Any], dtype: type) -> np.ndarray:
    """Parse each distinct cell once."""
    codes, distinct = coded(column)
    return np.array([parse(cell) for cell in distinct], dtype=dtype)[codes]


def relabelled(column: Column, label: Callable[[Any], str]) -> pd.Categorical:
    """Each cell's new label. Cells that get the same one share a code."""
    codes, distinct = coded(column)
    new = pd.Categorical([label(cell) for cell in distinct])
    return pd.Categorical.from_codes(new.codes[codes], new.categories)


def as_text(column: Column) -> pa.ChunkedArray:
    """A cell that is already a float is null."""
    if isinstance(column, pd.Categorical):
        distinct = pa.array(column.categories.tolist(), pa.large_string())
        return pa.chunked_array([distinct.take(column.codes)])
    if isinstance(column, np.ndarray):
        texts = [cell if isinstance(cell, str) else None for cell in column.tolist()]
        return pa.chunked_array([pa.array(texts, pa.string())])
    return column.__arrow_array__()


def sample(column: Column) -> list[str]:
    """Cells from top to bottom, without the empty ones."""
    places = np.unique(np.linspace(0, len(column) - 1, _SAMPLED).astype(int))
    cells = (str(column[place]) for place in places.tolist())
    return [cell for cell in cells if cell not in ("", "nan")]


def holds_numbers(column: Column) -> bool:
    if isinstance(column, pd.Categorical | np.ndarray):
        return any(map(is_number, coded(column)[1]))
    return any(map(is_number, sample(column)))


def rough_numbers(column: Column) -> np.ndarray:
    """The first cells, good enough to tell what a column is. A mark before three digits is taken
    for a thousands mark."""
    numbers = []
    for cell in column[:_SAMPLED]:
        if isinstance(cell, str):
            plain = re.sub(r"(?<!^0)[ ,.'’](?=\d{3}(?!\d))", "", cell).replace(",", ".")
            cell = pd.to_numeric(plain, errors="coerce")
        numbers.append(cell)
    return np.array(numbers, float)
