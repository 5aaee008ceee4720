import errno
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import frontier
from frontier import FrontierError
from frontier.models.variants import VARIANTS
from frontier.store import cache, fitfile
from frontier.store.cache import FitCache
from tests.simulated import long_csv, world

COUNTS = world()[0]
FORMATS = Path(__file__).parents[1] / "formats"


@pytest.fixture
def fits_made(monkeypatch):
    made, real = [], cache.fit_counts
    monkeypatch.setattr(cache, "fit_counts", lambda *args: made.append(1) or real(*args))
    return made


def test_only_the_same_data_settings_and_model_share_a_fit(fits_made, monkeypatch):
    frontier.fit(COUNTS)
    frontier.fit(world()[0], years="1980-1999")
    assert len(fits_made) == 1
    changed = replace(COUNTS, deaths=COUNTS.deaths.copy())
    changed.deaths[1, 0, 5, 5] += 0.01
    frontier.fit(changed)
    frontier.fit(COUNTS, seed=2)
    monkeypatch.setattr(cache, "model_digest", lambda: "another model")
    frontier.fit(COUNTS)
    assert len(fits_made) == 4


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


def test_a_damaged_fit_is_made_again(fits_made, home):
    frontier.fit(COUNTS)
    (path,) = (home / "fits").glob("*.nc")
    path.write_bytes(path.read_bytes()[:5000])
    assert FitCache().listing()["description"].item() == "damaged"
    assert "was damaged" in frontier.fit(COUNTS).notices[-1]
    assert len(fits_made) == 2


def test_a_newer_fit_is_left_alone(home):
    frontier.fit(COUNTS)
    (path,) = (home / "fits").glob("*.nc")
    with h5py.File(path, "r+") as file:
        file.attrs["frontier_format_version"] = 99
    before = path.read_bytes()
    with pytest.raises(FrontierError, match="newer Frontier"):
        frontier.fit(COUNTS)
    assert path.read_bytes() == before


def test_a_full_disk_keeps_the_result_and_the_old_file(monkeypatch, tmp_path, small_fit):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "fit.nc").write_bytes(b"earlier work")
    monkeypatch.setattr(os, "fsync", full)
    assert "not cached" in frontier.fit(COUNTS).notices[-1]
    with pytest.raises(FrontierError, match="No space left"):
        frontier.save_fit(small_fit, path)
    assert path.read_bytes() == b"earlier work"
    assert not list(tmp_path.rglob("*.partial"))


def test_two_processes_share_one_fit(tmp_path):
    (tmp_path / "counts.csv").write_text(long_csv(COUNTS))
    script = f"""
import time, frontier
def progress(done, message):
    if message == "Done":
        print("fitted")
        time.sleep(2)
print(frontier.fit({str(tmp_path / "counts.csv")!r}, progress=progress).seconds)
"""
    both = [
        subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True)
        for _ in range(2)
    ]
    first, second = sorted((process.communicate()[0].split() for process in both), key=len)
    assert second == ["fitted", *first]


def test_a_fit_killed_while_it_is_saved_leaves_the_cache_usable(tmp_path):
    (path := tmp_path / "counts.csv").write_text(long_csv(COUNTS))
    script = (
        "import os, frontier; os.fsync = lambda _: os.kill(os.getpid(), 9); "
        f"frontier.fit({str(path)!r})"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == -9
    assert FitCache().listing().empty
    frontier.fit(path)
    assert len(FitCache().listing()) == 1


@pytest.mark.parametrize("fault", ["not a fit", "link", "external", "shape", "nan", "huge"])
def test_an_unsound_upload_is_refused(fault, small_fit, tmp_path):
    frontier.save_fit(small_fit, path := tmp_path / "fit.nc")
    shutil.copy(path, other := tmp_path / "other.nc")
    with h5py.File(path, "r+") as file:
        group, values = file["constant_data"], file["constant_data/level_age_basis"][()]
        del group["level_age_basis"]
        if fault == "link":
            group["level_age_basis"] = h5py.ExternalLink(other, "constant_data/level_age_basis")
        elif fault == "external":
            group.create_dataset(
                "level_age_basis", values.shape, "u1", external=[(other, 0, values.size)]
            )
        elif fault == "huge":
            group.create_dataset("level_age_basis", (10**6, 10**6), "f4", chunks=(100, 100))
        else:
            group["level_age_basis"] = values[1:] if fault == "shape" else values * np.nan
    with pytest.raises(FrontierError, match=r"upload.nc"):
        FitCache().adopt(b"hello" if fault == "not a fit" else path.read_bytes(), "upload.nc")
    assert FitCache().listing().empty


def test_listing_and_pruning(cli):
    for seed in (1, 2, 3):
        frontier.fit(COUNTS, seed=seed)
    first, second, third = cli("cache", "list").table()["id"].astype(str)
    assert cli("table", first, "diagnostics").code == 0
    os.utime(FitCache().path(second), (0, 0))
    cli("cache", "prune", first)
    cli("cache", "prune", "--older-than", 30)
    assert FitCache().listing()["id"].tolist() == [third]
    assert cli("cache", "prune", "../library").code == cli("cache", "prune").code == 2


def test_version_1_of_each_format_still_opens(home):
    """The files in tests/formats are simulated. Never remake them: add the next version's."""
    shutil.copytree(FORMATS / "v1", home)
    counts = frontier.load_data()
    assert (counts.populations, counts.deaths.sum(), counts.source) == (
        ("A", "B"),
        619924,
        "a simulation",
    )
    table = frontier.table(home / "fit.nc", "rates", populations="B", years=[1985, 2010], ages=[70])
    np.testing.assert_allclose(
        table[["q05", "median", "q95"]],
        [[0.02209485, 0.02236866, 0.02277339], [0.01176745, 0.01289869, 0.01506168]],
        rtol=1e-4,
    )
    assert FitCache().scores("scores")["log_mae"][0] == pytest.approx(0.030137480)
    assert fitfile.FORMAT_VERSION == 1, (
        "add files of the new version, and a migration from this one"
    )
