"""A real server and Chromium."""

from contextlib import ExitStack
from functools import partial

import pytest

from benchmarks.driver import chromium, chromium_path, served


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        pytest.skip("needs Chromium on the PATH")
    with chromium() as running:
        yield running


@pytest.fixture
def new_visitor(browser):
    """`new_visitor(url, path)` opens a page afresh. It may ask no other address for anything."""
    with ExitStack() as stack:
        outside = []

        def opened(url, path="", **options):
            context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
            stack.callback(context.close)
            context.set_default_timeout(90_000)
            context.on(
                "request",
                lambda r: r.url.startswith((url, "data:", "blob:")) or outside.append(r.url),
            )
            page = context.new_page()
            page.goto(f"{url}/{path}")
            return page

        yield opened
    assert outside == []


@pytest.fixture
def visit(new_visitor, home):
    """`visit(*flags)` starts a cold server, and gives a function that opens a path afresh."""
    with ExitStack() as stack:
        yield lambda *flags: partial(new_visitor, stack.enter_context(served(home, *flags)).url)


@pytest.fixture(scope="session")
def warm_server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("warm")) as server:
        yield server


@pytest.fixture
def visitor(new_visitor, warm_server):
    """The same function, on one server for all the tests that store nothing."""
    return partial(new_visitor, warm_server.url)
