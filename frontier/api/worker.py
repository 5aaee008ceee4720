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
from frontier.system.processes import end_with
from frontier.system.progress import Progress

_QUIET_SECONDS = 20  # after a write has failed, so that waiting on more does not use up the limit


def _work(folder: Path, request: dict[str, Any], progress: Progress) -> None:
    counts, cache = load_counts(folder / "counts.npz"), FitCache(Path(request["cache"]))
    # Results go under today's keys. The folder's name may be the key of an earlier release.
    if request["kind"] == "fit":
        for notice in cache.fit(counts, FitSettings(**request["settings"]), progress).notices:
            if notice.kind is Kind.NOT_CACHED:
                raise FrontierError(notice.message)
    else:
        settings = BacktestSettings.from_dict(request["settings"])
        scores = run_grid(plan(counts, settings), cache, workers=1, progress=progress)
        cache.save_scores(backtest_key(counts, settings), scores)


def main(folder: Path, parent: int | None = None) -> None:
    """``parent`` is told, since on Windows a venv's launcher stands between the two."""
    end_with(parent or os.getppid())

    next_word = 0.0

    def report(**status: Any) -> bool:
        """No fit is lost for want of a word on it: the exit status tells how it ended."""
        with suppress(FrontierError):
            write_json(folder / "status.json", status)
            return True
        return False

    def progress(done: float, message: str) -> None:
        nonlocal next_word
        if time.monotonic() >= next_word and not report(done=done, message=message):
            next_word = time.monotonic() + _QUIET_SECONDS

    try:
        _work(folder, read_json(folder / "request.json"), progress)
        report(finished=True)
    except (FrontierError, MemoryError) as error:
        report(error=NO_MEMORY if isinstance(error, MemoryError) else error.text_for("app"))
        sys.exit(FAILED)


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
