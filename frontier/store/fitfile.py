"""A fit on disk: NetCDF in ArviZ's layout, with no pickles and no observed counts."""

import io
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from frontier.data import limits
from frontier.data.counts import BOTH, SEXES, sexes_of
from frontier.fits.arviz_layout import Arrays, describe_posterior
from frontier.fits.fit import Fit
from frontier.fits.sampling import Sampling
from frontier.fits.settings import FitSettings
from frontier.fits.verdict import Diagnostics, diagnostics_from
from frontier.notices.errors import FrontierError
from frontier.notices.notice import from_records, to_records
from frontier.store.legacy import fits as legacy
from frontier.system import files
from frontier.system.atomic import write_bytes

FORMAT_VERSION = 4
MAX_BYTES = 600 * 10**6
_WIDEST_NUMBER = 8  # bytes
_GROUPS = ("posterior", "constant_data")
_DAMAGE_ERRORS = (
    OSError,
    ValueError,
    KeyError,
    TypeError,
    IndexError,
    ArithmeticError,
    RuntimeError,
)


class NewerFormat(FrontierError):
    """The file was written by a later release of Frontier, and must be left as it is."""


def _describe(fit: Fit) -> dict[str, Any]:
    """Return everything about a fit except its arrays, as values that JSON can hold."""
    return {
        "populations": fit.populations,
        "sex": fit.sex,
        "source": fit.source,
        "simulated": fit.simulated,
        "data_digest": fit.data_digest,
        "versions": fit.versions,
        "seconds": fit.seconds,
        "notices": to_records(fit.notices),
        "settings": asdict(fit.settings),
        "diagnostics": asdict(fit.diagnostics) | {"findings": to_records(fit.diagnostics.findings)},
        **describe_posterior(fit.posterior),
    }


def _diagnostics(saved: Mapping[str, Any]) -> Diagnostics:
    diagnostics = diagnostics_from(
        from_records(saved["findings"]),
        gap=None if saved["gap"] is None else float(saved["gap"]),
        sampling=Sampling(**saved["sampling"]) if saved["sampling"] else None,
    )
    if diagnostics.verdict != saved["verdict"]:
        raise ValueError("verdict")
    return diagnostics


def _restore(about: Mapping[str, Any], groups: Mapping[str, Arrays]) -> Fit:
    """Rebuild a fit from its saved parts. Raise one of `_DAMAGE_ERRORS` if they disagree."""
    constant = groups["constant_data"]
    populations = tuple(map(str, about["populations"]))
    sex_count = len(sexes_of(about["sex"]))
    years, ages = (
        constant["year"].astype(int),
        constant["age"].astype(int).reshape(sex_count, -1)[0],
    )
    observed = constant["observed"].astype(bool).reshape(sex_count, len(populations), len(years))
    is_consecutive = (np.diff(years) == 1).all() and (np.diff(ages) == 1).all()
    is_known_sex = about["sex"] in (*SEXES, BOTH)
    if not is_consecutive or not is_known_sex or (observed.sum(axis=2) < 2).any():
        raise ValueError("labels")
    return Fit(
        settings=FitSettings(**about["settings"]),
        populations=populations,
        sex=about["sex"],
        years=years,
        ages=ages,
        posterior=legacy.read_posterior(about, groups),
        diagnostics=_diagnostics(about["diagnostics"]),
        typical_exposure=constant["typical_exposure"].reshape(
            len(populations), sex_count * len(ages)
        ),
        source=str(about["source"]),
        simulated=bool(about["simulated"]),
        data_digest=str(about["data_digest"]),
        versions=dict(about["versions"]),
        seconds=float(about["seconds"]),
        notices=from_records(about["notices"]),
        observed=observed,
    )


def _rounded(values: np.ndarray) -> np.ndarray:
    """Draws on a grid of about a thousandth of their sd, which halves their compressed size."""
    step = 2.0 ** np.floor(np.log2(values.std(axis=(0, 1)) / 1000 + 1e-30))
    return np.asarray(np.round(values / step) * step, np.float32)


