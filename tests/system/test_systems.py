"""What Windows and macOS do otherwise, with each fault simulated."""

import errno
import io
import os
import re
import shlex
import socket
import subprocess
import sys
import unicodedata
import zipfile
from pathlib import Path, PureWindowsPath

import h5py
import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

import frontier
from frontier import FrontierError
from frontier.charts import snippets
from frontier.cli.commands import app
from frontier.cli.main import main
from frontier.store.cache import FitCache
from frontier.store.library import Library
from frontier.system import files
from frontier.system.atomic import write_bytes
from tests.simulated import long_csv, world

ROOT = Path(__file__).parents[2]
COUNTS, OTHER = world()[0], world(seed=1)[0]
IN_USE = "Access is denied. If another program has it open, close it there."


def stored():
    return frontier.load_data().digest()


def file_of(population):
    return Library().entries()[0][population]["path"]


def test_a_file_that_is_open_for_a_moment_is_replaced(windows, tmp_path):
    write_bytes(path := tmp_path / "status.json", b"old")
    windows.hold(path, times=3)
    write_bytes(path, b"new")
    assert (path.read_bytes(), windows.held[path]) == (b"new", 0)


def test_a_workbook_that_stays_open_is_left_whole(windows, tmp_path):
    write_bytes(path := tmp_path / "table.xlsx", b"old")
    windows.hold(path)
    with pytest.raises(FrontierError, match=f"table.xlsx: {IN_USE} Nothing stored was changed"):
        frontier.save_table(COUNTS.to_frame().head(), path)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize("population", ["A", "B", "C"])
def test_the_library_changes_whole_or_not_at_all(population, windows):
    frontier.add_data(COUNTS)
    windows.hold(path := file_of(population))
    with pytest.raises(FrontierError, match=IN_USE):
        frontier.add_data(world(4, seed=1)[0], replace=True)
    assert stored() == COUNTS.digest()
    with pytest.raises(FrontierError, match=f"Could not remove .*{IN_USE}"):
        frontier.remove_data("A,B,C")
    assert stored() == COUNTS.digest()
    windows.hold(path, times=2)
    frontier.remove_data("A,B,C")
    assert frontier.list_data().empty


def test_counts_that_are_denied_are_not_called_damaged(windows):
    frontier.add_data(COUNTS.select(["A"]))
    windows.hold(path := file_of("A"), times=2, against_reading=True)
    assert stored() == COUNTS.select(["A"]).digest()
    windows.hold(path)
    with pytest.raises(FrontierError, match=f"Could not read .*{IN_USE}"):
        stored()
    with pytest.raises(FrontierError, match="Could not read"):
        frontier.add_data(OTHER, replace=True)


def test_a_fit_that_is_denied_is_not_made_again_as_damaged(windows, monkeypatch, cli):
    frontier.fit(COUNTS)
    (path,) = FitCache().paths()
    windows.hold(path)
    assert IN_USE in cli("cache", "prune", path.stem).err

    def denied(*_, **__):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(h5py, "File", denied)
    with pytest.raises(FrontierError, match=f"Could not read .*{IN_USE}"):
        frontier.fit(COUNTS)
    assert FitCache().listing()["description"].tolist() == ["access is denied"]


def test_nothing_that_was_read_is_left_open(tmp_path, small_fit):
    """Or Windows would not let the user move it while the app runs."""
    with zipfile.ZipFile(tmp_path / "counts.zip", "w") as archive:
        archive.writestr("counts.csv", long_csv(COUNTS))
    with zipfile.ZipFile(tmp_path / "wrong.zip", "w") as archive:
        archive.writestr("counts.csv", "year,age,deaths\n2000,x,y\n")
    COUNTS.to_frame().to_parquet(tmp_path / "counts.parquet")
    COUNTS.select(years="1980-1981").to_frame().to_excel(tmp_path / "counts.xlsx", index=False)
    frontier.save_fit(small_fit, tmp_path / "fit.nc")
    kept = [frontier.read(path) for path in tmp_path.glob("counts.*")]
    kept.append(frontier.load_fit(tmp_path / "fit.nc"))
    with pytest.raises(FrontierError) as refusal:  # which keeps its frames, as a notebook does
        frontier.read(tmp_path / "wrong.zip")
    assert len(kept) == 4 and "wrong.zip" in str(refusal.value)
    opened = [each.path for each in psutil.Process().open_files()]
    assert [path for path in opened if Path(path).parent == tmp_path] == []


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("nul.csv", "keeps the name nul"),
        ("AUX.tar.csv", "keeps the name AUX"),
        ("com1 .csv", "keeps the name com1"),
        ("con/table.csv", "keeps the name con"),
        ("ages 0:100.csv", "allows no ':'"),
        ("what?.csv", r"allows no '\?'"),
        ("results./table.csv", "drops a dot"),
    ],
)
def test_a_name_that_windows_cannot_keep_is_refused(name, why, windows, tmp_path):
    with pytest.raises(FrontierError, match=f"Windows {why}"):
        frontier.save_table(COUNTS.to_frame(), tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "path", [r"C:\Users\Ann\console.csv", r"..\null.csv", r"\\server\share\com10.csv", "D:a.csv"]
)
def test_other_paths_are_taken(path, windows):
    files.require_valid_name(PureWindowsPath(path))
    with pytest.raises(FrontierError):
        files.require_valid_name(PureWindowsPath(path) / "nul")


