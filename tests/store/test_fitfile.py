import json
import shutil

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import frontier
from frontier import FrontierError
from frontier.models.variants import VARIANTS
from frontier.store import fitfile
from frontier.store.cache import FitCache
from tests.simulated import world

COUNTS = world()[0]


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_saved_fit_gives_the_same_forecasts(variant, tmp_path):
    fit = frontier.fit(COUNTS, variant=variant, seed=7, exclude_years="1990", cache=False)
    frontier.save_fit(fit, tmp_path / "fit.nc")
    loaded = frontier.load_fit(tmp_path / "fit.nc")
    pd.testing.assert_frame_equal(
        *(frontier.table(each, "rates", years=[1985, 2030]) for each in (fit, loaded))
    )
    assert (loaded.settings, loaded.diagnostics, loaded.source) == (
        fit.settings,
        fit.diagnostics,
        "a simulation",
    )
    assert (loaded.data_digest, loaded.versions["frontier"]) == (
        COUNTS.digest(),
        frontier.__version__,
    )


@pytest.mark.slow
def test_a_fit_opens_in_arviz(tmp_path):
    import arviz_stats

    frontier.save_fit(fit := frontier.fit(COUNTS, method="nuts"), tmp_path / "fit.nc")
    with xr.open_datatree(tmp_path / "fit.nc") as tree:
        assert tree.posterior["departure"].dims[:3] == ("chain", "draw", "population")
        assert tree.posterior["population"].values.tolist() == ["A", "B", "C"]
        assert (
            arviz_stats.summary(tree, var_names=["log_dispersion"])["ess_bulk"].astype(float).item()
            > 400
        )
        np.testing.assert_array_equal(tree.posterior["trend"], fit.to_xarray().posterior["trend"])


BASIS = "constant_data/level_age_basis"


def put(file, name, values):
    del file[name]
    file[name] = values


def describe_as(file, **changes):
    file.attrs["frontier"] = json.dumps(json.loads(file.attrs["frontier"]) | changes)


def spoil(fault, file, sound_copy):
    """Each fault leaves the rest sound, so that only its own guard can refuse the file."""
    basis = file[BASIS][()]
    if fault == "link":
        put(file, BASIS, h5py.ExternalLink(sound_copy, BASIS))
    elif fault == "external":
        (raw := sound_copy.with_suffix(".raw")).write_bytes(basis.tobytes())
        del file[BASIS]
        file.create_dataset(BASIS, basis.shape, basis.dtype, external=[(raw, 0, basis.nbytes)])
    elif fault == "virtual":
        layout = h5py.VirtualLayout(basis.shape, basis.dtype)
        layout[...] = h5py.VirtualSource(".", "copy", basis.shape)
        file["copy"] = basis
        del file[BASIS]
        file.create_virtual_dataset(BASIS, layout)
    elif fault == "ages":
        put(file, BASIS, basis[1:])
    elif fault == "time":
        put(file, "constant_data/level_time_basis", file["constant_data/level_time_basis"][1:])
    elif fault == "axes":
        put(file, "posterior/sd_trend", file["posterior/sd_trend"][()].reshape(1, -1, 1, 1))
    elif fault == "populations":
        put(file, "posterior/profile", file["posterior/profile"][:, :, :2])
    elif fault == "nan":
        put(file, BASIS, basis * np.nan)
    elif fault == "years":
        put(file, "constant_data/year", 2 * file["constant_data/year"][()])
    elif fault == "observed":
        put(file, "constant_data/observed", 0 * file["constant_data/observed"][()])
    elif fault == "verdict":
        diagnostics = json.loads(file.attrs["frontier"])["diagnostics"]
        describe_as(file, diagnostics=diagnostics | {"verdict": "splendid"})
    else:
        describe_as(file, **fault)


@pytest.mark.parametrize(
    "fault",
    [
        *[
            "link",
            "external",
            "virtual",
            "ages",
            "time",
            "axes",
            "populations",
            "nan",
            "years",
            "observed",
            "verdict",
        ],
        {"sex": "other"},
        {"frontier_kind": "other"},
        {"centre": 20},
        {"seed": -1},
        {"chains": 3},
        {"entries": [0, 0]},
        {"entries": [1, 1, 1]},
    ],
    ids=str,
)
def test_an_unsound_fit_is_refused(fault, small_fit, tmp_path):
    frontier.save_fit(small_fit, path := tmp_path / "fit.nc")
    shutil.copy(path, sound_copy := tmp_path / "other.nc")
    with h5py.File(path, "r+") as file:
        spoil(fault, file, sound_copy)
    with pytest.raises(FrontierError, match=r"fit.nc is not a Frontier fit, or it is damaged"):
        frontier.load_fit(path)
    with pytest.raises(FrontierError, match=r"upload.nc is not a Frontier fit, or it is damaged"):
        FitCache().adopt(path.read_bytes(), "upload.nc")
    assert FitCache().listing().empty


@pytest.mark.parametrize(
    "storage",
    [
        {"shape": (2000, 2000)},
        {"shape": (2, 2), "maxshape": (None, None), "chunks": (2000, 2000)},
    ],
    ids=["array", "chunk"],
)
def test_a_small_file_cannot_claim_much_memory(storage, small_fit, tmp_path, monkeypatch):
    monkeypatch.setattr(fitfile, "MAX_BYTES", 10**7)
    frontier.save_fit(small_fit, path := tmp_path / "fit.nc")
    assert frontier.load_fit(path).populations == small_fit.populations
    with h5py.File(path, "r+") as file:
        file.create_dataset("constant_data/padding", dtype="f4", **storage)
    with pytest.raises(FrontierError, match=r"fit.nc holds over .* the limit is 10,000,000"):
        frontier.load_fit(path)


def test_an_upload_is_kept_only_if_it_is_a_fit(small_fit):
    with pytest.raises(FrontierError, match=r"upload.nc is not a Frontier fit"):
        FitCache().adopt(b"hello", "upload.nc")
    key = FitCache().adopt(fitfile.to_bytes(small_fit), "upload.nc")
    assert FitCache().listing()["id"].tolist() == [key]
