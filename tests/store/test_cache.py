import errno
import os
import subprocess
import sys
from dataclasses import replace

import h5py
import pytest

import frontier
from frontier import FrontierError
from frontier.store import cache
from frontier.store.cache import FitCache
from tests.simulated import long_csv, world

COUNTS = world()[0]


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


@pytest.mark.slow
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
    script = f"import os, frontier; os.fsync = lambda _: os._exit(9); frontier.fit({str(path)!r})"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 9
    assert FitCache().listing().empty
    frontier.fit(path)
    assert len(FitCache().listing()) == 1


def test_listing_and_pruning(cli):
    for seed in (1, 2, 3):
        frontier.fit(COUNTS, seed=seed)
    first, second, third = cli("cache", "list").table()["id"].astype(str)
    assert cli("table", first, "diagnostics").code == 0
    os.utime(FitCache().path(second), (0, 0))
    cli("cache", "prune", first)
    cli("cache", "prune", "--older-than", 30)
    assert FitCache().listing()["id"].tolist() == [third]
    (outside := FitCache().folder.parent / "mine.nc").touch()
    assert cli("cache", "prune", "../mine").code == cli("cache", "prune").code == 2
    assert outside.exists()
