import errno
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import frontier
from frontier import FrontierError
from frontier.store import library
from frontier.store.countsfile import load_counts
from tests.simulated import long_csv, world

COUNTS, OTHER = world()[0], world(seed=1)[0]


def stored():
    return frontier.load_data().digest()


def test_add_list_remove():
    assert set(frontier.add_data(COUNTS)["outcome"]) == {"added"}
    assert set(frontier.add_data(COUNTS)["outcome"]) == {"unchanged"}
    assert stored() == COUNTS.digest()
    frontier.remove_data("B")
    assert frontier.list_data()[["population", "years"]].to_numpy().tolist() == [
        ["A", "1980-1999"],
        ["C", "1980-1999"],
    ]


def test_an_empty_library_says_how_to_add_data():
    with pytest.raises(FrontierError, match=r"frontier\.add_data"):
        frontier.load_data()


def test_more_years_extend_a_population():
    frontier.add_data(COUNTS.select(years="1980-1990"))
    assert set(frontier.add_data(COUNTS.select(years="1988-1999"))["outcome"]) == {"extended"}
    assert stored() == COUNTS.digest()


def test_other_counts_are_never_overwritten_in_silence(home):
    frontier.add_data(COUNTS.select("C"))
    with pytest.raises(FrontierError, match="already holds other counts for C"):
        frontier.add_data(OTHER)
    assert stored() == COUNTS.select("C").digest()
    frontier.add_data(OTHER, replace=True)
    assert stored() == OTHER.digest()
    (kept,) = (home / "library" / "replaced").iterdir()
    assert load_counts(kept).digest() == COUNTS.select("C").digest()


def test_what_the_library_refuses():
    with pytest.raises(FrontierError, match="simulated"):
        frontier.add_data(replace(COUNTS, simulated=True))
    with pytest.raises(FrontierError, match="deaths without exposures"):
        frontier.add_data(replace(COUNTS, exposure=COUNTS.exposure * np.nan))


def test_awkward_names_stay_inside_the_library(home):
    names = ["../up", "a/b", "a b", "A/B"]
    frontier.add_data(world(len(names), names=names)[0])
    assert sorted(frontier.load_data().populations) == sorted(names)
    assert {path.parent for path in home.parent.rglob("*.npz")} == {home / "library"}


def test_a_full_disk_changes_nothing(monkeypatch, home):
    frontier.add_data(COUNTS)
    save, calls = library.save_counts, []

    def fill_up(counts, path):
        save(counts, path)
        calls.append(path)
        if len(calls) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(library, "save_counts", fill_up)
    with pytest.raises(FrontierError, match="No space left"):
        frontier.add_data(OTHER, replace=True)
    assert stored() == COUNTS.digest()
    assert not list(home.rglob("*.partial"))


def test_a_writer_killed_halfway_loses_nothing(tmp_path):
    frontier.add_data(COUNTS)
    (tmp_path / "other.csv").write_text(long_csv(OTHER))
    script = f"""
import os, frontier, frontier.store.library as library
def die(counts, path):
    path.write_bytes(b"PK half a file")
    os._exit(9)
library.save_counts = die
frontier.add_data({str(tmp_path / "other.csv")!r}, replace=True)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 9
    assert stored() == COUNTS.digest()
    assert list(tmp_path.rglob("*.partial"))
    frontier.add_data(OTHER, replace=True)
    assert stored() == OTHER.digest()
    assert not list(tmp_path.rglob("*.partial"))


def test_writers_at_once_all_land():
    years = [f"{first}-{first + 4}" for first in range(1980, 2000, 5)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda span: frontier.add_data(COUNTS.select(years=span)), years))
    assert stored() == COUNTS.digest()


@pytest.mark.parametrize("fault", ["damaged", "newer"])
def test_an_unreadable_file_is_named_and_the_rest_still_opens(fault, home):
    frontier.add_data(COUNTS)
    path = next((home / "library").glob("B-*"))
    if fault == "damaged":
        path.write_bytes(path.read_bytes()[:500])
    else:
        np.savez(path, about=np.frombuffer(json.dumps({"format_version": 99}).encode(), np.uint8))
    before, counts = path.read_bytes(), frontier.load_data()
    assert counts.populations == ("A", "C")
    assert fault in counts.notices[0]
    with pytest.raises(FrontierError, match=fault):
        frontier.add_data(COUNTS)
    assert path.read_bytes() == before
