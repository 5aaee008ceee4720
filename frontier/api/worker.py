"""The process that runs one background job: `python -m frontier.api.worker JOB_FOLDER`."""

import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from frontier.api.assessment import run_grid
from frontier.assessment.backtest import plan
from frontier.data.countsfile import load_counts
from frontier.errors import FrontierError
from frontier.fits.settings import FitSettings
from frontier.store.cache import FitCache
from frontier.store.jobs import read_json, write_json


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _work(folder: Path, request: dict[str, Any], progress: Callable[[float, str], None]) -> None:
    counts, cache = load_counts(folder / "counts.npz"), FitCache(Path(request["cache"]))
    settings = FitSettings(**request["settings"])
    if request["kind"] == "fit":
        fit = cache.fit(counts, settings, progress)
        if not cache.path(folder.name).exists():
            raise FrontierError(
                fit.notices[-1] if fit.notices else "The model has changed. Start the fit afresh."
            )
    else:
        cells = plan(counts, settings, request["variants"], request["origins"], request["horizon"])
        cache.save_scores(folder.name, run_grid(cells, cache, workers=1, progress=progress))


def main(folder: Path) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)  # the pages must stay quick while this runs
    status = folder / "status.json"
    try:
        request = read_json(folder / "request.json")
        _work(
            folder,
            request,
            lambda done, message: write_json(status, {"done": done, "message": message}),
        )
        write_json(status, {"finished": True})
    except (FrontierError, MemoryError) as error:
        write_json(status, {"error": str(error) or "There was not enough memory. Select less."})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
