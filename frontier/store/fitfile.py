"""A fit on disk: NetCDF in ArviZ's layout, with no pickles and no observed counts."""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from frontier.data import limits
from frontier.data.files import write_bytes
from frontier.errors import FrontierError
from frontier.models.labelled import from_groups, to_groups
from frontier.models.result import Fit

FORMAT_VERSION = 1
MAX_BYTES = 600 * 10**6
_GROUPS = ("posterior", "constant_data")


class NewerFormat(FrontierError):
    """A file that a later release wrote. It must be left as it is."""


def _rounded(values: np.ndarray) -> np.ndarray:
    """Draws on a grid of about a thousandth of their sd, which halves their compressed size."""
    step = 2.0 ** np.floor(np.log2(values.std(axis=(0, 1)) / 1000 + 1e-30))
    return np.asarray(np.round(values / step) * step, np.float32)


def to_bytes(fit: Fit, compact: bool = False) -> bytes:
    """The file's content. It is built in memory, because HDF5 copes badly with a full disk."""
    import h5netcdf

    about, groups = to_groups(fit)
    buffer = io.BytesIO()
    with h5netcdf.File(buffer, "w") as file:
        file.attrs.update(
            frontier_format_version=FORMAT_VERSION,
            frontier=json.dumps(about),
            description=fit.description,
            source=fit.source,
            verdict=str(fit.diagnostics),
        )
        for group_name, variables in groups.items():
            group = file.create_group(group_name)
            group.dimensions = {
                dim: size
                for dims, values in variables.values()
                for dim, size in zip(dims, values.shape, strict=True)
            }
            for name, (dims, values) in variables.items():
                options: dict[str, Any] = (
                    {"dtype": h5py.string_dtype()} if values.dtype == object else {}
                )
                if compact and values.ndim > 1:
                    options = {"compression": "gzip", "shuffle": True, "chunks": values.shape}
                    values = _rounded(values) if group_name == "posterior" else values
                group.create_variable(name, dims, data=values, **options)
    return buffer.getvalue()


def write_fit(fit: Fit, path: Path, compact: bool = False) -> None:
    write_bytes(path, to_bytes(fit, compact))


@contextmanager
def _opened(source: Path | bytes, name: str) -> Iterator[h5py.File]:
    try:
        with h5py.File(
            io.BytesIO(source) if isinstance(source, bytes) else source, locking=False
        ) as file:
            if int(np.ravel(file.attrs["frontier_format_version"])[0]) > FORMAT_VERSION:
                raise NewerFormat(f"{name} was saved by a newer Frontier. Upgrade to open it.")
            yield file
    except FrontierError:
        raise
    except (
        OSError,
        ValueError,
        KeyError,
        TypeError,
        IndexError,
        ArithmeticError,
        RuntimeError,
    ) as error:
        raise FrontierError(
            f"{name} is not a Frontier fit, or it is damaged. Fit it again."
        ) from error


def _own(parent: h5py.Group, name: str) -> Any:
    """A member that lives in this file. An uploaded one could point at the server's files."""
    if not isinstance(parent.get(name, getlink=True), h5py.HardLink):
        raise ValueError(name)
    member = parent[name]
    if isinstance(member, h5py.Dataset) and (member.external or member.is_virtual):
        raise ValueError(name)
    return member


def read_about(path: Path) -> dict[str, Any]:
    """A fit's description and settings, without its draws."""
    with _opened(path, str(path)) as file:
        return dict(json.loads(file.attrs["frontier"]), description=str(file.attrs["description"]))


def read_fit(source: Path | bytes, name: str = "") -> Fit:
    """Open a fit from anyone: only numbers and JSON are read, and their size is bounded."""
    with _opened(source, name or str(source)) as file:
        groups: dict[str, dict[str, np.ndarray]] = {}
        size = 0
        for group_name in _GROUPS:
            group, groups[group_name] = _own(file, group_name), {}
            for key in group:
                member = _own(group, key)
                if isinstance(member, h5py.Dataset) and member.dtype.kind in "fi":
                    size += max(member.nbytes, 8 * int(np.prod(member.chunks or 0)))
                    limits.check(size, MAX_BYTES, f"{name or source!s} holds over {{}} bytes")
                    if not np.isfinite(values := member[()]).all():
                        raise ValueError(key)
                    groups[group_name][key] = values
        return from_groups(json.loads(file.attrs["frontier"]), groups)
