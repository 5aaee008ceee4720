"""The process that runs one job: `python -P -m frontier.api.worker JOB_FOLDER [PARENT_ID]`."""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from frontier.api.assessment import run_grid
from frontier.assessment.backtest import BacktestSettings, plan
from frontier.fits.settings import FitSettings
from frontier.notices.errors import NO_MEMORY, FrontierError
from frontier.notices.kinds import Kind
from frontier.store.cache import FitCache, backtest_key
from frontier.store.countsfile import load_counts
from frontier.store.jobs import FAILED, read_json, write_json
from frontier.system.processes import exit_with_parent
from frontier.system.progress import Progress

# Progress updates pause after a failed write, so that retries do not use up the fit's time limit.
_PAUSE_SECONDS = 20


def _work(folder: Path, request: dict[str, Any], progress: Progress) -> None:
    counts, cache = load_counts(folder / "counts.npz"), FitCache(Path(request["cache"]))
    # The keys are computed afresh, because the folder's name may be an earlier release's key.
    if request["kind"] == "fit":
        for notice in cache.fit(counts, FitSettings(**request["settings"]), progress).notices:
            if notice.kind is Kind.NOT_CACHED:
                raise FrontierError(notice.message)
    else:
        settings = BacktestSettings.from_dict(request["settings"])
        scores = run_grid(plan(counts, settings), cache, workers=1, progress=progress)
        cache.save_scores(backtest_key(counts, settings), scores)


def main(folder: Path, parent: int | None = None) -> None:
    """Run the job in a folder, and exit early if the process ``parent`` ends.

    The parent's id is passed in because, on Windows, a virtual environment's launcher stands
    between the server and this process.
    """
    exit_with_parent(parent or os.getppid())

    next_update = 0.0

    def write_status(**status: Any) -> bool:
        """Write the job's status, and return whether that succeeded.

        A failed status update must not stop the fit. The exit status still says how the job ended.
        """
        with suppress(FrontierError):
            write_json(folder / "status.json", status)
            return True
        return False

    def progress(done: float, message: str) -> None:
        nonlocal next_update
        if time.monotonic() >= next_update and not write_status(done=done, message=message):
            next_update = time.monotonic() + _PAUSE_SECONDS

    try:
        _work(folder, read_json(folder / "request.json"), progress)
        write_status(finished=True)
    except (FrontierError, MemoryError) as error:
        write_status(error=NO_MEMORY if isinstance(error, MemoryError) else error.text_for("app"))
        sys.exit(FAILED)


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
