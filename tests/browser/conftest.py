"""A real server and Chromium."""

from contextlib import ExitStack

import pytest

from benchmarks.driver import chromium, chromium_path, served


@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        pytest.skip("needs Chromium on the PATH")
    with chromium() as running:
        yield running


@pytest.fixture
def visit(browser, home):
    """`visit(*flags)` starts a cold server, and gives a function that opens a path afresh."""
    with ExitStack() as stack:
        outside = []

        def start(*flags):
            url = stack.enter_context(served(home, *flags)).url

            def new_visitor(path="", **options):
                context = browser.new_context(
                    **{"viewport": {"width": 1366, "height": 768}} | options
                )
                stack.callback(context.close)
                context.set_default_timeout(90_000)
                context.on(
                    "request",
                    lambda r: r.url.startswith((url, "data:", "blob:")) or outside.append(r.url),
                )
                page = context.new_page()
                page.goto(f"{url}/{path}")
                return page

            return new_visitor

        yield start
    assert outside == []
