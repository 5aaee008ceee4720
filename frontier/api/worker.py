"""The process that runs one background job: `python -m frontier.api.worker JOB_FOLDER`."""

import os
import sys
import threading
from pathlib import Path
from typing import Any

from frontier.api.assessment import run_grid
from frontier.assessment.backtest import plan
from frontier.data.countsfile import load_counts
from frontier.errors import NO_MEMORY, FrontierError
from frontier.fits.settings import FitSettings
from frontier.progress import Progress
from frontier.store.cache import FitCache, backtest_key, fit_key
from frontier.store.jobs import read_json, write_json


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _work(folder: Path, request: dict[str, Any], progress: Progress) -> None:
    counts, cache = load_counts(folder / "counts.npz"), FitCache(Path(request["cache"]))
    settings = FitSettings(**request["settings"])
    # Results go under today's keys. The folder's name may be the key of an earlier release.
    if request["kind"] == "fit":
        fit = cache.fit(counts, settings, progress)
        if not cache.path(fit_key(counts, settings)).is_file():
            raise FrontierError(fit.notices[-1])  # it says why the fit could not be kept
    else:
        grid = (
            request["variants"],
            request["origins"],
            request["horizon"],
            request.get("jump_off", "fitted"),
        )
        scores = run_grid(plan(counts, settings, *grid), cache, workers=1, progress=progress)
        cache.save_scores(backtest_key(counts, settings, *grid), scores)


def main(folder: Path) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)  # the pages must stay quick while this runs
    status = folder / "status.json"

    def progress(done: float, message: str) -> None:
        write_json(status, {"done": done, "message": message})

    try:
        _work(folder, read_json(folder / "request.json"), progress)
        write_json(status, {"finished": True})
    except FrontierError as error:
        write_json(status, {"error": str(error)})
    except MemoryError:
        write_json(status, {"error": NO_MEMORY})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
