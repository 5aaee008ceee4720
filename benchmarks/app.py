"""Time the app's start, and load it with 30 visitors. Usage: python -m benchmarks.app"""

import itertools
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from statistics import median
from typing import Any
from urllib.parse import urlencode

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.driver import BARE, CHART, FRONTIER, chromium, served
from benchmarks.measure import row
from frontier.data.populations import PAPER, name_of

VISITORS = 30
TOUR = (
    "",
    "empirical",
    "lessons",
    "forecasts",
    "benchmark",
    "graduation",
    "deviations",
    "briefing",
)


def cold_start(browser: Any, home: Path, program: tuple[str, ...]) -> tuple[float, float]:
    """Return the seconds until the first chart, from the command and from the first request."""
    page, started = browser.new_page(), time.perf_counter()
    with served(home, program=program) as server:
        asked = time.perf_counter()
        page.goto(server.url)
        page.wait_for_selector(CHART)
        drawn = time.perf_counter()
    page.close()
    return drawn - started, drawn - asked


def tour(url: str, number: int) -> tuple[int, list[float]]:
    """Visit every page of the tour, and return the number of errors and each page's time.

    This uses the browser's protocol directly, because thirty browsers would take the cores from the
    server.
    """
    errors, times = 0, []
    with connect(
        f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None
    ) as socket:
        for page in TOUR:
            request, started, charts = BackMsg(), time.perf_counter(), 0
            request.rerun_script.page_name = page
            request.rerun_script.query_string = urlencode(
                {"country": name_of(PAPER[number % len(PAPER)])}
            )
            socket.send(request.SerializeToString())
            while True:
                reply = ForwardMsg.FromString(socket.recv(timeout=180, decode=False))
                kind = reply.delta.new_element.WhichOneof("type")
                errors += kind == "exception"
                charts += kind == "vega_lite_chart"
                # A page runs again when it has had to correct its link.
                is_over = reply.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
                if reply.WhichOneof("type") == "script_finished" and is_over:
                    break
            errors += not charts
            times.append(time.perf_counter() - started)
            time.sleep(2)
    return errors, times


def full_class(browser: Any, home: Path) -> None:
    with served(home, "--classroom") as server, ThreadPoolExecutor(VISITORS) as pool:
        teacher = browser.new_page()
        teacher.goto(f"{server.url}/fit?method=Exact+(NUTS)")
        teacher.get_by_role("button", name="Start the fit").click()
        teacher.get_by_text("Sampling").wait_for(timeout=120_000)
        visits, peak = [pool.submit(tour, server.url, number) for number in range(VISITORS)], 0
        while wait(visits, 0.2).not_done:
            process = psutil.Process(server.pid)
            peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children()]))
        running = "ran throughout" if teacher.get_by_text("Sampling").count() else "ENDED EARLY"
    errors, times = zip(*(visit.result() for visit in visits), strict=True)
    pages = list(itertools.chain(*times))
    row(
        f"{VISITORS} visitors, {len(TOUR)} pages each",
        (
            f"{sum(errors)} errors, {peak / 1e6:,.0f} MB; median page {median(pages):.1f} s; a "
            f"NUTS fit {running}"
        ),
        "no errors, 2 GB",
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        home = Path(scratch)
        starts = [[cold_start(browser, home, app) for app in (FRONTIER, BARE)] for _ in range(5)]
        for since, (ours, bare) in zip(
            ("command", "first request"), np.median(starts, axis=0).T, strict=True
        ):
            row(
                f"From the {since} to the first chart",
                f"{ours:.1f} s; a bare Streamlit app {bare:.1f} s",
                "3 s",
            )
        full_class(browser, home)


if __name__ == "__main__":
    main()