def assert_portable(paths):
    assert len({unicodedata.normalize("NFC", path).casefold() for path in paths}) == len(paths)
    assert not any(files.why_windows_refuses(name) for path in paths for name in path.split("/"))


@given(st.lists(st.text(min_size=1) | st.sampled_from(["CON", "con", "Nul.", "a:b"]), unique=True))
def test_any_populations_have_files_of_their_own_on_any_system(names):
    assert_portable([Library(Path())._path(name).name for name in names])


def test_the_project_can_be_checked_out_on_any_system():
    folders = (
        ROOT / name for name in ("frontier", "pages", "stan", "cached_fits", "tests", "docs")
    )
    paths = [path.relative_to(ROOT).as_posix() for each in folders for path in each.rglob("*")]
    paths = [path for path in paths if "__pycache__" not in path]
    assert len(paths) > 300
    assert_portable(paths)


def test_the_librarys_order_does_not_depend_on_how_paths_compare(monkeypatch):
    frontier.add_data(world(names=["GBRTENW", "GBR_SCO", "alpha"])[0])
    monkeypatch.setattr(type(Path()), "__lt__", lambda a, b: str(a).lower() < str(b).lower())
    assert frontier.load_data().populations == ("GBRTENW", "GBR_SCO", "alpha")


def test_the_twins_that_macos_leaves_are_passed_over(home):
    frontier.add_data(COUNTS)
    frontier.fit()
    for path in [*home.rglob("*.npz"), *home.rglob("*.nc")]:
        path.with_name(f"._{path.name}").write_bytes(b"\x00\x05\x16\x07")
    assert not any("damaged" in notice for notice in frontier.load_data().notices)
    assert len(FitCache().listing()) == 1


def test_a_name_from_a_file_of_macos_can_be_typed(tmp_path):
    path = tmp_path / unicodedata.normalize("NFD", "Åland.csv")
    COUNTS.select(["A"]).to_frame().drop(columns="population").to_csv(path, index=False)
    assert frontier.read(path, populations="Åland").populations == ("Åland",)


def test_output_is_utf8_whatever_the_code_page(tmp_path):
    path = tmp_path / "counts.csv"
    path.write_text(long_csv(world(1, names=["Łódź 東京"])[0]), encoding="utf-8")
    command = [sys.executable, "-m", "frontier", "data", "show", path]
    options = {"capture_output": True, "env": os.environ | {"PYTHONIOENCODING": "cp1252"}}
    assert "Łódź 東京".encode() in subprocess.run(command, **options).stdout
    refused = subprocess.run([*command, "--populations", "B"], **options)
    assert "Łódź 東京".encode() in refused.stderr


def test_a_reader_that_leaves_is_no_error_on_windows(windows, monkeypatch, tmp_path, capsys):
    class Closed(io.StringIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

        def fileno(self):
            return file.fileno()

    with (tmp_path / "out").open("w") as file, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Closed())
        main(["data", "template"])
    assert capsys.readouterr().err == ""


def test_a_port_is_not_shared_with_another_server(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        monkeypatch.setattr(socket, "create_server", lambda *_, **__: io.BytesIO())  # it binds
        with pytest.raises(FrontierError, match="Another program answers there"):
            app._free_port("0.0.0.0", other.getsockname()[1])


def test_a_command_is_quoted_as_every_shell_reads_it():
    line = snippets.command("table", "latest", populations=["Côte d'Ivoire", "New Zealand"])
    assert line == """frontier table latest --populations "Côte d'Ivoire,New Zealand\""""


@given(st.lists(st.text("a ,'\"$`\\!%&é;")))
def test_quoted_words_stay_text(words):
    line = snippets.join_command(words)
    assert shlex.split(line) == words
    assert not any(re.match(r'".*[$`!]', snippets.join_command([word])) for word in words)
