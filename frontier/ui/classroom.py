"""Whether this server is shared by visitors who must be kept apart, and their limits."""

import os
from pathlib import Path

FOLDER_VARIABLE = "FRONTIER_CLASSROOM"
"""Set in classroom mode, to the folder of the visitors' jobs and fits."""

UPLOAD_MEGABYTES = 50
# Shares of the usual limits, for a visitor's counts and saved fits.
COUNTS_SHARE = 0.03
FIT_FILE_SHARE = 0.1
MAX_CELLS = 250_000
MAX_BACKTEST_FITS = 12


def folder() -> Path | None:
    chosen = os.environ.get(FOLDER_VARIABLE)
    return Path(chosen) if chosen else None


def is_on() -> bool:
    return folder() is not None
