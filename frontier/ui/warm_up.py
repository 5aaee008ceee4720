"""Background work after the first page is drawn, so that no control is slow on first use."""

import threading
import time
from functools import cache

import numpy as np
from threadpoolctl import threadpool_limits

from frontier.briefing.study import standings
from frontier.models.bases import HORIZON
from frontier.store import shipped

_YEARS_AT_ONCE = 20  # so that little memory is needed, and the nearest years come first
_LARGE_BLOCK = 30_000_000  # bytes
_PAUSE = 1.0  # seconds, in which the browser draws the first page


def _work() -> None:
    time.sleep(_PAUSE)
    import statsmodels.nonparametric.smoothers_lowess  # noqa: F401

    # Tables use their own threads, and idle BLAS threads would take CPU time from the browser.
    threadpool_limits(1)
    # After freeing a block this large, glibc reuses smaller blocks instead of mapping new ones.
    np.empty(_LARGE_BLOCK, np.uint8)
    whole = shipped.fit(shipped.DEFAULT_FIT)
    ages, years = whole.age_rows(None), np.arange(len(whole.years) + HORIZON)
    for sex in whole.sexes:
        standings(whole.of_sex(sex))
    for start in range(0, len(years), _YEARS_AT_ONCE):
        for sex in whole.sexes:
            whole.of_sex(sex).sample.frontier(years[start : start + _YEARS_AT_ONCE], ages)


@cache
def start() -> None:
    threading.Thread(target=_work, daemon=True).start()
