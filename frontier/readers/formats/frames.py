"""DataFrames, and Parquet files."""

import io

import numpy as np
import pandas as pd

from frontier.data import limits
from frontier.errors import FrontierError
from frontier.readers import labels
from frontier.readers.sheet import NoTable, Sheet


def _cells(column: pd.Series) -> np.ndarray:
    """Floats as they are, and anything else as text."""
    if pd.api.types.is_float_dtype(column):
        return column.to_numpy(float, na_value=np.nan)
    return column.astype(object).where(column.notna(), "").astype(str).to_numpy(object)


def frame_sheet(name: str, frame: pd.DataFrame) -> Sheet:
    """The index counts as columns if it is named, or if the table has years across."""
    limits.check(frame.size, limits.MAX_CELLS, f"{name} has {{}} cells")
    if frame.empty:
        raise NoTable(f"{name} has no rows.")
    if any(frame.index.names) or all(labels.parse_year(column) for column in frame.columns):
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
        file = pq.ParquetFile(io.BytesIO(content))
        cells = file.metadata.num_rows * file.metadata.num_columns
        limits.check(cells, limits.MAX_CELLS, f"{name} has {{}} cells")
        return frame_sheet(name, file.read().to_pandas())
    except (pa.ArrowException, OSError) as error:
        raise FrontierError(f"{name} is a damaged or truncated Parquet file.") from error