def to_bytes(fit: Fit, compact: bool = False) -> bytes:
    """Return the content of a fit's file.

    It is built in memory, because HDF5 copes badly with a full disk.
    """
    import h5netcdf

    buffer = io.BytesIO()
    with h5netcdf.File(buffer, "w") as file:
        file.attrs.update(
            frontier_format_version=FORMAT_VERSION,
            frontier=json.dumps(_describe(fit)),
            description=fit.description,
            source=fit.source,
            verdict=str(fit.diagnostics),
        )
        for group_name, variables in fit.labelled_arrays().items():
            group = file.create_group(group_name)
            group.dimensions = {
                dim: size
                for dims, values in variables.values()
                for dim, size in zip(dims, values.shape, strict=True)
            }
            for name, (dims, values) in variables.items():
                options: dict[str, Any] = {}
                if values.dtype == object:
                    options = {"dtype": h5py.string_dtype()}
                if compact and values.ndim > 1:
                    options = {"compression": "gzip", "shuffle": True, "chunks": values.shape}
                    values = _rounded(values) if group_name == "posterior" else values
                group.create_variable(name, dims, data=values, **options)
    return buffer.getvalue()


def write_fit(fit: Fit, path: Path, compact: bool = False) -> None:
    write_bytes(path, to_bytes(fit, compact))


def _version(file: h5py.File) -> int:
    return int(np.ravel(file.attrs["frontier_format_version"])[0])


@contextmanager
def _opened(source: Path | bytes, name: str) -> Iterator[h5py.File]:
    given = io.BytesIO(source) if isinstance(source, bytes) else source
    try:
        with files.with_retries(lambda: h5py.File(given, locking=False)) as file:
            if _version(file) > FORMAT_VERSION:
                raise NewerFormat(f"{name} was saved by a newer Frontier. Upgrade to open it.")
            yield file
    except FrontierError:
        raise
    except PermissionError as error:
        raise files.denied(name, error) from error
    except _DAMAGE_ERRORS as error:
        raise FrontierError(
            f"{name} is not a Frontier fit, or it is damaged. Fit it again."
        ) from error


def _internal_member(parent: h5py.Group, name: str) -> Any:
    """Return a group's member, or raise if it is a link or its data are in another file.

    An uploaded fit could otherwise point at the server's files.
    """
    if not isinstance(parent.get(name, getlink=True), h5py.HardLink):
        raise ValueError(name)
    member = parent[name]
    if isinstance(member, h5py.Dataset) and (member.external or member.is_virtual):
        raise ValueError(name)
    return member


def read_about(path: Path) -> dict[str, Any]:
    """Return a fit's description and settings, without reading its draws."""
    with _opened(path, str(path)) as file:
        return dict(json.loads(file.attrs["frontier"]), description=str(file.attrs["description"]))


def read_summary(path: Path) -> tuple[str, str]:
    """Return a saved fit's description, and the verdict that it has when it is opened."""
    about = read_about(path)
    if legacy.lacks_forecast_checks(about):
        return about["description"], read_fit(path).verdict
    return about["description"], about["diagnostics"]["verdict"]


def read_fit(source: Path | bytes, name: str = "") -> Fit:
    """Read a fit, even from an untrusted source: only numbers and JSON of bounded size are read."""
    with _opened(source, name or str(source)) as file:
        groups: dict[str, dict[str, np.ndarray]] = {group_name: {} for group_name in _GROUPS}
        size = 0
        for group_name, arrays in groups.items():
            group = _internal_member(file, group_name)
            for key in group:
                member = _internal_member(group, key)
                if isinstance(member, h5py.Dataset) and member.dtype.kind in "fi":
                    # A chunk is unpacked whole, however small its array.
                    chunk_bytes = _WIDEST_NUMBER * int(np.prod(member.chunks or 0))
                    size += max(member.nbytes, chunk_bytes)
                    limits.check(size, MAX_BYTES, f"{name or source!s} holds over {{}} bytes")
                    arrays[key] = member[()]
                    if not np.isfinite(arrays[key]).all():
                        raise ValueError(key)
        about = json.loads(file.attrs["frontier"])
        if _version(file) == FORMAT_VERSION:
            return _restore(about, groups)
        fit = _restore(*legacy.upgrade(about, groups))
        return legacy.with_forecast_checks(fit) if legacy.lacks_forecast_checks(about) else fit
