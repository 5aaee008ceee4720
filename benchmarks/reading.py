"""Time the adding of files against pandas. Usage: python -m benchmarks.reading HMD_FOLDER"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks import large_files
from benchmarks.measure import command, frontier, row

_PARSE = """
import pathlib, sys, pandas
paths = pathlib.Path(sys.argv[1]).iterdir()
tables = [pandas.read_csv(path, sep=r"\\s+", skiprows=2, na_values=".") for path in paths]
"""
_READ_CSV = "import sys, pandas; pandas.read_csv(sys.argv[1])"
_TURNS = 5


def long_csv(scratch: Path) -> None:
    path = large_files.long_csv(scratch / "long.csv", 1_400_000)
    # The two commands alternate, because the machine's speed drifts.
    runs = [
        (frontier("data", "add", path)[:2], command("-c", _READ_CSV, path)[:2])
        for _ in range(_TURNS)
    ]
    ours, theirs = np.median(runs, axis=0)
    row(
        f"Adding a long CSV of {path.stat().st_size / 1e6:.0f} MB and 1.4 million rows",
        f"{ours[0]:.1f} s, {ours[1]:.0f} MB; `pandas.read_csv` {theirs[0]:.1f} s, "
        f"{theirs[1]:.0f} MB ({ours[0] / theirs[0]:.1f} times the time)",
        "400 MB, 3 times",
    )


def un_files(scratch: Path) -> None:
    names = {"deaths": "Deaths", "exposure": "PopulationExposure"}
    paths = [
        large_files.un_csv(scratch / f"WPP2024_{name}BySingleAgeSex.csv", quantity, 237, 303)
        for quantity, name in names.items()
    ]
    ours, theirs = frontier("data", "add", *paths), command("-c", _READ_CSV, paths[0])
    row(
        "Adding two files in the UN's layout, of 4 million rows each",
        f"{ours[0]:.0f} s, {ours[1]:.0f} MB; `pandas.read_csv` on one {theirs[0]:.0f} s, "
        f"{theirs[1]:,.0f} MB",
        "1 GB",
    )


def at_the_limits(scratch: Path) -> None:
    path = large_files.largest_csv(scratch / "largest.csv")
    seconds, megabytes, _ = frontier("data", "add", path)
    row(
        f"Adding a CSV near the limits: {path.stat().st_size / 1e6:.0f} MB, 57 million numbers",
        f"{seconds:.0f} s, {megabytes:,.0f} MB",
        "4 GB",
    )


def hmd(folder: Path) -> None:
    parsed, whole = (
        command("-c", _PARSE, folder, repeats=3),
        frontier("data", "add", folder, repeats=3),
    )
    row(
        "Adding all 50 populations",
        (
            f"{whole[0]:.1f} s, {whole[1]:.0f} MB; pandas only parsing them {parsed[0]:.1f} s, "
            f"{parsed[1]:.0f} MB"
        ),
        "5 s, 500 MB",
    )
    with tempfile.TemporaryDirectory() as scratch:
        for copy in range(10):
            for path in folder.iterdir():
                (Path(scratch) / f"C{copy}{path.name}").symlink_to(path.resolve())
        more = frontier("data", "add", scratch)
    row(
        "Ten times as much",
        f"{more[0] / whole[0]:.1f} times the time, {more[1] / whole[1]:.1f} times the memory",
        "10 times",
    )


if __name__ == "__main__":
    hmd(Path(sys.argv[1]))
    for measure in (long_csv, un_files, at_the_limits):
        with tempfile.TemporaryDirectory() as folder:
            measure(Path(folder))
