"""Adding the HMD to a library, beside pandas. Usage: python -m benchmarks.reading HMD_FOLDER"""

import sys
import tempfile
from pathlib import Path

from benchmarks.measure import command, frontier, row

_PARSE = """
import pathlib, sys, pandas
paths = pathlib.Path(sys.argv[1]).iterdir()
tables = [pandas.read_csv(path, sep=r"\\s+", skiprows=2, na_values=".") for path in paths]
"""


def main(folder: Path) -> None:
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
    main(Path(sys.argv[1]))
