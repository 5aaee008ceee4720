"""Time the app's response to each control on `latest`. Usage: python -m benchmarks.controls"""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import psutil

from benchmarks.driver import BARE, CHART, Server, chromium, served, settle
from benchmarks.measure import row

VIEWS = (
    "",
    "empirical",
    "empirical?view=Lexis+map",
    "improvement",
    "improvement?view=Heat+map",
    "deviations",
    "deviations?view=Deviations",
    "forecasts",
    "forecasts?view=Death+rates",
    "forecasts?scenario=keeps-gap",
    "forecast_tables",
    "forecast_tables?view=Annuities",
    "overlay",
    "benchmark",
    "comparison",
    "graduation?view=Old+ages",
    "life_table",
    "lessons",
    "lessons?lesson=4.+The+oldest+ages",
    "lessons?lesson=7.+Cohorts",
    "briefing",
    "briefing?view=Scenario",
)
_OTHER_DATA = ("Fit", "Fits", "Data")  # controls that lead away from the shipped results
_SLIDER_PLACE = 0.83

# This measures the time from the click until a chart is last drawn. If no chart is drawn, it
# measures the time until the page's script ends.
_WATCH = """() => { window.answer = new Promise(resolve => {
  const app = document.querySelector("[data-testid=stApp]"), now = () => performance.now();
  document.addEventListener("pointerup", () => {
    const started = now();
    let ran, drawn, busy = started;
    const draw = () => setTimeout(() => drawn = busy = now());
    const pen = CanvasRenderingContext2D.prototype, clear = window.clear ??= pen.clearRect;
    pen.clearRect = function (...box) { draw(); clear.apply(this, box) };
    const changes = new MutationObserver(found => {
      if (found.some(change => change.target === app)) ran = busy = now();
      if (found.some(change => change.target.closest("[data-testid=stVegaLiteChart]"))) draw();
    });
    const attributeFilter = ["data-test-script-state", "d", "transform"];
    changes.observe(app, {childList: true, subtree: true, attributeFilter});
    const look = () => {
      if (app.dataset.testScriptState !== "notRunning" || now() - busy < 500)
        return setTimeout(look, 30);
      changes.disconnect();
      resolve(ran && (drawn ?? ran) - started);
    };
    look();
  }, {once: true, capture: true});
}) }"""

Click = Callable[[], object]


def _slider(page: Any, number: int) -> tuple[str, Click]:
    slider = page.get_by_test_id("stSlider").nth(number)
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    at = box["x"] + box["width"] * _SLIDER_PLACE, box["y"] + box["height"] * 0.68
    return slider.inner_text().split("\n")[0], lambda: page.mouse.click(*at)


def _menu(page: Any, number: int) -> tuple[str, Click | None]:
    box = page.get_by_role("combobox").nth(number)
    label = box.get_attribute("aria-label")
    if label in _OTHER_DATA:
        return label, None
    box.click()
    page.keyboard.press("ArrowDown")
    page.wait_for_timeout(300)
    others = page.locator("[role=option]:not([aria-selected=true])")
    return label, others.nth(min(others.count(), 3) - 1).click if others.count() else None


def _unselected_button(role: str, page: Any, number: int) -> tuple[str, Click]:
    button = _unselected(page, role).nth(number)
    return button.inner_text(), button.click


def _unselected(page: Any, role: str) -> Any:
    if role == "tab":
        return page.get_by_role("tab", selected=False)
    return page.get_by_test_id("stButtonGroup").get_by_role("radio", checked=False)


def response_times(browser: Any, url: str, view: str) -> list[tuple[float, str]]:
    """Return the milliseconds that each control of a view takes to respond, with its label.

    Each control is set to a new value on a fresh visit.
    """
    page, times = browser.new_page(viewport={"width": 1366, "height": 768}), []

    def visit() -> None:
        page.goto(f"{url}/{view}")
        page.wait_for_selector(CHART)
        settle(page)

    visit()
    kinds: list[tuple[Callable[[Any, int], tuple[str, Click | None]], int]] = [
        (_slider, page.get_by_test_id("stSlider").count()),
        (_menu, page.get_by_role("combobox").count()),
        (partial(_unselected_button, "radio"), _unselected(page, "radio").count()),
        (
            partial(_unselected_button, "tab"),
            0 if "?" in view else _unselected(page, "tab").count(),
        ),
    ]
    for find, count in kinds:
        for number in range(count):
            name, click = find(page, number)
            if click:
                page.evaluate(_WATCH)
                click()
                if taken := page.evaluate("window.answer"):
                    times.append((taken, f"{name} on /{view}"))
                visit()
    page.close()
    return times


def warm_up(browser: Any, server: Server) -> None:
    """Open the first page, and wait for the work that the server then does in the background."""
    page = browser.new_page()
    page.goto(server.url)
    page.wait_for_selector(CHART)
    while psutil.Process(server.pid).cpu_percent(2) > 10:
        pass
    page.close()


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        with served(Path(scratch)) as server:
            warm_up(browser, server)
            times = sorted(
                each for view in VIEWS for each in response_times(browser, server.url, view)
            )
        with served(Path(scratch), program=BARE) as server:
            bare = [taken for _ in range(4) for taken, _ in response_times(browser, server.url, "")]
    taken = [each for each, _ in times]
    row(
        f"From a control to the redrawn page: the median of {len(taken)}",
        f"{median(taken):.0f} ms; a bare app {median(bare):.0f} ms",
        "300 ms",
    )
    slowest = "; ".join(f"{each:,.0f} ms, {name}" for each, name in times[:-4:-1])
    row("The slowest", f"{slowest}. {sum(each > 1000 for each in taken)} took over 1 s", "1 s")


if __name__ == "__main__":
    main()
