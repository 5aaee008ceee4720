"""Time a graduation against R's mgcv. Usage: python -m benchmarks.graduation HMD_FOLDER"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import row, seconds
from frontier.api.data import read
from frontier.api.graduation import graduate


def main(folder: str) -> None:
    if not shutil.which("Rscript"):
        sys.exit("The baseline needs R and mgcv. On Debian: apt-get install r-cran-mgcv")
    counts = read(folder, populations="GBRTENW").select(years="2010-2012")
    ours = seconds(lambda: graduate(counts).rates(), 7)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "cells.csv"
        counts.to_frame().query("sex != 'total' and 1 <= age <= 109 and exposure > 0").to_csv(path)
        theirs = float(subprocess.check_output(["Rscript", Path(__file__).with_suffix(".R"), path]))
    row(
        "Both sexes, all thresholds, with intervals",
        f"{ours:.2f} s; mgcv {theirs:.1f} s ({theirs / ours:.0f} times)",
        "10 times",
    )


if __name__ == "__main__":
    main(sys.argv[1])
