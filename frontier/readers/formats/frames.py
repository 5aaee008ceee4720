"""Reading DataFrames, and Parquet and Stata files by way of DataFrames."""

import io
import warnings

import numpy as np
import pandas as pd

from frontier.data import limits
from frontier.notices.errors import FrontierError
from frontier.readers.cells import Column, relabel
from frontier.readers.language.dates import parse_year
from frontier.readers.sheet import NoTable, Sheet

_STATA_ROWS_AT_ONCE = 100_000


def _cells(column: pd.Series) -> Column:
    """Return a column of floats unchanged, and any other column as text."""
    if pd.api.types.is_float_dtype(column):
        return column.to_numpy(float, na_value=np.nan)
    cells = column.astype(str).mask(column.isna()) if column.dtype == object else column
    codes, distinct = pd.factorize(cells)
    texts = [*map(str, distinct), ""]  # a missing cell's code is -1
    return relabel(codes, texts.__getitem__)


def frame_sheet(name: str, frame: pd.DataFrame) -> Sheet:
    """Return a DataFrame as a sheet.

    The index counts as columns if it is named, or if every column's header is a year.
    """
    limits.check(frame.size, limits.MAX_CELLS, f"{name} has {{}} cells")
    if frame.empty:
        raise NoTable(f"{name} has no rows.")
    if any(frame.index.names) or all(parse_year(column) for column in frame.columns):
        frame = frame.reset_index(names=[level or "age" for level in frame.index.names])
    return Sheet(
        name,
        header=list(map(str, frame.columns)),
        columns=[_cells(column) for _, column in frame.items()],
        lines=np.arange(len(frame)) + 1,
    )


def parquet_sheet(name: str, content: bytes) -> Sheet:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        metadata = pq.read_metadata(io.BytesIO(content))
        limits.check(
            metadata.num_rows * metadata.num_columns, limits.MAX_CELLS, f"{name} has {{}} cells"
        )
        limits.check(metadata.num_rows, limits.MAX_ROWS, f"{name} has {{}} rows")
        file = pq.ParquetFile(io.BytesIO(content), read_dictionary=metadata.schema.names)
        return frame_sheet(name, file.read().to_pandas())
    except MemoryError:
        raise
    except (pa.ArrowException, OSError) as error:
        raise FrontierError(f"{name} is a damaged or truncated Parquet file.") from error


def stata_sheet(name: str, content: bytes) -> Sheet:
    """Return a Stata file as a sheet, with value labels in place of their codes."""
    parts, cells = [], 0
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            pd.read_stata(io.BytesIO(content), chunksize=_STATA_ROWS_AT_ONCE) as reader,
        ):
            for part in reader:
                parts.append(part)
                cells += part.size
                limits.check(cells, limits.max_object_cells(), f"{name} has at least {{}} cells")
    except (FrontierError, MemoryError):
        raise
    except Exception as error:  # pandas can raise almost anything for a damaged file
        raise FrontierError(f"{name} is a damaged or truncated Stata file.") from error
    return frame_sheet(name, pd.concat(parts, ignore_index=True) if parts else pd.DataFrame())
