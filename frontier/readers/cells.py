"""A sheet's columns, and functions that inspect them.

To save memory, the columns of a large file are categorical codes or Arrow strings.
"""

import re
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

Column: TypeAlias = np.ndarray | pd.Categorical | pd.arrays.ArrowExtensionArray
"""A column holds only floats, a mixture of text and floats (as objects), or only text."""

_SAMPLE_SIZE = 200
_FREE_BYTES_NEEDED = 100_000_000
_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d\s.,'’]*(?:[eE][-+]?\d+)?")


def require_free_memory() -> None:
    """Raise MemoryError if memory is nearly used up, before Arrow can crash the process.

    The trial array is never written to, so the check costs nothing.
    """
    np.empty(_FREE_BYTES_NEEDED, np.uint8)


def is_number(cell: object) -> bool:
    return bool(_NUMBER.fullmatch(str(cell)))


def factorize(column: Column) -> tuple[np.ndarray, list[Any]]:
    """Return each cell's index among the column's distinct values, and those values."""
    if isinstance(column, pd.Categorical):
        return column.codes, column.categories.tolist()
    codes, distinct = pd.factorize(column, use_na_sentinel=False)
    return codes, distinct.tolist()


def map_cells(column: Column, parse: Callable[[Any], Any], dtype: type) -> np.ndarray:
    """Return the result of ``parse`` for every cell, calling it once for each distinct value."""
    codes, distinct = factorize(column)
    return np.array([parse(cell) for cell in distinct], dtype=dtype)[codes]


def relabel(column: Column, label: Callable[[Any], str]) -> pd.Categorical:
    """Return the column with a new label for each cell. Equal labels share one code."""
    codes, distinct = factorize(column)
    new = pd.Categorical([label(cell) for cell in distinct])
    return pd.Categorical.from_codes(new.codes[codes], new.categories)


def as_text(column: Column) -> pa.ChunkedArray:
    """Return the column as Arrow strings, with null for a cell that is already a float."""
    if isinstance(column, pd.Categorical):
        distinct = pa.array(column.categories.tolist(), pa.large_string())
        return pa.chunked_array([distinct.take(column.codes)])
    if isinstance(column, np.ndarray):
        texts = [cell if isinstance(cell, str) else None for cell in column.tolist()]
        return pa.chunked_array([pa.array(texts, pa.string())])
    return column.__arrow_array__()


def sample(column: Column) -> list[str]:
    """Return evenly spaced cells from top to bottom, as text and without the empty ones."""
    rows = np.unique(np.linspace(0, len(column) - 1, _SAMPLE_SIZE).astype(int))
    cells = (str(column[row]) for row in rows.tolist())
    return [cell for cell in cells if cell not in ("", "nan")]


def has_numbers(column: Column) -> bool:
    if isinstance(column, pd.Categorical | np.ndarray):
        return any(map(is_number, factorize(column)[1]))
    return any(map(is_number, sample(column)))


def rough_numbers(column: Column) -> np.ndarray:
    """Return the first cells as numbers that are good enough to tell what the column holds.

    A separator before three digits is taken for a thousands mark.
    """
    numbers = []
    for cell in column[:_SAMPLE_SIZE]:
        if isinstance(cell, str):
            plain = re.sub(r"(?<!^0)[ ,.'’](?=\d{3}(?!\d))", "", cell).replace(",", ".")
            cell = pd.to_numeric(plain, errors="coerce")
        numbers.append(cell)
    return np.array(numbers, float)
